using System.Text.Json.Nodes;
using GpuHemo.Compilation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.Fitting;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;
using GpuHemo.Studies;

namespace GpuHemo.Cli.Terminal;

/// <summary>What check says of an input: as rows for a reader, or as JSON in SI for a script.</summary>
internal sealed class InputFacts(RunPlan plan, Fit? fit)
{
    private const int ItemsShown = 20;
    private readonly Case model = plan.Study.Case;
    private readonly Problem problem = plan.Problem;
    private readonly Members<DoubleLane> member = plan.Typical;

    private int Members => fit?.Posterior ?? plan.Study.Design.Members;
    private string Precision => plan.Precision.ToString().ToLowerInvariant();

    /// <summary>The steps of a cycle or a duration, and the vessel that needs the most; null for a method that takes none.</summary>
    private (int Count, string? Vessel)? Steps =>
        plan.Solver is MarchingSolver marching
            ? (marching.Steps(), model.Vessels.ElementAtOrDefault((int)marching.StepLimit(member).Vessel.Value)?.Name)
            : null;

    /// <summary>The means that the lumped network gives at each inlet. The flow is known where one vessel starts.</summary>
    private IEnumerable<(string Node, double Pressure, double? Flow)> Inlets =>
        from inlet in model.Inlets.Index()
        where problem.Regime != Regime.Transient
        let node = problem.Mesh.BoundaryNodes[inlet.Index]
        select (
            inlet.Item.Node,
            member.Lumped.Mean.Nodes[node].Value,
            problem.Mesh.Nodes[node] is { IsInCircuit: false, Ends: [var end] }
                ? -end.Sign * member.Lumped.MeanFlow(end.Vessel).Value
                : (double?)null
        );

    public IEnumerable<string[]> Rows()
    {
        yield return ["case", model.Name];
        yield return ["vessels", $"{model.Vessels.Count:N0}, {model.Vessels.Sum(vessel => vessel.Length):G6} m in all"];
        yield return ["inlets, outlets", $"{model.Inlets.Count:N0}, {model.Outlets.Count:N0}"];
        if (problem.Elements > 0)
            yield return ["compartments, links", $"{model.Compartments.Count:N0}, {model.Links.Count:N0}"];
        if (member.BloodVolume is { } volume)
            yield return ["closed loop", $"{volume.Value / Clinical.Ml:G5} ml of blood"];
        yield return ["cells", $"{problem.Mesh.CellCount:N0}"];
        yield return
        [
            "probes",
            $"{model.Probes.Count:N0}, with {problem.StoredSamples:N0} sample{(problem.StoredSamples > 1 ? "s" : "")} each",
        ];
        yield return ["method", $"{plan.SolvedBy}, {Precision} precision"];
        yield return problem.Regime == Regime.Steady
            ? ["regime", "steady"]
            : [problem.Regime == Regime.Periodic ? "period" : "duration", $"{member.Span.Value:G6} s"];
        if (Steps is var (steps, limiting))
            yield return
            [
                "time step",
                $"{1000 * member.Span.Value / steps:G3} ms, {steps:N0} steps{(limiting is null ? "" : $"; limited by {limiting}")}",
            ];
        foreach ((string node, double pressure, double? flow) in Inlets.Take(ItemsShown))
        {
            string carried = flow is null ? "" : $", with a mean flow of {flow / Clinical.Ml:G5} ml/s";
            yield return ["expected mean pressure", $"{pressure / Clinical.MmHg:F1} mmHg at {node}{carried}"];
        }
        if (plan.Study.IsSingleRun)
            yield break;
        foreach (Observation each in fit?.Observations.Take(ItemsShown) ?? [])
            yield return [each.IsFitted ? "fitted to" : "predicts", each.Name + (each.IsWave ? $", {each.Values.Length:N0} values" : "")];
        yield return ["members", $"{Members:N0}, {plan.Study.Design.Kind} design, {plan.Study.Parameters.Count:N0} parameters"];
        foreach (ResolvedParameter parameter in plan.Study.Parameters.Take(ItemsShown))
        {
            string others = parameter.Targets.Count > 1 ? $" and {parameter.Targets.Count - 1:N0} more" : "";
            string effect = parameter.Targets is [var first, ..]
                ? $"{(parameter.IsScale ? "scales" : "sets")} {first.Path}{others}"
                : "sets nothing";
            yield return [$"  {parameter.Name}", parameter.IsDerived ? $"is derived, and {effect}" : effect];
        }
    }

    /// <summary><paramref name="said"/> holds the notes and warnings.</summary>
    public JsonObject ToJson(Shell said)
    {
        var facts = new JsonObject
        {
            ["name"] = model.Name,
            ["vessels"] = model.Vessels.Count,
            ["cells"] = problem.Mesh.CellCount,
            ["samples"] = problem.StoredSamples,
            ["method"] = plan.SolvedBy,
            ["precision"] = Precision,
            ["regime"] = problem.Regime.ToString().ToLowerInvariant(),
            ["period"] = problem.Regime == Regime.Periodic ? member.Span.Value : null,
            ["duration"] = problem.Regime == Regime.Transient ? member.Span.Value : null,
            ["steps"] = Steps?.Count,
            ["limiting_vessel"] = Steps?.Vessel,
            ["blood_volume"] = member.BloodVolume?.Value,
            ["inlets"] = new JsonArray([
                .. Inlets.Select(inlet => new JsonObject
                {
                    ["node"] = inlet.Node,
                    ["mean_pressure"] = JsonSummary.Number(inlet.Pressure),
                    ["mean_flow"] = JsonSummary.Number(inlet.Flow ?? double.NaN),
                }),
            ]),
            ["members"] = Members,
            ["design"] = plan.Study.IsSingleRun ? null : plan.Study.Design.Kind,
            ["parameters"] = new JsonArray([.. plan.Study.Parameters.Select(Describe)]),
            ["observations"] = JsonSummary.List(fit?.Observations.Select(each => each.Name) ?? []),
            ["notes"] = JsonSummary.List(said.Notes),
            ["warnings"] = JsonSummary.List(said.Warnings),
        };
        foreach (string group in MetricColumn.OfGroup.Keys)
            facts[$"{Metric.Place(group)}s"] = JsonSummary.List(Metric.Places(group, model));
        return facts;
    }

    /// <summary>A fit's own design holds only the medians, so its ranges are taken from the priors.</summary>
    private JsonObject Describe(ResolvedParameter parameter, int index)
    {
        int free = plan.Study.Parameters.Take(index).Count(earlier => !earlier.IsDerived);
        (double low, double high) = fit is not null && !parameter.IsDerived ? fit.Priors[free].Range : plan.Study.Design.Range(index);
        return new()
        {
            ["name"] = parameter.Name,
            ["unit"] = parameter.Quantity.SiUnit,
            ["derived"] = parameter.IsDerived,
            ["scales"] = parameter.IsScale,
            ["range"] = parameter.IsDerived ? null : new JsonArray(JsonSummary.Number(low), JsonSummary.Number(high)),
        };
    }
}
