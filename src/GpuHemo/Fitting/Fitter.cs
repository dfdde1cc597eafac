using GpuHemo.Compilation;
using GpuHemo.Evaluation;
using GpuHemo.Model;
using GpuHemo.Studies;
using GpuHemo.Studies.Designs;
using MathNet.Numerics.LinearAlgebra;

namespace GpuHemo.Fitting;

/// <summary>Fits a study's free parameters to observations: a search, a polish, and a sample of the posterior. docs/fitting.md has the method.</summary>
/// <param name="study">The case and its parameters.</param>
/// <param name="fit">The priors and the observations.</param>
/// <param name="options">The device and the threads.</param>
/// <param name="progress">Told what is being done, and about what share of the work is behind.</param>
/// <param name="cancel">Stops it.</param>
internal sealed class Fitter(Study study, Fit fit, EvaluatorOptions options, Action<string, double> progress, CancellationToken cancel)
{
    /// <summary>The starts are the best of this many quasi-random points for each.</summary>
    private const int Candidates = 8;

    /// <summary>The particles from which the intervals come where no posterior is asked for.</summary>
    private const int FewParticles = 400;

    private readonly Misfit misfit = new(fit, new(fit.Priors), cancel);
    private readonly Draws draws = new((ulong)fit.Seed);

    /// <summary>Told of a device that auto cannot use.</summary>
    public Action<string>? Warn { get; init; }

    private Coordinates Coordinates => misfit.Coordinates;

    /// <summary>The study of some points, on the mesh that the best one needs.</summary>
    public Study StudyOf(double[][] points, double[] best) =>
        study with
        {
            Design = FitDesign.Of(fit, [.. points.Select(Coordinates.Values)], Coordinates.Values(best)),
        };

    public FitResult Run()
    {
        Estimate best = With(Plan(Coordinates.At(_ => 0.5)), null, () => Minimise("Search", Starts()));
        EvaluationPlan plan = Plan(best.Point),
            exact = Plan(best.Point, tightening: 0.1);
        // One count of steps for all and a tight tolerance take the jumps out of the differences.
        int steps = With(exact, null, () => misfit.Evaluator!.CountSteps(Coordinates.Values(best.Point)));
        (best, Prediction prediction) = With(exact, (int)(1.1 * steps), () => Polish(best.Point));
        var sampler = new SequentialMonteCarlo(
            misfit,
            fit.Posterior ?? Math.Max(FewParticles, 20 * Coordinates.Count),
            draws[1],
            (stage, temperature) =>
                progress(
                    $"{(fit.Posterior is null ? "Intervals" : "Posterior")}: stage {stage}, temperature {temperature:G2} of 1, "
                        + $"{misfit.Solved:N0} members so far",
                    // The temperature rises about geometrically.
                    0.5 + 0.5 * Math.Pow(temperature, 0.25)
                )
        );
        double[][] sample = With(plan, null, () =>
            fit.Posterior is null && !LiesOnARidge(best) ? sampler.FromEstimate(best) : sampler.FromPrior()
        ) ?? throw AllFail();
        return new(best.Point, prediction, sample, misfit);
    }

    /// <summary>
    /// Whether some parameter is left over a third of its prior's width, and yet would be five times narrower with the others held. Such
    /// a ridge may bend away from the normal distribution at the best fit, whose particles would then never reach its ends.
    /// </summary>
    private static bool LiesOnARidge(Estimate best)
    {
        Matrix<double> precision = best.Hessian + Matrix<double>.Build.DenseIdentity(best.Point.Length);
        return precision.Inverse().Diagonal().Zip(precision.Diagonal()).Any(p => p.First > 0.1 && p.First * p.Second > 25);
    }

    private EvaluationPlan Plan(double[] point, double tightening = 1)
    {
        IDesign design = StudyOf([point], point).Design;
        Case model = study.Case with
        {
            Snapshots = [],
            Solver = study.Case.Solver with { Tolerance = tightening * study.Case.Solver.Tolerance },
        };
        return new(
            MeshChoice.For(model, new SlotTable(model, study.Parameters), p => design.Range(p)),
            fit.Observations.Any(each => each.IsWave)
        );
    }

    private T With<T>(EvaluationPlan plan, int? steps, Func<T> work)
    {
        using var evaluator = new Evaluator(plan, options with { Steps = steps }) { Derivation = fit.Derivation, Warn = Warn };
        misfit.Evaluator = evaluator;
        return work();
    }

    private double[][] Starts()
    {
        var sequence = new SobolSequence(Coordinates.Count);
        double[] median = Coordinates.At(_ => 0.5);
        double[][] points =
        [
            .. Enumerable.Range(0, Candidates * fit.Starts).Select(m => Coordinates.At(p => sequence.Point(m, p, draws[0]))),
        ];
        return
        [
            median,
            .. points.Zip(misfit.Costs(points)).OrderBy(each => each.Second).Take(Math.Max(1, fit.Starts - 1)).Select(each => each.First),
        ];
    }

    private Estimate Minimise(string stage, params double[][] starts) =>
        new LevenbergMarquardt(misfit, (iteration, cost) =>
            progress(
                $"{stage}: iteration {iteration}, χ² {cost:G4}, {misfit.Solved:N0} members so far",
                stage == "Search" ? 0.4 * iteration / (iteration + 4) : 0.45
            )
        ).Minimise(starts)
        ?? throw AllFail();

    /// <summary>The residuals give the errors, and those weight the waves anew, so each is found twice.</summary>
    private (Estimate, Prediction) Polish(double[] point)
    {
        Prediction Predict(double[] at) => misfit.Solve([at], (_, prediction) => prediction)[0] ?? throw AllFail();
        int waves = Math.Max(1, fit.Observations.Count(each => each is { IsFitted: true, IsWave: true }));
        double Fitted(Observation each) => each.IsFitted ? (double)Coordinates.Count / waves + (each.Clock is null ? 0 : 1) : 0;
        Estimate From(double[] start)
        {
            Prediction prediction = Predict(start);
            misfit.Errors = [.. fit.Observations.Select((each, o) => ErrorModel.Of(each, prediction.Values[o], Fitted(each)))];
            return Minimise("Polish", start);
        }
        Estimate best = From(ToBounds(From(point)));
        return (best, Predict(best.Point));
    }

    /// <summary>
    /// A parameter that fades away, as a resistance does towards 0, only ever creeps towards its bound. It is put there if that is no
    /// worse, and its other bound is clearly worse.
    /// </summary>
    private double[] ToBounds(Estimate best)
    {
        double[] Moved(int p, double to) => [.. best.Point.Select((x, q) => q == p ? to : x)];
        int[] loose = [.. Enumerable.Range(0, Coordinates.Count).Where(p => best.Hessian[p, p] < 4)];
        double[][] ends = [.. loose.SelectMany(p => (double[][])[Moved(p, Coordinates.Low[p]), Moved(p, Coordinates.High[p])])];
        (double[] costs, double[] point) = (misfit.Costs(ends), [.. best.Point]);
        for (int end = 0; end < ends.Length; end++)
        {
            if (costs[end] < best.Cost + 0.002 && costs[end ^ 1] > best.Cost + 1)
                point[loose[end / 2]] = ends[end][loose[end / 2]];
        }
        return misfit.Costs([point])[0] < best.Cost + 0.01 ? point : best.Point;
    }

    private CaseException AllFail() =>
        new(
            "parameters",
            "no member could be compared with the observations. Check the priors and their units. "
                + $"The first failed because {misfit.FirstFailure}"
        );
}
