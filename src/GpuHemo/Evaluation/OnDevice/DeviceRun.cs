using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Metrics;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Model;
using GpuHemo.Solvers;
using GpuHemo.Solvers.Marching;
using GpuHemo.Solvers.Staggered;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation.OnDevice;

/// <summary>
/// Solves whole members on a worker's device. Their parameters go up, and their results come down. In between, the host only reads each
/// cycle's verdicts and says which members go on.
/// </summary>
internal abstract class DeviceRun
{
    /// <summary>The most memory that the meters of one launch work in.</summary>
    protected const long ScratchBytes = 64 << 20;

    public static DeviceRun For(MemberTape tape, ResultLayout layout, Worker worker) =>
        worker.Backend.Precision == Precision.Single
            ? new DeviceRun<SingleLane>(tape, layout, worker)
            : new DeviceRun<DoubleLane>(tape, layout, worker);

    /// <summary>The members of a batch that takes so many steps.</summary>
    public static int BatchSize(MemberTape tape, ResultLayout layout, Backend backend, int steps)
    {
        MemberSizes sizes = Sizes(tape, layout, steps);
        long bytes = ((long)sizes.Tables + sizes.Waves) * backend.ElementSize + (long)tape.Solving.Registers * sizeof(double);
        return backend.Device!.Capacity(bytes, backend.Workers, hasTwin: false);
    }

    /// <summary>The least steps of each member, or NaN for one with a fault.</summary>
    public abstract double[] CountSteps(Job[] jobs);

    /// <summary>Finishes every job. All take the same steps.</summary>
    public abstract void Solve(ReadOnlySpan<Job> jobs, int steps);

    /// <summary>The coarse tables are done with before the others are filled, so they share their place.</summary>
    protected static MemberSizes Sizes(MemberTape tape, ResultLayout layout, int steps) =>
        new(
            Math.Max(
                tape.Fine.LayoutFor(steps).MemberLength,
                tape.Coarse?.LayoutFor(tape.Solver.CoarseStart!.Steps(steps)).MemberLength ?? 0
            ),
            layout.KeepsWaves ? Wave.Count * tape.Problem.Probes.Length * tape.Problem.StoredSamples : 0,
            tape.ResultsEnd
        );
}

