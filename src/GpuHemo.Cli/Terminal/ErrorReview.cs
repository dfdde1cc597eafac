using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Exports;
using GpuHemo.IO.Storage;
using GpuHemo.Model;
using GpuHemo.Studies.ErrorEstimation;

namespace GpuHemo.Cli.Terminal;

/// <summary>Puts a result's estimated numerical error into words, and judges where it matters. docs/results.md lists the limits.</summary>
internal sealed class ErrorReview(ResultFile result)
{
    private const int MostNamed = 3;

    /// <summary>A large study's estimate is for its worst member, which errs two to four times as much as a typical one.</summary>
    private const double WorstMember = 2;
    private readonly bool isStudy = result.Has("statistics");

    public string? Statement
    {
        get
        {
            if (!result.Has(NumericalError.Group))
                return null;
            // The first release stored only the differences from half the cell size.
            bool estimated = result.Has(NumericalError.Estimates);
            double Largest(params string[] names) =>
                result
                    .Metrics.Where(metric => names.Contains(metric.Name))
                    .SelectMany(metric => result.Read($"{(estimated ? NumericalError.Estimates : NumericalError.Group)}/{metric.Key}"))
                    .Select(Math.Abs)
                    .Append(double.NaN)
                    .Aggregate(double.MaxNumber);
            double pressure = Largest("systolic_pressure", "diastolic_pressure", "mean_pressure");
            string[] parts =
            [
                .. double.IsNaN(pressure)
                    ? (string[])[]
                    : [$"{Figure(pressure / Clinical.MmHg)} mmHg in systolic, diastolic and mean pressure"],
                .. Largest("mean_flow") is var flow && double.IsNaN(flow)
                    ? (string[])[]
                    : [$"{Figure(flow / Clinical.Ml)} ml/s in mean flow"],
            ];
            if (parts.Length == 0)
                return null;
            int reruns = result.Shape($"{NumericalError.Group}/members")[0];
            string source = isStudy ? $", from {reruns} member{(reruns > 1 ? "s" : "")} rerun" : "";
            return (estimated ? $"Estimated numerical error{source}: about " : $"Change with half the cell size{source}: ")
                + $"{string.Join(", and ", parts)}."
                + (
                    result.Provenance.Method == "spectral"
                        ? " Without solver.nonlinear, linearising adds an error that this leaves out."
                        : ""
                );
        }
    }

    public IEnumerable<string> Warnings
    {
        get
        {
            if (!result.Has(NumericalError.Estimates))
                yield break;
            if (result.Read($"{NumericalError.Group}/failed").Sum() is > 0 and var failed)
            {
                yield return (isStudy ? $"{failed} of the members that were rerun" : "the run")
                    + " failed on another mesh, so the error is unknown and the result is doubtful. Lower solver.cell_size to see why.";
            }
            Excess[] excesses =
            [
                .. result.Metrics.Select(Worst).Where(excess => excess.Ratio > 1).OrderByDescending(excess => excess.Ratio),
            ];
            if (excesses.Length == 0)
                yield break;
            string others = excesses.Length > MostNamed ? $", and in {excesses.Length - MostNamed} more" : "";
            yield return $"the estimated numerical error matters: {string.Join(", ", excesses.Take(MostNamed).Select(excess => excess.Text))}{others}. "
                + Remedy(excesses[0]);
        }
    }

    private static string Figure(double value) => value >= 100 ? $"{value:N0}" : $"{value:G2}";

    /// <summary>The size of a metric at each probe or pair: that of the run, or the larger end of a study's middle 90 %.</summary>
    private double[] Sizes(string group, string name) =>
        isStudy
            ?
            [
                .. result
                    .Read($"statistics/{Metric.KeyOf($"{group}/{name}")}/p5")
                    .Zip(result.Read($"statistics/{Metric.KeyOf($"{group}/{name}")}/p95"), (a, b) => Math.Max(Math.Abs(a), Math.Abs(b))),
            ]
            : [.. result.Read($"{group}/{name}").Select(Math.Abs)];

