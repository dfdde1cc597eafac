using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Marching;

/// <summary>One lane of members on its way through a batch: its cycles, its snapshots, and its approach to the periodic state.</summary>
internal sealed class GroupRun<T>
    where T : unmanaged, IHostLane<T>
{
    private readonly IBatch<T> batch;
    private readonly NetworkState<T> state;
    private readonly PeriodicConvergence<T>? convergence;
    private readonly SnapshotRecorder<T> snapshots;
    private readonly int[] stops;
    private readonly bool[] finished;
    private int cycles;

    /// <summary>The state is scratch space, which the groups of a batch share.</summary>
    public GroupRun(Members<T> members, IBatch<T> batch, int group, NetworkState<T> state)
    {
        (Members, this.batch, Group, this.state, finished) = (members, batch, group, state, new bool[members.Count]);
        snapshots = new SnapshotRecorder<T>(members);
        stops = members.Case.Snapshots.Count == 0 ? [int.MaxValue] : [.. snapshots.Samples.Append(int.MaxValue).Distinct().Order()];
        if (members.Problem.Regime != Regime.Periodic)
            return;
        batch.Read(group, state);
        convergence = new PeriodicConvergence<T>(members, state);
    }

    public Members<T> Members { get; }
    public int Group { get; }
    public bool IsFinished => !finished.Contains(false);

    /// <summary>Takes the snapshots that are due at a sample, and returns the sample of the next.</summary>
    public int Pass(int sample)
    {
        int stop = Array.BinarySearch(stops, sample);
        if (stop < 0)
            return stops[~stop];
        batch.Read(Group, state);
        snapshots.Take(sample, state, finished);
        return stops[stop + 1];
    }

    /// <summary>The results of the members that this cycle has finished, and null for the others, which are moved towards the periodic state.</summary>
    public MemberResult?[] EndCycle(bool capturesShocks)
    {
        cycles++;
        batch.Read(Group, state);
        (T broken, T distances) = (Diagnosis.IsBroken(Members, state, capturesShocks), convergence?.Measure(state) ?? 0);
        var results = new MemberResult?[finished.Length];
        for (int m = 0; m < results.Length; m++)
        {
            if (finished[m] || (results[m] = Judge(m, broken.Of(m) > 0, distances.Of(m))) is null)
                continue;
            finished[m] = true;
            batch.Retire(Group, m);
        }
        if (!IsFinished)
        {
            batch.Shift(Group, convergence!.Shift);
            convergence.Begin(state);
        }
        return results;
    }

    /// <summary>Ends a cycle that only serves to find a start. A member that has broken down keeps the start that it had.</summary>
    public PeriodicStart<T> NextStart()
    {
        batch.Read(Group, state);
        convergence!.Measure(state);
        convergence.Begin(state);
        T unchanged = Lane.Max(Diagnosis.IsBroken(Members, state), 1 - Members.Lumped.Drains);
        if (HostLane.Any(unchanged))
            convergence.Start.Replace(unchanged, Members.Guess);
        return convergence.Start;
    }

    private MemberResult? Judge(int m, bool broken, double distance)
    {
        (SolverSettings settings, double span) = (Members.Case.Solver, Members.Span.Of(m));
        if (broken)
            return MemberResult.Failure("the solution blew up.", cycles, span);
        bool converged = distance <= settings.Tolerance;
        if (convergence is not null && (cycles < settings.LeastCycles || (!converged && cycles < settings.MaxCycles)))
            return null;
        return new MemberResult(converged ? MemberStatus.Converged : MemberStatus.NotConverged, cycles, span)
        {
            Snapshots = snapshots.Values[m],
            Distance = distance,
            Message = converged
                ? null
                : $"after {cycles} cycles it was about {distance / Clinical.MmHg:G3} mmHg from the periodic state. "
                    + (
                        distance < 10 * Clinical.MmHg
                            ? "Raise solver.max_cycles."
                            : "If a higher solver.max_cycles does not help, it is unstable: try the method muscl."
                    ),
        };
    }
}