internal sealed class DeviceRun<T>(MemberTape tape, ResultLayout layout, Worker worker) : DeviceRun
    where T : unmanaged, IScalarLane<T>
{
    private readonly Problem problem = tape.Problem;

    public override double[] CountSteps(Job[] jobs)
    {
        using var memory = new MemberMemory<T>(worker.Backend, tape.Counting, jobs, new(Tables: 1, Waves: 0, tape.LeastSteps + 1));
        memory.Run(segment: 0);
        memory.Fetch(tape.LeastSteps, tape.LeastSteps + 1);
        return [.. Enumerable.Range(0, jobs.Length).Select(member => memory[tape.LeastSteps, member])];
    }

    public override void Solve(ReadOnlySpan<Job> jobs, int steps)
    {
        int size = BatchSize(tape, layout, worker.Backend, steps);
        for (int first = 0; first < jobs.Length; first += size)
            SolveBatch(jobs.Slice(first, Math.Min(size, jobs.Length - first)), steps);
    }

    private void SolveBatch(ReadOnlySpan<Job> jobs, int steps)
    {
        int[] links = tape.Fine.Plan.Links.Values;
        using var memory = new MemberMemory<T>(
            worker.Backend,
            tape.Solving,
            jobs,
            Sizes(tape, layout, steps),
            links,
            tape.Coarse?.Plan.Links.Values ?? []
        );
        if (tape.Coarse is { } coarse)
        {
            int few = tape.Solver.CoarseStart!.Steps(steps);
            StaggeredLayout first = Fill(memory, coarse, few, memory.Count + links.Length);
            memory.Run(tape.CoarseBeginning, first.MemberLength);
            Cycle(memory, coarse, first, few);
            memory.Run(tape.CoarseEnding, first.MemberLength);
        }
        StaggeredLayout tables = Fill(memory, tape.Fine, steps, memory.Count);
        memory.Run(tape.Beginning, tables.MemberLength);
        MemberResult[] results = Converge(memory, tables, steps);
        List<int> sound = [.. Enumerable.Range(0, memory.Count).Where(member => results[member].Status != MemberStatus.Failed)];
        if (sound.Count > 0)
            Measure(memory, tables, sound);
        double[] metrics = new double[layout.MetricCount];
        foreach (int member in sound)
            Store(memory, member, jobs[member], results[member], metrics);
        foreach (Job job in jobs)
        {
            if (job.IsFinished)
                continue;
            worker.Workspace.Release();
            new Retry(tape.Solver, job, worker).Run(tape.Solver.Bind<DoubleLane>([job], Workspace.Heap), steps);
        }
    }

    /// <summary>Returns the layout of the tables, for links that start at a given place.</summary>
    private static StaggeredLayout Fill(MemberMemory<T> memory, TracedBatch batch, int steps, int links)
    {
        StaggeredLayout tables = batch.LayoutFor(steps).WithLinksAt(links);
        memory.Run(batch.Filling, tables.MemberLength, argument: steps);
        memory.Run(
            batch.Signalling,
            tables.MemberLength,
            rounds: TracedBatch.Rounds(MarchingSolver.SignalSteps(steps)),
            advance: batch.SignalsInRound
        );
        return tables;
    }

    private void Cycle(MemberMemory<T> memory, TracedBatch batch, StaggeredLayout tables, int steps)
    {
        int last = problem.Regime == Regime.Periodic ? steps : MarchingSolver.SignalSteps(steps),
            leap = (int)Math.Max(1, MarchingSolver.UpdatesPerCall / tables.PointCount);
        for (int step = 0; step < last; step += leap)
        {
            if (step > 0)
                memory.Wait();
            worker.Cancel.ThrowIfCancellationRequested();
            StepLauncher<T>.Launch(
                memory.Tables,
                batch.Plan,
                tables with
                {
                    RunningCount = memory.Running,
                },
                new(step, Math.Min(step + leap, last))
            );
        }
        worker.Backend.Timings.CountUpdates((long)memory.Running * (tables.PointCount - tables.EndCount / 2) * steps);
    }

    /// <summary>A member that has finished takes no further cycle, so its samples stay as they are.</summary>
    private MemberResult[] Converge(MemberMemory<T> memory, StaggeredLayout tables, int steps)
    {
        var results = new MemberResult?[memory.Count];
        List<int> running = [.. Enumerable.Range(0, memory.Count)];
        for (int cycle = 1; ; cycle++)
        {
            Cycle(memory, tape.Fine, tables, steps);
            memory.Run(tape.Judging, tables.MemberLength);
            memory.Fetch(tape.Verdict, tape.Inputs + MeterInput.Density);
            foreach (int m in running)
                results[m] = MemberResult.After(
                    problem,
                    cycle,
                    memory[tape.Inputs + MeterInput.Span, m],
                    memory[tape.Verdict, m] > 0,
                    memory[tape.Verdict + 1, m]
                );
            if (running.RemoveAll(member => results[member] is not null) > 0 && running.Count > 0)
                memory.Select(running);
            if (running.Count == 0)
                return results!;
            memory.Run(tape.Shifting, tables.MemberLength);
        }
    }

    private void Measure(MemberMemory<T> memory, StaggeredLayout tables, List<int> members)
    {
        memory.Select(members);
        memory.Run(tape.Bracketing, tables.MemberLength, rounds: TracedBatch.Rounds(problem.Samples), advance: tape.Fine.SamplesInRound);
        int GridPoints(int m) =>
            WaveGrid
                .For(
                    problem.Intervals,
                    problem.Regime == Regime.Periodic,
                    memory[tape.Inputs + MeterInput.Span, m],
                    memory[tape.Inputs + MeterInput.Period, m],
                    memory[tape.Inputs + MeterInput.Beat, m],
                    out _
                )
                .Count;
        // The device may round a grid's size the other way.
        int probes = problem.Probes.Length;
        long each = Math.Max(1, probes) * (long)ProbeField.Scratch(problem.Samples, members.Max(GridPoints) + 1);
        int together = (int)Math.Clamp(ScratchBytes / sizeof(double) / each, 1, members.Count);
        var views = new MeterMemory<T>(memory.Registers.Cast<DoubleLane>(), memory.Scratch(together * each), memory.Waves);
        var launch = new MeterLaunch
        {
            BatchSize = memory.Count,
            MemberLength = tables.MemberLength,
            SampleTable = tables.Samples.Offset,
            Probes = probes,
            Gauges = tables.ProbeCount,
            Samples = problem.Samples,
            Intervals = problem.Intervals,
            Stride = problem.Stride,
            Stored = layout.KeepsWaves ? problem.StoredSamples : 0,
            Inputs = tape.Inputs,
            Found = tape.OfProbes,
            Choked = tape.Choked,
        };
        for (; launch.RunningMembers < members.Count; launch.RunningMembers += together)
        {
            launch.RunningCount = Math.Min(together, members.Count - launch.RunningMembers);
            memory.Tables.Launch(
                ProbeKernel<T>.Measure,
                memory.Tables.Device.Cover(launch.RunningCount * probes, threads: 64),
                views,
                launch
            );
        }
        memory.Run(tape.Pairing);
        memory.Fetch(tape.Choked, tape.ResultsEnd, layout.KeepsWaves);
    }

    private void Store(MemberMemory<T> memory, int member, Job job, MemberResult result, double[] metrics)
    {
        for (int probe = 0; probe < problem.Probes.Length; probe++)
        {
            if (memory[tape.Choked + probe, member] == 0)
                continue;
            layout.FailAtProbe(job, result, probe);
            return;
        }
        int ofProbes = tape.ResultsEnd - tape.OfProbes;
        for (int i = 0; i < metrics.Length; i++)
            metrics[i] = memory[i < ofProbes ? tape.OfProbes + i : tape.OfPairs + i - ofProbes, member];
        layout.StoreMeasured(job, result, metrics, memory.WavesOf(member));
    }
}