    /// <summary>
    /// The error that matters at each probe or pair. A wave that has barely arrived, or a mean flow that is the small difference of two
    /// large ones, is judged beside the larger values around it.
    /// </summary>
    private double[] Limits(string group, string name)
    {
        double[] sizes = Sizes(group, name);
        double[] Share(double share, string? beside = null)
        {
            double[] peaks = beside is null ? sizes : Sizes(group, beside);
            double floor = 1e-3 * peaks.Append(0).Aggregate(double.MaxNumber);
            return [.. sizes.Zip(peaks, (size, peak) => share * Math.Max(Math.Max(size, peak / 10), floor))];
        }
        switch (name)
        {
            case "systolic_pressure" or "diastolic_pressure" or "mean_pressure" or "pulse_pressure":
                double level = Sizes(group, "systolic_pressure").Concat(Sizes(group, "diastolic_pressure")).Aggregate(double.MaxNumber);
                return [.. sizes.Select(_ => Math.Clamp(Clinical.MmHg, 0.005 * level, 0.05 * level))];
            case "mean_flow":
                return Share(0.015, "peak_flow");
            case "mean_velocity":
                return Share(0.015, "peak_velocity");
            case "peak_wall_shear_stress":
                return [.. Share(0.05).Zip(Sizes(group, "peak_flow"), (limit, flow) => double.IsNaN(flow) ? flow : limit)];
            case "augmentation_index":
                return [.. sizes.Select(_ => 0.03)];
            case "pressure_ratio" or "mean_pressure_ratio" or "stroke_volume" or "ejection_fraction" or "output":
                return Share(0.015);
            case "pulsatility_index" or "resistance_index":
                return [.. sizes.Select(size => 0.075 * Math.Max(size, 0.1) * Math.Max(1, size / 10))];
            default:
                return Share(0.05);
        }
    }

    private Excess Worst(Metric metric)
    {
        double[] errors = result.Read($"{NumericalError.Estimates}/{metric.Key}"),
            limits = Limits(metric.Group, metric.Name);
        if (result.Shape($"{NumericalError.Group}/members")[0] < result.Members)
            limits = Array.ConvertAll(limits, limit => WorstMember * limit);
        int worst = Enumerable.Range(0, errors.Length).MaxBy(i => limits[i] > 0 ? errors[i] / limits[i] : 0);
        if (!(errors[worst] > limits[worst] && limits[worst] > 0))
            return default;
        (string unit, double factor) = ClinicalUnits.For(metric.Quantity.SiUnit, metric.Name);
        string place = result.Places(metric.Group)[worst];
        return new(
            errors[worst] / limits[worst],
            result.Read($"{NumericalError.OfMesh}/{metric.Key}")[worst] / errors[worst],
            $"{$"{Figure(errors[worst] / factor)} {unit}".TrimEnd()} in {metric.Name} at {place}"
        );
    }

    /// <summary>Cells that would bring the error under its limit at the observed order, but no less than a tenth of the present ones.</summary>
    private string Remedy(Excess excess)
    {
        if (excess.MeshShare < 0.5)
            return "Most of it is not the mesh's: lower solver.tolerance tenfold"
                + (result.Provenance.Precision == "single" ? ", and use --precision double." : ".");
        if (result.Probes.Length == 0)
            return "Set solver.samples to five times its value, which also shortens the step.";
        double order = Math.Clamp(result.Read($"{NumericalError.Group}/order").Append(2).Aggregate(double.MinNumber), 1, 2),
            share = Math.Clamp(0.6 * Math.Pow(excess.Ratio, -1 / order), 0.1, 0.7);
        string also = result.Provenance.Method switch
        {
            "spectral" => ", and double solver.harmonics",
            "staggered-implicit" => ", and shorten solver.time_step as much",
            _ => ", and solver.samples to twice its value",
        };
        return $"Set solver.cell_size to {Figure(1000 * share * result.Read($"{NumericalError.Group}/cell_size")[0])} mm{also}. "
            + "Change a vessel's own cells, or a fixed time step, to match.";
    }

    /// <summary>A metric's largest error over its limit, the share of it that cells, steps and samples cause, and its description.</summary>
    private readonly record struct Excess(double Ratio, double MeshShare, string Text);
}
