using System.Diagnostics;
using System.Runtime.ExceptionServices;
using GpuHemo.Backends;
using GpuHemo.Evaluation.OnDevice;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Solvers;
using GpuHemo.Stages;
using ILGPU.Runtime;

namespace GpuHemo.Evaluation;

/// <summary>
/// One call of an <see cref="Evaluator"/>: its workers draw, solve and save a range of members as a <see cref="Scheduler"/> says.
/// A member's result does not depend on its companions, so the order in which that happens changes nothing.
/// </summary>
/// <param name="plan">What to solve.</param>
/// <param name="scheduler">Which members, and in what order.</param>
/// <param name="draw">A member's parameters, by its number.</param>
/// <param name="save">Takes the blocks in order, while others are computed. A block's memory is reused once it returns.</param>
internal sealed class Ensemble(EvaluationPlan plan, Scheduler scheduler, Func<int, double[]> draw, Action<ResultBlock> save)
{
    private int finished;

    /// <summary>Called from any worker with the number of members finished so far.</summary>
    public Action<int>? Progress { get; init; }

    /// <summary>The steps that every member takes, if not those that each needs.</summary>
    public int? Steps { get; init; }

    /// <summary>Told once of each device that fails, whose workers then go on with the CPU. Without it, a failure ends the call.</summary>
    public Action<string>? FallingBack { get; init; }

    public void Run(IReadOnlyList<Worker> workers)
    {
        ExceptionDispatchInfo? fault = null;
        void Work(Worker worker)
        {
            while (scheduler.Next() is { } item)
            {
                try
                {
                    Do(item, worker);
                }
                catch (Exception thrown)
                {
                    // The others end their turns, and the blocks that are whole are still saved.
                    Interlocked.CompareExchange(ref fault, ExceptionDispatchInfo.Capture(thrown), null);
                    scheduler.Stop();
                }
            }
        }
        Thread[] others = [.. workers.Skip(1).Select(worker => new Thread(() => Work(worker)))];
        Array.ForEach(others, thread => thread.Start());
        Work(workers[0]);
        Array.ForEach(others, thread => thread.Join());
        fault?.Throw();
    }

    private void Do(WorkItem item, Worker worker)
    {
        switch (item)
        {
            case WorkItem.Prepare prepare:
                worker.Cancel.ThrowIfCancellationRequested();
                Prepare(prepare, worker);
                break;
            case WorkItem.Solve(var steps, var jobs) when plan.Rerun is { } rerun:
                rerun.Around(jobs, worker, first => Solve(first, steps, worker));
                break;
            case WorkItem.Solve(var steps, var jobs):
                Solve(jobs, steps, worker);
                break;
            case WorkItem.Save(var block):
                long began = Stopwatch.GetTimestamp();
                save(block);
                worker.Backend.Timings.Book(Phase.Output, began);
                scheduler.Saved();
                break;
        }
    }

    private void Solve(Job[] jobs, int steps, Worker worker)
    {
        if (plan.TapeFor(worker.Backend) is { } tape)
            TryDevice(worker, () => DeviceRun.For(tape, plan.Layout, worker).Solve(jobs, steps));
        else
            TryDevice(worker, () => plan.Solver.Run(jobs, steps, worker));
        if (Array.FindAll(jobs, job => !job.IsFinished) is [_, ..] rest)
            plan.Solver.Run(rest, steps, worker with { Backend = worker.Backend with { Device = null } });
    }

    /// <summary>Does some work if the worker has a device that has not failed. If that fails now, the work is left undone in part.</summary>
    private void TryDevice(Worker worker, Action work)
    {
        if (worker.Backend.Device is not { HasFailed: false } device)
            return;
        try
        {
            work();
        }
        catch (Exception fault) when (fault is AcceleratorException or DeviceException)
        {
            DeviceException failure = fault as DeviceException ?? KernelDevice.Explain(device.Info, "failed", fault);
            if (FallingBack is null)
                throw failure;
            if (device.GiveUp())
                FallingBack($"{failure.Message} The CPU takes over.");
        }
    }

    /// <summary>Runs the first stages only to find each member's steps or its fault. They cost so little that its batch runs them again.</summary>
    private void Prepare(WorkItem.Prepare item, Worker worker)
    {
        (ResultBlock block, int first, int count) = item;
        Job[] jobs = [.. Enumerable.Range(first, count).Select(index => NewJob(block, index))];
        (int[] steps, var faults) = (new int[count], new CaseException?[count]);
        if (plan.TapeFor(worker.Backend) is { } tape)
            TryDevice(worker, () => CountOnDevice(DeviceRun.For(tape, plan.Layout, worker).CountSteps(jobs), steps));
        // A device only flags a fault, and the host puts it into words.
        int[] left = [.. Enumerable.Range(0, count).Where(m => steps[m] == 0)];
        if (plan.Solver.UsesVectors(worker.Backend))
            CountOnHost<VectorLane<double>>(jobs, left, worker.Workspace, steps, faults);
        else
            CountOnHost<DoubleLane>(jobs, left, worker.Workspace, steps, faults);
        for (int m = 0; m < count; m++)
        {
            scheduler.Prepared(block.First + first + m, steps[m], faults[m] is null ? jobs[m] : null);
            if (faults[m] is { } fault)
                ResultLayout.Fail(jobs[m], MemberResult.Failure(fault.Message));
        }
    }

    /// <summary>A member near the limit of the steps may pass it once they are rounded, which is a fault.</summary>
    private void CountOnDevice(double[] least, int[] steps)
    {
        for (int m = 0; m < least.Length; m++)
            steps[m] = least[m] < Limits.Steps / 2 ? Steps ?? plan.Solver.RoundSteps(least[m]) : 0;
    }

    private void CountOnHost<T>(Job[] jobs, int[] which, Workspace workspace, int[] steps, CaseException?[] faults)
        where T : unmanaged, IHostLane<T>
    {
        foreach (int[] lane in which.Chunk(HostLane.Count<T>()))
        {
            var found = new CaseException?[HostLane.Count<T>()];
            workspace.Release();
            Members<T> members = plan.Solver.Bind<T>(Array.ConvertAll(lane, m => jobs[m]), workspace, found);
            T counts =
                Steps is { } given ? given
                : ReferenceEquals(members, plan.Typical) ? plan.Solver.Steps()
                : plan.Solver.Steps(members);
            foreach ((int element, int m) in lane.Index())
                (steps[m], faults[m]) = ((int)counts.Of(element), found[element]);
        }
    }

    private Job NewJob(ResultBlock block, int index) => new(draw(block.First + index), block.RowMemory(index), result =>
        {
            block.Results[index] = result;
            scheduler.Finished(block);
            Progress?.Invoke(Interlocked.Increment(ref finished));
        });
}
