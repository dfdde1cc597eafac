using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Solvers;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation;

/// <summary>
/// Gives muscl the members whose blood has outrun its waves. The default method is centred, and cannot follow that. They are solved on
/// the CPU, and their rows have the same layout as the others'.
/// </summary>
internal sealed class SupercriticalRerun
{
    private readonly Lazy<EvaluationPlan?> plan;

    private SupercriticalRerun(EvaluationPlan first) => plan = new(() => Prepare(first));

    /// <summary>Null if the user has chosen the method or its step, or muscl lacks a feature of the case.</summary>
    public static SupercriticalRerun? For(EvaluationPlan plan) =>
        plan.Problem is { Regime: not Regime.Steady, Case.Solver: { Method: null, TimeStep: null } }
        && plan.Method == Methods.Default
        && (plan.Problem.Features & ~Methods.ShockCapturing.Features) == 0
            ? new(plan)
            : null;

    /// <summary>Lets <paramref name="solve"/> finish the jobs, but first reruns those that it fails for this reason.</summary>
    public void Around(Job[] jobs, Worker worker, Action<Job[]> solve)
    {
        List<(Job Job, MemberResult Failure)> held = [];
        solve(Array.ConvertAll(jobs, job => new Job(job.Parameters, job.Row, result =>
            {
                if (result.Status == MemberStatus.Failed && result.Message!.Contains(Diagnosis.Supercritical, StringComparison.Ordinal))
                    held.Add((job, result));
                else
                    job.Finish(result);
            })));
        if (held.Count == 0)
            return;
        foreach (var alike in held.GroupBy(member => Steps(member.Job)))
        {
            if (alike.Key == 0)
            {
                foreach ((Job job, MemberResult failure) in alike)
                    job.Finish(failure);
                continue;
            }
            Worker onHost = worker with { Backend = worker.Backend with { Device = null }, Halvings = 1, Sink = plan.Value!.Layout };
            plan.Value.Solver.Run([.. alike.Select(member => Again(member.Job, member.Failure))], alike.Key, onHost);
        }
    }

    /// <summary>If muscl fails too, the first cause is the better one to give.</summary>
    private static Job Again(Job job, MemberResult failure) => new(job.Parameters, job.Row, result =>
        {
            if (result.Status == MemberStatus.Failed)
            {
                ResultLayout.Fail(job, failure with { Message = $"{failure.Message} A rerun with muscl failed too." });
                return;
            }
            ResultLayout.MarkRerun(job);
            job.Finish(result);
        });

    /// <summary>
    /// Only cells that are not integrated can hold a shock, so a taper takes the wall at its points. The cells that the default method has
    /// lengthened are halved, except where a snapshot fixes their number.
    /// </summary>
    private static EvaluationPlan? Prepare(EvaluationPlan first)
    {
        (Problem problem, Case model) = (first.Problem, first.Problem.Case);
        bool Lengthened(int v) =>
            problem.Regime == Regime.Periodic
            && model.Solver.CellSize is null
            && model.Vessels[v] is { Cells: null, HasTable: false }
            && !problem.SnapshotVessels.Contains(v);
        try
        {
            Resolution finer = problem.Mesh.Resolution.WithCells((cells, v) => Lengthened(v) ? 2 * cells : cells);
            finer = finer with
            {
                Integrated =
                [
                    .. model.Vessels.Select(
                        (vessel, v) => vessel.HasTable && Methods.ShockCapturing.Integrates(model, vessel, finer.Cells[v], usually: true)
                    ),
                ],
            };
            var again = new Problem(model, problem.Slots, finer, problem.Stride == 1 ? problem.Intervals : null);
            return new(Members.Of(again), first.Layout.KeepsWaves, Methods.ShockCapturing);
        }
        catch (CaseException)
        {
            // It would pass the limit of the cells or of the steps.
            return null;
        }
    }

    /// <summary>0 if the member cannot be rerun.</summary>
    private int Steps(Job job)
    {
        try
        {
            return plan.Value?.Solver is { } solver ? (int)solver.Steps(solver.Bind<DoubleLane>([job], Workspace.Heap)).Value : 0;
        }
        catch (CaseException)
        {
            return 0;
        }
    }
}
