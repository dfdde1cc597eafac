using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Marching;

/// <summary>
/// What all time-stepping methods share: the step count, the cycles, snapshots, and what to do when a member breaks down.
/// </summary>
internal abstract class MarchingSolver(Problem problem) : ISolver
{
    private const int Retries = 2,
        TypicalCycles = 3;

    /// <summary>Cell updates between looks at the cancellation token.</summary>
    private const double UpdatesPerCall = 2e8;

    /// <summary>From this many updates in a cycle, a batch may take so long that its time is worth a trial.</summary>
    private const double TrialUpdates = 2e8;

    protected Problem Problem => problem;

    /// <summary>Whether the method stays valid where blood outruns the waves.</summary>
    protected virtual bool CapturesShocks => false;

    public virtual int BatchSize(Backend backend) => 1;

    /// <summary>The longest step that the method would choose for a member, and the vessel that sets it.</summary>
    public abstract (double Step, int Vessel) StepLimit(Member member);

    public abstract IBatch Start(IReadOnlyList<Member> members, int steps, Backend backend);

    public int Steps(Member member) => Steps(member.Span / (member.Case.Solver.TimeStep ?? StepLimit(member).Step));

    public int Steps(double least)
    {
        double between = least / problem.Intervals,
            grain = Grain(between),
            steps = Math.Max(1, grain * Math.Ceiling(between / grain - 1e-6)) * problem.Intervals;
        if (!(steps <= Limits.Steps))
        {
            throw new CaseException(
                "solver",
                $"it would take {(double.IsFinite(steps) ? $"{steps:G3}" : "countless")} steps, and the limit is {Limits.Steps:N0}. "
                    + "Check the units of the inflow and the walls. If they are right, use the method staggered-implicit, larger cells or a shorter duration."
            );
        }
        return (int)steps;
    }

    public double Cost(Member member, Backend backend) =>
        SecondsPerUpdate(backend) * problem.Mesh.PointCount * Steps(member) * (problem.Regime == Regime.Periodic ? TypicalCycles : 1);

    public double? Trial(Member member, Backend backend)
    {
        int steps = Steps(member);
        if ((double)problem.Mesh.PointCount * steps < TrialUpdates || backend.Device is not null)
            return null;
        using IBatch batch = Start([member], steps, backend);
        // The first steps compile the kernels. Each further stretch is twice as long, until one can be timed.
        batch.Advance(0, 2);
        for (int from = 2, count = 2; ; from += count, count *= 2)
        {
            int to = Math.Min(from + count, steps);
            long start = System.Diagnostics.Stopwatch.GetTimestamp();
            batch.Advance(from, to);
            double seconds = System.Diagnostics.Stopwatch.GetElapsedTime(start).TotalSeconds;
            if (seconds > 0.1 || to == steps)
                return seconds / Math.Max(1, to - from) * steps * (problem.Regime == Regime.Periodic ? TypicalCycles : 1);
        }
    }

    /// <summary>Cycle by cycle. Where the batch allows it, a member that has finished hands its lane to the next job.</summary>
    public void Run(IReadOnlyList<Job> jobs, int steps, Backend backend, CancellationToken cancel)
    {
        // Long runs of a small network are mostly their tables of signals.
        long signalBytes = (long)SignalSteps(steps) * (1 + problem.Case.Drivers.Count()) * backend.ElementSize;
        int size = Math.Min(BatchSize(backend), backend.Device?.Capacity(2 * signalBytes) ?? int.MaxValue);
        // A batch at a time is warmed up, side by side, as the lanes call for it.
        using IEnumerator<Job> feed = jobs.Chunk(size)
            .SelectMany(chunk =>
                chunk.Zip(WarmUp([.. chunk.Select(job => job.Member)], steps, backend, cancel), (job, warm) => job with { Member = warm })
            )
            .GetEnumerator();
        while (Take(feed, size) is [_, ..] lanes)
        {
            using IBatch batch = Start([.. lanes.Select(job => job.Member)], steps, backend);
            NetworkState state = NetworkState.For(lanes[0].Member);
            List<MemberRun> runs = [.. lanes.Select((job, lane) => new MemberRun(job.Member, batch, lane, state))];
            for (; runs.Count > 0; runs.RemoveAll(run => run.IsFinished))
            {
                Cycle(batch, runs, steps, backend, cancel);
                for (int r = 0; r < runs.Count; r++)
                {
                    int lane = runs[r].Lane;
                    if (runs[r].EndCycle(CapturesShocks) is not { } result)
                        continue;
                    if (result.Status == MemberStatus.Failed)
                        result = Retry(lanes[lane].Member, result, steps, backend, cancel);
                    lanes[lane].Finish(result);
                    if (batch is not IRefillable { CanRefill: true } open || !feed.MoveNext())
                        continue;
                    open.Refill(lane, (lanes[lane] = feed.Current).Member);
                    runs[r] = new MemberRun(lanes[lane].Member, batch, lane, state);
                }
            }
        }
    }

