using GpuHemo.IO.Documents;
using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.Verification;

/// <summary>
/// Compares whole cycles with the data set of Boileau et al. (2015), in a folder for each case with a file SITE_P_kPa.csv
/// and SITE_Q_ml_s.csv for each site. Errors are the paper's: the RMS of (p − p_ref)/p_ref, and of (q − q_ref)/max q_ref.
/// </summary>
internal sealed class PublishedWaveforms(string folder, string network, Outcome run)
{
    private const string Scheme = "FVM",
        Measured = "InVitro";

    /// <summary>The time in the inflow's period at which each site's published trace starts, in s.</summary>
    private static readonly Dictionary<string, double[]> Starts = new()
    {
        ["carotid"] = [0.057],
        ["aortic-bifurcation"] = [0.002, 0.002, 0.002],
        ["37-artery"] = [14.075, 14.09, 14.097, 14.162, 14.138, 14.2, 14.136, 14.134],
        ["adan56"] = new double[12],
    };

    /// <summary>The published RMS error of the finite-volume pressure against the measurements, in per cent.</summary>
    private static readonly double[] InVitroErrors = [1.87, 2.44, 3.12, 3.75, 2.74, 3.30, 2.49, 2.33];

    private IEnumerable<(int Index, Probe Item)> Sites => run.Plan.Study.Case.Probes.Index();

    public IEnumerable<Check> Checks() =>
        Sites.SelectMany(site =>
            (Check[])
                [
                    Check.AtMost($"{site.Item.Name}: RMS error of p in %", "Boileau et al., FVM", 0.3, Error(site.Index, pressure: true)),
                    Check.AtMost($"{site.Item.Name}: RMS error of Q in %", "Boileau et al., FVM", 0.6, Error(site.Index, pressure: false)),
                    .. network != "37-artery"
                        ? (Check[])[]
                        :
                        [
                            new(
                                $"{site.Item.Name}: RMS error of p in vitro in %",
                                "Boileau et al., FVM",
                                InVitroErrors[site.Index],
                                Error(site.Index, pressure: true, Measured),
                                0.3
                            ),
                        ],
                ]
        );

    public double Error(int probe, bool pressure, string column = Scheme)
    {
        (double Time, double Value)[] published = Read(probe, pressure, column);
        double peak = published.Max(row => row.Value);
        return 100
            * Math.Sqrt(
                published
                    .Zip(Computed(probe, pressure, published), (row, ours) =>
                        Math.Pow((ours.Value - row.Value) / (pressure ? row.Value : peak), 2)
                    )
                    .Average()
            );
    }

    public string Plot() =>
        SvgChart.Sheet(
            [
                .. Sites.SelectMany(site =>
                    ((bool[])[true, false]).Select(pressure =>
                    {
                        (double Time, double Value)[] Sparse(string column) =>
                            [.. Read(site.Index, pressure, column).Where((_, i) => i % 8 == 0)];
                        var chart = new SvgChart(site.Item.Name, "time (s)", pressure ? "pressure (kPa)" : "flow (ml/s)")
                            .Add("GpuHemo", Computed(site.Index, pressure, Sparse(Scheme)))
                            .Add("published FVM", Sparse(Scheme), dashed: true);
                        return network == "37-artery" ? chart.Add("in vitro", Sparse(Measured)) : chart;
                    })
                ),
            ],
            columns: Sites.Count() > 3 ? 4 : 2
        );

    private IEnumerable<(double Time, double Value)> Computed(int probe, bool pressure, (double Time, double Value)[] at)
    {
        double[] cycle = pressure ? run.Pressure(probe, 1000) : run.Flow(probe, Clinical.Ml),
            closed = [.. cycle, cycle[0]];
        double[] times = [.. Enumerable.Range(0, closed.Length).Select(k => k * run.Interval)];
        return at.Select(row => (row.Time, Interpolation.Linear(times, closed, (row.Time + Starts[network][probe]) % times[^1])));
    }

    private (double Time, double Value)[] Read(int probe, bool pressure, string column)
    {
        string path = Path.Combine(folder, network, $"{run.Plan.Study.Case.Probes[probe].Name}_{(pressure ? "P_kPa" : "Q_ml_s")}.csv");
        var findings = new Findings();
        var table = new Table(path, new SourceFiles(path).Read(path), null, findings);
        int index = table.Columns.Select(c => c.Title).ToList().IndexOf(column);
        if (index < 0)
            throw Findings.Fatal(table.HeaderPlace, $"there is no column {column}. Is this the benchmark's data set?");
        double Number(Row row, int c) => table.Number(row, c, "", Quantity.Number, Bounds.Any);
        (double, double)[] rows =
        [
            .. table.Rows.Where(row => row.Cells[index].Length > 0).Select(row => (Number(row, 0), Number(row, index))),
        ];
        findings.ThrowIfAny();
        return rows;
    }
}
