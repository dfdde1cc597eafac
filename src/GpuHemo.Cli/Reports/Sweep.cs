using GpuHemo.Cli.Terminal;
using GpuHemo.IO.Storage;
using GpuHemo.Model;
using GpuHemo.Studies;
using static GpuHemo.Cli.Reports.ReportData;

namespace GpuHemo.Cli.Reports;

/// <summary>Members whose waves the page overlays.</summary>
/// <param name="Name">The parameter in which they differ.</param>
/// <param name="Held">The values of the others.</param>
/// <param name="Members">Their rows in the result.</param>
/// <param name="Labels">Their values of that parameter.</param>
internal sealed record Sweep(string Name, string Held, int[] Members, string[] Labels)
{
    private const int MostMembers = 16,
        MostSweeps = 3;

    /// <summary>A grid gives one for each parameter, with the others held at their middle levels. A table gives one of its rows.</summary>
    public static Sweep[] Of(ResultFile result, Study study)
    {
        if (!MemberList.Suits(result) || !result.Has("time"))
            return [];
        (string[][] columns, double[] status) = (MemberList.Parameters(result, study.Free), result.Read("status"));
        double[][] values = [.. study.Free.Select(parameter => result.Read($"parameters/{parameter.Name}"))];
        // For each parameter, the first member at its middle level.
        int[] middle =
        [
            .. values.Select(column => column.Distinct().ToArray() is var levels ? Array.IndexOf(column, levels[levels.Length / 2]) : 0),
        ];
        Sweep Along(int p)
        {
            int[] held = study.Design.Kind == "grid" ? [.. Enumerable.Range(0, columns.Length).Where(q => q != p)] : [],
                valid =

                [
                    .. Enumerable
                        .Range(0, result.Members)
                        .Where(m => status[m] != (int)MemberStatus.Failed && held.All(q => values[q][m] == values[q][middle[q]])),
                ];
            int count = Math.Min(MostMembers, valid.Length);
            int[] members = [.. Enumerable.Range(0, count).Select(k => valid[k * (valid.Length - 1) / Math.Max(1, count - 1)])];
            return new(
                Shortened(columns[p][0]),
                Shortened(string.Join(", ", held.Select(q => $"{columns[q][0]} = {columns[q][middle[q] + 1]}")), 300),
                members,
                [.. members.Select(m => columns[p][m + 1])]
            );
        }
        IEnumerable<int> varied = Enumerable.Range(0, columns.Length).Where(p => values[p].Distinct().Count() > 1).DefaultIfEmpty(0);
        return [.. varied.Select(Along).Where(sweep => sweep.Members.Length > 0).Take(study.Design.Kind == "grid" ? MostSweeps : 1)];
    }

    /// <summary>Each member's values of a dataset.</summary>
    public double[][] Read(ResultFile result, string path) => [.. Members.Select(member => result.Read(path, member, 1))];
}
