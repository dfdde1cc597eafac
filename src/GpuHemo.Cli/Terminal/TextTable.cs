namespace GpuHemo.Cli.Terminal;

/// <summary>Lays rows of cells out as aligned lines within a width. Text wraps at its spaces, and a number never does.</summary>
internal static class TextTable
{
    private const int Gap = 2;

    /// <summary>A column of text is not made narrower than this to make room for others.</summary>
    private const int NarrowestText = 22;

    /// <summary>Columns that do not fit go into further tables below.</summary>
    /// <param name="rows">If there are columns of numbers, the first row holds the headings.</param>
    /// <param name="width">The most characters in a line.</param>
    /// <param name="textColumns">So many columns are flush left, and the others flush right.</param>
    /// <param name="keyColumns">So many say what a row is, and are repeated in each further table.</param>
    public static string Format(IEnumerable<string[]> rows, int width, int textColumns = 1, int keyColumns = 1)
    {
        string[][] all = [.. rows];
        int[] columns = [.. Enumerable.Range(0, all[0].Length)],
            natural = [.. columns.Select(column => all.Max(row => row[column].Length))];
        int Narrowest(int column) =>
            column < textColumns
                ? Math.Min(natural[column], Math.Min(NarrowestText, width / 3))
                : all.Skip(1).Select(row => row[column]).Concat(all[0][column].Split(' ')).Max(cell => cell.Length);
        int[] least = [.. columns.Select(Narrowest)];
        int Needed(IEnumerable<int> part) => part.Sum(column => least[column] + Gap) - Gap;
        if (keyColumns > 1 && Needed(columns[..keyColumns]) > width / 2)
            keyColumns = 1;
        List<List<int>> parts =
        [
            [.. columns[..keyColumns]],
        ];
        foreach (int column in columns[keyColumns..])
        {
            if (parts[^1].Count > keyColumns && Needed([.. parts[^1], column]) > width)
                parts.Add([.. columns[..keyColumns]]);
            parts[^1].Add(column);
        }
        IEnumerable<string> Lines(List<int> part)
        {
            int[] widths = [.. natural];
            while (
                part.Sum(column => widths[column] + Gap) - Gap > width
                && part.MaxBy(column => widths[column] - least[column]) is var loosest
                && widths[loosest] > least[loosest]
            )
                widths[loosest]--;
            // A heading that has wrapped may need less than it was left.
            foreach (int column in part)
                widths[column] = all.SelectMany(row => Wrap(row[column], widths[column])).Max(line => line.Length);
            foreach (string[] row in all)
            {
                string[][] cells = [.. part.Select(column => Wrap(row[column], widths[column]).ToArray())];
                for (int line = 0; line < cells.Max(cell => cell.Length); line++)
                {
                    IEnumerable<string> padded = part.Zip(cells, (column, cell) =>
                        (cell.ElementAtOrDefault(line) ?? "") is var text && column < textColumns
                            ? text.PadRight(widths[column])
                            : text.PadLeft(widths[column])
                    );
                    yield return string.Join(new string(' ', Gap), padded).TrimEnd();
                }
            }
        }
        string newLine = Environment.NewLine;
        return string.Join(newLine + newLine, parts.Select(part => string.Join(newLine, Lines(part))));
    }

    /// <summary>Breaks at spaces, and within a word only if that is too long by itself. Further lines keep the first one's indent.</summary>
    private static IEnumerable<string> Wrap(string text, int width)
    {
        string indent = width > 8 ? text[..Math.Min(text.Length - text.TrimStart(' ').Length, 4)] : "";
        for (width = Math.Max(indent.Length + 1, width); text.Length > width;)
        {
            int end = text.LastIndexOf(' ', width) is var space && space > indent.Length ? space : width;
            yield return text[..end].TrimEnd();
            text = indent + text[end..].TrimStart();
        }
        yield return text;
    }
}
