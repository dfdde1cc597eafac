using System.Text.RegularExpressions;
using GpuHemo.Model;

namespace GpuHemo.IO.Documents;

/// <summary>What a table is read for, and what the case says of it: the units of its two columns, and the title of the second.</summary>
internal sealed record SeriesRequest(ColumnMeaning Axis, ColumnMeaning Value, Bounds Bounds)
{
    public string? AxisUnit { get; init; }
    public string? Unit { get; init; }
    public string? Column { get; init; }
}

/// <summary>Reads one quantity against time or position from a table, with or without a header.</summary>
internal sealed partial class SeriesTable(Table table, SeriesRequest request, Findings findings)
{
    private readonly List<int> used = [.. Enumerable.Range(0, table.Columns.Count).Where(column => !table.IsEmpty(column))];

    private string Expected =>
        $"Give two columns under a header such as '{request.Axis.Name} [{request.Axis.Quantity.SiUnit}],{request.Value.Name} [{request.Value.Quantity.CommonUnit}]'.";

    public static Series Read(string file, string text, SeriesRequest request, Findings findings) =>
        new SeriesTable(new Table(file, WithoutCounts(file, text, findings), null, findings), request, findings).Read();

    /// <summary>
    /// SimVascular's .flow files may start with the numbers of rows and of Fourier modes. As a row of data that would be out of order.
    /// </summary>
    private static string WithoutCounts(string file, string text, Findings findings)
    {
        if (Counts().Match(text) is not { Success: true } match || Units.PlainNumber(match.Groups["next"].Value) is not { } next)
            return text;
        (Group line, int count) = (match.Groups["line"], (int)Units.PlainNumber(match.Groups["rows"].Value)!.Value);
        if (count <= next || count < 2)
            return text;
        var place = new Place(file, text.AsSpan(0, line.Index).Count('\n') + 1);
        int rows = TableLines.Rows(text[(line.Index + line.Length)..]).Count(row => !TableLines.IsComment(row.Text));
        if (rows == count)
            findings.Note(place, "this line counts the rows, and is not one of them.");
        else
            findings.Error(
                place,
                "",
                $"this line seems to count {count} rows, but {rows} follow. Correct it, remove it, or sort the rows."
            );
        return text.Remove(line.Index, line.Length);
    }

    private static int? Single(IEnumerable<int> columns) => columns.ToArray() is [int only] ? only : null;

    private Series Read()
    {
        (int? x, int? y) = (Find(request.Axis), request.Column is { } title ? Named(title) : Find(request.Value));
        // Beside a column of positions, a diameter or an unknown title is the only other length.
        if (x is { } both && both == y && request.Column is null)
            (x, y) = ColumnMeaning.Of(table.Columns[both]) == request.Axis ? (x, null) : ((int?)null, y);
        if (used.Count == 2)
            x ??= used.First(column => column != y);
        if (used.Count == 2)
            y ??= used.First(column => column != x);
        if (x is null || y is null || x == y)
            throw Findings.Fatal(
                table.HeaderPlace,
                $"it is not clear which of the {used.Count} columns to use. {Expected} Or name one, as in {{table: FILE, column: TITLE}}."
            );
        if (used.Count > 2 && request.Column is null)
            findings.Note(
                table.HeaderPlace,
                $"only the columns '{table.Columns[x.Value].Title}' and '{table.Columns[y.Value].Title}' are used."
            );
        return new(
            Values(x.Value, request.Axis, request.AxisUnit, Bounds.Any),
            Values(y.Value, request.Value, request.Unit, request.Bounds),
            [.. table.Rows.Select(row => row.Place)]
        );
    }

    private int? Find(ColumnMeaning wanted)
    {
        bool Exactly(int c) =>
            wanted
                .Words.Concat(wanted.Symbols)
                .Any(word => table.Columns[c].Name == word || table.Columns[c].UnitAfter(word, wanted.Quantity) is not null);
        return Single(used.Where(Exactly))
            ?? Single(used.Where(c => ColumnMeaning.Of(table.Columns[c]) == wanted))
            ?? Single(used.Where(c => ColumnMeaning.Of(table.Columns[c])?.Gives(wanted) == true))
            ?? Single(used.Where(c => Units.Parse(table.Columns[c].Unit)?.Dimension == wanted.Quantity.Dimension));
    }

