using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Marching;

/// <summary>Runs a member that has broken down again, alone and on the CPU, and finishes its job with a result or with the cause.</summary>
internal sealed class Retry(MarchingSolver solver, Job job, Worker worker)
{
    /// <summary>
    /// The step comes from an estimate of the pressure, so a shorter one may cure a breakdown. A step that the user fixed stays.
    /// Where waves are far from linear, the start may be what overshoots, so each step is also tried from the mean state.
    /// </summary>
    public void Run(Members<DoubleLane> member, int steps)
    {
        bool free = member.Case.Solver.TimeStep is null && ((long)steps << worker.Halvings) <= Limits.Steps,
            forgetsItsStart = member.Problem.Regime == Regime.Periodic && member.Lumped.Drains > 0 && !member.Problem.HasCircuits;
        Members<DoubleLane>[] starts = forgetsItsStart ? [member.StartingFrom(HarmonicStart<DoubleLane>.Mean(member)), member] : [member];
        worker.Backend.Timings.CountRetry();
        var waves = new DoubleLane[Wave.Length(member.Problem)];
        MemberResult? result = null;
        foreach (int count in free ? Enumerable.Range(1, worker.Halvings).Select(halvings => steps << halvings) : [steps])
        {
            foreach (Members<DoubleLane> start in starts)
            {
                if (result is not (null or { Status: MemberStatus.Failed }))
                    break;
                // A try that shows no cause does not replace one that did.
                MemberResult next = Watch(start, count, waves);
                if (result is null || next.Message?.Contains(Diagnosis.NoCause, StringComparison.Ordinal) != true)
                    result = next;
            }
        }
        worker.Sink.Store(member, waves, [job], [result]);
    }

    /// <summary>Looks at the member after every sample, so that a breakdown can be placed.</summary>
    private MemberResult Watch(Members<DoubleLane> member, int steps, DoubleLane[] waves)
    {
        Problem problem = member.Problem;
        using IBatch<DoubleLane> batch = solver.Start([member], steps, worker.Backend with { Device = null });
        NetworkState<DoubleLane> state = new(member),
            previous = new(member);
        List<GroupRun<DoubleLane>> runs = [new(member, batch, 0, new(member))];
        batch.Read(0, previous);
        for (int cycle = 1; ; cycle++)
        {
            for (int sample = 0; sample < problem.Samples; (state, previous) = (previous, state))
            {
                sample = solver.Advance(batch, runs, sample, leap: 1, steps, worker.Cancel);
                batch.Read(0, state);
                if (Diagnosis.IsBroken(member, state, solver.CapturesShocks) == 0)
                    continue;
                string when =
                    $"at t = {sample * member.Span.Value / problem.Intervals:G4} s"
                    + (problem.Regime == Regime.Periodic ? $" of cycle {cycle}" : "");
                string cause = batch.Trouble is { } trouble
                    ? $"{when}: {trouble}"
                    : Diagnosis.Explain(member, state.IsSound() > 0 ? state : previous, state, when);
                return MemberResult.Failure(cause, cycle, member.Span);
            }
            if (runs[0].EndCycle(solver.CapturesShocks) is not [{ } result])
                continue;
            batch.ReadWaves(0, waves);
            return result;
        }
    }
}
