using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>Turns a table of vessels, with their walls and outlets, into the entries that a case would list.</summary>
internal static class VesselTable
{
    private const string Start = "_in",
        End = "_out";

    /// <summary>Each column's name, with the path of keys that it fills and the quantity that it holds, if any.</summary>
    private static readonly Dictionary<string, (string[] Path, Quantity? Quantity)> Columns = ListColumns();

    private static readonly Dictionary<string, string> Aliases = new()
    {
        ["vessel"] = "name",
        ["label"] = "name",
        ["segment"] = "name",
        ["node_in"] = "from",
        ["node_out"] = "to",
        ["r_in"] = "radius_in",
        ["r_out"] = "radius_out",
        ["radius_start"] = "radius_in",
        ["radius_end"] = "radius_out",
        // The Pulse Wave Database's, and openBF's.
        ["seg_no"] = "name",
        ["inlet_node"] = "from",
        ["outlet_node"] = "to",
        ["inlet_radius"] = "radius_in",
        ["outlet_radius"] = "radius_out",
        ["sn"] = "from",
        ["tn"] = "to",
        ["inlet_diameter"] = "diameter_in",
        ["outlet_diameter"] = "diameter_out",
        ["inlet_area"] = "area_in",
        ["outlet_area"] = "area_out",
    };

    /// <summary>These hold only beside sn and tn. Elsewhere Rp and Rd are as often a Windkessel's resistances.</summary>
    private static readonly Dictionary<string, string> OpenBfAliases = new(Aliases)
    {
        ["l"] = "length",
        ["r0"] = "radius",
        ["rp"] = "radius_in",
        ["rd"] = "radius_out",
        ["e"] = "young_modulus",
        ["h0"] = "thickness",
        ["pext"] = "reference_pressure",
        ["gamma_profile"] = "profile",
        ["cc"] = "c",
        ["rt"] = "reflection",
    };

    /// <summary>The document with its table, if it names one, read in.</summary>
    public static DocumentValue Expand(DocumentValue document, Reading reading)
    {
        if (document["vessels"] is not { Text.Length: > 0 } named)
            return document;
        string path = SourceFiles.Beside(named.Place, named.Text);
        var table = reading.Findings.Attempt(() =>
            new Table(
                path,
                reading.Files.Read(path, named.Place, "vessels"),
                columns => Identify(columns).Count(column => column.Name is not null) >= 3,
                reading.Findings,
                isData: (columns, cells) =>
                    Array.FindIndex(Identify(columns), column => column.Name == "from") is >= 0 and var c
                    && c < cells.Count
                    && cells[c].Text.Length > 0
                    && !TableLines.IsSummary(cells[c].Text)
                    && cells.Count(cell => cell.Text.Length > 0) >= 5
            )
        );
        if (table is null)
            return document;
        (string? Name, string Unit)[] columns = Identify(table.Columns);
        // Beside a column of names, one of segment numbers only counts the rows.
        int[] numbering = [.. Enumerable.Range(0, columns.Length).Where(c => table.Columns[c].Name is "seg_no" or "segment")];
        if (columns.Count(column => column.Name == "name") <= numbering.Length)
            numbering = [];
        foreach (int c in numbering)
        {
            columns[c].Name = null;
            reading.Findings.Note(
                table.HeaderPlace,
                $"the vessels have names, so the column {Wording.Quote(table.Columns[c].Title)} is not used."
            );
        }
        int before = reading.Findings.ErrorCount;
        for (int c = 0; c < columns.Length; c++)
        {
            if (!numbering.Contains(c) && HeadingFault(table, columns, c) is { } fault)
                reading.Findings.Error(table.HeaderPlace, table.Columns[c].Title, fault);
        }
        foreach (string needed in CaseSchema.Vessel.Keys.Where(key => key.Required).Select(key => key.Name))
        {
            if (!columns.Any(column => AsRadius(column.Name) == needed || AsRadius(column.Name) == needed + Start))
                reading.Findings.Error(
                    table.HeaderPlace,
                    needed,
                    "this column is missing. A vessel table needs name, from, to, length, and radius or radius_in and radius_out."
                );
        }
        if (reading.Findings.ErrorCount > before)
            return document;

        List<DocumentValue> vessels = [],
            outlets = [.. document.List("outlets")];
        foreach (Row row in table.Rows)
        {
            DocumentValue entry = ReadRow(table, row, columns, reading.Findings);
            if (entry.Fields!.Remove("outlet", out DocumentValue? outlet) && entry["to"] is { } node)
                outlets.Add(outlet.With(["node"], node));
            vessels.Add(entry);
        }
        return document
            .With(["vessels"], DocumentValue.Of(named.Place, vessels))
            .With(["outlets"], DocumentValue.Of(document["outlets"]?.Place ?? named.Place, outlets));
    }

    private static string? HeadingFault(Table table, (string? Name, string Unit)[] columns, int c)
    {
        (string? name, string unit) = columns[c];
        if (name is null)
        {
            return table.Columns[c].IsFreeText || (table.Columns[c].Name == "" && (c == 0 || table.IsEmpty(c)))
                ? null
                : $"unknown column. {Wording.Suggest(table.Columns[c].Name, Columns.Keys)}";
        }
        return columns.Take(c).Any(other => AsRadius(other.Name) == AsRadius(name)) ? "this column is given twice. Remove one."
            : unit.Length > 0 ? Units.TryConvert($"1 {unit}", Columns[name].Quantity ?? Quantity.Number, out _)
            : null;
    }

