using System.Text.RegularExpressions;
using GpuHemo.Model;

namespace GpuHemo.IO.Documents;

internal sealed record Row(Place Place, string[] Cells);

/// <summary>A text table as people and spreadsheets save it. A table without a header has columns without titles.</summary>
internal sealed partial class Table
{
    private readonly Findings findings;
    private readonly char separator;
    private readonly bool decimalCommas,
        decimalPoints;

    /// <param name="file">The path, for messages.</param>
    /// <param name="text">Its content.</param>
    /// <param name="isHeader">Recognises the header; if null, it is the line above the first row of numbers.</param>
    /// <param name="findings">Receives errors in single rows.</param>
    /// <param name="isData">Recognises a last row that is data although a cell of it says Total, Mean or the like.</param>
    public Table(
        string file,
        string text,
        Func<IReadOnlyList<Column>, bool>? isHeader,
        Findings findings,
        Func<IReadOnlyList<Column>, List<Cell>, bool>? isData = null
    )
    {
        this.findings = findings;
        List<(int Number, string Text)> lines = TableLines.Rows(text);
        separator = lines is [(_, ['s', 'e', 'p', '=', var named]), ..] ? named : TableLines.Separator(lines.Select(line => line.Text));
        List<Cell> Split(string line, int gap = 1) => TableLines.Split(line, separator, gap);
        string Uncommented(int line) =>
            TableLines.IsComment(lines[line].Text) ? lines[line].Text.TrimStart('#', '%', '!', '/', ' ') : lines[line].Text;
        int Width(List<Cell> cells) => cells.FindLastIndex(cell => cell.Text.Length > 0) + 1;
        bool IsUnits(int line) =>
            line >= 0
            && line < lines.Count
            && Split(Uncommented(line)) is var cells
            && cells.Any(c => c.Text.Length > 0)
            && cells.All(cell => Units.PlainNumber(cell.Text) is null && Units.Parse(cell.Text.Trim('[', ']')) is not null);

        int header = isHeader is null
            ? -1
            : Enumerable
                .Range(0, Math.Min(lines.Count, 1000))
                .OrderBy(line => TableLines.IsComment(lines[line].Text))
                .FirstOrDefault(line => isHeader([.. Split(Uncommented(line)).Select(ToColumn)]), -1);
        int first =
            header >= 0
                ? header + (IsUnits(header + 1) ? 2 : 1)
                : lines.FindIndex(line =>
                    !TableLines.IsComment(line.Text)
                    && Split(line.Text).Find(cell => cell.Text.Length > 0).Text is { } lead
                    && Units.Split(lead, out _, out string rest)
                    && (rest.StartsWith(',') || Units.Parse(rest) is not null)
                );
        if (first < 0 || first >= lines.Count)
            throw Findings.Fatal(
                new(file, 1),
                isHeader is null || header >= 0
                    ? "the table has no rows of numbers. Is it the right file?"
                    : "no header row was found. Name the columns in the first row."
            );
        if (header < 0)
        {
            // A broken first row under a header must be reported, and not taken for the header.
            bool Fits(int line) => line >= 0 && Width(Split(Uncommented(line))) == Width(Split(lines[first].Text));
            while (
                Fits(first - 1)
                && Fits(first - 2)
                && !TableLines.IsComment(lines[first - 1].Text)
                && Split(lines[first - 1].Text).Any(cell => Units.PlainNumber(cell.Text.Replace(',', '.')) is not null)
            )
            {
                first--;
            }
            int above = IsUnits(first - 1) && Fits(first - 2) ? first - 2 : first - 1;
            if (Fits(above))
                header = above;
        }
        Preamble = string.Join('\n', lines.Take(header >= 0 ? header : first).Select(line => line.Text));
        HeaderPlace = new(file, lines[header >= 0 ? header : first].Number);
        List<Cell> heads = header >= 0 ? Split(Uncommented(header)) : [.. Split(lines[first].Text).Select(cell => cell with { Text = "" })];
        List<Cell> units = header >= 0 && first > header + 1 ? Split(Uncommented(header + 1)) : [];
        Columns =
        [
            .. heads
                .Select(ToColumn)
                .Select(
                    (column, i) => i < units.Count && column.Unit.Length == 0 ? column with { Unit = units[i].Text.Trim('[', ']') } : column
                ),
        ];
        HasHeader = header >= 0;

        List<(int Number, string Text)> body = [.. lines.Skip(first).Where(line => !TableLines.IsComment(line.Text))];
        while (
            body.Count > 1
            && Split(body[^1].Text) is var last
            && last.Find(cell => TableLines.IsSummary(cell.Text)).Text is { } label
            && isData?.Invoke(Columns, last) != true
        )
        {
            findings.Warn(
                new(file, body[^1].Number),
                $"the row {Wording.Quote(label)} seems to sum up those above it, and is left out. If it is data, rename it."
            );
            body.RemoveAt(body.Count - 1);
        }
        foreach ((int number, string line) in body)
        {
            List<Cell> cells = heads.Count == 1 && separator == ',' ? TableLines.Split(line.TrimEnd(','), ';') : Split(line);
            if (separator == TableLines.Spaces && cells.Count != heads.Count)
                cells = Align(Split(line, gap: 2), heads) ?? cells;
            if (separator == '\t' && Width(cells) > heads.Count)
                cells.RemoveAll(cell => cell.Text.Length == 0);
            if (Width(cells) > heads.Count || (separator == TableLines.Spaces && cells.Count < heads.Count))
            {
                findings.Error(
                    new(file, number),
                    "",
                    $"this row has {Width(cells)} cells and the table has {heads.Count} columns. "
                        + (
                            separator == ','
                                ? "With decimal commas, separate the columns by semicolons."
                                : "Separate the columns by commas, and keep empty cells."
                        )
                );
                continue;
            }
            Rows.Add(new(new(file, number), [.. Enumerable.Range(0, heads.Count).Select(i => i < cells.Count ? cells[i].Text : "")]));
        }
        IEnumerable<string> numbers = Rows.SelectMany(row => row.Cells)
            .Where(cell => cell is [(>= '0' and <= '9') or '-' or '+' or '−' or '.' or ',', ..]);
        decimalCommas = numbers.Any(cell => CommaDecimal().IsMatch(cell) && !Thousands().IsMatch(cell));
        decimalPoints = numbers.Any(cell => cell.Contains('.') && !Thousands().IsMatch(cell) && !CommaDecimal().IsMatch(cell));
    }

