using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Evaluation;

/// <summary>The sizes in which an ensemble is solved and saved: members in a batch and in a block, and numbers in a member's row.</summary>
internal sealed record BlockPlan(int Workers, int BatchSize, int FirstSize, int Capacity, int Width)
{
    /// <summary>The members whose steps are counted together, which is a lane of them, or on a device a batch.</summary>
    public int LaneSize { get; init; } = 1;

    /// <summary>The most batches that a worker takes at once.</summary>
    public int Together { get; init; } = 1;

    /// <summary>Blocks are sized to stay open about this long, which bounds the work that a crash loses.</summary>
    public const double Seconds = 6;

    /// <summary>Fewer members are not worth a launch of their own.</summary>
    private const int FewestOnDevice = 32;

    public static BlockPlan For(EvaluationPlan plan, IReadOnlyList<Backend> workers, int members)
    {
        // On a device every worker gets a batch, so that one's copies and work on the host overlap the others' kernels.
        int width = plan.Layout.Width,
            share = workers[0].Device is null ? int.MaxValue : Math.Max(FewestOnDevice, (members - 1) / workers.Count + 1),
            batchSize = Math.Min(workers.Min(plan.BatchSize), share),
            round = batchSize * workers.Count;
        // Touching fresh memory costs the host more than all else that it does for a member on a device.
        long affordable = (workers[0].Device is null ? 64_000_000L : 8_000_000L) / width,
            wanted = Math.Max(ResultBlock.Capacity(width), 8L * round);
        int capacity = (int)Math.Clamp(Math.Min(wanted, affordable), 1, Math.Max(1, members));
        // The cost is a guess, and two blocks are open at a time, so the first ones are kept well short of that.
        double size = Seconds / 8 * workers.Count / plan.Solver.Cost(workers[0]);
        return new(workers.Count, batchSize, (int)Math.Clamp(size, Math.Min(round, capacity), capacity), capacity, width)
        {
            Together = workers.Min(plan.Solver.BatchesTogether),
            LaneSize =
                plan.TapeFor(workers[0]) is not null ? batchSize
                : plan.Solver.UsesVectors(workers[0]) ? HostLane.Count<VectorLane<double>>()
                : 1,
        };
    }
}
