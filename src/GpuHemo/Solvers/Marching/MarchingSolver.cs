using System.Diagnostics;
using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Marching;

/// <summary>What all time-stepping methods share: the step count, and the cycles of a batch.</summary>
internal abstract class MarchingSolver(Members<DoubleLane> typical) : Solver(typical)
{
    private const int TypicalCycles = 3;

    /// <summary>Cell updates between looks at the cancellation token.</summary>
    public const double UpdatesPerCall = 2e8;

    /// <summary>From this many updates in a cycle, a batch may take so long that its time is worth a trial.</summary>
    private const double TrialUpdates = 2e8;

    /// <summary>Whether the method stays valid where blood outruns the waves.</summary>
    public virtual bool CapturesShocks => false;

    /// <summary>The steps for which a batch needs signals. A duration takes one more, which records its last sample.</summary>
    public static int SignalSteps(int steps) => steps + 1;

    public abstract StepLimit<T> StepLimit<T>(Members<T> members)
        where T : unmanaged, IHostLane<T>;

    /// <summary>Fills the tables of a batch from its lanes of members, of which only the last may be partly filled.</summary>
    public abstract IBatch<T> Start<T>(Members<T>[] groups, int steps, Backend backend)
        where T : unmanaged, IHostLane<T>;

    /// <summary>The steps of a cycle or a duration, before they are rounded.</summary>
    public T LeastSteps<T>(Members<T> members)
        where T : unmanaged, IHostLane<T> => members.Span / (Problem.Case.Solver.TimeStep is { } step ? step : StepLimit(members).Step);

    public override T Steps<T>(Members<T> members)
    {
        T steps = LeastSteps(members);
        for (int m = 0; m < HostLane.Count<T>(); m++)
        {
            try
            {
                HostLane.Element(ref steps, m) = members.Faults.HasFailed(m) ? 0 : RoundSteps(steps.Of(m));
            }
            catch (CaseException fault)
            {
                members.Faults.Fail(m, fault);
            }
        }
        return steps;
    }

    public override int RoundSteps(double least)
    {
        double between = least / Problem.Intervals,
            grain = Grain(between),
            steps = Math.Max(1, grain * Math.Ceiling(between / grain - 1e-6)) * Problem.Intervals;
        if (!(steps <= Limits.Steps))
        {
            throw new CaseException(
                "solver",
                $"it would take {(double.IsFinite(steps) ? $"{steps:G3}" : "countless")} steps, and the limit is {Limits.Steps:N0}. "
                    + "Check the units of the inflow and the walls. If they are right, use the method staggered-implicit, larger cells or a shorter duration."
            );
        }
        return (int)Math.Round(steps);
    }

    public override double Cost(Backend backend) =>
        SecondsPerUpdate(backend) * Problem.Updates * Steps() * (Problem.Regime == Regime.Periodic ? TypicalCycles : 1);

    public override double? Trial(Backend backend)
    {
        int steps = Steps();
        if ((double)Problem.Mesh.PointCount * steps < TrialUpdates || backend.Device is not null)
            return null;
        using IBatch batch = Start([Typical], steps, backend);
        // The first steps compile the kernels. Each further stretch is twice as long, until one can be timed.
        batch.Advance(0, 2);
        for (int from = 2, count = 2; ; from += count, count *= 2)
        {
            int to = Math.Min(from + count, steps);
            long start = Stopwatch.GetTimestamp();
            batch.Advance(from, to);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            if (seconds > 0.1 || to == steps)
                return seconds / Math.Max(1, to - from) * steps * (Problem.Regime == Regime.Periodic ? TypicalCycles : 1);
        }
    }

    public override void Run(ReadOnlySpan<Job> jobs, int steps, Worker worker)
    {
        // Long runs of a small network are mostly their tables of signals.
        long signalBytes = (long)SignalSteps(steps) * (1 + Typical.Drivers.Count()) * worker.Backend.ElementSize;
        int size = Math.Min(
            BatchSize(worker.Backend) * BatchesTogether(worker.Backend),
            worker.Backend.Capacity(2 * signalBytes) ?? int.MaxValue
        );
        for (int first = 0; first < jobs.Length; first += size)
        {
            worker.Workspace.Release();
            ReadOnlySpan<Job> batch = jobs.Slice(first, Math.Min(size, jobs.Length - first));
            if (UsesVectors(worker.Backend))
                RunBatch<VectorLane<double>>(batch, steps, worker);
            else
                RunBatch<DoubleLane>(batch, steps, worker);
        }
    }

    /// <summary>Binds the jobs of one batch, a lane at a time.</summary>
    public Members<T>[] BindAll<T>(ReadOnlySpan<Job> jobs, Workspace workspace)
        where T : unmanaged, IHostLane<T>
    {
        int width = HostLane.Count<T>();
        var groups = new Members<T>[(jobs.Length + width - 1) / width];
        for (int g = 0; g < groups.Length; g++)
            groups[g] = Bind<T>(jobs.Slice(g * width, Math.Min(width, jobs.Length - g * width)), workspace);
        return groups;
    }

    /// <summary>Where each member stands after a cycle and its shift.</summary>
    public PeriodicStart<T>[] TakeOneCycle<T>(Members<T>[] groups, int steps, Worker worker)
        where T : unmanaged, IHostLane<T>
    {
        using IBatch<T> batch = Start(groups, steps, worker.Backend);
        List<GroupRun<T>> runs = Begin(groups, batch);
        Cycle(batch, runs, steps, worker);
        return [.. runs.Select(run => run.NextStart())];
    }

