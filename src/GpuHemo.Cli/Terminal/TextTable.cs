namespace GpuHemo.Cli.Terminal;

internal static class TextTable
{
    /// <summary>
    /// Rows of cells as aligned lines. The first <paramref name="textColumns"/> are flush left and the others flush right.
    /// </summary>
    public static string Format(IEnumerable<string[]> rows, int textColumns = 1)
    {
        string[][] all = [.. rows];
        int[] widths = [.. Enumerable.Range(0, all[0].Length).Select(column => all.Max(row => row[column].Length))];
        return string.Join(
            Environment.NewLine,
            all.Select(row =>
                string.Join(
                        "  ",
                        row.Select((cell, column) => column < textColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]))
                    )
                    .TrimEnd()
            )
        );
    }
}
