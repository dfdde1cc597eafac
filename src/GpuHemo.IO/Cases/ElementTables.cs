using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>Turns tables of compartments, links, beds and nodes into the entries that a case would list. A column is a key, at any depth.</summary>
internal static class ElementTables
{
    private static readonly string[] Coordinates = ["x", "y", "z"];

    /// <summary>The document with the tables that it names read in.</summary>
    public static DocumentValue Expand(DocumentValue document, Reading reading)
    {
        int before = reading.Findings.ErrorCount;
        foreach ((string list, Type record) in CaseSchema.Tabular)
        {
            if (
                document[list] is { Text.Length: > 0 } named
                && reading.Findings.Attempt(() => Read(list, record, named, reading)) is { } entries
            )
                document = document.With([list], DocumentValue.Of(named.Place, entries));
        }
        // Without its table the case has further faults, which are not the user's.
        if (reading.Findings.ErrorCount > before)
            reading.Findings.ThrowIfAny();
        return document;
    }

    private static List<DocumentValue> Read(string list, Type record, DocumentValue named, Reading reading)
    {
        Dictionary<string, (string[] Path, Key Key)> known = Columns(record, []).ToDictionary(column => column.Key.Name, column => column);
        // A position has a column for each of its coordinates.
        if (known.Remove("position", out var position))
            Array.ForEach(Coordinates, axis => known[axis] = ([.. position.Path, axis], position.Key));
        (string? Name, string Unit) Identify(Column column) =>
            known.ContainsKey(column.Name) ? (column.Name, column.Unit)
            : known.Keys.FirstOrDefault(name => column.Name.Replace('.', '_') == string.Join('_', known[name].Path)) is { } whole
                ? (whole, column.Unit)
            : known
                .Select(pair => (Name: (string?)pair.Key, Unit: column.UnitAfter(pair.Key, pair.Value.Key.Quantity!)))
                .FirstOrDefault(match => match.Unit is not null)
                is (var name, var unit)
                ? (name, unit ?? "")
            : default;
        string path = SourceFiles.Beside(named.Place, named.Text!);
        var table = new Table(
            path,
            reading.Files.Read(path, named.Place, list),
            heads => heads.Count(head => Identify(head).Name is not null) >= 2,
            reading.Findings
        );
        (string? Name, string Unit)[] columns = [.. table.Columns.Select(Identify)];
        int before = reading.Findings.ErrorCount;
        foreach ((int c, Column column) in table.Columns.Index())
        {
            string? fault = columns[c] switch
            {
                (null, _) => column.IsFreeText || (column.Name == "" && (c == 0 || table.IsEmpty(c)))
                    ? null
                    : $"unknown column. {Wording.Suggest(column.Name, known.Keys)}",
                var (name, _) when columns.Take(c).Any(other => other.Name == name) => "this column is given twice. Remove one.",
                (_, "") => null,
                var (name, unit) => Units.TryConvert($"1 {unit}", known[name].Key.Quantity!, out _),
            };
            if (fault is not null)
                reading.Findings.Error(table.HeaderPlace, column.Title, fault);
        }
        foreach (Key needed in Key.Of(record).Where(key => key.IsRequired && columns.All(column => column.Name != key.Name)))
            reading.Findings.Error(table.HeaderPlace, needed.Name, $"this column is missing. Add it. {needed.Declared.Meaning}");
        DocumentValue Entry(Row row)
        {
            DocumentValue entry = DocumentValue.Map(row.Place);
            // A valve's own keys replace the word diode, so the deeper columns come last.
            foreach (
                int c in Enumerable
                    .Range(0, columns.Length)
                    .Where(c => columns[c].Name is not null && row.Cells[c].Length > 0)
                    .OrderBy(c => known[columns[c].Name!].Path.Length)
            )
            {
                (string[] keys, Key key) = known[columns[c].Name!];
                if (keys.Length > 1 && entry[keys[0]]?.Text is { } word && (word != "diode" || key.Name != "reverse_resistance"))
                    reading.Findings.Error(
                        row.Place,
                        key.Name,
                        $"it does not go with {Wording.Quote(word)} under {keys[0]}. Empty one of the two cells."
                    );
                entry = entry.With(
                    keys,
                    DocumentValue.Of(
                        row.Place,
                        key.Kind is KeyKind.Text or KeyKind.Part ? row.Cells[c] : table.Quantity(row, c, columns[c].Unit)
                    )
                );
            }
            if (entry["position"] is not { } given)
                return entry;
            string[] axes = [.. Coordinates.Where(axis => columns.Any(column => column.Name == axis))];
            foreach (string axis in axes.Where(axis => given[axis] is null))
                reading.Findings.Error(row.Place, axis, "the cell is empty. Fill it in, or empty all of this node's coordinates.");
            // An axis without a column is 0, so that a table of x and z stands upright.
            IEnumerable<object> coordinates = Coordinates[..(axes.Contains("z") ? 3 : 2)].Select(axis => given[axis] ?? (object)0);
            return entry.With(["position"], DocumentValue.Of(row.Place, coordinates));
        }
        return reading.Findings.ErrorCount > before ? [] : [.. table.Rows.Select(Entry)];
    }

    private static IEnumerable<(string[] Path, Key Key)> Columns(Type record, string[] above) =>
        Key.Of(record)
            .SelectMany(key =>
                key.Kind != KeyKind.Part ? [([.. above, key.Name], key)]
                : key.Declared.Word is null ? Columns(key.Type, [.. above, key.Name])
                : Columns(key.Type, [.. above, key.Name]).Prepend(([.. above, key.Name], key))
            );
}
