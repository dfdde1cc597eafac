using System.Text.Json.Nodes;
using GpuHemo.IO.Documents;
using GpuHemo.Model;

namespace GpuHemo.IO.Schema;

/// <summary>The files and findings of one load.</summary>
internal sealed record Reading(SourceFiles Files, Findings Findings)
{
    /// <summary>That of the model's file, once it is known.</summary>
    public Dialect Dialect { get; set; } = Dialect.Own;
}

/// <summary>
/// What a value may look like. The same schemas check a document and print its JSON Schema, so the two cannot drift apart.
/// </summary>
internal abstract class ValueSchema
{
    /// <summary>For messages, such as "a list".</summary>
    public abstract string Expected { get; }

    /// <summary>Whether a value is meant as this schema, right or wrong.</summary>
    public abstract bool Fits(DocumentValue node);

    public abstract JsonObject ToJsonSchema();

    /// <summary>The value with its numbers in SI and its tables read. After an error it is not to be used.</summary>
    public DocumentValue Check(DocumentValue node, string key, Reading reading)
    {
        if (node.Text is not "" && Admits(node))
            return Convert(node, key, reading);
        string found =
            node.Text is "" ? "nothing"
            : node.Text is not null ? Wording.Quote(node.Text)
            : node.Items is not null ? "a list"
            : "keys and values";
        reading.Findings.Error(node.Place, key, $"found {found}. Give {Expected}.");
        return node;
    }

    /// <summary>Whether Convert can say something more exact than that the value is of the wrong kind.</summary>
    protected virtual bool Admits(DocumentValue node) => Fits(node);

    protected abstract DocumentValue Convert(DocumentValue node, string key, Reading reading);
}

internal sealed class ListSchema(ValueSchema item, int least = 1, int most = int.MaxValue) : ValueSchema
{
    public ValueSchema Item => item;
    public override string Expected => least == most ? $"a list of {least}" : "a list";

    public override bool Fits(DocumentValue node) => node.Items is not null;

    public override JsonObject ToJsonSchema() =>
        new()
        {
            ["type"] = "array",
            ["items"] = item.ToJsonSchema(),
            ["minItems"] = least,
            ["maxItems"] = most,
        };

    protected override DocumentValue Convert(DocumentValue node, string key, Reading reading)
    {
        int count = node.Items!.Count;
        if (count >= least && count <= most)
            return node with
            {
                Items =
                [
                    .. node.Items.Select(entry =>
                        item.Check(entry, (entry.Word("name") ?? entry.Word("node")) is { } name ? $"{key}.{name}" : key, reading)
                    ),
                ],
            };
        reading.Findings.Error(
            node.Place,
            key,
            $"the list has {count:N0} items. "
                + $"Give {(least == most ? "exactly" : count < least ? "at least" : "at most")} {(count < least ? least : most):N0}."
        );
        return node;
    }
}

/// <summary>The first of several schemas that fits.</summary>
internal sealed class EitherSchema(params ValueSchema[] options) : ValueSchema
{
    public IReadOnlyList<ValueSchema> Options => options;
    public override string Expected => string.Join(", or ", options.Select(option => option.Expected));

    public override bool Fits(DocumentValue node) => options.Any(option => option.Fits(node));

    public override JsonObject ToJsonSchema() => new() { ["anyOf"] = new JsonArray([.. options.Select(option => option.ToJsonSchema())]) };

    protected override DocumentValue Convert(DocumentValue node, string key, Reading reading) =>
        options.First(option => option.Fits(node)).Check(node, key, reading);
}

internal sealed record SchemaKey(string Name, ValueSchema Schema, string Description, bool Required = false)
{
    /// <summary>Gives its default in words, or null. That takes a record to look at, so it is found only on demand.</summary>
    public Func<string?> Default { get; init; } = () => null;
}

internal sealed class MapSchema(params SchemaKey[] keys) : ValueSchema
{
    private readonly Dictionary<string, SchemaKey> byName = keys.ToDictionary(key => key.Name);

    public IReadOnlyList<SchemaKey> Keys => keys;

    /// <summary>Keys of which exactly one must be given.</summary>
    public string[] OneOf { get; init; } = [];
    public override string Expected => $"keys and values, such as {{{keys[0].Name}: …}}";

    public override bool Fits(DocumentValue node) => node.Fields is not null;

    public override JsonObject ToJsonSchema()
    {
        var properties = new JsonObject();
        foreach (SchemaKey key in keys)
            (properties[key.Name] = key.Schema.ToJsonSchema())["description"] = key.Default() is { } usual
                ? $"{key.Description} Default: {usual}."
                : key.Description;
        var schema = new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = new JsonArray([.. keys.Where(key => key.Required).Select(key => (JsonNode)key.Name)]),
            ["additionalProperties"] = false,
        };
        if (OneOf.Length > 0)
            schema["oneOf"] = new JsonArray([.. OneOf.Select(name => new JsonObject { ["required"] = new JsonArray(name) })]);
        return schema;
    }

    protected override DocumentValue Convert(DocumentValue node, string key, Reading reading)
    {
        string Inside(string name) => key.Length > 0 ? $"{key}.{name}" : name;
        var fields = new OrderedDictionary<string, DocumentValue>(node.Fields!.Count);
        foreach ((string name, DocumentValue value) in node.Fields)
        {
            if (byName.TryGetValue(name, out SchemaKey? known))
                fields[name] = known.Schema.Check(value, Inside(name), reading);
            else
                reading.Findings.Error(value.Place, Inside(name), $"unknown key. {Wording.Suggest(name, byName.Keys)}");
        }
        foreach (SchemaKey missing in keys.Where(k => k.Required && !fields.ContainsKey(k.Name)))
            reading.Findings.Error(
                node.Place,
                Inside(missing.Name),
                $"this key is missing. Add it: {char.ToLowerInvariant(missing.Description[0])}{missing.Description[1..]}"
            );
        if (OneOf.Length > 0 && OneOf.Count(fields.ContainsKey) is var given and not 1 && (given > 1 || fields.Count == node.Fields.Count))
            reading.Findings.Error(
                node.Place,
                key,
                $"give exactly one of {string.Join(", ", given > 1 ? OneOf.Where(fields.ContainsKey) : OneOf)}."
            );
        return node with { Fields = fields };
    }
}
