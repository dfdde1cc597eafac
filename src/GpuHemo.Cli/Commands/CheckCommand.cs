using GpuHemo.Cli.Terminal;
using GpuHemo.Compilation;
using GpuHemo.Fitting;
using GpuHemo.IO.Cases;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;
using GpuHemo.Studies;

namespace GpuHemo.Cli.Commands;

internal sealed class CheckCommand(Shell shell)
    : InputVerb("check", "Validate a case, a study or a fit, and say what a run would do.", "check case.yaml")
{
    private const int ItemsShown = 20;

    protected override int Execute(ParseResult parsed)
    {
        Input input = Load(parsed);
        shell.Review(input);
        shell.Output.WriteLine(TextTable.Format(Facts(input.Plan, input.Fit), textColumns: 2));
        return ExitStatus.Done;
    }

    private static IEnumerable<string[]> Facts(RunPlan plan, Fit? fit)
    {
        (Case model, Problem problem, Members<DoubleLane> member) = (plan.Study.Case, plan.Problem, plan.Typical);
        int inlets = model.Boundaries.Count(boundary => boundary.IsInlet);
        yield return ["case", model.Name];
        yield return ["vessels", $"{model.Vessels.Count:N0}, {model.Vessels.Sum(vessel => vessel.Length):G6} m in all"];
        yield return ["inlets, outlets", $"{inlets:N0}, {model.Boundaries.Count - inlets:N0}"];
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
        yield return ["method", $"{plan.SolvedBy}, {plan.Precision.ToString().ToLowerInvariant()} precision"];
        yield return problem.Regime == Regime.Steady
            ? ["regime", "steady"]
            : [problem.Regime == Regime.Periodic ? "period" : "duration", $"{member.Span.Value:G6} s"];
        if (plan.Solver is MarchingSolver marching)
        {
            int steps = marching.Steps(),
                limiting = (int)marching.StepLimit(member).Vessel.Value;
            yield return
            [
                "time step",
                $"{1000 * member.Span.Value / steps:G3} ms, {steps:N0} steps"
                    + (limiting < 0 ? "" : $"; limited by {model.Vessels[limiting].Name}"),
            ];
        }
        foreach (
            (int b, Boundary inlet) in model
                .Boundaries.Index()
                .Take(Math.Min(inlets, ItemsShown))
                .Where(_ => problem.Regime != Regime.Transient)
        )
        {
            int node = problem.Mesh.BoundaryNodes[b];
            yield return
            [
                "expected mean pressure",
                $"{member.Lumped.Mean.Nodes[node].Value / Clinical.MmHg:F1} mmHg at {inlet.Node}"
                    + (
                        problem.Mesh.Nodes[node] is { IsInCircuit: false, Ends: [var end] }
                            ? $", with a mean flow of {-end.Sign * member.Lumped.MeanFlow(end.Vessel).Value / Clinical.Ml:G5} ml/s"
                            : ""
                    ),
            ];
        }
        if (plan.Study.IsSingleRun)
            yield break;
        foreach (Observation each in fit?.Observations.Take(ItemsShown) ?? [])
            yield return [each.IsFitted ? "fitted to" : "predicts", each.Name + (each.IsWave ? $", {each.Values.Length:N0} values" : "")];
        yield return
        [
            "members",
            $"{fit?.Posterior ?? plan.Study.Design.Members:N0}, {plan.Study.Design.Kind} design, {plan.Study.Parameters.Count:N0} parameters",
        ];
        foreach (ResolvedParameter parameter in plan.Study.Parameters.Take(ItemsShown))
        {
            string others = parameter.Targets.Count > 1 ? $" and {parameter.Targets.Count - 1:N0} more" : "";
            string effect = parameter.Targets is [var first, ..]
                ? $"{(parameter.IsScale ? "scales" : "sets")} {first.Path}{others}"
                : "sets nothing";
            yield return [$"  {parameter.Name}", parameter.IsDerived ? $"is derived, and {effect}" : effect];
        }
    }
}
