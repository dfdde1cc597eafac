using System.Text.Json;
using System.Text.Json.Serialization;
using GpuHemo.Backends;
using GpuHemo.Cli.Terminal;
using GpuHemo.Verification;

namespace GpuHemo.Cli.Benchmarking;

/// <summary>The findings of a benchmark, as text, JSON and a plot.</summary>
internal sealed record BenchReport(
    string Version,
    int Threads,
    IReadOnlyList<DeviceInfo> Devices,
    MachineLimits[] Limits,
    List<Measurement> Measurements
)
{
    private static readonly JsonSerializerOptions Style = new()
    {
        WriteIndented = true,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DictionaryKeyPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    /// <summary>The staggered kernel's rate on ADAN56 beside each limit of one core.</summary>
    public IEnumerable<string> Shares =>
        Limits.Select(limit =>
        {
            double rate = Measurements
                .Where(m => m is { Device: "cpu", Network: Throughput.Adan } && m.Precision == limit.Precision)
                .Max(m => m.KernelUpdatesPerThreadSecond);
            double bytes = rate * MachineLimits.ValuesPerUpdate * (limit.Precision == "single" ? 4 : 8);
            return $"One core, {limit.Precision}: {limit.SquareRoots / 1e9:F1} G square roots/s, "
                + $"{limit.Divisions / 1e9:F1} G divisions/s, {limit.CacheBytes / 1e9:F0} GB/s in cache, "
                + $"{limit.MemoryBytes / 1e9:F0} GB/s in memory. "
                + $"At {rate / 1e9:F2} G cell updates/s, staggered uses {100 * rate / limit.SquareRoots:F0} %, "
                + $"{100 * rate / limit.Divisions:F0} %, "
                + $"{100 * bytes / limit.CacheBytes:F0} % and {100 * bytes / limit.MemoryBytes:F0} % of these.";
        });

    public IEnumerable<string> VectorGains =>
        Measurements
            .Where(m => m.Device == Throughput.Scalar)
            .GroupBy(m => (m.Method, m.Precision, m.Network))
            .Select(scalar =>
            {
                double vector = Measurements
                    .Where(m => m.Device == "cpu" && (m.Method, m.Precision, m.Network) == scalar.Key)
                    .Max(m => m.KernelUpdatesPerThreadSecond);
                return $"{scalar.Key.Method}, {scalar.Key.Precision}: vector lanes are "
                    + $"{vector / scalar.Max(m => m.KernelUpdatesPerThreadSecond):F1} times the scalar path per core.";
            });

    public IEnumerable<string> Crossovers =>
        Devices
            .SelectMany(device =>
                Measurements
                    .Where(m => m.Device == device.Name)
                    .GroupBy(m => (m.Method, m.Precision, Series: m.MembersPerSecond > 0 ? m.Network : "one large network"))
                    .Select(series =>
                    {
                        // Past the largest size that the CPU had time for, its rate there stands in.
                        double Cpu(Measurement d) =>
                            Measurements
                                .LastOrDefault(m =>
                                    m.Device == "cpu"
                                    && (m.Method, m.Precision) == (d.Method, d.Precision)
                                    && (
                                        d.MembersPerSecond > 0
                                            ? m.Network == d.Network && m.Members <= d.Members
                                            : m.MembersPerSecond == 0 && m.Vessels <= d.Vessels
                                    )
                                )
                                ?.CellUpdatesPerSecond
                            ?? double.NaN;
                        // A lead that is lost again at a larger size does not count.
                        Measurement? first = series.Reverse().TakeWhile(m => m.CellUpdatesPerSecond > Cpu(m)).LastOrDefault();
                        return $"{device.Name}{(device.IsGpu ? "" : " (not a GPU)")}, "
                            + $"{series.Key.Method}, {series.Key.Precision}, {series.Key.Series}: "
                            + (
                                first is null
                                    ? "does not overtake the CPU at the sizes measured."
                                    : $"overtakes the CPU at {first.Members:N0} member{(first.Members > 1 ? "s" : "")} "
                                        + $"of {first.Vessels:N0} vessels."
                            );
                    })
            )
            .DefaultIfEmpty("There is no device to compare the CPU with.");

    public string Json() => JsonSerializer.Serialize(this, Style);

    public string Text(int width) =>
        string.Join(
            Environment.NewLine,
            (string[])
                [
                    TextTable.Format(
                        [
                            [
                                "device",
                                "precision",
                                "method",
                                "network",
                                "members",
                                "members/s",
                                "M cell updates/s",
                                "kernels",
                                "junctions",
                                "transfers",
                                "output",
                                "Δp mmHg",
                            ],
                            .. Measurements.Select(m =>
                                (string[])
                                    [
                                        m.Device,
                                        m.Precision,
                                        m.Method,
                                        m.Network,
                                        $"{m.Members:N0}",
                                        m.MembersPerSecond > 0 ? $"{m.MembersPerSecond:N1}" : "",
                                        $"{m.CellUpdatesPerSecond / 1e6:N1}",
                                        .. m.Shares.Values.Select(share => $"{100 * share:F0} %"),
                                        $"{m.DisagreementMmHg:G1}",
                                    ]
                            ),
                        ],
                        width,
                        textColumns: 4,
                        keyColumns: 5
                    ),
                    "Shares are of all threads' time; "
                        + "the rest is meshing, convergence tests, metrics and idling. Δp is against the CPU in double.",
                    "Trees of 1,000 vessels and more take only 100 steps, so their cell updates/s leave out the meshing.",
                    "",
                    .. Shares,
                    .. VectorGains,
                    .. Crossovers,
                ]
        );

    public string Plot()
    {
        SvgChart Chart(string title, bool ensembles, IEnumerable<Measurement> points) =>
            points
                .Where(m => m.Device != Throughput.Scalar)
                .GroupBy(m => $"{m.Device} {m.Precision}")
                .Aggregate(
                    new SvgChart(
                        title,
                        ensembles ? "members" : "vessels",
                        ensembles ? "members/s" : "million cell updates/s",
                        logarithmic: true
                    ),
                    (chart, series) =>
                        chart.Add(
                            series.Key,
                            series.Select(m =>
                                ensembles ? (m.Members, m.MembersPerSecond) : ((double)m.Vessels, m.CellUpdatesPerSecond / 1e6)
                            ),
                            marked: true
                        )
                );
        return SvgChart.Sheet(
            [
                .. Measurements
                    .GroupBy(m => (m.Method, Series: m.MembersPerSecond > 0 ? m.Network : "one large network"))
                    .OrderBy(g => g.Key.Series, StringComparer.Ordinal)
                    .Select(g => Chart($"{g.Key.Method}, {g.Key.Series}", g.First().MembersPerSecond > 0, g)),
            ],
            columns: 3
        );
    }
}