    private static DocumentValue ReadRow(Table table, Row row, (string? Name, string Unit)[] columns, Findings findings)
    {
        Dictionary<string, DocumentValue> cells = [];
        for (int c = 0; c < columns.Length; c++)
        {
            if (columns[c].Name is not { } name || row.Cells[c].Length == 0)
                continue;
            if (Size(name) is not { } size)
                cells[name] = DocumentValue.Of(
                    row.Place,
                    Columns[name].Quantity is null ? row.Cells[c] : table.Quantity(row, c, columns[c].Unit)
                );
            else
                cells[AsRadius(name)!] = DocumentValue.Of(
                    row.Place,
                    size.ToRadius(table.Number(row, c, columns[c].Unit, size.Quantity, Bounds.Positive)) is > 0 and var radius ? radius : 1
                );
        }
        DocumentValue entry = DocumentValue.Map(row.Place);
        foreach ((string name, DocumentValue cell) in cells)
        {
            string[] path = Columns[name].Path;
            string stem =
                name.EndsWith(Start, StringComparison.Ordinal) || name.EndsWith(End, StringComparison.Ordinal)
                    ? name[..name.LastIndexOf('_')]
                    : name;
            bool ends = stem != name,
                whole = cells.ContainsKey(stem + Start) && cells.ContainsKey(stem + End) && !cells.ContainsKey(stem);
            if (ends && !whole)
                findings.Error(row.Place, name, $"give either {stem}, or both {stem}{Start} and {stem}{End}.");
            DocumentValue parent = entry;
            foreach (string key in path[..^1])
                parent = parent[key] ?? (parent.Fields![key] = DocumentValue.Map(row.Place));
            parent.Fields![path[^1]] = ends && whole ? DocumentValue.Of(row.Place, new[] { cells[stem + Start], cells[stem + End] }) : cell;
        }
        return entry;
    }

    /// <summary>The diameter or the area that a column gives in place of a radius.</summary>
    private static ColumnMeaning? Size(string? name) =>
        ((ColumnMeaning[])[ColumnMeaning.Diameter, ColumnMeaning.Area]).FirstOrDefault(size => name?.Split('_')[0] == size.Name);

    private static string? AsRadius(string? name) => Size(name) is { } size ? "radius" + name![size.Name.Length..] : name;

    private static (string? Name, string Unit)[] Identify(IReadOnlyList<Column> columns)
    {
        Dictionary<string, string> aliases = columns.Any(column => column.Name == "sn") ? OpenBfAliases : Aliases;
        return [.. columns.Select(column => Identify(column, aliases))];
    }

    private static (string? Name, string Unit) Identify(Column column, Dictionary<string, string> aliases)
    {
        string Canonical(string name) => aliases.GetValueOrDefault(name, name);
        string plain = Canonical(column.Name.Replace('.', '_'));
        if (Columns.ContainsKey(plain))
            return (plain, column.Unit);
        return Columns
            .Keys.Concat(aliases.Keys)
            .OrderByDescending(name => name.Length)
            .Select(name =>
                (
                    Name: (string?)Canonical(name),
                    Unit: Columns[Canonical(name)].Quantity is { } quantity ? column.UnitAfter(name, quantity) ?? "" : ""
                )
            )
            .FirstOrDefault(match => match.Unit.Length > 0, (null, ""));
    }

    private static Dictionary<string, (string[], Quantity?)> ListColumns()
    {
        Dictionary<string, (string[], Quantity?)> columns = [];
        void Add(MapSchema schema, string[] path, string prefix, params string[] only)
        {
            foreach (
                SchemaKey key in schema.Keys.Where(key => key.Schema is not MapSchema && (only.Length == 0 || only.Contains(key.Name)))
            )
            {
                IReadOnlyList<ValueSchema> forms = (key.Schema as EitherSchema)?.Options ?? [key.Schema];
                Quantity? quantity = (forms[0] as NumberSchema)?.Quantity;
                foreach (string suffix in forms.Any(form => form is ListSchema) ? (string[])["", Start, End] : [""])
                    columns[prefix + key.Name + suffix] = ([.. path, key.Name], quantity);
            }
        }
        static MapSchema Part(MapSchema schema, string name) => (MapSchema)schema.Keys.Single(key => key.Name == name).Schema;
        Add(CaseSchema.Vessel, [], "");
        foreach (ColumnMeaning size in (ColumnMeaning[])[ColumnMeaning.Diameter, ColumnMeaning.Area])
        {
            foreach (string suffix in (string[])["", Start, End])
                columns[size.Name + suffix] = (["radius"], size.Quantity);
        }
        Add(Part(CaseSchema.Vessel, "wall"), ["wall"], "");
        Add(Part(CaseSchema.Vessel, "wall"), ["wall"], "wall_");
        Add(Part(CaseSchema.Vessel, "stenosis"), ["stenosis"], "stenosis_");
        Add(CaseSchema.Outlet, ["outlet"], "", "resistance", "reflection", "outflow_pressure");
        Add(Part(CaseSchema.Outlet, "windkessel"), ["outlet", "windkessel"], "");
        return columns;
    }
}
