using System.Text;
using System.Text.RegularExpressions;

namespace GpuHemo.IO.Documents;

/// <summary>A cell and the characters of its line that it covers.</summary>
internal readonly record struct Cell(string Text, int Start, int End);

/// <summary>
/// Cuts the lines of a table into cells. CSV libraries know neither aligned columns nor units in brackets, so it is done here.
/// </summary>
internal static partial class TableLines
{
    public const char Spaces = ' ';
    private const int LinesSampled = 50,
        LongestCell = 100;

    /// <summary>A spreadsheet's error, such as #DIV/0!, starts a row of data and not a comment.</summary>
    public static bool IsComment(string line) =>
        line.TrimStart() is ['#' or '%' or '!', ..] or ['/', '/', ..] or ['"', '#', ..] or ['`', '`', '`', ..]
        && !SpreadsheetError().IsMatch(line);

    public static bool IsBlank(string line) => line.All(c => char.IsWhiteSpace(c) || c is ',' or ';' or '"' or '|');

    /// <summary>
    /// The rows of a table, each with the number of its first line. A quoted cell may hold line breaks (RFC 4180), which become spaces.
    /// </summary>
    public static List<(int Number, string Text)> Rows(string text)
    {
        string[] lines = text.Split('\n');
        List<(int, string)> rows = [];
        for (int first = 0; first < lines.Length; first++)
        {
            (int number, string row) = (first + 1, lines[first]);
            while (!IsComment(row) && row.Contains('"') && OpenQuote().IsMatch(row))
            {
                // A stray quote is never closed at the end of a cell, and takes no line with it.
                int count = Math.Min(LongestCell, lines.Length - first - 1),
                    last = Array.FindIndex(lines, first + 1, count, line =>
                        line.Replace("\"\"", "", StringComparison.Ordinal).Contains('"')
                    );
                if (last < 0 || !ClosingQuote().IsMatch(lines[last]))
                    break;
                (row, first) = (string.Join(' ', [row, .. lines[(first + 1)..(last + 1)]]), last);
            }
            if (!IsBlank(row))
                rows.Add((number, row));
        }
        return rows;
    }

    /// <summary>Whether a cell labels a row that sums up those above it.</summary>
    public static bool IsSummary(string cell) => SummaryLabel().IsMatch(cell);

    /// <summary>The separator that most of the last lines have. A comma comes late, because it may be a decimal mark.</summary>
    public static char Separator(IEnumerable<string> lines)
    {
        string[] sample = [.. lines.Where(line => !IsComment(line)).TakeLast(LinesSampled).Select(line => line.Trim(' '))];
        bool Most(Func<string, bool> test) => 2 * sample.Count(test) > sample.Length;
        if (Most(line => line.Contains(",\t", StringComparison.Ordinal)))
            return ',';
        foreach (char separator in ";\t|")
        {
            if (Most(line => Split(line, separator).Count > 1))
                return separator;
        }
        // In "0,1  5,2" the commas are decimal marks, and in "0,1, 5,2" they cannot be.
        bool spacedNumbers = Most(line =>
            Split(line, Spaces) is { Count: > 1 } cells
            && !cells.Any(c => c.Text.EndsWith(',') || c.Text.StartsWith(','))
            && cells.Where(c => c.Text.Contains(',')).All(c => Units.PlainNumber(c.Text.Replace(',', '.')) is not null)
        );
        return !spacedNumbers && Most(line => Split(line, ',').Count > 1) ? ',' : Spaces;
    }

    /// <summary>
    /// With <see cref="Spaces"/>, a run of at least <paramref name="gap"/> blanks separates, and a unit in brackets joins the cell before
    /// it.
    /// </summary>
    public static List<Cell> Split(string line, char separator, int gap = 1)
    {
        List<Cell> cells = [];
        var text = new StringBuilder();
        bool Blank(int i) => i < line.Length && char.IsWhiteSpace(line[i]) && (separator == Spaces || line[i] != separator);
        for (int at = 0; at <= line.Length; at++)
        {
            while (Blank(at))
                at++;
            if (separator == Spaces && at == line.Length)
                break;
            int start = at;
            if (at < line.Length && line[at] == '"')
            {
                for (at++; at < line.Length && (line[at] != '"' || (++at < line.Length && line[at] == '"')); at++)
                    text.Append(line[at]);
            }
            for (int depth = 0; at < line.Length; at++)
            {
                depth +=
                    line[at] is '[' or '(' ? 1
                    : line[at] is ']' or ')' ? -1
                    : 0;
                if (
                    separator != Spaces
                        ? line[at] == separator
                        : depth <= 0
                            && Blank(at)
                            && (line[at] == '\t' || Blank(at + gap - 1))
                            && !(at + 1 < line.Length && line[at + 1] is '[' or '(')
                )
                {
                    break;
                }
                text.Append(line[at]);
            }
            cells.Add(new Cell(text.ToString().Trim(), start, at));
            text.Clear();
        }
        return cells;
    }

    /// <summary>Whole quoted cells, and then one that starts with a quote and reaches the end of the line.</summary>
    [GeneratedRegex("""^(?>(?:(?<![^,;\t| ])"(?>(?:[^"]|"")*)"|[^"]|(?<=[^,;\t| ])")*)"(?:[^"]|"")*$""")]
    private static partial Regex OpenQuote();

    [GeneratedRegex("""^(?>(?:[^"]|"")*)"\s*($|[,;\t|])""")]
    private static partial Regex ClosingQuote();

    [GeneratedRegex(
        @"^((grand )?totals?|sums?|means?|averages?|avg|median|sd|std|stdev|min|max|summe|gesamt|mittelwert|moyenne|somme):?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SummaryLabel();

    [GeneratedRegex(@"^\s*""?#([\p{Lu}/0]+[!?]|N/[AD]|NV|#{2,})""?\s*[,;\t]")]
    private static partial Regex SpreadsheetError();
}
