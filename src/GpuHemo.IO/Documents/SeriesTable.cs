using System.Text.RegularExpressions;

namespace GpuHemo.IO.Documents;

/// <summary>Reads one quantity against time or position from a table, with or without a header.</summary>
internal static partial class SeriesTable
{
    private static readonly Dictionary<Quantity, string[]> Titles = new()
    {
        [Quantity.Time] = ["time", "t", "zeit", "temps", "tempo", "tiempo"],
        [Quantity.Flow] = ["flow_rate", "flowrate", "flow", "inflow", "q"],
        [Quantity.Pressure] = ["pressure", "p", "young_modulus", "stiffness"],
        [Quantity.Speed] = ["velocity", "wave_speed", "u", "c"],
        [Quantity.Length] = ["radius", "thickness", "r", "h"],
        [Quantity.Beta] = ["beta"],
    };

    private static readonly string[] Positions = ["position", "distance", "x", "z"];

    public static Series Read(string file, string text, Quantity axis, Quantity quantity, Bounds bounds, Findings findings)
    {
        var table = new Table(file, text, null, findings);
        List<int> used = [.. Enumerable.Range(0, table.Columns.Count).Where(column => !table.IsEmpty(column))];
        string[] axisTitles = axis == Quantity.Time ? Titles[axis] : Positions,
            valueTitles = Titles[quantity];
        string expected =
            $"Give two columns under a header such as '{axisTitles[0]} [{axis.SiUnit}],{quantity.Name} [{quantity.CommonUnit}]'.";
        int? Find(string[] titles, Quantity kind) =>
            Single(
                used.Where(c => titles.Any(title => table.Columns[c].Name == title || table.Columns[c].UnitAfter(title, kind) is not null))
            ) ?? Single(used.Where(c => Units.Parse(table.Columns[c].Unit)?.Dimension == kind.Dimension));
        (int? x, int? y) = (Find(axisTitles, axis), Find(valueTitles, quantity));
        if (used.Count == 2)
            x ??= used.First(column => column != y);
        if (used.Count == 2)
            y ??= used.First(column => column != x);
        if (x is null || y is null || x == y)
            throw Findings.Fatal(table.HeaderPlace, $"it is not clear which of the {used.Count} columns to use. {expected}");
        if (used.Count > 2)
            findings.Note(
                table.HeaderPlace,
                $"only the columns '{table.Columns[x.Value].Title}' and '{table.Columns[y.Value].Title}' are used."
            );

        string UnitOf(Column column, string[] titles, Quantity kind)
        {
            string? unit =
                column.Unit.Length > 0
                    ? column.Unit
                    : titles.Select(title => column.UnitAfter(title, kind)).FirstOrDefault(found => found is not null);
            if (unit is not null && Units.TryConvert($"1 {unit}", kind, out _) is { } fault)
                throw Findings.Fatal(table.HeaderPlace, $"{column.Title}: {fault}");
            // A unit that was written but not understood must not pass as SI.
            if (
                unit is null
                && (UnitHint().IsMatch(column.Title) || (table.Columns.All(c => c.Unit.Length == 0) && UnitHint().IsMatch(table.Preamble)))
            )
                throw Findings.Fatal(table.HeaderPlace, $"a unit is mentioned, but not as a column's. {expected}");
            return unit ?? "";
        }
        double[] Values(int column, string[] titles, Quantity kind, Bounds range)
        {
            string unit = UnitOf(table.Columns[column], titles, kind);
            return [.. table.Rows.Select(row => table.Number(row, column, unit, kind, range))];
        }
        return new(
            Values(x.Value, axisTitles, axis, Bounds.Any),
            Values(y.Value, valueTitles, quantity, bounds),
            [.. table.Rows.Select(row => row.Place)]
        );
    }

    private static int? Single(IEnumerable<int> columns) => columns.ToArray() is [int only] ? only : null;

    [GeneratedRegex(@"(?<![a-z])(ml|mls|mlps|l/min|lpm|cc|cm|mm|mmhg|kpa|ms|dyn)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex UnitHint();
}
