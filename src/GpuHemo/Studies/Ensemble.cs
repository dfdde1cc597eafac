using System.Diagnostics;
using System.Runtime.ExceptionServices;
using GpuHemo.Backends;
using GpuHemo.Evaluation;
using GpuHemo.Model;
using GpuHemo.Solvers;
using GpuHemo.Stages;

namespace GpuHemo.Studies;

/// <summary>
/// Runs a range of members on some workers, which draw, solve and save them as an <see cref="Scheduler"/> says.
/// A member's result does not depend on its companions, so the order in which that happens changes nothing.
/// </summary>
internal sealed class Ensemble(RunPlan plan, IReadOnlyList<Backend> workers)
{
    private int finished;

    /// <summary>Called from any worker with the number of members finished so far.</summary>
    public Action<int>? Progress { get; init; }

    /// <summary>Blocks are saved in order while others are computed; a block's memory is reused once <paramref name="save"/> returns.</summary>
    public void Run(int first, int end, Action<ResultBlock> save, CancellationToken cancel)
    {
        var scheduler = new Scheduler(BlockPlan.For(plan, workers, end - first), first, end);
        ExceptionDispatchInfo? fault = null;
        void Work(Backend backend)
        {
            while (scheduler.Next() is { } item)
            {
                try
                {
                    Do(item, scheduler, backend, save, cancel);
                }
                catch (Exception thrown)
                {
                    // The others end their turns, and the blocks that are whole are still saved.
                    Interlocked.CompareExchange(ref fault, ExceptionDispatchInfo.Capture(thrown), null);
                    scheduler.Stop();
                }
            }
        }
        Thread[] others = [.. workers.Skip(1).Select(backend => new Thread(() => Work(backend)))];
        Array.ForEach(others, thread => thread.Start());
        Work(workers[0]);
        Array.ForEach(others, thread => thread.Join());
        fault?.Throw();
    }

    private void Do(WorkItem item, Scheduler scheduler, Backend backend, Action<ResultBlock> save, CancellationToken cancel)
    {
        switch (item)
        {
            case WorkItem.Prepare(var block, var index):
                cancel.ThrowIfCancellationRequested();
                Prepare(block, index, scheduler);
                break;
            case WorkItem.Solve(var steps, var jobs):
                plan.Solver.Run(jobs, steps, backend, cancel);
                break;
            case WorkItem.Save(var block):
                long began = Stopwatch.GetTimestamp();
                save(block);
                backend.Timings.Book(Phase.Output, began);
                scheduler.Saved();
                break;
        }
    }

    private void Prepare(ResultBlock block, int index, Scheduler scheduler)
    {
        int number = block.First + index;
        double[] values = plan.Study.Design.Values(number);
        void Store(Case model, MemberResult result)
        {
            plan.Layout.Fill(block.Row(index), values, model, result);
            block.Messages[index] = result.Message;
            scheduler.Finished(block);
            Progress?.Invoke(Interlocked.Increment(ref finished));
        }
        try
        {
            Member member = plan.Study.IsSingleRun ? plan.Typical : new Member(plan.Problem, plan.Study.Vary(values));
            scheduler.Prepared(number, plan.Solver.Steps(member), new Job(member, result => Store(member.Case, result)));
        }
        catch (CaseException fault)
        {
            Store(plan.Study.Case, MemberResult.Failure($"{fault.Key}: {fault.Message}"));
            scheduler.Prepared(number, 0, null);
        }
    }
}
