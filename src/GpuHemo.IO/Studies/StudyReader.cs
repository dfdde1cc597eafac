using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;
using GpuHemo.Studies;
using GpuHemo.Studies.Designs;

namespace GpuHemo.IO.Studies;

/// <summary>Turns a checked study document and its case into a study.</summary>
internal sealed class StudyReader(DocumentValue root, Reading reading)
{
    private readonly Findings findings = reading.Findings;
    private readonly DocumentValue design = root["design"]!;
    private readonly string kind = root["design"]!.Word("kind")!;

    public Study Read(Case model)
    {
        var parameters = new ParameterSet(root, model, reading);
        List<ParameterEntry> entries = parameters.Free;
        CheckDesignKeys();
        findings.ThrowIfAny();
        foreach (ParameterEntry entry in entries.DistinctBy(entry => entry.Key))
            CheckValues(entry);
        RankCorrelation[] correlations = ReadCorrelations(entries);
        findings.ThrowIfAny();
        IDesign members = parameters.Complete(ReadDesign(entries, correlations));
        AcceptedRange[] accept = [.. root.List("accept").SelectMany(entry => ReadRanges(entry, model, parameters))];
        int? groupBy = root["group_by"] is { } by ? parameters.PlaceOf(by, "group_by") : null;
        findings.ThrowIfAny();
        if (
            groupBy is { } p
            && Enumerable.Range(0, Math.Min(members.Members, 3 * Limits.Levels)).DistinctBy(m => members.Values(m)[p]).Count()
                > Limits.Levels
        )
            throw Findings.Fatal(
                root["group_by"]!.Place,
                $"group_by: the parameter has over {Limits.Levels} levels. Group by one that rounds it, such as 10 * floor(age / 10)."
            );
        parameters.WarnOfUnused();
        return new Study(model with { Name = root.Word("name") ?? model.Name }, parameters.All, members)
        {
            Accept = accept,
            GroupBy = groupBy,
            KeepWaveforms = root.Word("keep") != "summary",
            CheckError = root.Flag("error_check") ?? model.ErrorCheck,
        };
    }

    private List<AcceptedRange> ReadRanges(DocumentValue entry, Case model, ParameterSet parameters)
    {
        if (entry.Fields!.Count == 1)
            findings.Error(entry.Place, "accept", "it names no metric. Add one, such as systolic_pressure: [90 mmHg, 150 mmHg].");
        if (MetricChoice.Place(entry, "accept", model, findings) is not var (group, place))
            return [];
        List<AcceptedRange> ranges = [];
        foreach ((Metric metric, DocumentValue range) in MetricChoice.Metrics(entry, group, "accept", model, findings))
        {
            string key = $"accept.{metric.Name}";
            BareNumbers.WarnOfMetric(range.Each, key, metric.Quantity, findings);
            Term End(DocumentValue end) =>
                end.Text is ".inf" or "inf" ? Term.Of(double.PositiveInfinity)
                : end.Text is "-.inf" or "-inf" ? Term.Of(double.NegativeInfinity)
                : parameters.Read(end, key, metric.Quantity);
            (Term low, Term high) = (End(range.Items![0]), End(range.Items[1]));
            if (low.IsConstant && high.IsConstant && low.Value([]) > high.Value([]))
                findings.Error(range.Place, key, "the first end is above the second. Write [low, high], each with its unit.");
            ranges.Add(new(metric, place, low.Value, high.Value));
        }
        return ranges;
    }

    private void CheckDesignKeys()
    {
        (string? needed, string[] optional) = kind switch
        {
            "table" => ("file", ["members"]),
            "grid" => (null, ["levels"]),
            "sobol" => ("samples", ["seed"]),
            "morris" => ("trajectories", ["levels", "seed"]),
            _ => ((string?)"members", (string[])["seed"]),
        };
        if (needed is not null && design[needed] is null)
            findings.Error(design.Place, $"design.{needed}", $"this key is missing. The {kind} design needs it.");
        foreach (
            (string key, DocumentValue value) in design.Fields!.Where(field =>
                field.Key != "kind" && field.Key != needed && !optional.Contains(field.Key)
            )
        )
            findings.Error(
                value.Place,
                $"design.{key}",
                $"the {kind} design has no such setting. Its size comes from design.{needed ?? "levels"}."
            );
        if (kind == "morris" && design.Integer("levels") % 2 == 1)
            findings.Error(design["levels"]!.Place, "design.levels", "a step is half the levels. Give an even number.");
    }

