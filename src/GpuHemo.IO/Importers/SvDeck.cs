using System.Text.RegularExpressions;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Importers;

/// <summary>One card of svOneDSolver: its name in upper case, and its fields. A table's fields are followed by its numbers.</summary>
internal sealed record Card(string Name, Place Place, List<string> Fields);

/// <summary>Reads svOneDSolver's input, as cards or as JSON, into the same list of cards.</summary>
internal static partial class SvDeck
{
    /// <summary>The fewest and the most fields of each card.</summary>
    private static readonly Dictionary<string, (int Least, int Most)> Sizes = new()
    {
        ["MODEL"] = (1, 1),
        ["NODE"] = (4, 4),
        ["JOINT"] = (4, 4),
        ["JOINTINLET"] = (3, int.MaxValue),
        ["JOINTOUTLET"] = (2, int.MaxValue),
        ["SEGMENT"] = (16, 16),
        ["MATERIAL"] = (7, 9),
        ["DATATABLE"] = (2, int.MaxValue),
        ["SOLVEROPTIONS"] = (9, 9),
        ["OUTPUT"] = (1, 2),
        ["INCLUDE"] = (2, 2),
    };

    /// <summary>For each card that JSON holds in a list: the list's key, and the keys of its fields in order.</summary>
    private static readonly (string Card, string List, string Keys)[] JsonCards =
    [
        ("NODE", "nodes", "name x y z"),
        ("MATERIAL", "materials", "name type density viscosity pRef exponent param1 param2 param3"),
        ("DATATABLE", "dataTables", "name type values"),
        (
            "SEGMENT",
            "segments",
            "name id length totalElements inNode outNode inletArea outletArea flow materialName "
                + "lossType branchAngle upstreamSegment branchSegment boundaryType dataTableName"
        ),
        (
            "SOLVEROPTIONS",
            "solverOptions",
            "timeStep stepSize maxStep quadPoints inletDataTableName boundaryType convergenceTolerance useIV useStab"
        ),
    ];

    public static bool IsCards(string text) => CardLine().IsMatch(text);

    public static bool IsJson(DocumentValue document) => document["segments"] is not null && document["format"] is null;

    public static List<Card> FromCards(string file, string text, Reading reading)
    {
        List<Card> cards = [];
        ReadInto(cards, file, text, reading, [Path.GetFullPath(file)]);
        return Checked(cards, reading.Findings);
    }

    public static List<Card> FromJson(DocumentValue root, Findings findings)
    {
        Card Read(string card, DocumentValue node, string keys, params string[] optional)
        {
            CheckKeys(node, keys.Split(' '), optional, findings);
            return new(card, node.Place, [.. keys.Split(' ').SelectMany(key => node.List(key)).Select(value => value.Text ?? "")]);
        }
        CheckKeys(root, [], [.. JsonCards.Select(kind => kind.List), "joints", "modelName"], findings);
        List<Card> cards =
        [
            .. JsonCards.SelectMany(kind =>
                root.List(kind.List).Select(node => Read(kind.Card, node, kind.Keys, "outputType", "vtkOutputType"))
            ),
        ];
        foreach (DocumentValue joint in root.List("joints"))
        {
            if (!CheckKeys(joint, ["joint", "jointInlet", "jointOutlet"], [], findings))
                continue;
            cards.Add(Read("JOINT", joint["joint"]!, "id associatedNode inletName outletName"));
            cards.Add(Read("JOINTINLET", joint["jointInlet"]!, "name totalSegments segments"));
            cards.Add(Read("JOINTOUTLET", joint["jointOutlet"]!, "name totalSegments segments"));
        }
        if (root.Word("modelName") is { Length: > 0 } name)
            cards.Add(new("MODEL", root.Place, [name]));
        findings.ThrowIfAny();
        return Checked(cards, findings);
    }

    private static bool CheckKeys(DocumentValue node, string[] required, string[] optional, Findings findings)
    {
        int before = findings.ErrorCount;
        foreach (string key in required.Where(key => node[key] is null))
            findings.Error(node.Place, key, "this key is missing, and svOneDSolver needs it too. Add it.");
        foreach (
            (string key, DocumentValue value) in (node.Fields ?? []).Where(field =>
                !required.Contains(field.Key) && !optional.Contains(field.Key)
            )
        )
            findings.Error(value.Place, key, $"unknown key. {Wording.Suggest(key, required.Concat(optional))}");
        return findings.ErrorCount == before;
    }

    private static void ReadInto(List<Card> cards, string file, string text, Reading reading, HashSet<string> included)
    {
        Card? table = null;
        foreach ((int index, string line) in text.Split('\n').Index())
        {
            string[] words = line.Split([' ', '\t', ',', '\u00A0'], StringSplitOptions.RemoveEmptyEntries);
            if (words is [] or [['#', ..], ..])
                continue;
            var card = new Card(words[0].ToUpperInvariant(), new(file, index + 1), [.. words.Skip(1)]);
            if (table is null)
                cards.Add(card);
            else if (card.Name != "ENDDATATABLE")
                table.Fields.AddRange(words);
            table = card.Name == "ENDDATATABLE" ? null : table ?? (card.Name == "DATATABLE" ? card : null);
            if (
                card is not { Name: "INCLUDE", Fields: [var name, var active] }
                || !active.Equals("TRUE", StringComparison.OrdinalIgnoreCase)
            )
                continue;
            string path = SourceFiles.Beside(card.Place, name),
                content = reading.Files.Read(path, card.Place, "INCLUDE");
            if (!included.Add(Path.GetFullPath(path)) || included.Count > 1000)
                throw Findings.Fatal(card.Place, "INCLUDE: this file is included twice, or too many are. Remove the card.");
            reading.Findings.Note(card.Place, "svOneDSolver does not read an included file. It is read here, as the card intends.");
            ReadInto(cards, path, content, reading, included);
        }
        if (table is not null)
            reading.Findings.Error(table.Place, "DATATABLE", "the table is never closed. Add a line ENDDATATABLE.");
    }

    private static List<Card> Checked(List<Card> cards, Findings findings)
    {
        foreach (Card card in cards)
        {
            if (!Sizes.TryGetValue(card.Name, out var size))
                findings.Error(card.Place, "", $"unknown card {Wording.Quote(card.Name)}. {Wording.Suggest(card.Name, Sizes.Keys)}");
            else if (card.Fields.Count < size.Least || card.Fields.Count > size.Most)
                findings.Error(
                    card.Place,
                    card.Name,
                    $"it has {card.Fields.Count} fields. Give it {(size.Most > size.Least ? "at least " : "")}{size.Least}."
                );
            else if (card.Name == "DATATABLE" && card.Fields.Count % 2 != 0)
                findings.Error(card.Place, card.Name, "it has an odd count of numbers. Give each time a value.");
        }
        findings.ThrowIfAny();
        return cards;
    }

    [GeneratedRegex(@"^[ \t]*(SEGMENT|SOLVEROPTIONS)[ \t,]+[^\s:,]+[ \t,]+\d", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex CardLine();
}
