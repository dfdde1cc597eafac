using System.Text.RegularExpressions;
using GpuHemo.Cli.Terminal;
using GpuHemo.Compilation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Schema;

namespace GpuHemo.Tests.Shipping;

/// <summary>
/// The manual's tables of keys and paths are made from the keys' declarations. A comment such as &lt;!-- keys of wall --&gt; stands
/// before each, and GPUHEMO_WRITE_DOCS=1 rewrites them.
/// </summary>
public sealed class ReferenceTests
{
    private static readonly Regex Generated = new(@"(?m)^<!-- (keys of|paths|options) ?(.*?) -->\n(\|.*\n)*");

    /// <summary>The schema takes these as text, because their unit depends on what a parameter reaches or a fit is given.</summary>
    private static readonly string[] InAnyUnit = [.. StudySchema.Distributions, "mean", "sd", "median", "min", "max", "bounds", "values"];

    /// <summary>The keys whose own keys another page lists.</summary>
    private static readonly ILookup<string, string> Elsewhere = (
        ((string, string)[])[("studies.md", "tables"), ("studies.md", "accept"), ("fitting.md", "tables"), ("fitting.md", "parameters")]
    ).ToLookup(pair => pair.Item1, pair => pair.Item2);

    [
        Theory,
        InlineData("cases.md"),
        InlineData("circulation.md"),
        InlineData("studies.md"),
        InlineData("populations.md"),
        InlineData("fitting.md"),
        InlineData("commands.md")
    ]
    public void TheTablesAreThoseOfTheDeclarations(string page)
    {
        string path = Path.Combine(Tool.Checkout, "docs", page),
            text = File.ReadAllText(path);
        string[] described = [.. Generated.Matches(text).Select(table => table.Groups[2].Value.Split('.', ' ')[^1]), .. Elsewhere[page]];
        string current = Generated.Replace(text, table => table.Value[..(table.Value.IndexOf('\n', StringComparison.Ordinal) + 1)]
            + string.Concat(
                (
                    table.Groups[1].Value switch
                    {
                        "paths" => Paths(),
                        "options" => Options(),
                        _ => Keys(Find(table.Groups[2].Value), described),
                    }
                ).Select(row => $"| {string.Join(" | ", row.Select(cell => cell.Replace("|", "\\|", StringComparison.Ordinal)))} |\n")
            ));
        if (Environment.GetEnvironmentVariable("GPUHEMO_WRITE_DOCS") == "1")
            File.WriteAllText(path, text = current);
        Assert.NotEmpty(described);
        Assert.True(text == current, $"docs/{page} is out of date. Run this test with GPUHEMO_WRITE_DOCS=1.");
    }

    [Fact]
    public void NoKeyIsLeftOutOfItsPage()
    {
        static IEnumerable<string> Names(ValueSchema schema) =>
            Maps(schema).SelectMany(map => map.Keys).SelectMany(key => Names(key.Schema).Append(key.Name));
        void AreIn(IEnumerable<string> words, params string[] pages) =>
            Assert.All(words.Distinct(), word =>
                Assert.Matches(
                    $@"[`{{ .]{word}[`:,.}}]",
                    string.Concat(pages.Select(page => File.ReadAllText(Path.Combine(Tool.Checkout, "docs", page))))
                )
            );
        AreIn(Names(CaseSchema.Case), "cases.md", "circulation.md");
        AreIn(Names(StudySchema.Study), "studies.md", "populations.md", "results.md");
        AreIn(Names(FitSchema.Fit), "fitting.md", "studies.md", "populations.md", "results.md", "cases.md");
    }

    private static IEnumerable<MapSchema> Maps(ValueSchema schema) =>
        schema switch
        {
            MapSchema map => [map],
            TableSchema table => [table.Map],
            EitherSchema either => either.Options.SelectMany(Maps),
            ListSchema list => Maps(list.Item),
            _ => [],
        };

    /// <summary>"a case", "a study" or "a fit"; a path within a case; or one within the others, as in "a study.design".</summary>
    private static MapSchema Find(string path)
    {
        if (path == "a waveform's table")
            return Maps(Find("inlets").Keys.Single(key => key.Name == "flow").Schema).First();
        string[] names = path.Split('.');
        MapSchema top = names[0] switch
        {
            "a study" => StudySchema.Study,
            "a fit" => FitSchema.Fit,
            _ => CaseSchema.Case,
        };
        return names
            .SkipWhile(name => name.StartsWith("a ", StringComparison.Ordinal))
            .Aggregate(top, (map, name) => Maps(map.Keys.Single(key => key.Name == name).Schema).Last());
    }

    private static IEnumerable<string[]> Keys(MapSchema map, string[] described) =>
        [
            ["Key", "Value", "Default", "Meaning"],
            ["---", "---", "---", "---"],
            .. Rows(map, "", described),
        ];

