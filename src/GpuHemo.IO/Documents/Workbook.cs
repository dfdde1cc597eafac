using System.Globalization;
using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;
using GpuHemo.Model;

namespace GpuHemo.IO.Documents;

/// <summary>Turns a sheet of an Excel workbook into a text table with a line for each row, which is then read like any other.</summary>
internal static class Workbook
{
    /// <summary>An .xlsx file is a ZIP archive, and an .xls file, which is refused, a compound document.</summary>
    public static bool Matches(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>Splits book.xlsx#sheet into the file and the sheet.</summary>
    public static (string File, string? Sheet) Split(string path) =>
        ((string[])[".xlsx#", ".xlsm#"]).Max(mark => path.LastIndexOf(mark, StringComparison.OrdinalIgnoreCase)) is >= 0 and var at
            ? (path[..path.IndexOf('#', at)], path[(path.IndexOf('#', at) + 1)..])
            : (path, null);

    /// <summary>The named sheet, or the first visible one that is not empty.</summary>
    public static string ToText(byte[] bytes, string? sheet, Place place, List<string> notes)
    {
        try
        {
            using (var archive = new ZipArchive(new MemoryStream(bytes)))
            {
                if (archive.Entries.Sum(entry => entry.Length) > Limits.FileBytes)
                    throw Findings.Fatal(
                        place,
                        $"unpacked, the workbook is over the limit of {Limits.FileBytes >> 20} MB. Save the sheet as CSV."
                    );
            }
            using var book = new XLWorkbook(new MemoryStream(bytes));
            IXLWorksheet[] filled =
            [
                .. book.Worksheets.Where(page =>
                    page.LastCellUsed() is not null && (sheet is not null || page.Visibility == XLWorksheetVisibility.Visible)
                ),
            ];
            string[] names = [.. filled.Select(page => page.Name)];
            if (Array.Find(filled, page => sheet is null || page.Name.Equals(sheet, StringComparison.OrdinalIgnoreCase)) is not { } found)
                throw Findings.Fatal(
                    place,
                    sheet is null
                        ? "the workbook is empty. Is it the right one?"
                        : $"there is no sheet {Wording.Quote(sheet)} with cells. {Wording.Suggest(sheet, names)}"
                );
            if (sheet is null && names.Length > 1)
                notes.Add(
                    $"{place.File}: only the sheet {Wording.Quote(found.Name)} is read. To name another, write {Path.GetFileName(place.File)}#{names[1]}."
                );
            return Rows(found, place);
        }
        // The library reports a damaged or foreign archive with exceptions of every type.
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException))
        {
            throw Findings.Fatal(
                place,
                "this is not an .xlsx workbook that can be read, or it has a password. Save the sheet as .xlsx or CSV."
            );
        }
    }

    private static string Rows(IXLWorksheet sheet, Place place)
    {
        (int rows, int columns) = (sheet.LastRowUsed()!.RowNumber(), sheet.LastColumnUsed()!.ColumnNumber());
        if ((long)rows * columns > Limits.FileBytes / 8)
            throw Findings.Fatal(
                place,
                $"the sheet reaches to row {rows:N0} and column {columns:N0}, which is too far. Delete the stray cells."
            );
        var text = new StringBuilder();
        for (int row = 1; row <= rows; row++)
            text.AppendJoin(';', Enumerable.Range(1, columns).Select(column => Text(sheet.Cell(row, column)))).Append('\n');
        return text.ToString();
    }

    /// <summary>A formula gives the value that was saved with it, and is worked out only if there is none.</summary>
    private static string Text(IXLCell cell)
    {
        XLCellValue value = cell.CachedValue.IsBlank ? cell.Value : cell.CachedValue;
        if (value.IsNumber)
        {
            // A trailing zero keeps 1.234 from looking like a thousand.
            string digits = value.GetNumber().ToString("R", CultureInfo.InvariantCulture);
            return digits is [.., '.', >= '0' and <= '9', >= '0' and <= '9', >= '0' and <= '9'] ? digits + "0" : digits;
        }
        string words =
            value.IsDateTime || value.IsTimeSpan
                ? "a date or a time of day"
                : value.ToString(CultureInfo.InvariantCulture).ReplaceLineEndings(" ");
        return words.AsSpan().IndexOfAny(";\"\t|") < 0 ? words : $"\"{words.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