    /// <summary>Where each member stands after a cycle and its shift; null if it broke down.</summary>
    public PeriodicStart?[] TakeOneCycle(IReadOnlyList<Member> members, int steps, Backend backend, CancellationToken cancel)
    {
        using IBatch batch = Start(members, steps, backend);
        NetworkState state = NetworkState.For(members[0]);
        List<MemberRun> runs = [.. members.Select((member, lane) => new MemberRun(member, batch, lane, state))];
        Cycle(batch, runs, steps, backend, cancel);
        return [.. runs.Select(run => run.EndCycle(CapturesShocks) is null ? run.NextStart : null)];
    }

    protected abstract double SecondsPerUpdate(Backend backend);

    /// <summary>The same members, perhaps with starts nearer to their periodic states.</summary>
    protected virtual IReadOnlyList<Member> WarmUp(IReadOnlyList<Member> members, int steps, Backend backend, CancellationToken cancel) =>
        members;

    /// <summary>The steps between samples, of which there must be at least <paramref name="least"/>, are a multiple of this.</summary>
    protected virtual double Grain(double least) => 1;

    /// <summary>A lane's worth of members on the CPU; on a device, as many as its memory holds.</summary>
    protected int KernelBatchSize(Backend backend)
    {
        long values =
            20L * problem.Mesh.PointCount + 5L * problem.Mesh.Stations.Count + 3L * problem.Samples * problem.Gauges.All.Count + 4096;
        return backend.Device?.Capacity(values * backend.ElementSize) ?? backend.Width;
    }

    /// <summary>The steps for which a batch needs signals. A duration takes one more, which records its last sample.</summary>
    protected static int SignalSteps(int steps) => steps + 1;

    private static List<Job> Take(IEnumerator<Job> feed, int most)
    {
        List<Job> taken = [];
        while (taken.Count < most && feed.MoveNext())
            taken.Add(feed.Current);
        return taken;
    }

    private void Cycle(IBatch batch, List<MemberRun> runs, int steps, Backend backend, CancellationToken cancel)
    {
        int leap = (int)Math.Clamp(UpdatesPerCall / problem.Mesh.PointCount * problem.Intervals / steps, 1, problem.Intervals);
        for (int sample = 0; sample < problem.Samples; )
            sample = Advance(batch, runs, sample, leap, steps, cancel);
        backend.Timings.CountUpdates((long)runs.Count * problem.Mesh.CellCount * steps);
    }

    /// <summary>Takes the snapshots that are due, and steps on to the next one or by a leap. Returns the sample reached.</summary>
    private int Advance(IBatch batch, List<MemberRun> runs, int sample, int leap, int steps, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        int next = Math.Min(sample + leap, problem.Samples);
        foreach (MemberRun run in runs)
            next = Math.Min(next, run.Pass(sample));
        int StepOf(long at) => (int)Math.Min((at * steps + problem.Intervals - 1) / problem.Intervals, SignalSteps(steps));
        batch.Advance(StepOf(sample), StepOf(next));
        return next;
    }

    /// <summary>
    /// The step comes from an estimate of the pressure, so a shorter one may cure a breakdown. A step that the user fixed stays.
    /// Where waves are far from linear, the start may be what overshoots, so each step is also tried from the mean state.
    /// </summary>
    private MemberResult Retry(Member member, MemberResult result, int steps, Backend backend, CancellationToken cancel)
    {
        bool free = member.Case.Solver.TimeStep is null && ((long)steps << Retries) <= Limits.Steps;
        Member[] starts = member.ForgetsItsStart ? [member.StartingFrom(HarmonicStart.Mean(member)), member] : [member];
        foreach (int count in free ? Enumerable.Range(1, Retries).Select(halvings => steps << halvings) : [steps])
        {
            foreach (Member start in starts)
            {
                result = Watch(start, count, backend with { Device = null }, cancel);
                if (result.Status != MemberStatus.Failed)
                    return result;
            }
        }
        return result;
    }

    /// <summary>Runs one member and looks at it after every sample, so that a breakdown can be placed.</summary>
    private MemberResult Watch(Member member, int steps, Backend backend, CancellationToken cancel)
    {
        using IBatch batch = Start([member], steps, backend);
        NetworkState state = NetworkState.For(member),
            previous = NetworkState.For(member);
        List<MemberRun> runs = [new(member, batch, 0, NetworkState.For(member))];
        batch.Read(0, previous);
        for (int cycle = 1; ; cycle++)
        {
            for (int sample = 0; sample < problem.Samples; (state, previous) = (previous, state))
            {
                sample = Advance(batch, runs, sample, leap: 1, steps, cancel);
                batch.Read(0, state);
                if (!Diagnosis.IsBroken(member, state, CapturesShocks))
                    continue;
                string when =
                    $"at t = {sample * member.Span / problem.Intervals:G4} s"
                    + (problem.Regime == Regime.Periodic ? $" of cycle {cycle}" : "");
                string cause = batch.Trouble is { } trouble
                    ? $"{when}: {trouble}"
                    : Diagnosis.Explain(member, state.IsSound() ? state : previous, state, when);
                return MemberResult.Failure(cause, cycle, member.Span);
            }
            if (runs[0].EndCycle(CapturesShocks) is { } result)
                return result;
        }
    }
}
