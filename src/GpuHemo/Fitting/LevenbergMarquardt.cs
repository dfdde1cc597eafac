using MathNet.Numerics.LinearAlgebra;

namespace GpuHemo.Fitting;

/// <summary>A point with its cost, half the gradient of that, and half its Gauss–Newton Hessian. Both include the prior.</summary>
internal sealed record Estimate(double[] Point, double Cost, Vector<double> Gradient, Matrix<double> Hessian);

/// <summary>
/// The method of Levenberg and Marquardt within bounds, from several starts at once. Every iteration solves one batch: each start's
/// trial point, with the central differences around it. A library's optimiser would ask for one member at a time.
/// </summary>
internal sealed class LevenbergMarquardt(Misfit misfit, Action<int, double> progress)
{
    private const int MostIterations = 40;

    /// <summary>The step of a difference, as a share of the prior's standard deviation. A much smaller one would drown in rounding.</summary>
    private const double Difference = 0.04;

    /// <summary>A start has arrived when it stands to gain less than this in χ², of which 1 is one standard error.</summary>
    private const double SmallGain = 0.002;

    private readonly Coordinates coordinates = misfit.Coordinates;

    /// <summary>The best point that any start reaches; null if all of them fail.</summary>
    public Estimate? Minimise(IReadOnlyList<double[]> starts)
    {
        List<(Estimate At, double Damping)> running =
        [
            .. Linearise(starts).OfType<Estimate>().Select(at => (at, starts.Count > 1 ? 0.1 * at.Cost : 0.01)),
        ];
        Estimate? best = running.Select(start => start.At).MinBy(at => at.Cost);
        for (int iteration = 1; iteration <= MostIterations; iteration++)
        {
            running.RemoveAll(start => Gain(start.At, Step(start.At, start.Damping)) < SmallGain || IsBeaten(start.At, best!));
            if (running.Count == 0)
                break;
            double[][] trials = [.. running.Select(start => Step(start.At, start.Damping))];
            foreach ((int s, Estimate? trial) in Linearise(trials).Index())
            {
                (Estimate at, double damping) = running[s];
                double share = trial is null ? -1 : (at.Cost - trial.Cost) / Gain(at, trials[s]);
                running[s] =
                    share > 0
                        ? (
                            trial!,
                            damping
                                * (
                                    share > 0.6 ? 0.15
                                    : share > 0.25 ? 0.6
                                    : 2
                                )
                        )
                        : (at, Math.Max(6 * damping, 0.05));
                best = running[s].At.Cost < best!.Cost ? running[s].At : best;
            }
            progress(iteration, best!.Cost);
        }
        return best;
    }

    /// <summary>Null for a point whose own member fails. Where a neighbour fails or would pass a bound, the difference is one-sided.</summary>
    private Estimate?[] Linearise(IReadOnlyList<double[]> points)
    {
        int count = coordinates.Count;
        double[] Moved(double[] point, int k) =>
            coordinates.Clamp(
                point.Select(
                    (x, p) =>
                        k == 2 * p ? x - Difference
                        : k == 2 * p + 1 ? x + Difference
                        : x
                )
            );
        (double[] Point, double[]? Residuals)[] solved = misfit.Solve(
            [.. points.SelectMany(point => Enumerable.Range(0, 2 * count + 1).Select(k => Moved(point, k)))],
            (point, prediction) => (point, misfit.Residuals(prediction))
        );
        return
        [
            .. solved
                .Chunk(2 * count + 1)
                .Select(around =>
                {
                    if (around[^1] is not (var point, { } residuals))
                        return null;
                    double[] Slope(int p)
                    {
                        var (below, above) = (
                            around[2 * p].Residuals is null ? around[^1] : around[2 * p],
                            around[2 * p + 1].Residuals is null ? around[^1] : around[2 * p + 1]
                        );
                        double width = above.Point[p] - below.Point[p];
                        return [.. above.Residuals!.Zip(below.Residuals!, (high, low) => width > 0 ? (high - low) / width : 0)];
                    }
                    Matrix<double> jacobian = Matrix<double>.Build.DenseOfColumnArrays(Enumerable.Range(0, count).Select(Slope)),
                        prior = Matrix<double>.Build.DenseDiagonal(count, count, coordinates.Curvature);
                    return new Estimate(
                        point,
                        misfit.Cost(point, residuals),
                        jacobian.TransposeThisAndMultiply(Vector<double>.Build.Dense(residuals))
                            + prior * Vector<double>.Build.Dense(point),
                        jacobian.TransposeThisAndMultiply(jacobian) + prior
                    );
                }),
        ];
    }

    /// <summary>What the cost would fall by if it were quadratic.</summary>
    private static double Gain(Estimate from, double[] to)
    {
        Vector<double> step = Vector<double>.Build.Dense(to) - Vector<double>.Build.Dense(from.Point);
        return -(2 * from.Gradient * step + step * from.Hessian * step);
    }

    /// <summary>A start gives up when it is about to reach the best point, or cannot hope to come near its cost.</summary>
    private bool IsBeaten(Estimate at, Estimate best)
    {
        double[] goal = Step(at, 0.01);
        return !ReferenceEquals(at, best)
            && (goal.Zip(best.Point, (a, b) => Math.Abs(a - b)).Max() < 0.1 || at.Cost - 20 * Gain(at, goal) > best.Cost + 1);
    }

    /// <summary>The damped step. A coordinate that would pass its bound stops there, and the step of the others is found again.</summary>
    private double[] Step(Estimate from, double damping)
    {
        (double[] to, List<int> free) = ([.. from.Point], [.. Enumerable.Range(0, coordinates.Count)]);
        double Bound(int p, double direction) => direction < 0 ? coordinates.Low[p] : coordinates.High[p];
        free.RemoveAll(p => to[p] == Bound(p, -from.Gradient[p]));
        while (free.Count > 0)
        {
            Vector<double> slope = from.Gradient + from.Hessian * (Vector<double>.Build.Dense(to) - Vector<double>.Build.Dense(from.Point)),
                step = Matrix<double>
                    .Build.Dense(free.Count, free.Count, (i, j) => from.Hessian[free[i], free[j]] + (i == j ? damping + 1e-9 : 0))
                    .Solve(Vector<double>.Build.Dense(free.Count, i => -slope[free[i]]));
            double Room(int i) => step[i] == 0 ? 2 : (Bound(free[i], step[i]) - to[free[i]]) / step[i];
            int first = Enumerable.Range(0, free.Count).MinBy(Room);
            double share = Math.Min(1, Room(first));
            for (int i = 0; i < free.Count; i++)
                to[free[i]] += share * step[i];
            if (!(share < 1))
                break;
            to[free[first]] = Bound(free[first], step[first]);
            free.RemoveAt(first);
        }
        return coordinates.Clamp(to);
    }
}
