using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using GpuHemo.Solvers;

namespace GpuHemo.Studies;

/// <summary>
/// Runs a range of members, block by block. Workers draw a block's members, sort them into buckets by step count, and drain the buckets.
/// A member's result does not depend on its companions, so the order in which that happens changes nothing.
/// </summary>
internal sealed class Ensemble(RunPlan plan, IReadOnlyList<Backend> workers)
{
    /// <summary>Blocks grow until they take this long, which bounds both the lanes left idle and the work that a crash loses.</summary>
    private const double BlockSeconds = 6;

    private readonly int batchSize = workers.Min(plan.Solver.BatchSize);
    private int finished;

    /// <summary>Called from any worker with the number of members finished so far.</summary>
    public Action<int>? Progress { get; init; }

    /// <summary>Each block is saved while the next is computed; its memory is reused once <paramref name="save"/> returns.</summary>
    public void Run(int first, int end, Action<ResultBlock> save, CancellationToken cancel)
    {
        int width = plan.Layout.Width,
            round = batchSize * workers.Count;
        // A block holds its members' meshes too, at about eight numbers a point.
        long affordable = 64_000_000L / (width + 8L * plan.Problem.Mesh.PointCount),
            wanted = Math.Max(ResultBlock.Capacity(width), 8L * round);
        int capacity = (int)Math.Clamp(Math.Min(wanted, affordable), 1, Math.Max(1, end - first));
        int size = (int)
            Math.Clamp(BlockSeconds * workers.Count / plan.Solver.Cost(plan.Typical, workers[0]), Math.Min(round, capacity), capacity);
        var blocks = new ResultBlock?[2];
        Task saving = Task.CompletedTask;
        try
        {
            for (int turn = 0; first < end; turn ^= 1)
            {
                long start = Stopwatch.GetTimestamp();
                ResultBlock block = blocks[turn] ??= new ResultBlock(capacity, width);
                (block.First, block.Count) = (first, Math.Min(size, end - first));
                Compute(block, cancel);
                first += block.Count;
                if (Stopwatch.GetElapsedTime(start).TotalSeconds < BlockSeconds / 2)
                    size = Math.Min(2 * size, capacity);
                saving.GetAwaiter().GetResult();
                saving = Task.Run(
                    () =>
                    {
                        long began = Stopwatch.GetTimestamp();
                        save(block);
                        workers[0].Profile.Book(Phase.Output, began);
                    },
                    CancellationToken.None
                );
            }
        }
        finally
        {
            saving.GetAwaiter().GetResult();
        }
    }

    private void Compute(ResultBlock block, CancellationToken cancel)
    {
        ConcurrentDictionary<int, Bucket> buckets = [];
        int next = -1;
        OnAllWorkers(_ =>
        {
            for (int index; (index = Interlocked.Increment(ref next)) < block.Count; cancel.ThrowIfCancellationRequested())
                Prepare(block, index, buckets);
        });
        // A worker that is free goes where the most steps wait for each worker, counting itself.
        Bucket? Join()
        {
            lock (buckets)
            {
                Bucket? best = buckets.Values.Where(b => !b.Jobs.IsEmpty).MaxBy(b => (double)b.Jobs.Count * b.Steps / (b.Workers + 1));
                best?.Workers += 1;
                return best;
            }
        }
        OnAllWorkers(backend =>
        {
            while (Join() is { } bucket)
                plan.Solver.Drain(bucket.Jobs, bucket.Steps, backend, cancel);
        });
    }

    private void Prepare(ResultBlock block, int index, ConcurrentDictionary<int, Bucket> buckets)
    {
        double[] values = plan.Study.Design.Values(block.First + index);
        try
        {
            Member member = plan.Study.IsSingleRun ? plan.Typical : new Member(plan.Problem, plan.Study.Vary(values));
            buckets
                .GetOrAdd(plan.Solver.Steps(member), steps => new Bucket(steps))
                .Jobs.Enqueue(new Job(member, result => Store(block, index, values, member.Case, result)));
        }
        catch (CaseException fault)
        {
            Store(block, index, values, plan.Study.Case, MemberResult.Failure($"{fault.Key}: {fault.Message}"));
        }
    }

    private void Store(ResultBlock block, int index, double[] values, Case model, MemberResult result)
    {
        plan.Layout.Fill(block.Row(index), values, model, result);
        block.Messages[index] = result.Message;
        Progress?.Invoke(Interlocked.Increment(ref finished));
    }

    private void OnAllWorkers(Action<Backend> work)
    {
        Task[] others =
        [
            .. workers
                .Skip(1)
                .Select(backend =>
                    Task.Factory.StartNew(
                        () => work(backend),
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                ),
        ];
        try
        {
            work(workers[0]);
        }
        finally
        {
            Task.WhenAll(others).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
        if (others.FirstOrDefault(task => task.IsFaulted)?.Exception?.InnerException is { } fault)
            ExceptionDispatchInfo.Throw(fault);
    }

    private sealed class Bucket(int steps)
    {
        public int Steps => steps;
        public ConcurrentQueue<Job> Jobs { get; } = [];
        public int Workers { get; set; }
    }
}