    /// <summary>The keys within a key follow it, unless they have a table of their own.</summary>
    private static IEnumerable<string[]> Rows(MapSchema map, string prefix, string[] described) =>
        map
            .Keys.DistinctBy(key => IsMetric(key) ? "" : key.Name)
            .SelectMany(key =>
            {
                string[] row =
                [
                    IsMetric(key) ? "A [metric](results.md#metrics)" : $"`{prefix}{key.Name}`",
                    IsMetric(key) || InAnyUnit.Contains(key.Name)
                        ? Value(key.Schema).Replace("text", "number with a unit", StringComparison.Ordinal)
                        : Value(key.Schema),
                    key.Required ? "required" : key.Default() ?? "",
                    key.Required && key.Description.Split(' ')[0] is "a" or "the" or "how" or "what" or "two" or "their"
                        ? char.ToUpperInvariant(key.Description[0]) + key.Description[1..]
                        : key.Description,
                ];
                return (key.Schema is ListSchema list ? list.Item : key.Schema) is MapSchema inner && !described.Contains(key.Name)
                    ? Rows(inner, $"{prefix}{key.Name}.", described).Prepend(row)
                    : [row];
            });

    /// <summary>Each option once, with the commands that have it. Those of submit have a page of their own.</summary>
    private static IEnumerable<string[]> Options() =>
        [
            ["Option", "Of", "Meaning"],
            ["---", "---", "---"],
            .. from verb in App.Verbs(new Shell(TextWriter.Null, TextWriter.Null, false, default))
            where verb.Name != "submit"
            from option in verb.Options
            group verb.Name by ($"`{$"{option.Name} {option.HelpName}".TrimEnd()}`", option.Description!) into same
            orderby same.Key.Item1
            select (string[])[same.Key.Item1, string.Join(", ", same), same.Key.Item2.Replace("*", "\\*", StringComparison.Ordinal)],
        ];

    private static bool IsMetric(SchemaKey key) =>
        key.Schema is TextSchema or ListSchema && Metric.All.Any(metric => metric.Name == key.Name);

    private static string Value(ValueSchema schema) =>
        schema switch
        {
            NumberSchema number => number.Quantity == Quantity.Number ? "number" : number.Quantity.SiUnit,
            IntegerSchema => "whole number",
            FlagSchema => "true or false",
            TextSchema => "text",
            ChoiceSchema choice => string.Join(", ", choice.Expected.Split(" or ").Select(word => $"`{word}`")),
            ListSchema list => list.Item is MapSchema ? "list" : $"list of {Value(list.Item)}",
            EitherSchema { Options: [NumberSchema number, SeriesSchema, TableSchema, MapSchema] } => $"signal, {Value(number)}",
            EitherSchema { Options: [SeriesSchema, TableSchema] } or SeriesSchema => "table",
            EitherSchema either => string.Join(
                ", ",
                either.Options.TakeWhile(option => option is not (SeriesSchema or MapSchema)).Select(Value)
            ) + (either.Options.Any(option => option is SeriesSchema) ? "; may vary" : ""),
            _ => "",
        };

    /// <summary>A row for each group of names. Those of a signal's form are the same under every signal, and are given once.</summary>
    private static IEnumerable<string[]> Paths()
    {
        string[] forms = [.. Waveform.Forms.Select(RecordSchema.Selector), "ejection"];
        string Shorten(string name) => name.Split('.') is [.., var form, var key] && forms.Contains(form) ? $"SIGNAL.{form}.{key}" : name;
        IEnumerable<string[]> Under(string head, IEnumerable<Type> parts) =>
            parts
                .SelectMany(ModelPath.Names)
                .Select(Shorten)
                .Where(name => head.Contains("inlets", StringComparison.Ordinal) || !name.StartsWith("SIGNAL", StringComparison.Ordinal))
                .Where(name => name.Split('.') is not [_, .., "period"] || name.StartsWith("SIGNAL", StringComparison.Ordinal))
                .Distinct()
                .GroupBy(name => name[..(name.LastIndexOf('.') + 1)])
                .Select(group =>
                    new[]
                    {
                        group.Key == "" ? head : $"… `{group.Key}`",
                        string.Join(", ", group.Select(name => $"`{name[group.Key.Length..]}`")),
                    }
                );
        return
        [
            ["Under", "Keys"],
            ["---", "---"],
            ["The top of a case", "`peripheral_resistance`; with gravity, `gravity` and `tilt`"],
            .. Under("`nodes.NAME.`, with gravity", [typeof(NodeOptions)]),
            .. Under("`blood.`", [typeof(Blood)]),
            .. Under("`vessels.NAME.` or `groups.NAME.`", [typeof(Vessel)]),
            .. Under("`circulation.`", [typeof(Circulation)]),
            .. Under("`compartments.NAME.`", [typeof(Compartment)]),
            .. Under("`links.NAME.`", [typeof(Link)]),
            .. Under("`inlets.NODE.` or `outlets.NODE.`", Boundary.InletKinds.Union(Boundary.OutletKinds)),
        ];
    }
}
