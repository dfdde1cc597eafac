using System.Security.Cryptography;
using System.Text;
using GpuHemo.Compilation;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Importers;
using GpuHemo.IO.Schema;
using GpuHemo.IO.Studies;
using GpuHemo.Model;
using GpuHemo.Studies;

namespace GpuHemo.IO.Cases;

/// <summary>A case or study as loaded: its plan, and the files and overrides from which it can be loaded again.</summary>
internal sealed class Input
{
    private static readonly string[] StudyKeys = ["design", "keep"],
        ModelKeys = ["vessels", "inlets", "outlets", "compartments", "links", "groups"];
    private readonly Reading reading;

    /// <param name="files">Its entry is a case, a study or another solver's model.</param>
    /// <param name="overrides">PATH=VALUE, as --set takes them.</param>
    /// <param name="adapt">A last change to the case, for a result that was stored by an earlier release.</param>
    public Input(SourceFiles files, IReadOnlyList<string> overrides, Func<Case, Case>? adapt = null)
    {
        (reading, Overrides) = (new Reading(files, new Findings()), overrides);
        (string[] Path, DocumentValue Value)[] changes = [.. overrides.Select(ParseOverride)];
        DocumentValue entry = ForeignModel.Read(files.Entry, null, reading);
        bool isStudy = (entry["case"] ?? entry["design"] ?? entry["parameters"]) is not null;
        var sets = changes.ToLookup(set =>
            StudyKeys.Contains(set.Path[0]) || (isStudy && set.Path[0] == "error_check") ? "study"
            : (ModelKeys.Contains(set.Path[0]) && set.Path[^1] is not ("cells" or "initial_pressure" or "initial_volume"))
            || (set.Path[0] is "blood" or "wall" or "circulation" or "beds" && set.Path[^1].EndsWith('*'))
                ? "model"
            : "case"
        );
        DocumentValue OverrideAll(DocumentValue document, string kind) =>
            sets[kind].Aggregate(document, (changed, set) => Override(changed, set.Path, set.Value));

        if (reading.Dialect.Solver is { } solver)
            Imported = (entry, solver);
        DocumentValue? study = isStudy ? StudySchema.Study.Check(OverrideAll(entry, "study"), "", reading) : null;
        if (study is null && sets["study"].Any())
            reading.Findings.Error(
                sets["study"].First().Value.Place,
                "",
                $"{files.Entry} is a case, which has one member. Run a study of it."
            );
        if (study is not null)
            reading.Findings.ThrowIfAny();
        DocumentValue document = study?["case"] is { } named
            ? ForeignModel.Read(SourceFiles.Beside(named.Place, named.Text!), named.Place, reading)
            : entry;
        Case model = CaseReader.Read(
            OverrideAll(ElementTables.Expand(VesselTable.Expand(document, reading), reading), "case"),
            reading,
            Origins
        );
        foreach ((string[] path, DocumentValue value) in sets["model"])
            model = Set(model, string.Join('.', path), value);
        model = adapt?.Invoke(model) ?? model;
        foreach ((string key, DocumentValue value) in study?.Fields ?? [])
            Origins.AddAll(key, value);
        Plan = Origins.Locate(() => new RunPlan(study is null ? Study.Of(model) : new StudyReader(study, reading).Read(model)));
        foreach ((string[] path, DocumentValue value) in sets["model"].Concat(sets["case"]))
            NoteIfUndone(string.Join('.', path), value.Place);
    }

    public RunPlan Plan { get; }

    /// <summary>If the entry is another solver's model: the case that it stands for, and that solver's name.</summary>
    public (DocumentValue Case, string Solver)? Imported { get; }
    public Origins Origins { get; } = new();
    public SourceFiles Files => reading.Files;
    public IReadOnlyList<string> Overrides { get; }

    /// <summary>What the user should know about how the input was understood.</summary>
    public IEnumerable<string> Notes => Files.Notes.Concat(reading.Findings.Notes).Concat(Plan.Notes).Distinct();

    /// <summary>What looks like a mistake, as of a unit or a sign.</summary>
    public IEnumerable<string> Warnings =>
        reading
            .Findings.Warnings.Distinct()
            .Concat(Plausibility.Check(Plan, reading.Dialect).Select(doubt => $"{Origins.Find(doubt.Key)}: {doubt.Key}: {doubt.Message}"));

