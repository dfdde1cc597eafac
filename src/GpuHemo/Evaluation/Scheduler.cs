using System.Diagnostics;
using GpuHemo.Solvers;

namespace GpuHemo.Evaluation;

internal abstract record WorkItem
{
    /// <summary>Draw some members of a block, and count the steps that each needs.</summary>
    public sealed record Prepare(ResultBlock Block, int Index, int Count) : WorkItem;

    public sealed record Solve(int Steps, Job[] Jobs) : WorkItem;

    public sealed record Save(ResultBlock Block) : WorkItem;
}

/// <summary>
/// Tells each worker of an evaluation what to do next. Members wait in buckets by step count until they fill the lanes.
/// Two blocks are open at a time, so the second tops up the last batches of the first, and nobody waits for a block to be saved.
/// </summary>
internal sealed class Scheduler(BlockPlan plan, int first, int end, Stack<ResultBlock> spare)
{
    private const int OpenBlocks = 2;

    private readonly object gate = new();
    private readonly List<OpenBlock> open = [];

    private readonly Dictionary<int, Queue<(int Member, Job Job)>> buckets = [];
    private int next = first,
        opened = first,
        size = plan.FirstSize,
        preparing,
        waiting;
    private bool saving,
        stopped;

    /// <summary>Waits for an item. Null when all is saved; or, once stopped, when all that is whole is.</summary>
    public WorkItem? Next()
    {
        lock (gate)
        {
            for (; ; Monitor.Wait(gate))
            {
                if (!saving && open is [{ Unfinished: 0 } whole, ..])
                {
                    saving = true;
                    return new WorkItem.Save(whole.Block);
                }
                Open();
                if (stopped || open.Count == 0)
                    return null;
                if (Work() is { } item)
                    return item;
            }
        }
    }

    /// <summary>Ends the preparation of one member. The job is null if it has failed already.</summary>
    public void Prepared(int member, int steps, Job? job) =>
        Change(() =>
        {
            preparing--;
            if (job is null)
                return;
            if (!buckets.TryGetValue(steps, out var bucket))
                buckets[steps] = bucket = [];
            bucket.Enqueue((member, job));
            waiting++;
        });

    public void Finished(ResultBlock block)
    {
        lock (gate)
        {
            if (--open.First(candidate => candidate.Block == block).Unfinished == 0)
                Monitor.PulseAll(gate);
        }
    }

    /// <summary>Ends a Save item.</summary>
    public void Saved() =>
        Change(() =>
        {
            double fitting = open[0].Block.Count * BlockPlan.Seconds / Stopwatch.GetElapsedTime(open[0].Opened).TotalSeconds;
            size = (int)
                Math.Min(
                    Math.Clamp(fitting, plan.BatchSize * plan.Workers, Math.Max(4.0 * size, plan.BatchSize * plan.Workers)),
                    plan.Capacity
                );
            spare.Push(open[0].Block);
            open.RemoveAt(0);
            saving = false;
        });

    public void Stop() => Change(() => stopped = true);

    private void Change(Action change)
    {
        lock (gate)
        {
            change();
            Monitor.PulseAll(gate);
        }
    }

    private void Open()
    {
        while (open.Count < OpenBlocks && opened < end)
        {
            ResultBlock block = spare.Count > 0 ? spare.Pop() : new ResultBlock(plan.Capacity, plan.Width);
            (block.First, block.Count) = (opened, Math.Min(size, end - opened));
            open.Add(new(block));
            opened += block.Count;
        }
    }

    private WorkItem? Work()
    {
        // Towards the end each takes less, so that the workers finish together.
        int batch = plan.BatchSize * Math.Clamp((end - next + waiting) / (2 * plan.Workers * plan.BatchSize), 1, plan.Together);
        foreach ((int steps, var bucket) in buckets)
        {
            if (bucket.Count >= batch)
                return Take(steps, batch);
        }
        if (next < opened)
        {
            ResultBlock block = open.Last(candidate => candidate.Block.First <= next).Block;
            int count = Math.Min(plan.LaneSize, block.First + block.Count - next);
            (preparing, next) = (preparing + count, next + count);
            return new WorkItem.Prepare(block, next - count - block.First, count);
        }
        if (preparing > 0 || waiting == 0)
            return null;
        // What holds the first block back goes first; otherwise what fills the most lanes.
        int second = open[0].Block.First + open[0].Block.Count;
        (int chosen, var queue) = buckets.MaxBy(pair => (pair.Value.Any(entry => entry.Member < second), pair.Value.Count));
        // Members that would leave lanes empty wait for a turn of their own, by when others may have joined them.
        return Take(chosen, queue.Count < plan.BatchSize ? queue.Count : queue.Count / plan.BatchSize * plan.BatchSize);
    }

    private WorkItem.Solve Take(int steps, int count)
    {
        Job[] jobs = [.. Enumerable.Range(0, count).Select(_ => buckets[steps].Dequeue().Job)];
        if (buckets[steps].Count == 0)
            buckets.Remove(steps);
        waiting -= count;
        return new(steps, jobs);
    }

    private sealed class OpenBlock(ResultBlock block)
    {
        public ResultBlock Block => block;
        public long Opened { get; } = Stopwatch.GetTimestamp();
        public int Unfinished { get; set; } = block.Count;
    }
}
