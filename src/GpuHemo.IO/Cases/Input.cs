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
    private readonly Reading reading;

    /// <summary>That of a fit, with its tables of vessels and elements read in, and with its overrides.</summary>
    private readonly DocumentValue? caseDocument;

    /// <param name="files">Its entry is a case, a study or another solver's model.</param>
    /// <param name="overrides">PATH=VALUE, as --set takes them.</param>
    /// <param name="adapt">A last change to the case, for a result that was stored by an earlier release.</param>
    public Input(SourceFiles files, IReadOnlyList<string> overrides, Func<Case, Case>? adapt = null)
    {
        (reading, Overrides) = (new Reading(files, new Findings()), overrides);
        Override[] changes = [.. overrides.Select(text => Override.Parse(text, reading.Findings))];
        DocumentValue entry = ForeignModel.Read(files.Entry, null, reading);
        bool isFit = entry["observations"] is not null,
            isStudy = isFit || (entry["case"] ?? entry["design"] ?? entry["parameters"]) is not null;
        // In a fit, --members is the size of the posterior.
        if (isFit)
            changes = [.. changes.Select(set => set.Keys is ["design", "members"] ? set with { Keys = ["posterior", "members"] } : set)];
        ILookup<OverrideStage, Override> sets = changes.ToLookup(set => set.Stage(isStudy, isFit));

        if (reading.Dialect.Solver is { } solver)
            Imported = (entry, solver);
        DocumentValue? study = isStudy
            ? (isFit ? FitSchema.Fit : StudySchema.Study).Check(Overridden(entry, sets[OverrideStage.Study]), "", reading)
            : null;
        if (study is null && sets[OverrideStage.Study].FirstOrDefault() is { } misplaced)
            reading.Findings.Error(misplaced.Value.Place, "", $"{files.Entry} is a case, which has one member. Run a study of it.");
        if (study is not null)
            reading.Findings.ThrowIfAny();
        (Case model, DocumentValue document) = ReadCase(
            study?["case"] is { } named ? ForeignModel.Read(SourceFiles.Beside(named.Place, named.Text!), named.Place, reading) : entry,
            changes,
            sets
        );
        if (isFit)
            (StudyDocument, caseDocument) = (study, document);
        model = adapt?.Invoke(model) ?? model;
        foreach ((string key, DocumentValue value) in study?.Fields ?? [])
            Origins.AddAll(key, value);
        (Study read, Fit) = Origins.Locate<(Study, Fit?)>(() =>
            study is null ? (Study.Of(model), null)
            : isFit ? new FitReader(study, model, reading).Read()
            : (new StudyReader(study, reading).Read(model), null)
        );
        Plan = Origins.Locate(() => new RunPlan(read));
        var undone = new UndoneChanges(Plan.Study, study, reading.Findings);
        undone.ReviewParameters();
        foreach (Override set in sets[OverrideStage.Model].Concat(sets[OverrideStage.Case]))
            undone.Review(set);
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

    private static DocumentValue Overridden(DocumentValue document, IEnumerable<Override> sets) =>
        sets.Aggregate(document, (changed, set) => set.ApplyTo(changed));

    /// <summary>The case with its overrides, and a document of it in which those that change its numbers stand under changes.</summary>
    private (Case Model, DocumentValue Document) ReadCase(DocumentValue document, Override[] all, ILookup<OverrideStage, Override> sets)
    {
        document = ElementTables.Expand(VesselTable.Expand(Overridden(document, sets[OverrideStage.Tables]), reading), reading);
        document = Overridden(document, sets[OverrideStage.Case]);
        Case model = CaseReader.Read(document, reading, Origins);
        Override[] Later(Override set) =>
            [.. all.SkipWhile(each => each != set).Intersect(sets[OverrideStage.Tables].Concat(sets[OverrideStage.Case]))];
        Override[] numbers = [.. sets[OverrideStage.Model].SelectMany(set => set.Except(Later(set), model))];
        // What the case lacks goes into its document all at once, since a stenosis needs several keys.
        Override[] additions = [.. numbers.Where(set => set.Adds(model))];
        if (additions.Length > 0)
            model = CaseReader.Read(document = Overridden(document, additions), reading, Origins);
        List<DocumentValue> made = [.. document.List("changes")];
        foreach (DocumentValue change in made)
            model = Origins.Locate(() => CaseChange.Apply(model, change, "changes", reading));
        // An override has the last word, so one that went into the document is made again after that document's changes.
        bool Again(Override set) => made.Count > 0 && set.IsNumber && ModelPath.Resolve(model, set.Path, isScale: false).Count > 0;
        foreach (Override set in sets[OverrideStage.Case].Where(Again).Concat(numbers).ToArray())
        {
            made.Add(CaseChange.OfOverride(model, set.Path, set.Value));
            model = Origins.Locate(() => CaseChange.Apply(model, made[^1], "", reading));
        }
        return (model, made.Count == 0 ? document : document.With(["changes"], DocumentValue.Of(document.Place, made)));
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
