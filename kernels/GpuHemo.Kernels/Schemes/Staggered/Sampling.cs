using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>Samples lie a whole number of half steps apart. One that falls between two steps is read just before the second.</summary>
internal readonly struct Sampling(int halfSteps)
{
    private readonly int halfSteps = halfSteps;

    /// <summary>The sample that is read before a step, or −1.</summary>
    [MethodImpl(AggressiveInlining)]
    public int SampleAt(int step)
    {
        int sample = 2 * step / halfSteps;
        return 2 * step - sample * halfSteps < 2 ? sample : -1;
    }

    /// <summary>The share of a step by which a sample's time has passed when it is read.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Lag<T>(int sample)
        where T : unmanaged, ILane<T> => ((sample * halfSteps) & 1) == 0 ? T.Of(0) : T.Of(0.5);
}
