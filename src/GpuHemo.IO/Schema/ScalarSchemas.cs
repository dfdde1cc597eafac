using System.Text.Json.Nodes;
using GpuHemo.IO.Documents;
using GpuHemo.Model;

namespace GpuHemo.IO.Schema;

internal sealed class NumberSchema(Quantity quantity, Bounds bounds) : ValueSchema
{
    public Quantity Quantity => quantity;
    public override string Expected => $"a {quantity.Name}";

    public override bool Fits(DocumentValue node) =>
        node.Text is { } text && Units.Split(text, out _, out _) && !SeriesSchema.LooksLikeFile(text);

    public override JsonObject ToJsonSchema() =>
        new()
        {
            ["type"] = new JsonArray("number", "string"),
            ["pattern"] = @"^\s*[-+]?\.?[0-9]",
            [bounds.OpenBelow ? "exclusiveMinimum" : "minimum"] = Math.Max(bounds.Low, -1e27),
            ["maximum"] = Math.Min(bounds.High, 1e27),
        };

    protected override bool Admits(DocumentValue node) => node.Text is not null;

    protected override DocumentValue Convert(DocumentValue node, string key, Reading reading)
    {
        string? fault = Units.TryConvert(node.Text!, quantity, out double value)
            ?? (bounds.Contains(value) ? null : $"{Wording.Quote(node.Text)} is out of range. It must be {bounds.Rule}.");
        if (fault is not null)
            reading.Findings.Error(node.Place, key, fault);
        return node with { Number = value };
    }
}

internal sealed class IntegerSchema(int least, int most) : ValueSchema
{
    public override string Expected => least == most ? $"{least}" : $"a whole number from {least} to {most:N0}";

    public override bool Fits(DocumentValue node) =>
        Units.PlainNumber(node.Text) is { } value && double.IsInteger(value) && value >= least && value <= most;

    public override JsonObject ToJsonSchema() =>
        new()
        {
            ["type"] = "integer",
            ["minimum"] = least,
            ["maximum"] = most,
        };

    protected override DocumentValue Convert(DocumentValue node, string key, Reading reading) =>
        node with
        {
            Number = Units.PlainNumber(node.Text),
        };
}

internal sealed class TextSchema : ValueSchema
{
    private const int Longest = 1000;

    public override string Expected => $"one line of text, up to {Longest} characters";

    public override bool Fits(DocumentValue node) => node.Text is { Length: <= Longest } text && !text.Any(char.IsControl);

    public override JsonObject ToJsonSchema() => new() { ["type"] = new JsonArray("string", "number") };

    protected override DocumentValue Convert(DocumentValue node, string key, Reading reading) => node;
}

internal sealed class FlagSchema : ValueSchema
{
    public override string Expected => "true or false";

    public override bool Fits(DocumentValue node) => node.Text?.ToLowerInvariant() is "true" or "false" or "yes" or "no" or "on" or "off";

    public override JsonObject ToJsonSchema() => new() { ["type"] = "boolean" };

    protected override DocumentValue Convert(DocumentValue node, string key, Reading reading) =>
        node with
        {
            Number = node.Text!.ToLowerInvariant() is "true" or "yes" or "on" ? 1 : 0,
        };
}

internal sealed class ChoiceSchema(params string[] words) : ValueSchema
{
    public override string Expected => string.Join(" or ", words);

    public override bool Fits(DocumentValue node) => words.Contains(node.Text, StringComparer.OrdinalIgnoreCase);

    public override JsonObject ToJsonSchema() => new() { ["enum"] = new JsonArray([.. words.Select(word => (JsonNode)word)]) };

    protected override bool Admits(DocumentValue node) => node.Text is not null;

    protected override DocumentValue Convert(DocumentValue node, string key, Reading reading)
    {
        if (!Fits(node))
            reading.Findings.Error(node.Place, key, $"{Wording.Quote(node.Text)} is not known. {Wording.Suggest(node.Text!, words)}");
        return node with { Text = node.Text!.ToLowerInvariant() };
    }
}