    /// <summary>A digest of the files' contents and the overrides.</summary>
    public string Digest
    {
        get
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            foreach (string text in Files.Texts.Values.Concat(Overrides))
                hash.AppendData(Encoding.UTF8.GetBytes(text + '\0'));
            return Convert.ToHexStringLower(hash.GetHashAndReset());
        }
    }

    public static Input Load(string path, params IReadOnlyList<string> overrides) => new(new SourceFiles(path), overrides);

    private static (string[] Path, DocumentValue Value) ParseOverride(string text)
    {
        var place = new Place($"--set {text}", 0);
        if (text.Split('=', 2) is not [{ Length: > 0 } path, var value] || path.Count(c => c == '.') > Limits.YamlDepth)
            throw Findings.Fatal(place, "write PATH=VALUE, as in solver.cell_size=5mm.");
        if (path is "design.members" or "solver.method" or "solver.precision")
            place = new($"--{path.Split('.')[1]} {value}", 0);
        return (path.Trim().Split('.'), DocumentValue.Of(place, value.Trim()));
    }

    /// <summary>Puts a value into a document. In a list, the next part of the path names entries, with wildcards, or numbers one from 0.</summary>
    private static DocumentValue Override(DocumentValue document, string[] path, DocumentValue value)
    {
        if (path.Length < 3 || document[path[0]] is not { Items: { } entries } list)
            return document.With(path, value);
        string Name(DocumentValue entry, int index) => entry.Word("name") ?? $"{index}";
        bool Chosen(DocumentValue entry, int index) => ModelPath.Matches(path[1], Name(entry, index));
        if (!entries.Where(Chosen).Any())
            throw Findings.Fatal(
                value.Place,
                $"{path[0]} has no entry {Wording.Quote(path[1])}. {Wording.Suggest(path[1], entries.Select(Name))}"
            );
        DocumentValue Changed(DocumentValue entry) =>
            entry[path[^1]]?.Items is null
                ? entry.With(path.AsSpan(2), value)
                : entry.With(
                    path.AsSpan(2),
                    DocumentValue.Of(value.Place, value.Text!.Trim('[', ']').Split(',', StringSplitOptions.TrimEntries))
                );
        return document.With(
            path.AsSpan(0, 1),
            list with
            {
                Items = [.. entries.Select((entry, index) => Chosen(entry, index) ? Changed(entry) : entry)],
            }
        );
    }

    private void NoteIfUndone(string path, Place place)
    {
        if (Plan.Study.Parameters.All(parameter => parameter.IsScale))
            return;
        HashSet<(Scope, int, string)> reached =
        [
            .. ModelPath.Resolve(Plan.Study.Case, path, isScale: true).Select(target => target.Identity),
        ];
        foreach (
            ResolvedParameter parameter in Plan
                .Study.Parameters.Where(p => !p.IsScale && p.Targets.Any(target => reached.Contains(target.Identity)))
                .Take(1)
        )
            reading.Findings.Note(place, $"the parameter {parameter.Name} sets this value anew in every member.");
    }

    private Case Set(Case model, string path, DocumentValue value)
    {
        // PATH*=FACTOR scales. A star that ends only part of a key, as in windkessel.r*, is a wildcard.
        bool isScale = path.EndsWith('*') && ModelPath.Resolve(model, path[..^1].TrimEnd(), isScale: true).Count > 0;
        List<Target> targets = new ParameterReader(model, reading).Resolve(
            DocumentValue.Of(value.Place, isScale ? path[..^1].TrimEnd() : path),
            "",
            isScale
        );
        double[] numbers =
        [
            .. targets
                .Select(target => target.Setting)
                .Distinct()
                .Select(setting =>
                    (isScale ? Schemas.Any(Quantity.Number) : new NumberSchema(setting.Quantity, setting.Bounds))
                        .Check(value, "", reading)
                        .Number
                    ?? 0
                ),
        ];
        reading.Findings.ThrowIfAny();
        return Origins.Locate(() => CaseEditor.Apply(model, [(targets, isScale, numbers[0])]));
    }
}
