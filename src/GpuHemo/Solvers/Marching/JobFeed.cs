using System.Collections.Concurrent;

namespace GpuHemo.Solvers.Marching;

/// <summary>One worker's supply of jobs. It draws a whole batch from the shared queue at a time, so that they warm up side by side.</summary>
internal sealed class JobFeed(ConcurrentQueue<Job> shared, int batchSize, Func<IReadOnlyList<Member>, IReadOnlyList<Member>> warmUp)
{
    private readonly Queue<Job> ready = [];

    /// <summary>Empty when no job is left.</summary>
    public List<Job> Take(int most)
    {
        if (ready.Count == 0)
            Draw();
        return [.. Enumerable.Range(0, Math.Min(most, ready.Count)).Select(_ => ready.Dequeue())];
    }

    private void Draw()
    {
        List<Job> drawn = [];
        while (drawn.Count < batchSize && shared.TryDequeue(out Job? job))
            drawn.Add(job);
        if (drawn.Count == 0)
            return;
        foreach ((Job job, Member warm) in drawn.Zip(warmUp([.. drawn.Select(job => job.Member)])))
            ready.Enqueue(job with { Member = warm });
    }
}
