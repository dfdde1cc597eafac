using System.Text.Json;
using System.Text.Json.Nodes;
using GpuHemo.IO.Documents;
using Json.Schema;

namespace GpuHemo.Tests.Input;

public sealed class SchemaTests : Scratch
{
    private static readonly JsonSchema Printed = JsonSchema.FromText(Command("schema").Succeeds().Output);

    public static TheoryData<string> ExampleFiles =>
        [
            .. Examples.Names.SelectMany(name =>
                Examples.Files(name).Keys.Where(file => file.EndsWith(".yaml", StringComparison.Ordinal)).Select(file => $"{name}/{file}")
            ),
        ];

    [Theory, MemberData(nameof(ExampleFiles))]
    public void TheReaderAndTheSchemaAcceptEveryExample(string entry)
    {
        Assert.True(IsValid(Examples.Files(entry.Split('/')[0])[entry.Split('/')[1]]));
        Assert.True(Examples.Load(entry).Plan.Problem.Updates > 0);
    }

    [
        Theory,
        InlineData("length:", "lenght:"),
        InlineData("length: 9 cm", "length: -1"),
        InlineData("format: 1", ""),
        InlineData("r2: 1.1e9", "r2: 1, total: 2")
    ]
    public void TheyRefuseTheSameMistakes(string sound, string broken)
    {
        string text = Samples.Fork.Replace(sound, broken, StringComparison.Ordinal);
        Assert.False(IsValid(text));
        Assert.Throws<InputException>(() => Samples.Plan(text));
    }

    private static bool IsValid(string yaml)
    {
        static JsonNode ToJson(DocumentValue node) =>
            node.Fields is not null
                ? new JsonObject(node.Fields.Select(field => KeyValuePair.Create(field.Key, (JsonNode?)ToJson(field.Value))))
            : node.Items is not null ? new JsonArray([.. node.Items.Select(ToJson)])
            : Units.PlainNumber(node.Text) is { } number ? number
            : bool.TryParse(node.Text, out bool flag) ? flag
            : (JsonNode)node.Text!;
        return Printed.Evaluate(JsonSerializer.SerializeToElement(ToJson(YamlParser.Parse("file", yaml, new Findings())))).IsValid;
    }
}
