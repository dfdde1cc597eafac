namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>
/// The points and vessel ends that a group of threads has room for; the fewer, the more groups run at once. They are fixed when a kernel is
/// compiled, so that each thread's constants can stay in registers, and every stride in shared memory is part of an instruction.
/// </summary>
internal readonly record struct SharedRoom(int PointsPerThread, int EndsPerThread)
{
    /// <summary>The most threads of a group. Some OpenCL drivers allow no more.</summary>
    public const int Threads = 256;

    public int Points => Threads * PointsPerThread;

    /// <summary>The rows for the residuals of ends and bridges.</summary>
    public int Residuals => Threads + Threads / 2 * EndsPerThread;

    /// <summary>The numbers that it takes in shared memory.</summary>
    public int Values<TPhysics>()
        where TPhysics : struct, IPhysics => Points * PointField.Count<TPhysics>() + Residuals * ResidualField.Count;

    /// <summary>
    /// The members that fit. They share only a room with one point for each thread. Each member then meets the same machine code wherever
    /// it stands in its batch, and so gets the same rounding.
    /// </summary>
    public int Members(in StaggeredLayout layout)
    {
        int fit = Math.Min(
            Math.Min(Points / layout.PointCount, Threads * EndsPerThread / layout.EndCount),
            Residuals / layout.ExchangeRows
        );
        return PointsPerThread == 1 ? fit : Math.Min(fit, 1);
    }

    /// <summary>The fewest threads, in whole warps, that have room for a group's members.</summary>
    public int ThreadsFor(StaggeredLayout layout)
    {
        int Warps(int items, int each) => ((items << layout.SharingBits) + 32 * each - 1) / (32 * each);
        return 32 * Math.Max(Warps(layout.PointCount, PointsPerThread), Warps(layout.EndCount, EndsPerThread));
    }
}
