using GpuHemo.Model;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace GpuHemo.IO.Documents;

/// <summary>Reads YAML, or JSON, into nodes that know their lines, within the limits on nesting and aliases.</summary>
internal sealed class YamlParser(string file, Parser parser, Findings findings)
{
    private readonly Dictionary<AnchorName, (DocumentValue Node, long Size)> anchors = [];
    private long nodes,
        aliased;

    private Place Here => new(file, (int)(parser.Current?.Start.Line ?? 1));

    public static DocumentValue Parse(string file, string text, Findings findings)
    {
        // JSON may be indented with tabs, and web pages paste no-break spaces; YAML allows neither.
        text = text.Replace('\u00A0', ' ');
        if (text.AsSpan().TrimStart().StartsWith('{'))
            text = text.Replace('\t', ' ');
        CheckBrackets(file, text);
        var reader = new YamlParser(file, new Parser(new StringReader(text)), findings);
        try
        {
            return reader.Document();
        }
        catch (Exception fault) when (fault is YamlException or InvalidOperationException or ArgumentException)
        {
            Place place = fault is YamlException { Start.Line: > 0 } yaml ? new(file, (int)yaml.Start.Line) : reader.Here;
            // The scanner blames the line where the value before the tab began.
            if (
                fault.Message.Contains("tab", StringComparison.Ordinal)
                && Array.FindIndex(text.Split('\n'), IsTabIndented) is >= 0 and var tabbed
            )
                throw Findings.Fatal(
                    new(file, tabbed + 1),
                    "this line is indented with a tab, which is not valid YAML. Indent it with spaces."
                );
            throw Findings.Fatal(
                place,
                $"this is not valid YAML. {(fault is YamlException ? fault.Message + " " : "")}"
                    + "Check that brackets and quotes are closed, "
                    + "that lines are indented with spaces, and that text with * or : is in quotes."
            );
        }
    }

    private static bool IsTabIndented(string line) => line.TrimStart(' ').StartsWith('\t') && line.Trim() is not ([] or ['#', ..]);

    /// <summary>The scanner looks ahead through open brackets in quadratic time, so a flood of them is refused before it starts.</summary>
    private static void CheckBrackets(string file, string text)
    {
        for (int i = 0, depth = 0, line = 1; i < text.Length; i++)
        {
            if (text[i] == '\n')
                line++;
            depth = Math.Max(
                0,
                depth
                    + (
                        text[i] is '[' or '{' ? 1
                        : text[i] is ']' or '}' ? -1
                        : 0
                    )
            );
            if (depth > 1000)
                throw TooDeep(new(file, line));
        }
    }

    private static InputException TooDeep(Place place) =>
        Findings.Fatal(place, $"the nesting is deeper than the limit of {Limits.YamlDepth}. Look for brackets that are never closed.");

    private DocumentValue Document()
    {
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
            throw Findings.Fatal(new(file, 1), "the file is empty. 'gpuhemo new' writes examples to start from.");
        DocumentValue root = Value(0);
        parser.Consume<DocumentEnd>();
        if (parser.TryConsume<DocumentStart>(out _) && Value(0) is not { Text: "" } and var second)
            throw Findings.Fatal(second.Place, "a second YAML document starts here. Keep one in each file.");
        return root;
    }

    private DocumentValue Value(int depth)
    {
        Place place = Here;
        if (depth > Limits.YamlDepth)
            throw TooDeep(place);
        long before = nodes++;
        if (nodes > Limits.YamlNodes)
            throw Findings.Fatal(place, $"the file has over {Limits.YamlNodes:N0} values. Put long lists in CSV tables.");
        if (parser.TryConsume<AnchorAlias>(out var alias))
            return Alias(alias, place);
        NodeEvent start = parser.Consume<NodeEvent>();
        DocumentValue node =
            start is Scalar scalar ? new(place) { Text = scalar.Value }
            : start is SequenceStart ? new(place) { Items = [] }
            : Map(place, depth);
        while (start is SequenceStart && !parser.TryConsume<SequenceEnd>(out _))
            node.Items!.Add(Value(depth + 1));
        if (!start.Anchor.IsEmpty)
            anchors[start.Anchor] = (node, nodes - before);
        return node;
    }

    private DocumentValue Alias(AnchorAlias alias, Place place)
    {
        if (!anchors.TryGetValue(alias.Value, out var anchor))
            throw Findings.Fatal(place, $"*{alias.Value} names no earlier anchor. If it is a wildcard, put it in quotes.");
        nodes += anchor.Size;
        return (aliased += anchor.Size) <= Limits.AliasNodes
            ? anchor.Node
            : throw Findings.Fatal(
                place,
                $"aliases expand to over {Limits.AliasNodes:N0} values, the limit. Use the case's wall defaults or a table."
            );
    }

    private DocumentValue Map(Place place, int depth)
    {
        var map = new DocumentValue(place) { Fields = [] };
        List<DocumentValue> merged = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            DocumentValue key = Value(depth + 1),
                value = Value(depth + 1);
            if (key.Text is null)
                findings.Error(key.Place, "", "a key must be plain text. Look for a doubled bracket or a missing key.");
            else if (key.Text == "<<" && value.Each.All(item => item.Fields is not null))
                merged.AddRange(value.Each);
            else if (!map.Fields.TryAdd(key.Text, value with { Place = key.Place }))
                findings.Error(
                    key.Place,
                    key.Text,
                    $"this key is given twice, first on line {map.Fields[key.Text].Place.Line}. Remove one."
                );
        }
        foreach ((string key, DocumentValue value) in merged.SelectMany(source => source.Fields!))
            map.Fields.TryAdd(key, value);
        return map;
    }
}