    /// <summary>By its title, or by its number from 1.</summary>
    private int Named(string title) =>
        Single(used.Where(c => table.Columns[c].Name == Column.Normalise(title)))
        ?? Single(used.Where(c => c + 1 == Units.PlainNumber(title)))
        ?? throw Findings.Fatal(
            table.HeaderPlace,
            $"there is no single column {Wording.Quote(title)}. {Wording.Suggest(title, used.Select(c => table.HasHeader ? table.Columns[c].Title : $"{c + 1}"))}"
        );

    private double[] Values(int index, ColumnMeaning wanted, string? givenUnit, Bounds bounds)
    {
        Column column = table.Columns[index];
        ColumnMeaning meaning = Meaning(column, wanted);
        string? unit = meaning.UnitOf(column, meaning.Quantity);
        if (unit is not null && givenUnit is not null && Units.Parse(unit) != Units.Parse(givenUnit))
            throw Findings.Fatal(
                table.HeaderPlace,
                $"{column.Title}: the table says {Wording.Quote(unit)} and the case {Wording.Quote(givenUnit)}. Remove one."
            );
        unit ??= givenUnit;
        if (unit is not null && Units.TryConvert($"1 {unit}", meaning.Quantity, out _) is { } fault)
            throw Findings.Fatal(table.HeaderPlace, $"{(table.HasHeader ? column.Title : wanted.Name)}: {fault}");
        // A unit that was written but not understood must not pass as SI.
        bool hinted =
            UnitHint().IsMatch(column.Title)
            || (request.Unit is null && table.Columns.All(c => c.Unit.Length == 0) && UnitHint().IsMatch(table.Preamble));
        if (unit is null && hinted)
            throw Findings.Fatal(
                table.HeaderPlace,
                $"a unit is mentioned, but not as a column's. {Expected} Or give it, as in {{table: FILE, unit: {request.Value.Quantity.CommonUnit}}}."
            );
        if (meaning != wanted)
            findings.Note(table.HeaderPlace, $"the radius is taken from the {meaning.Name} in the column {Wording.Quote(column.Title)}.");
        return [.. table.Rows.Select(row => meaning.ToRadius(table.Number(row, index, unit ?? "", meaning.Quantity, bounds)))];
    }

    /// <summary>The wanted quantity itself, or a diameter or an area in place of a radius. A title that names any other is refused.</summary>
    private ColumnMeaning Meaning(Column column, ColumnMeaning wanted)
    {
        ColumnMeaning? named = ColumnMeaning.Of(column);
        Dimension? dimension = column.Unit.Length > 0 ? Units.Parse(column.Unit)?.Dimension : null;
        if (
            wanted == ColumnMeaning.Radius
            && (named == ColumnMeaning.Diameter || (named == ColumnMeaning.Area && dimension != wanted.Quantity.Dimension))
        )
            return named;
        if (named is null || named.Gives(wanted))
            return wanted;
        string conflict =
            $"the title {Wording.Quote(column.Title)} names the {named.Name.Replace('_', ' ')}, and the {wanted.Name.Replace('_', ' ')} is needed here";
        // A unit that only the wanted quantity has outweighs a loose title, such as "volume [ml/s]".
        if (dimension != wanted.Quantity.Dimension || dimension == named.Quantity.Dimension)
            throw Findings.Fatal(table.HeaderPlace, $"{conflict}. Convert the column, or correct its title.");
        findings.Warn(table.HeaderPlace, $"{conflict}. It is read by its unit.");
        return wanted;
    }

    [GeneratedRegex(@"(?<![a-z])(ml|mls|mlps|l/min|lpm|cc|cm|mm|cm2|mm2|mmhg|kpa|ms|dyn)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex UnitHint();

    [GeneratedRegex(@"\A(?:[ \t]*(?:#.*)?\n)*(?<line>[ \t]*(?<rows>[0-9]{1,8})(?:[ \t,]+[0-9]+)?[ \t]*)\n\s*(?<next>[^\s,;]+)[ \t,;]+\S")]
    private static partial Regex Counts();
}
