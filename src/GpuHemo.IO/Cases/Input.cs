using System.Security.Cryptography;
using System.Text;
using GpuHemo.Compilation;
using GpuHemo.Fitting;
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

    /// <summary>That of a fit, with its tables of vessels and elements read in, and with its overrides.</summary>
    private readonly DocumentValue? caseDocument;

    /// <param name="files">Its entry is a case, a study or another solver's model.</param>
    /// <param name="overrides">PATH=VALUE, as --set takes them.</param>
    /// <param name="adapt">A last change to the case, for a result that was stored by an earlier release.</param>
    public Input(SourceFiles files, IReadOnlyList<string> overrides, Func<Case, Case>? adapt = null)
    {
        (reading, Overrides) = (new Reading(files, new Findings()), overrides);
        (string[] Path, DocumentValue Value)[] changes = [.. overrides.Select(ParseOverride)];
        DocumentValue entry = ForeignModel.Read(files.Entry, null, reading);
        bool isFit = entry["observations"] is not null,
            isStudy = isFit || (entry["case"] ?? entry["design"] ?? entry["parameters"]) is not null;
        // In a fit, --members is the size of the posterior.
        if (isFit)
            changes = [.. changes.Select(set => set.Path is ["design", "members"] ? (["posterior", "members"], set.Value) : set)];
        var sets = changes.ToLookup(set =>
            StudyKeys.Contains(set.Path[0])
            || (isStudy && set.Path[0] is "error_check" or "group_by")
            || (isFit && set.Path[0] is "posterior" or "seed" or "starts")
                ? "study"
            : (ModelKeys.Contains(set.Path[0]) && set.Path[^1] is not ("cells" or "initial_pressure" or "initial_volume"))
            || (set.Path[0] is "blood" or "wall" or "circulation" or "beds" && set.Path[^1].EndsWith('*'))
                ? "model"
            : "case"
        );
        DocumentValue OverrideAll(DocumentValue document, string kind) =>
            sets[kind].Aggregate(document, (changed, set) => Override(changed, set.Path, set.Value));

        if (reading.Dialect.Solver is { } solver)
            Imported = (entry, solver);
        DocumentValue? study = isStudy ? (isFit ? FitSchema.Fit : StudySchema.Study).Check(OverrideAll(entry, "study"), "", reading) : null;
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
        document = OverrideAll(ElementTables.Expand(VesselTable.Expand(document, reading), reading), "case");
        Case model = CaseReader.Read(document, reading, Origins);
        List<DocumentValue> made = [.. document.List("changes")];
        foreach (DocumentValue change in made)
            model = Origins.Locate(() => CaseChange.Apply(model, change, "changes", reading));
        foreach ((string[] path, DocumentValue value) in sets["model"])
        {
            made.Add(CaseChange.OfOverride(model, string.Join('.', path), value));
            model = Origins.Locate(() => CaseChange.Apply(model, made[^1], "", reading));
        }
        if (isFit)
            (StudyDocument, caseDocument) = (
                study,
                made.Count == 0 ? document : document.With(["changes"], DocumentValue.Of(document.Place, made))
            );
        model = adapt?.Invoke(model) ?? model;
        foreach ((string key, DocumentValue value) in study?.Fields ?? [])
            Origins.AddAll(key, value);
        (Study read, Fit) = Origins.Locate<(Study, Fit?)>(() =>
            study is null ? (Study.Of(model), null)
            : isFit ? new FitReader(study, model, reading).Read()
            : (new StudyReader(study, reading).Read(model), null)
        );
        Plan = Origins.Locate(() => new RunPlan(read));
        foreach ((string[] path, DocumentValue value) in sets["model"].Concat(sets["case"]))
            NoteIfUndone(string.Join('.', path), value.Place);
    }

    public RunPlan Plan { get; private set; }

    /// <summary>If the entry is a fit: what it asks for, and the file as it was checked. The plan is then that of the priors' medians.</summary>
    public Fit? Fit { get; }
    public DocumentValue? StudyDocument { get; }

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

    /// <summary>The same input with the members that a fit has found.</summary>
    public Input With(Study study)
    {
        var copy = (Input)MemberwiseClone();
        copy.Plan = Origins.Locate(() => new RunPlan(study));
        return copy;
    }

    /// <summary>A fit's case as a document that needs no other file.</summary>
    public DocumentValue WholeCase() =>
        Inlined(CaseSchema.Case.Check(caseDocument!, "", reading with { Findings = new() }))
            .With(["name"], DocumentValue.Of(caseDocument!.Place, Plan.Study.Case.Name));

    public void RefuseFit()
    {
        if (Fit is not null)
            throw new InputException($"{Files.Entry} has observations, so it is a fit. Use 'gpuhemo fit'.");
    }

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

    /// <summary>A checked value in which every table has become a list of pairs, in SI.</summary>
    private static DocumentValue Inlined(DocumentValue node)
    {
        DocumentValue Pairs(Series series) => DocumentValue.Of(node.Place, series.X.Zip(series.Y, (x, y) => (double[])[x, y]));
        if (node.Fields is null)
            return node.Series is not null ? Pairs(node.Series) : node with { Items = node.Items?.ConvertAll(Inlined) };
        var fields = new OrderedDictionary<string, DocumentValue>(
            node.Fields.Where(field => node.Series is null || field.Key is not ("unit" or "time_unit" or "position_unit" or "column"))
                .Select(field => KeyValuePair.Create(field.Key, Inlined(field.Value)))
        );
        if (node.Series is not null)
            fields["table"] = Pairs(node.Series);
        return node with { Fields = fields };
    }
}
