using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>Samples lie a whole number of quarter steps apart. One that falls between two steps is read just before the second.</summary>
internal readonly struct Sampling(int quarterSteps)
{
    public const int Quarters = 4;

    private readonly int quarterSteps = quarterSteps;

    /// <summary>The sample that is read before a step, or −1.</summary>
    [MethodImpl(AggressiveInlining)]
    public int SampleAt(int step)
    {
        int sample = Quarters * step / quarterSteps;
        return Quarters * step - sample * quarterSteps < Quarters ? sample : -1;
    }

    /// <summary>The step before which a sample is read.</summary>
    [MethodImpl(AggressiveInlining)]
    public int StepOf(int sample) => (sample * quarterSteps + Quarters - 1) >> 2;

    /// <summary>The first sample that is read before this step or a later one.</summary>
    [MethodImpl(AggressiveInlining)]
    public int FirstFrom(int step) => (Quarters * (step - 1) + quarterSteps) / quarterSteps;

    /// <summary>The share of a step by which a sample's time has passed when it is read.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Lag<T>(int sample)
        where T : unmanaged, ILane<T>
    {
        int quarters = -(sample * quarterSteps) & (Quarters - 1);
        return ((quarters & 1) == 0 ? T.Of(0) : T.Of(0.25)) + ((quarters & 2) == 0 ? T.Of(0) : T.Of(0.5));
    }
}
