using System.Globalization;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.Model;

namespace GpuHemo.Cli.Terminal;

/// <summary>A metric as the summary's tables show it.</summary>
/// <param name="Name">That of the metric.</param>
/// <param name="Heading">Its short name and its unit.</param>
/// <param name="Unit">The size of that unit in SI.</param>
/// <param name="Decimals">The least number of them.</param>
internal sealed record MetricColumn(string Name, string Heading, double Unit, int Decimals = 1)
{
    public static readonly MetricColumn[] Pressures =
    [
        new("systolic_pressure", "systolic mmHg", Clinical.MmHg),
        new("diastolic_pressure", "diastolic mmHg", Clinical.MmHg),
        new("mean_pressure", "mean mmHg", Clinical.MmHg),
    ];

    private static readonly MetricColumn MeanFlow = new("mean_flow", "mean flow ml/s", Clinical.Ml);

    /// <summary>Those of each kind of place, in the order of the tables.</summary>
    public static readonly OrderedDictionary<string, MetricColumn[]> OfGroup = new()
    {
        [Metric.Probes] = [.. Pressures, MeanFlow],
        [Metric.Pairs] = [new("pulse_wave_velocity", "wave velocity m/s", 1, 2), new("mean_pressure_ratio", "mean pressure ratio", 1, 3)],
        [Metric.Chambers] =
        [
            new("end_diastolic_volume", "end-diastolic ml", Clinical.Ml),
            new("stroke_volume", "stroke volume ml", Clinical.Ml),
            new("ejection_fraction", "ejection fraction %", 0.01),
            new("output", "output ml/s", Clinical.Ml),
        ],
        [Metric.Links] = [MeanFlow, new("peak_flow", "peak flow ml/s", Clinical.Ml)],
        [Metric.Compartments] = [.. Pressures, new("mean_volume", "mean volume ml", Clinical.Ml)],
    };

    /// <summary>Writes values in SI with the decimals that the largest of these needs for three digits, as in a small animal.</summary>
    public Func<double, string> FormatFor(IEnumerable<double> values, int decimals = 0)
    {
        double largest = values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max() / Unit;
        string format = $"F{Math.Max(Math.Max(Decimals, decimals), largest > 1e-6 ? 2 - (int)Math.Floor(Math.Log10(largest)) : 0)}";
        return value => double.IsNaN(value) ? "undefined" : (value / Unit).ToString(format, CultureInfo.InvariantCulture);
    }
}
