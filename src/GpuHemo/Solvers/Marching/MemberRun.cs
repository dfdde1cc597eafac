using GpuHemo.Compilation;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Marching;

/// <summary>One member on its way through a batch: its cycles, its snapshots, and its approach to the periodic state.</summary>
internal sealed class MemberRun
{
    private readonly Member member;
    private readonly IBatch batch;
    private readonly NetworkState state;
    private readonly PeriodicConvergence? settling;
    private readonly SnapshotRecorder snapshots;
    private readonly int[] stops;
    private int cycles;

    /// <summary>The state is scratch space, which the members of a batch share.</summary>
    public MemberRun(Member member, IBatch batch, int lane, NetworkState state)
    {
        (this.member, this.batch, Lane, this.state) = (member, batch, lane, state);
        snapshots = new SnapshotRecorder(member);
        stops = [.. snapshots.Samples.Append(int.MaxValue).Distinct().Order()];
        if (member.Problem.Regime != Regime.Periodic)
            return;
        settling = new PeriodicConvergence(member);
        batch.Read(lane, state);
        settling.Begin(state, null);
    }

    public int Lane { get; }
    public bool IsFinished { get; private set; }

    /// <summary>The state in which the next cycle would start. It changes if one is run.</summary>
    public PeriodicStart? NextStart => settling?.Start;

    /// <summary>Takes the snapshots that are due at a sample, and returns the sample of the next.</summary>
    public int Pass(int sample)
    {
        int stop = Array.BinarySearch(stops, sample);
        if (stop < 0)
            return stops[~stop];
        batch.Read(Lane, state);
        snapshots.Take(sample, state);
        return stops[stop + 1];
    }

    /// <summary>The member's result if it is finished; else it is moved towards the periodic state.</summary>
    public MemberResult? EndCycle(bool capturesShocks)
    {
        (cycles, IsFinished) = (cycles + 1, true);
        batch.Read(Lane, state);
        if (Diagnosis.IsBroken(member, state, capturesShocks))
            return MemberResult.Failure("the solution blew up.", cycles, member.Span);
        SolverSettings settings = member.Case.Solver;
        (double distance, LumpedState? shift) = settling?.Measure(state) ?? (0, null);
        if (distance > settings.Tolerance && cycles < settings.MaxCycles)
        {
            if (shift is not null)
                batch.Shift(Lane, shift);
            settling!.Begin(state, shift);
            IsFinished = false;
            return null;
        }
        var result = new MemberResult(MemberStatus.Converged, cycles, member.Span)
        {
            Waves = ProbeWaves.From(batch.Waves(Lane), member),
            Snapshots = snapshots.Values,
            Distance = distance,
        };
        if (Diagnosis.ChokedProbe(member, result) is { } choked)
            return MemberResult.Failure(choked, cycles, member.Span);
        return distance <= settings.Tolerance
            ? result
            : result with
            {
                Status = MemberStatus.NotConverged,
                Message =
                    $"after {cycles} cycles it was about {distance / Clinical.MmHg:G3} mmHg from the periodic state. "
                    + (
                        distance < 10 * Clinical.MmHg
                            ? "Raise solver.max_cycles."
                            : "If a higher solver.max_cycles does not help, it is unstable: try the method muscl."
                    ),
            };
    }
}