    /// <summary>Takes the snapshots that are due, and steps on to the next one or by a leap. Returns the sample reached.</summary>
    public int Advance<T>(IBatch batch, List<GroupRun<T>> runs, int sample, int leap, int steps, CancellationToken cancel)
        where T : unmanaged, IHostLane<T>
    {
        cancel.ThrowIfCancellationRequested();
        int next = Math.Min(sample + leap, Problem.Samples);
        foreach (GroupRun<T> run in runs)
            next = Math.Min(next, run.Pass(sample));
        int StepOf(long at) => (int)Math.Min((at * steps + Problem.Intervals - 1) / Problem.Intervals, SignalSteps(steps));
        batch.Advance(StepOf(sample), StepOf(next));
        return next;
    }

    protected abstract double SecondsPerUpdate(Backend backend);

    /// <summary>For each lane of members, a start nearer to the periodic state than its own, if the method can find one cheaply.</summary>
    protected virtual PeriodicStart<T>[]? FindStarts<T>(ReadOnlySpan<Job> jobs, int steps, Worker worker)
        where T : unmanaged, IHostLane<T> => null;

    /// <summary>The steps between samples, of which there must be at least <paramref name="least"/>, are a multiple of this.</summary>
    protected virtual double Grain(double least) => 1;

    private static List<GroupRun<T>> Begin<T>(Members<T>[] groups, IBatch<T> batch)
        where T : unmanaged, IHostLane<T>
    {
        var state = new NetworkState<T>(groups[0]);
        return [.. groups.Select((members, g) => new GroupRun<T>(members, batch, g, state))];
    }

    /// <summary>Each member's result is taken at the cycle where it converged, however long its companions go on.</summary>
    private void RunBatch<T>(ReadOnlySpan<Job> jobs, int steps, Worker worker)
        where T : unmanaged, IHostLane<T>
    {
        Members<T>[] groups = BindAll<T>(jobs, worker.Workspace);
        if (FindStarts<T>(jobs, steps, worker) is { } starts)
            groups = [.. groups.Zip(starts, (members, start) => members.StartingFrom(start))];
        using IBatch<T> batch = Start(groups, steps, worker.Backend);
        T[] waves = worker.Workspace.Take<T>(Wave.Length(Problem));
        for (List<GroupRun<T>> runs = Begin(groups, batch); runs.Count > 0; runs.RemoveAll(run => run.IsFinished))
        {
            Cycle(batch, runs, steps, worker);
            foreach (GroupRun<T> run in runs)
            {
                MemberResult?[] results = run.EndCycle(CapturesShocks);
                ReadOnlySpan<Job> own = jobs.Slice(run.Group * HostLane.Count<T>(), results.Length);
                for (int m = 0; m < results.Length; m++)
                {
                    if (results[m]?.Status != MemberStatus.Failed)
                        continue;
                    results[m] = null;
                    new Retry(this, own[m], worker).Run(Bind<DoubleLane>([own[m]], Workspace.Heap), steps);
                }
                if (Array.TrueForAll(results, result => result is null))
                    continue;
                batch.ReadWaves(run.Group, waves);
                worker.Sink.Store(run.Members, waves, own, results);
            }
        }
    }

    private void Cycle<T>(IBatch batch, List<GroupRun<T>> runs, int steps, Worker worker)
        where T : unmanaged, IHostLane<T>
    {
        int leap = (int)Math.Clamp(UpdatesPerCall / Problem.Updates * Problem.Intervals / steps, 1, Problem.Intervals);
        for (int sample = 0; sample < Problem.Samples;)
            sample = Advance(batch, runs, sample, leap, steps, worker.Cancel);
        worker.Backend.Timings.CountUpdates(runs.Sum(run => (long)run.Members.Count) * Problem.Mesh.CellCount * steps);
    }
}

/// <summary>A method whose step runs on vector lanes and on devices.</summary>
internal abstract class KernelSolver(Members<DoubleLane> typical) : MarchingSolver(typical)
{
    /// <summary>From this many vessels on, the stages take one member at a time, and the default method fills its lanes with vessels.</summary>
    public const int LargeNetwork = 1000;

    /// <summary>About as many numbers as a member has in a batch.</summary>
    protected long MemberValues => 20L * Problem.Updates + 5L * Problem.Mesh.Stations.Count + Wave.Length(Problem) + 4096;

    /// <summary>A lane's worth of members on the CPU; on a device, as many as its memory holds.</summary>
    public override int BatchSize(Backend backend) => backend.Capacity(MemberValues * backend.ElementSize) ?? backend.Width;

    public override bool UsesVectors(Backend backend) =>
        Problem.Slots.Parameters.Count > 0 && Problem.Mesh.VesselCount < LargeNetwork && backend.Vectors != VectorWidth.Scalar;
}

/// <summary>A method that steps one member at a time on the host.</summary>
internal abstract class HostSolver(Members<DoubleLane> typical) : MarchingSolver(typical)
{
    public override IBatch<T> Start<T>(Members<T>[] groups, int steps, Backend backend) =>
        (IBatch<T>)Start((Members<DoubleLane>)(object)groups.Single(), steps);

    protected abstract HostBatch Start(Members<DoubleLane> member, int steps);
}
