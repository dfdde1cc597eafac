using System.Text.Json.Nodes;
using GpuHemo.IO.Documents;
using GpuHemo.Model;

namespace GpuHemo.IO.Schema;

/// <summary>A quantity against time or position: the name of a table, or a list of pairs.</summary>
internal sealed class SeriesSchema(Quantity axis, Quantity quantity, Bounds bounds) : ValueSchema
{
    public override string Expected => "the name of a table, or a list of pairs";

    public static bool LooksLikeFile(string text) =>
        Path.GetExtension(Workbook.Split(text).File) is { Length: > 3 } extension && extension.Skip(1).All(char.IsAsciiLetter);

    public override bool Fits(DocumentValue node) => node.Text is not null || node.Items is [{ Items: not null }, ..];

    public override JsonObject ToJsonSchema() =>
        new EitherSchema(new TextSchema(), new ListSchema(new ListSchema(new NumberSchema(quantity, Bounds.Any), 2, 2), 2)).ToJsonSchema();

    protected override DocumentValue Convert(DocumentValue node, string key, Reading reading) =>
        Read(node, key, reading, DocumentValue.Map(node.Place));

    /// <summary>Reads the table with the options that <see cref="TableSchema"/> allows.</summary>
    public DocumentValue Read(DocumentValue node, string key, Reading reading, DocumentValue options)
    {
        Findings findings = reading.Findings;
        var request = new SeriesRequest(
            axis == Quantity.Time ? ColumnMeaning.Time : ColumnMeaning.Position,
            ColumnMeaning.OfKey(key),
            bounds
        )
        {
            AxisUnit = options.Word("time_unit") ?? options.Word("position_unit"),
            Unit = options.Word("unit"),
            Column = options.Word("column"),
        };
        if (node.Text is not null)
        {
            string path = SourceFiles.Beside(node.Place, node.Text);
            return node with
            {
                Series = findings.Attempt(() => SeriesTable.Read(path, reading.Files.Read(path, node.Place, key), request, findings)),
            };
        }
        if (node.Items!.Find(row => row.Items?.Count != 2) is { } odd)
        {
            findings.Error(odd.Place, key, $"each row must be a pair, [{axis.Name}, {quantity.Name}].");
            return node;
        }
        if (request.Column is not null)
            findings.Error(options.Place, $"{key}.column", "a list of pairs has no columns to choose from. Remove it.");
        double[] Column(int index, NumberSchema schema, string? unit) =>
            [
                .. node
                    .Items.Select(row => row.Items![index])
                    .Select(cell =>
                        unit is not null && Units.PlainNumber(cell.Text) is not null ? cell with { Text = $"{cell.Text} {unit}" } : cell
                    )
                    .Select(cell => schema.Check(cell, key, reading).Number ?? double.NaN),
            ];
        return new DocumentValue(node.Place)
        {
            Series = new(
                Column(0, new(axis, Bounds.Any), request.AxisUnit),
                Column(1, new(quantity, bounds), request.Unit),
                [.. node.Items.Select(row => row.Place)]
            ),
        };
    }
}

/// <summary>A series under the key "table", with what its file does not say: its units, its column, and any further keys.</summary>
internal sealed class TableSchema : ValueSchema
{
    private readonly SeriesSchema series;

    public TableSchema(Quantity axis, Quantity quantity, Bounds bounds, params SchemaKey[] more)
    {
        series = new(axis, quantity, bounds);
        Map = new([
            Schemas.Need("table", series, "the name of a table, or a list of pairs."),
            new("unit", Schemas.Text, "The unit of its values, where it states none."),
            new(axis == Quantity.Time ? "time_unit" : "position_unit", Schemas.Text, "The same for its first column."),
            new("column", Schemas.Text, "The title or the number of the column that holds the values."),
            .. more,
        ]);
    }

    public MapSchema Map { get; }
    public override string Expected => Map.Expected;

    public override bool Fits(DocumentValue node) => node["table"] is not null;

    public override JsonObject ToJsonSchema() => Map.ToJsonSchema();

    protected override DocumentValue Convert(DocumentValue node, string key, Reading reading)
    {
        int errors = reading.Findings.ErrorCount;
        DocumentValue table = node["table"]!,
            options = new MapSchema([.. Map.Keys.Skip(1)]).Check(
                node with
                {
                    Fields = new(node.Fields!.Where(field => field.Key != "table")),
                },
                key,
                reading
            );
        if (table.Text is "" || !series.Fits(table))
            return series.Check(table, $"{key}.table", reading);
        return reading.Findings.ErrorCount > errors ? options : options with { Series = series.Read(table, key, reading, options).Series };
    }
}
