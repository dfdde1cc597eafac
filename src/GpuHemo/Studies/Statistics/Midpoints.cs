using GpuHemo.Compilation;
using GpuHemo.Evaluation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Studies.Statistics;

/// <summary>
/// The metrics in the middle of every vessel, by which a report colours the network. Recording there would slow every member, so a few
/// members are solved again with a probe in each vessel, and only their medians are kept.
/// </summary>
internal static class Midpoints
{
    public const string Group = "midpoints";

    /// <summary>The widest vessels that are measured, and that a report draws.</summary>
    public const int MostVessels = 1500;

    /// <summary>One member in so many is solved again, between a least and a most.</summary>
    private const int Share = 100,
        LeastMembers = 24,
        MostMembers = 128;

    /// <summary>Updates of points in a cycle that take a kernel about a third of a second. A host method gets a thirtieth of them.</summary>
    private const double CheapUpdates = 1e8;

    /// <summary>Some of so many members, by the golden ratio, so that they fall in step with no parameter of a grid.</summary>
    public static int[] Spread(int members, int count) =>
        count >= members
            ? [.. Enumerable.Range(0, members)]
            : [.. Enumerable.Range(0, count).Select(k => (int)((0.5 + k * 0.6180339887498949) % 1 * members)).Distinct().Order()];

    /// <summary>None if every vessel has a probe, if the case declines, or if it does not ask and they would add much to the run's time.</summary>
    public static Analysis[] Plan(RunPlan run, int threads, CancellationToken cancel)
    {
        (Case model, int all) = (run.Problem.Case, run.Study.Design.Members);
        int[] members = Spread(all, Math.Clamp(all / Share, LeastMembers, MostMembers));
        double updates = (double)members.Length * run.Problem.Updates * run.Solver.Steps() * (run.UsesKernels ? 1 : 30);
        bool unprobed = model.Probes.DistinctBy(probe => probe.Vessel).Count() < model.Vessels.Count;
        if (model.Vessels.Count == 0 || !(model.Midpoints ?? (unprobed && (10 * members.Length <= all || updates <= CheapUpdates))))
            return [];
        int room = (int)Math.Clamp(Limits.MemberValues / (30.0 * run.Problem.Samples), 1, MostVessels);
        string[] names =
        [
            .. model.Vessels.Index().OrderByDescending(v => v.Item.Radius.Max).Take(room).OrderBy(v => v.Index).Select(v => v.Item.Name),
        ];
        Dataset[] metrics =
        [
            .. ProbeMetrics.Names.Select(metric => new Dataset($"{Group}/{metric.Name}", metric.Quantity.SiUnit, [names.Length])),
        ];
        void Fill()
        {
            Case probed = model with
            {
                Probes = [.. names.Select(name => new Probe(name, name))],
                Pairs = [],
                Snapshots = [],
                Outputs = new(),
                // With its method named, a member that turns supercritical is left out, and not solved again at many times the cost.
                Solver = all > 1 ? model.Solver with { Method = run.Method.Name } : model.Solver,
            };
            var plan = new EvaluationPlan(
                Members.Of(new Problem(probed, run.Problem.Slots, run.Problem.Mesh.Resolution)),
                keepsWaves: false,
                run.Method
            );
            using var evaluator = new Evaluator(plan, new() { Device = "cpu", Threads = threads });
            ResultRows rows = evaluator.Evaluate([.. members.Select(run.Study.Design.Values)], cancel);
            double[] summary = new double[ColumnSummary.Names.Length];
            foreach ((Dataset into, (string name, _)) in metrics.Zip(ProbeMetrics.Names))
            {
                int first = plan.Layout[$"{Metric.Probes}/{name}"].Offset;
                for (int v = 0; v < names.Length; v++)
                {
                    ColumnSummary.Compute([.. Enumerable.Range(0, rows.Count).Select(m => rows.Row(m)[first + v])], summary);
                    into.Values[v] = summary[Array.IndexOf(ColumnSummary.Names, "p50")];
                }
            }
        }
        var chosen = new Dataset($"{Group}/members", "1", [members.Length])
        {
            Values = [.. members.Select(m => (double)m)],
            IsCount = true,
        };
        return [new([Dataset.Of($"{Group}/name", names), chosen, .. metrics], Fill)];
    }
}
