using System.Globalization;
using ClosedXML.Excel;

namespace GpuHemo.Tests.Support;

internal static class Workbooks
{
    /// <summary>An .xlsx file from sheets that are given as CSV. A cell that starts with = is a formula.</summary>
    public static byte[] Of(params (string Name, string Rows)[] sheets)
    {
        using var book = new XLWorkbook();
        foreach ((string name, string rows) in sheets)
        {
            IXLWorksheet sheet = book.AddWorksheet(name);
            foreach ((int row, string line) in rows.Split('\n').Index())
            {
                foreach ((int column, string text) in line.Split(',').Index().Where(cell => cell.Item.Length > 0))
                {
                    IXLCell cell = sheet.Cell(row + 1, column + 1);
                    if (text.StartsWith('='))
                        cell.FormulaA1 = text;
                    else
                        cell.Value = double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : text;
                }
            }
        }
        using var stream = new MemoryStream();
        book.SaveAs(stream);
        return stream.ToArray();
    }
}
