using System.Globalization;
using GpuHemo.Compilation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Exports;
using GpuHemo.IO.Storage;
using GpuHemo.Model;

namespace GpuHemo.Cli.Terminal;

/// <summary>The members of a sweep or of a small table, one by one. Their values were chosen and not drawn, so a median would mean little.</summary>
internal static class MemberList
{
    /// <summary>A longer table is taken for a sample, as a posterior is.</summary>
    private const int LargestSweep = 250,
        LargestTable = 40;

    /// <summary>Places get a table each until there are about so many rows.</summary>
    private const int RowsShown = 130;

    public static bool Suits(ResultFile result) =>
        result.Has("statistics")
        && result.Members
            <= result.Fact("design") switch
            {
                "grid" => LargestSweep,
                "table" => LargestTable,
                _ => 0,
            };

    /// <summary>A column for each free parameter, under its name and clinical unit.</summary>
    public static string[][] Parameters(ResultFile result, IEnumerable<ResolvedParameter> free) =>
        [
            .. free.Select(parameter =>
            {
                (string unit, double factor) = ClinicalUnits.For(parameter);
                return (string[])
                    [
                        $"{parameter.Name} {unit}".TrimEnd(),
                        .. result
                            .Read($"parameters/{parameter.Name}")
                            .Select(value => (value / factor).ToString("G4", CultureInfo.InvariantCulture)),
                    ];
            }),
        ];

    public static void Print(ResultFile result, Shell shell)
    {
        double[] status = result.Read("status");
        string[][] keys =
        [
            ["member", .. status.Select((_, m) => $"{m}")],
            .. Parameters(result, result.Input().Plan.Study.Free),
        ];
        // The first place of every kind comes before the second of any.
        (string Group, int Index, string Name)[] places =
        [
            .. MetricColumn
                .OfGroup.Keys.SelectMany(group => result.Places(group).Select((name, index) => (group, index, name)))
                .OrderBy(place => place.index),
        ];
        int shown = Math.Max(1, RowsShown / (result.Members + 3));
        foreach ((string group, int index, string name) in places.Take(shown).OrderBy(place => MetricColumn.OfGroup.IndexOf(place.Group)))
        {
            string[] Column(MetricColumn metric)
            {
                double[] values = [.. result.Read($"{group}/{metric.Name}").Chunk(result.Places(group).Length).Select(row => row[index])];
                Func<double, string> show = metric.FormatFor(values);
                return [metric.Heading, .. values.Select((value, m) => status[m] == (int)MemberStatus.Failed ? "failed" : show(value))];
            }
            string[][] columns =
            [
                .. keys,
                .. MetricColumn.OfGroup[group].Where(metric => result.Has($"{group}/{metric.Name}")).Select(Column),
            ];
            shell.Print($"At the {Metric.Place(group)} {name}:");
            shell.Print(
                Enumerable.Range(0, result.Members + 1).Select(row => Array.ConvertAll(columns, column => column[row])),
                0,
                keys.Length
            );
            shell.Print("");
        }
        if (places.Length > shown)
            shell.Print($"… and {places.Length - shown:N0} more places; --json and 'gpuhemo export' give them all.");
    }
}