    private void CheckValues(ParameterEntry entry)
    {
        DocumentValue node = entry.Node;
        if (node["levels"] is not null && (kind != "grid" || entry.Values is not null))
            findings.Error(node.Place, entry.Key, "levels belongs with a distribution in a grid design. Remove it.");
        if (kind == "table")
        {
            if (entry.Distribution is not null || entry.Values is not null)
                findings.Note(node.Place, $"the values of {entry.Key} come from the table, not from this entry.");
        }
        else if (entry.Distribution is null && (kind != "grid" || entry.Values is null))
        {
            findings.Error(
                node.Place,
                entry.Key,
                $"the {kind} design needs {(kind == "grid" ? "values or " : "")}a distribution. "
                    + $"Give {string.Join(", ", StudySchema.Distributions)}."
            );
        }
    }

    private RankCorrelation[] ReadCorrelations(List<ParameterEntry> entries)
    {
        if (root["correlations"] is not { } list)
            return [];
        if (kind is not (SampledDesign.Random or SampledDesign.LatinHypercube or SampledDesign.QuasiRandom))
        {
            findings.Error(
                list.Place,
                "correlations",
                $"the {kind} design {(kind == "table" ? "takes its values as they are" : "assumes independent parameters")}. "
                    + "Remove them, or use latin-hypercube, random or quasi-random."
            );
        }
        List<string> names = [.. entries.Select(entry => entry.Parameter.Name)];
        HashSet<(int, int)> seen = [];
        return
        [
            .. list.Each.Select(node =>
            {
                int[] pair = [.. node.List("between").Select(name => names.IndexOf(name.Text!))];
                if (node.List("between").FirstOrDefault(name => !names.Contains(name.Text!)) is { } unknown)
                    findings.Error(
                        node.Place,
                        "correlations.between",
                        $"there is no free parameter {Wording.Quote(unknown.Text)}. {Wording.Suggest(unknown.Text!, names)}"
                    );
                else if (pair[0] == pair[1] || !seen.Add((pair.Min(), pair.Max())))
                    findings.Error(node.Place, "correlations.between", "name two different parameters, and each pair once.");
                return new RankCorrelation(pair[0], pair[1], node.Required("rho"));
            }),
        ];
    }

    private IDesign ReadDesign(List<ParameterEntry> entries, RankCorrelation[] correlations)
    {
        Distribution[] distributions = [.. entries.Select(entry => entry.Distribution!)];
        int seed = design.Integer("seed") ?? 1;
        int Levels(ParameterEntry entry) => entry.Values?.Length ?? entry.Node.Integer("levels") ?? design.Integer("levels") ?? 5;
        double size =
            kind == "grid"
                ? entries.Aggregate(1.0, (count, entry) => count * Levels(entry))
                : design.Real("samples") * (entries.Count + 2) ?? design.Real("trajectories") * (entries.Count + 1) ?? 0;
        if (size > Limits.Members)
            throw Findings.Fatal(
                design.Place,
                $"design: it would have {size:G3} members, and the limit is {Limits.Members:N0}. Make it smaller."
            );
        return kind switch
        {
            "table" => new TableDesign(
                MemberTable.Read(design, [.. entries.Select(entry => entry.Parameter)], reading),
                design.Integer("members")
            ),
            "grid" => new GridDesign([
                .. entries.Select(e =>
                    e.Values ?? [.. Enumerable.Range(0, Levels(e)).Select(level => e.Distribution!.Level(level, Levels(e)))]
                ),
            ]),
            "sobol" => new SaltelliDesign(design.Integer("samples")!.Value, seed, distributions),
            "morris" => new MorrisDesign(design.Integer("trajectories")!.Value, design.Integer("levels") ?? 4, seed, distributions),
            _ => new SampledDesign(kind, design.Integer("members")!.Value, seed, distributions, correlations),
        };
    }
}
