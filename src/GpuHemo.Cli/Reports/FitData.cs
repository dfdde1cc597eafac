using GpuHemo.Cli.Terminal;
using GpuHemo.Compilation;
using GpuHemo.Fitting;
using GpuHemo.IO.Exports;
using GpuHemo.IO.Storage;
using GpuHemo.Studies;
using static GpuHemo.Cli.Reports.ReportData;

namespace GpuHemo.Cli.Reports;

/// <summary>What the page shows of a fit: its tables, each wave against its measurement, and each prior against its posterior.</summary>
internal static class FitData
{
    private const int MostPlots = 24,
        MostValues = 1000,
        Bins = 24,
        PriorPoints = 100;

    public static object Build(ResultFile result, Study study, Fit fit) =>
        new
        {
            Tables = (IEnumerable<string[]>[])[FitSummary.Parameters(result), FitSummary.Observations(result)],
            Waves = fit
                .Observations.Index()
                .Where(each => each.Item.IsWave)
                .Take(MostPlots)
                .Select(each => Wave(result, each.Item, each.Index)),
            Parameters = study.Free.Zip(fit.Priors, (parameter, prior) => Densities(result, parameter, prior)).Take(MostPlots),
        };

    private static object Wave(ResultFile result, Observation observation, int index)
    {
        (string unit, double factor) = ClinicalUnits.For(observation.Quantity.SiUnit, observation.Name);
        double?[] Read(string name, double size) =>
            Rounded(Thinned(result.Read($"{FitPaths.Observations}/{index}/{name}"), MostValues), size);
        return new
        {
            Name = Shortened(observation.Name),
            Unit = unit,
            observation.IsFitted,
            Sd = observation.Sd / factor,
            Time = Read("time", 1),
            Measured = Read("measured", factor),
            Predicted = Read("predicted", factor),
        };
    }

    /// <summary>Both are scaled to a peak of 1, since a posterior may be a hundred times as narrow. A wide range is shown by its logarithm.</summary>
    private static object Densities(ResultFile result, ResolvedParameter parameter, Distribution prior)
    {
        (string unit, double factor) = ClinicalUnits.For(parameter);
        double[] sample = result.Read($"{FitPaths.Parameters}/{parameter.Name}/sample");
        (double low, double high) = (Math.Min(prior.Range.Low, sample.Min()), Math.Max(prior.Range.High, sample.Max()));
        bool logarithmic = low > 0 && high > 5 * low;
        double[] Edges(double from, double to, int count) =>
            [
                .. Enumerable
                    .Range(0, count + 1)
                    .Select(k => logarithmic ? from * Math.Pow(to / from, (double)k / count) : double.Lerp(from, to, (double)k / count)),
            ];
        object Curve(double[] edges, Func<double, double> below)
        {
            double[] shares = [.. edges.Zip(edges.Skip(1), (a, b) => below(b) - below(a))];
            return new { Edges = Rounded(edges, factor), Heights = Rounded(shares, shares.Max()) };
        }
        return new
        {
            Name = Shortened(parameter.Name),
            Unit = parameter.IsScale ? "scale" : unit,
            IsLogarithmic = logarithmic,
            Best = result.Read($"{FitPaths.Parameters}/{parameter.Name}/value")[0] / factor,
            Prior = Curve(Edges(low, high, PriorPoints), prior.Cumulative),
            Posterior = Curve(Edges(sample.Min(), sample.Max(), Bins), edge => sample.Count(value => value < edge)),
        };
    }
}
