using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Marching;

/// <summary>One lane of members on its way through a batch: its cycles, its snapshots, and its approach to the periodic state.</summary>
internal sealed class GroupRun<T>
    where T : unmanaged, IHostLane<T>
{
    private readonly IBatchState<T> batch;
    private readonly NetworkState<T> state;
    private readonly PeriodicConvergence<T>? convergence;
    private readonly SnapshotRecorder<T> snapshots;
    private readonly int[] stops;
    private readonly bool[] finished;
    private int cycles;

    /// <summary>The state is scratch space, which the groups of a batch share.</summary>
    public GroupRun(Members<T> members, IBatchState<T> batch, int group, NetworkState<T> state)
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

    /// <summary>The numbers that it carries from one cycle to the next.</summary>
    public T[][] Memory => convergence?.Memory ?? [];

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
        (T broken, T distances) = Measure(capturesShocks);
        var results = new MemberResult?[finished.Length];
        for (int m = 0; m < results.Length; m++)
        {
            if (
                finished[m]
                || MemberResult.After(Members.Problem, cycles, Members.Span.Of(m), broken.Of(m) > 0, distances.Of(m)) is not { } result
            )
                continue;
            results[m] = result.Status == MemberStatus.Failed ? result : result with { Snapshots = snapshots.Values[m] };
            finished[m] = true;
            batch.Retire(Group, m);
        }
        if (!IsFinished)
            Shift();
        return results;
    }

    /// <summary>The flag that a member has broken down in the cycle just run, and its distance from the periodic state, in Pa.</summary>
    public (T Broken, T Distance) Measure(bool capturesShocks)
    {
        batch.Read(Group, state);
        return (Diagnosis.IsBroken(Members, state, capturesShocks), convergence?.Measure(state) ?? 0);
    }

    /// <summary>Moves the state that was last measured towards the periodic one.</summary>
    public void Shift()
    {
        batch.Shift(Group, convergence!.Shift);
        convergence.Begin(state);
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
}
