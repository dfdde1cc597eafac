using GpuHemo.IO.Exports;
using GpuHemo.IO.Storage;
using GpuHemo.Studies.Statistics;
using static GpuHemo.Cli.Reports.ReportData;

namespace GpuHemo.Cli.Reports;

/// <summary>The four waves of the page at each probe: a run's own, a study's median and band, or the members of each sweep.</summary>
internal sealed class ProbeWaves(ResultFile result, Sweep[] sweeps, int samples)
{
    public static readonly (string Name, string SiUnit)[] Kinds =
    [
        ("pressure", "Pa"),
        ("flow", "m3/s"),
        ("velocity", "m/s"),
        ("area", "m2"),
    ];

    /// <summary>A result has no statistics of the velocity, so its band is taken from at most so many members and stored values.</summary>
    private const int VelocityMembers = 400,
        VelocityValues = 4_000_000;

    /// <summary>Its lines are [sweep, probe, member], or without a sweep [0, probe, band].</summary>
    public IEnumerable<object> Build(int[] probes) =>
        from kind in Kinds
        let display = ClinicalUnits.For(kind.SiUnit, kind.Name)
        let families = kind.Name != "velocity" ? Families(result, sweeps, kind.Name)
        : sweeps.Length > 0 ? [.. sweeps.Select(sweep => sweep.Members.Select(Velocity).ToArray())]
        : [VelocityBands()]
        select new
        {
            kind.Name,
            display.Unit,
            Lines = families.Select(lines => probes.Select(p => WaveAt(lines, p, samples, display.Factor))),
        };

    private static double[] Ratio(double[] flow, double[] area) => [.. flow.Zip(area, (q, a) => q / a)];

    private double[] Velocity(int member) => Ratio(result.Read("flow", member, 1), result.Read("area", member, 1));

    /// <summary>Without the members' own waves, only the median flow over the median area can be had.</summary>
    private double[][] VelocityBands()
    {
        if (!result.Has("statistics") || !result.Has("flow"))
            return [Ratio(Bands(result, "flow")[0], Bands(result, "area")[0])];
        int size = result.Probes.Length * samples;
        double[][] members = [.. Midpoints.Spread(result.Members, Math.Clamp(VelocityValues / size, 20, VelocityMembers)).Select(Velocity)],
            summaries = [.. Enumerable.Range(0, size).Select(_ => new double[ColumnSummary.Names.Length])];
        for (int i = 0; i < size; i++)
            ColumnSummary.Compute([.. members.Select(member => member[i])], summaries[i]);
        return
        [
            .. BandNames
                .Select(name => Array.IndexOf(ColumnSummary.Names, name))
                .Select(s => summaries.Select(summary => summary[s]).ToArray()),
        ];
    }
}
