using System.Diagnostics;
using System.Runtime.ExceptionServices;
using GpuHemo.Solvers;

namespace GpuHemo.Studies;

/// <summary>
/// Runs a range of members, block by block. Workers draw members, sort them into buckets by step count, and solve a bucket when it
/// is full. A member's result does not depend on its companions, so the order in which that happens changes nothing.
/// </summary>
internal sealed class Ensemble(RunPlan plan, IReadOnlyList<Backend> workers)
{
    /// <summary>Blocks grow until they take this long, which bounds both the lanes left idle and the work that a crash loses.</summary>
    private const double BlockSeconds = 2;

    private readonly int batchSize = workers.Min(plan.Solver.BatchSize);
    private int finished;

    /// <summary>Called from any worker with the number of members finished so far.</summary>
    public Action<int>? Progress { get; init; }

    /// <summary>Each block is saved while the next is computed; its memory is reused once <paramref name="save"/> returns.</summary>
    public void Run(int first, int end, Action<ResultBlock> save, CancellationToken cancel)
    {
        int width = plan.Layout.Width, round = batchSize * workers.Count;
        int capacity = (int)Math.Min(Math.Max(ResultBlock.Capacity(width), Math.Min(round, 64_000_000L / width)), Math.Max(1, end - first));
        int size = (int)Math.Clamp(BlockSeconds * workers.Count / plan.Solver.Cost(plan.Typical, workers[0]), Math.Min(round, capacity), capacity);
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
                if (Stopwatch.GetElapsedTime(start).TotalSeconds < BlockSeconds / 2) size = Math.Min(2 * size, capacity);
                saving.GetAwaiter().GetResult();
                saving = Task.Run(() =>
                {
                    long began = Stopwatch.GetTimestamp();
                    save(block);
                    workers[0].Profile.Book(Phase.Output, began);
                }, CancellationToken.None);
            }
        }
        finally
        {
            saving.GetAwaiter().GetResult();
        }
    }

    private void Compute(ResultBlock block, CancellationToken cancel)
    {
        Dictionary<int, List<Pending>> buckets = [];
        int next = -1;
        OnAllWorkers(backend =>
        {
            for (int index; (index = Interlocked.Increment(ref next)) < block.Count;)
            {
                cancel.ThrowIfCancellationRequested();
                if (Prepare(block, index) is not { } member) continue;
                List<Pending>? bucket;
                lock (buckets)
                {
                    if (!buckets.TryGetValue(member.Stride, out bucket)) buckets[member.Stride] = bucket = [];
                    bucket.Add(member);
                    if (bucket.Count < batchSize) continue;
                    buckets.Remove(member.Stride);
                }
                Solve(block, bucket, backend, cancel);
            }
        });
        List<Pending>[] rest = [.. buckets.OrderByDescending(bucket => bucket.Key).Select(bucket => bucket.Value)];
        next = -1;
        OnAllWorkers(backend =>
        {
            for (int index; (index = Interlocked.Increment(ref next)) < rest.Length;) Solve(block, rest[index], backend, cancel);
        });
    }

    private Pending? Prepare(ResultBlock block, int index)
    {
        double[] values = plan.Study.Design.Values(block.First + index);
        try
        {
            Member member = plan.Study.IsSingleRun ? plan.Typical : new Member(plan.Problem, plan.Study.Vary(values));
            return new Pending(index, values, member, plan.Solver.Stride(member));
        }
        catch (CaseException fault)
        {
            Store(block, index, values, plan.Study.Case, MemberResult.Failure($"{fault.Key}: {fault.Message}"));
            return null;
        }
    }

    private void Solve(ResultBlock block, List<Pending> batch, Backend backend, CancellationToken cancel)
    {
        MemberResult[] results = plan.Solver.Solve([.. batch.Select(pending => pending.Member)], batch[0].Stride, backend, cancel);
        foreach ((Pending pending, MemberResult result) in batch.Zip(results)) Store(block, pending.Index, pending.Values, pending.Member.Case, result);
    }

    private void Store(ResultBlock block, int index, double[] values, Case model, MemberResult result)
    {
        plan.Layout.Fill(block.Row(index), values, model, result);
        block.Messages[index] = result.Message;
        Progress?.Invoke(Interlocked.Increment(ref finished));
    }

    private void OnAllWorkers(Action<Backend> work)
    {
        Task[] others = [.. workers.Skip(1).Select(backend => Task.Factory.StartNew(
            () => work(backend), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        try
        {
            work(workers[0]);
        }
        finally
        {
            Task.WhenAll(others).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
        if (others.FirstOrDefault(task => task.IsFaulted)?.Exception?.InnerException is { } fault) ExceptionDispatchInfo.Throw(fault);
    }

    private sealed record Pending(int Index, double[] Values, Member Member, int Stride);
}
