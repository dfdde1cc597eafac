using GpuHemo.Compilation;
using GpuHemo.IO.Documents;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>When an override is applied, in the order of loading.</summary>
internal enum OverrideStage
{
    /// <summary>To the document of a study or a fit.</summary>
    Study,

    /// <summary>To the case's document as it was written, so that it can name another table of vessels or elements.</summary>
    Tables,

    /// <summary>To that document with those tables read in.</summary>
    Case,

    /// <summary>To the numbers of the finished case, as a study's parameters are.</summary>
    Model,
}

/// <summary>One PATH=VALUE of --set. The value is a number, a word, the name of a file, or a list or a map in YAML.</summary>
internal sealed record Override(string[] Keys, DocumentValue Value)
{
    private static readonly string[] Lists = ["vessels", "compartments", "links", "beds", "nodes"],
        Parts = ["vessels", "inlets", "outlets", "compartments", "links", "groups"],
        Named = [.. Lists, "inlets", "outlets", "probes", "pairs", "trees"];

    public string Path => string.Join('.', Keys);

    /// <summary>With a unit or without, and not a file whose name begins with a digit.</summary>
    public bool IsNumber =>
        Units.Split(Value.Text ?? "", out _, out string unit)
        && (unit == "" || Units.Parse(unit) is not null || !Value.Text!.Split('.').Skip(1).Any(part => part is [>= 'A', ..]));

    public static Override Parse(string text, Findings findings)
    {
        var place = Place.OfOverride(text);
        if (text.Split('=', 2) is not [{ Length: > 0 } path, var value] || path.Count(c => c == '.') > Limits.YamlDepth)
            throw Findings.Fatal(place, "write PATH=VALUE, as in solver.cell_size=5mm.");
        if (path is "design.members" or "solver.method" or "solver.precision")
            place = new($"--{path.Split('.')[1]} {value}", 0);
        DocumentValue Placed(DocumentValue node) =>
            node with
            {
                Place = place,
                Items = node.Items?.ConvertAll(Placed),
                Fields = node.Fields is null ? null : new(node.Fields.Select(field => KeyValuePair.Create(field.Key, Placed(field.Value)))),
            };
        bool isYaml = value.Trim() is ['[' or '{', ..] && path.Trim() != "name";
        return new(
            path.Trim().Split('.'),
            isYaml ? Placed(YamlParser.Parse(place.File, $"value: {value}", findings)["value"]!) : DocumentValue.Of(place, value.Trim())
        );
    }

    public OverrideStage Stage(bool isStudy, bool isFit)
    {
        bool scales = Keys[^1].EndsWith('*');
        return Keys[0] switch
        {
            "design" or "keep" => OverrideStage.Study,
            "error_check" or "group_by" when isStudy => OverrideStage.Study,
            "posterior" or "seed" or "starts" when isFit => OverrideStage.Study,
            var list when Keys.Length == 1 && Lists.Contains(list) => OverrideStage.Tables,
            "blood" or "wall" or "circulation" or "beds" or "peripheral_resistance*" when scales => OverrideStage.Model,
            _ when Keys[^1] is "cells" or "initial_pressure" or "initial_volume" => OverrideStage.Case,
            var part when Parts.Contains(part) && (IsNumber || scales || part == "groups") => OverrideStage.Model,
            _ => OverrideStage.Case,
        };
    }

    /// <summary>Whether it gives a part of the case a value that this lacks, or a constant in place of a waveform.</summary>
    public bool Adds(Case model) => Keys[0] != "groups" && !Keys[^1].Contains('*') && ModelPath.Lacking(model, Path) is not null;

    /// <summary>
    /// This override, for those of its parts that no later one replaces. Numbers are changed after the document is, so without this an
    /// earlier number would win over a later file.
    /// </summary>
    public IEnumerable<Override> Except(Override[] later, Case model)
    {
        (string path, string star) = (Path.TrimEnd('*', ' '), Path.EndsWith('*') ? "*" : "");
        bool Holds(Override set) =>
            set.Keys.Length <= Keys.Length && set.Keys.Zip(path.Split('.')).All(key => ModelPath.Matches(key.First, key.Second));
        if (later.Length == 0)
            return [this];
        if (later.Any(Holds))
            return [];
        (string Owner, string Key)[] all = [.. ModelPath.Spelled(model, path)],
            left = [.. all.Where(part => !later.Any(set => set.Keys[0] == Keys[0] && set.Replaces(part.Owner, part.Key)))];
        return left.Length == all.Length
            ? [this]
            : left.Select(part => this with { Keys = $"{Keys[0]}.{part.Owner}.{part.Key}{star}".Split('.') });
    }

    /// <summary>
    /// Puts the value into a document. In a list, the next keys name entries, with wildcards, or number one from 0. A map in place of a
    /// whole entry replaces it, or adds it.
    /// </summary>
    public DocumentValue ApplyTo(DocumentValue document)
    {
        if (Keys.Length == 1 || !(Named.Contains(Keys[0]) || document[Keys[0]]?.Items is not null))
            return document.With(Keys, Value);
        List<DocumentValue> entries = document[Keys[0]]?.Items ?? [];
        DocumentValue With(IEnumerable<DocumentValue> changed) =>
            document.With(Keys.AsSpan(0, 1), DocumentValue.Of((document[Keys[0]] ?? Value).Place, changed));
        static string Name(DocumentValue entry, int index) => entry.Word("name") ?? entry.Word("node") ?? $"{index}";
        // A name may hold dots, so the longest one that an entry has is taken.
        int end = Enumerable.Range(2, Keys.Length - 1).LastOrDefault(at => entries.Select(Name).Contains(string.Join('.', Keys[1..at])), 2);
        string pattern = string.Join('.', Keys[1..end]);
        bool Chosen(DocumentValue entry, int index) => ModelPath.Matches(pattern, Name(entry, index));
        if (end == Keys.Length && Value.Fields is not null && Named.Contains(Keys[0]))
        {
            DocumentValue Whole(string name) =>
                Value.With([Keys[0] is "inlets" or "outlets" ? "node" : "name"], DocumentValue.Of(Value.Place, name));
            return With(
                entries.Where(Chosen).Any()
                    ? entries.Select((entry, i) => Chosen(entry, i) ? Whole(Name(entry, i)) : entry)
                    : entries.Append(Whole(pattern))
            );
        }
        if (!entries.Where(Chosen).Any())
        {
            string others = entries.Count > 0 ? Wording.Suggest(pattern, entries.Select(Name)) : "The case lists none.";
            throw Findings.Fatal(
                Value.Place,
                $"{Keys[0]} has no entry {Wording.Quote(pattern)}. {others} To add one, write {Keys[0]}.{pattern}={{KEY: VALUE, …}}."
            );
        }
        // The brackets around a list of times or coordinates may be left out.
        DocumentValue value =
            Keys[^1] is "times" or "position" && Value.Text is { } text
                ? DocumentValue.Of(Value.Place, text.Split(',', StringSplitOptions.TrimEntries))
                : Value;
        return With(entries.Select((entry, index) => Chosen(entry, index) ? entry.With(Keys.AsSpan(end), value) : entry));
    }

    /// <summary>Whether it replaces a key of an entry of its own list, or something that holds that key.</summary>
    private bool Replaces(string owner, string key) =>
        Keys.Length == 1
        || Enumerable
            .Range(2, Keys.Length - 1)
            .Any(end =>
                ModelPath.Matches(string.Join('.', Keys[1..end]), owner)
                && key.Split('.').Take(Keys.Length - end).SequenceEqual(Keys[end..])
            );
}
