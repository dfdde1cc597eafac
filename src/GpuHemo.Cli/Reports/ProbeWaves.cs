using GpuHemo.Cli.Terminal;
using GpuHemo.IO.Exports;
using GpuHemo.IO.Storage;
using GpuHemo.Model;
using GpuHemo.Studies;
using GpuHemo.Studies.Statistics;
using static GpuHemo.Cli.Reports.ReportData;

namespace GpuHemo.Cli.Reports;

/// <summary>The four waves of the page at each probe: a run's own, a study's median and band, or the members of a sweep.</summary>
internal sealed class ProbeWaves
{
    private const int MostOverlaid = 16,
        MostSweeps = 3;

    /// <summary>A result has no statistics of the velocity, so its band is taken from at most so many members and stored values.</summary>
    private const int VelocityMembers = 400,
        VelocityValues = 4_000_000;

    private static readonly (string Name, string SiUnit)[] Kinds =
    [
        ("pressure", "Pa"),
        ("flow", "m3/s"),
        ("velocity", "m/s"),
        ("area", "m2"),
    ];
    private readonly ResultFile result;
    private readonly int samples;
    private readonly (string Name, string Held, (int Member, string Label)[] Lines)[] sweeps = [];

    public ProbeWaves(ResultFile result, Study study, int samples)
    {
        (this.result, this.samples) = (result, samples);
        if (MemberList.Suits(result) && result.Has("pressure"))
            sweeps = [.. Sweeps(study).Where(sweep => sweep.Lines.Length > 0).Take(MostSweeps)];
    }

    /// <summary>The lines that the page holds for one probe.</summary>
    public int Lines =>
        Kinds.Length
        * (
            sweeps.Length > 0 ? sweeps.Sum(sweep => sweep.Lines.Length)
            : result.Has("statistics") ? 3
            : 1
        );

    public object Build(int[] probes)
    {
        IEnumerable<IEnumerable<double?[]>> AtProbes(double[][] lines, int kind) =>
            probes.Select(p => WaveAt(lines, p, samples, ClinicalUnits.For(Kinds[kind].SiUnit, Kinds[kind].Name).Factor));
        return new
        {
            Kinds = Kinds.Select(
                (kind, k) =>
                    new
                    {
                        kind.Name,
                        ClinicalUnits.For(kind.SiUnit, kind.Name).Unit,
                        Bands = sweeps.Length > 0
                            ? null
                            : AtProbes(kind.Name == "velocity" ? VelocityBands() : Bands(result, kind.Name), k),
                    }
            ),
            Sweeps = sweeps.Select(sweep => new
            {
                sweep.Name,
                sweep.Held,
                Labels = sweep.Lines.Select(line => line.Label),
                Times = sweep.Lines.Select(line => Rounded(Thinned(result.Read("time", line.Member, 1), MostSamples))),
                Lines = Kinds.Select((kind, k) => AtProbes([.. sweep.Lines.Select(line => Of(kind.Name, line.Member))], k)),
            }),
        };
    }

    private double[] Of(string wave, int member) =>
        wave == "velocity" ? Ratio(Of("flow", member), Of("area", member)) : result.Read(wave, member, 1);

    private static double[] Ratio(double[] flow, double[] area) => [.. flow.Zip(area, (q, a) => q / a)];

    /// <summary>Without the members' own waves, only the median flow over the median area can be had.</summary>
    private double[][] VelocityBands()
    {
        if (!result.Has("statistics") || !result.Has("flow"))
            return [Ratio(Bands(result, "flow")[0], Bands(result, "area")[0])];
        int size = result.Probes.Length * samples;
        double[][] members =
            [.. Midpoints.Spread(result.Members, Math.Clamp(VelocityValues / size, 20, VelocityMembers)).Select(m => Of("velocity", m))],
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

    /// <summary>A grid gives a family of members for each parameter, with the others held at their middle levels. A table gives one of its rows.</summary>
    private IEnumerable<(string Name, string Held, (int Member, string Label)[] Lines)> Sweeps(Study study)
    {
        (string[][] columns, double[] status) = (MemberList.Parameters(result, study.Free), result.Read("status"));
        (int, string)[] Lines(IEnumerable<int> members, int p)
        {
            int[] valid = [.. members.Where(m => status[m] != (int)MemberStatus.Failed)];
            int count = Math.Min(MostOverlaid, valid.Length);
            return
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(k => valid[k * (valid.Length - 1) / Math.Max(1, count - 1)])
                    .Select(m => (m, columns[p][m + 1])),
            ];
        }
        IEnumerable<int> all = Enumerable.Range(0, result.Members),
            parameters = Enumerable.Range(0, columns.Length);
        if (study.Design.Kind != "grid")
            return [(Shortened(columns[0][0]), "", Lines(all, 0))];
        double[][] values = [.. study.Free.Select(parameter => result.Read($"parameters/{parameter.Name}"))];
        // For each parameter, the first member at its middle level.
        int[] middle =
        [
            .. values.Select(column => column.Distinct().ToArray() is var levels ? Array.IndexOf(column, levels[levels.Length / 2]) : 0),
        ];
        return from p in parameters
               where result.Members == 1 || values[p].Distinct().Count() > 1
               let others = parameters.Where(q => q != p)
               select (
                   Shortened(columns[p][0]),
                   Shortened(string.Join(", ", others.Select(q => $"{columns[q][0]} = {columns[q][middle[q] + 1]}")), 300),
                   Lines(all.Where(m => others.All(q => values[q][m] == values[q][middle[q]])), p)
               );
    }
}