    public IReadOnlyList<Column> Columns { get; }
    public List<Row> Rows { get; } = [];
    public Place HeaderPlace { get; }
    public bool HasHeader { get; }

    /// <summary>Titles and comments above the table.</summary>
    public string Preamble { get; }

    public bool IsEmpty(int column) => Rows.TrueForAll(row => row.Cells[column].Length == 0);

    /// <summary>A cell as a case file would spell it: with a decimal point, and with the column's unit unless it has its own.</summary>
    public string Quantity(Row row, int column, string unit)
    {
        string text = row.Cells[column];
        if (text.AsSpan().IndexOfAny(" \u00A0\u202F'") >= 0)
            text = GroupingSpace().Replace(text, "");
        bool grouped = text.Length > 4 && Thousands().IsMatch(text),
            comma = text.Contains(',');
        if (grouped && (comma ? decimalPoints || (!decimalCommas && separator != ';') : decimalCommas && !decimalPoints))
        {
            findings.Error(
                row.Place,
                Columns[column].Title,
                $"{Wording.Quote(text)} is ambiguous: the mark may be a decimal mark or separate thousands. "
                    + "Save numbers without thousands separators."
            );
        }
        if (comma)
            text = CommaDecimal().IsMatch(text)
                ? text.Replace(".", "", StringComparison.Ordinal).Replace(',', '.')
                : GroupingComma().Replace(text, "");
        return unit.Length > 0 && Units.PlainNumber(text) is not null ? $"{text} {unit}" : text;
    }

    /// <summary>A cell in SI; NaN after an error.</summary>
    public double Number(Row row, int column, string unit, Quantity quantity, Bounds bounds)
    {
        string? fault = row.Cells[column].ToUpperInvariant() switch
        {
            "" => "the cell is empty. Fill it in, or remove the row.",
            "NAN" or "NA" or "N/A" or "#N/A" =>
                $"{Wording.Quote(row.Cells[column])} is not a number, but marks a gap. Fill it in, or remove the row.",
            _ => null,
        };
        double value = double.NaN;
        fault ??= Units.TryConvert(Quantity(row, column, unit), quantity, out value)
            ?? (bounds.Contains(value) ? null : $"{Wording.Quote(row.Cells[column])} must be {bounds.Rule}.");
        if (fault is not null)
            findings.Error(row.Place, HasHeader ? Columns[column].Title : $"column {column + 1}", fault);
        return fault is null ? value : double.NaN;
    }

    private static Column ToColumn(Cell cell) =>
        cell.Text.IndexOfAny(['[', '(']) is >= 0 and var open && cell.Text[^1] is ']' or ')'
            ? new(cell.Text[..open].Trim(), cell.Text[(open + 1)..^1].Trim())
            : new(cell.Text, "");

    /// <summary>Puts the cells of an aligned row under the headings that they overlap, if each overlaps exactly one.</summary>
    private static List<Cell>? Align(List<Cell> cells, List<Cell> heads)
    {
        if (cells.Count == heads.Count)
            return cells;
        List<Cell> aligned = [.. heads.Select(head => head with { Text = "" })];
        foreach (Cell cell in cells)
        {
            if (
                Enumerable.Range(0, heads.Count).Where(h => heads[h].Start < cell.End && cell.Start < heads[h].End).ToArray()
                    is not [int under]
                || aligned[under].Text.Length > 0
            )
            {
                return null;
            }
            aligned[under] = cell;
        }
        return aligned;
    }

    [GeneratedRegex(@"^[-+−]?(\d*|\d{1,3}(\.\d{3})+),\d+([eEdD][-+]?\d+)?(\s*[^\d\s.,].*)?$")]
    private static partial Regex CommaDecimal();

    [GeneratedRegex(@"^[-+−]?[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"(?<=\d)[ \u00A0\u202F'](?=\d{3}(\D|$))")]
    private static partial Regex GroupingSpace();

    [GeneratedRegex(@"(?<=\d),(?=\d{3}(\D|$))")]
    private static partial Regex GroupingComma();
}
