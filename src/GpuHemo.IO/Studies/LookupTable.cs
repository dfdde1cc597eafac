using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Studies;

/// <summary>A table in which formulas look values up, by one parameter or by several. It is linear between its rows along each.</summary>
internal sealed class LookupTable
{
    private readonly DocumentValue entry;
    private readonly Findings findings;
    private readonly Table table;
    private readonly int[] keys;
    private readonly Dictionary<string, int> columns = [];

    public LookupTable(DocumentValue entry, Reading reading)
    {
        (this.entry, findings, DocumentValue file) = (entry, reading.Findings, entry["file"]!);
        string path = SourceFiles.Beside(file.Place, file.Text!);
        string[] by = [.. entry.List("by").Select(name => Column.Normalise(name.Text!))];
        table = new(
            path,
            reading.Files.Read(path, file.Place, $"{Key}.file"),
            found => found.Any(column => column.Name == by[0]),
            findings
        );
        foreach ((int c, Column column) in table.Columns.Index().Where(each => each.Item.Name.Length > 0))
        {
            if (!columns.TryAdd(column.Name, c))
                findings.Error(table.HeaderPlace, column.Title, "this column is given twice. Remove or rename one.");
        }
        keys = [.. by.Select(name => columns.GetValueOrDefault(name, -1))];
        if (Array.IndexOf(keys, -1) is >= 0 and var missing)
            throw Findings.Fatal(
                table.HeaderPlace,
                $"{Key}.by: there is no column {Wording.Quote(by[missing])}. Name the columns in the first row, each key as its parameter is named."
            );
    }

    public string Name => entry.Word("name")!;
    public string Key => $"tables.{Name}";
    public IReadOnlyList<DocumentValue> By => entry.List("by");

    /// <summary>How formulas name its columns.</summary>
    public IEnumerable<string> Names => columns.Keys.Select(column => $"{Name}.{column}");

    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <param name="by">The parameters that it is looked up by.</param>
    public Term LookUp(string name, Term[] by)
    {
        double[][] places = [.. keys.Zip(by, (column, term) => Numbers(column, term.Dimension).Values)];
        (double[] cells, Dimension? dimension) = Numbers(columns[name[(Name.Length + 1)..]], null);
        findings.ThrowIfAny();
        double[][] axes = [.. places.Select(values => values.Distinct().Order().ToArray())];
        double size = axes.Aggregate(1.0, (product, axis) => product * axis.Length);
        Dictionary<long, double> grid = [];
        foreach ((int r, Row row) in table.Rows.Index())
        {
            long index = axes.Index()
                .Aggregate(0L, (sum, axis) => sum * axis.Item.Length + Array.BinarySearch(axis.Item, places[axis.Index][r]));
            if (!grid.TryAdd(index, cells[r]))
                throw Findings.Fatal(
                    row.Place,
                    $"{Key}: an earlier row has the same keys. Remove one, or add the column that tells them apart to by."
                );
        }
        if (size > grid.Count)
            throw Findings.Fatal(
                table.HeaderPlace,
                $"{Key}: its keys have {size:N0} combinations, and it has {grid.Count:N0} rows. Give each a row."
            );
        string? outside = entry.Word("outside");
        double Along(int a, long index, double[] row)
        {
            if (a == axes.Length)
                return grid[index];
            (double[] axis, double value) = (axes[a], by[a].Value(row));
            double held = Math.Clamp(value, axis[0], axis[^1]);
            if (double.IsNaN(value) || (outside is null or "fail" && Math.Abs(value - held) > 1e-9 * Math.Abs(held)))
                return double.NaN;
            if (axis.Length == 1)
                return Along(a + 1, index, row);
            int found = Array.BinarySearch(axis, held),
                low = Math.Min(found >= 0 ? found : ~found - 1, axis.Length - 2);
            double share = ((outside == "extrapolate" ? value : held) - axis[low]) / (axis[low + 1] - axis[low]);
            return double.Lerp(Along(a + 1, index * axis.Length + low, row), Along(a + 1, index * axis.Length + low + 1, row), share);
        }
        return new(row => Along(0, 0, row), dimension);
    }

    /// <summary>A column in SI. Its dimension is the one that is needed, or else that of the unit in its heading or its first cell.</summary>
    private (double[] Values, Dimension? Dimension) Numbers(int column, Dimension? needed)
    {
        string unit = table.Columns[column].Unit;
        if (unit.Length > 0 && Units.Parse(unit) is null)
            throw Findings.Fatal(
                table.HeaderPlace,
                $"{table.Columns[column].Title}: {Wording.Quote(unit)} is not a known unit. Write one such as [mmHg]."
            );
        string written =
            table.Rows is [var first, ..] && Units.Split(table.Quantity(first, column, unit), out _, out string own) ? own : unit;
        Dimension? dimension = needed ?? (written.Length > 0 ? Units.Parse(written)?.Dimension : null);
        return ([.. table.Rows.Select(row => table.Number(row, column, unit, Quantity.Of(dimension ?? default), Bounds.Any))], dimension);
    }
}
