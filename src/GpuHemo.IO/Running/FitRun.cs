using GpuHemo.Compilation;
using GpuHemo.Fitting;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Storage;
using GpuHemo.Studies;
using GpuHemo.Studies.Statistics;

namespace GpuHemo.IO.Running;

/// <summary>Takes a fit file to its result, whose members are the posterior or else the best fit, and to the files beside that.</summary>
/// <param name="run">Holds the input, the result's path, and where to run.</param>
/// <param name="progress">Told what is being done, and about what share of the work is behind.</param>
internal sealed class FitRun(StudyRun run, Action<string, double> progress)
{
    /// <summary>Returns the paths of the further files.</summary>
    public string[] Run(CancellationToken cancel)
    {
        (Input input, Fit fit) = (run.Input, run.Input.Fit!);
        var files = new FittedFiles(input, run.Output);
        foreach (string path in files.Paths.Prepend(run.Output))
        {
            input.Files.Protect(path);
            AtomicFile.Claim(path, run.Overwrite);
        }
        int values = fit.Observations.Where(each => each.IsFitted).Sum(each => each.Values.Length);
        string parameters = $"{fit.Priors.Count} parameter{(fit.Priors.Count > 1 ? "s" : "")}";
        run.Say($"{input.Plan.Study.Case.Name}: fitting {parameters} to {values:N0} measured values");
        var fitter = new Fitter(input.Plan.Study, fit, new() { Device = run.Device, Threads = run.Threads }, progress, cancel)
        {
            Warn = note => run.Say($"warning: {note}"),
        };
        FitResult result = input.Origins.Locate(fitter.Run);
        Study study = fitter.StudyOf(fit.Posterior is null ? [result.Best] : result.Sample, result.Best);
        (run with { Input = input.With(study), Further = [.. Datasets(study, fit, result)] }).Run(cancel);
        files.Write(result);
        return files.Paths;
    }

    private static IEnumerable<Dataset> Datasets(Study study, Fit fit, FitResult result)
    {
        static Dataset Scalar(string path, string units, double value) => new(path, units, []) { Values = [value] };
        static Dataset List(string path, string units, double[] values) => new(path, units, [values.Length]) { Values = values };
        Coordinates coordinates = result.Misfit.Coordinates;
        Dictionary<double[], double[]> rows = result
            .Sample.Append(result.Best)
            .Distinct()
            .ToDictionary(point => point, point => fit.Derivation?.Complete(coordinates.Values(point)) ?? coordinates.Values(point));
        foreach ((int p, ResolvedParameter parameter) in study.Parameters.Index())
        {
            (double value, double low, double high) = result.Interval(point => rows[point][p]);
            foreach ((string name, double number) in ((string, double)[])[("value", value), ("low", low), ("high", high)])
                yield return Scalar($"{FitPaths.Parameters}/{parameter.Name}/{name}", parameter.Quantity.SiUnit, number);
            int step = Math.Max(1, result.Sample.Length / 2000);
            yield return List(
                $"{FitPaths.Parameters}/{parameter.Name}/sample",
                parameter.Quantity.SiUnit,
                [.. result.Sample.Where((_, m) => m % step == 0).Select(point => rows[point][p])]
            );
        }
        foreach ((int o, Observation observation) in fit.Observations.Index())
        {
            (string group, string units, double[] predicted) = (
                $"{FitPaths.Observations}/{o}",
                observation.Quantity.SiUnit,
                result.Prediction.Values[o]
            );
            yield return List($"{group}/measured", units, observation.Values);
            yield return List($"{group}/predicted", units, predicted);
            yield return Scalar($"{group}/sd", units, observation.Sd);
            yield return Scalar($"{group}/rms", units, observation.Rms(predicted));
            yield return Scalar($"{group}/independent_values", "1", observation.IsFitted ? result.Misfit.Errors[o].Independent : 0);
            if (observation.IsWave)
                yield return List($"{group}/time", "s", observation.Times);
            if (observation.Clock is not null)
                yield return Scalar($"{group}/shift", "s", result.Prediction.Shifts[o]);
        }
        yield return Dataset.Of($"{FitPaths.Observations}/name", [.. fit.Observations.Select(observation => observation.Name)]);
        yield return Dataset.Of(
            FitPaths.Findings,
            [.. Identifiability.Findings(fit, result, [.. study.Free.Select(parameter => parameter.Name)])]
        );
        yield return Scalar("findings/members_tried", "1", result.Misfit.Solved);
        yield return Scalar("findings/members_failed", "1", result.Misfit.Failed);
    }
}
