using System.Runtime.CompilerServices;
using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>One sampled waveform of a lane of members: a cycle that wraps around, or a stretch of time with both its ends.</summary>
internal readonly ref struct SampledWave<T>(ReadOnlySpan<T> samples, bool periodic)
    where T : unmanaged, IHostLane<T>
{
    private readonly ReadOnlySpan<T> samples = samples;

    /// <summary>The trapezoidal mean.</summary>
    public T Mean
    {
        get
        {
            T sum = 0;
            foreach (T sample in samples)
                sum += sample;
            return periodic || samples.Length == 1 ? sum / samples.Length : (sum - (samples[0] + samples[^1]) / 2) / (samples.Length - 1);
        }
    }

    /// <summary>The extremes, which may lie between samples.</summary>
    public (T Min, T Max) Range
    {
        get
        {
            (T min, T max, T lowest, T highest) = Extremes(samples);
            return samples.Length < 5 ? (min, max) : (min - Overshoot(lowest, -1), max + Overshoot(highest, 1));
        }
    }

    /// <summary>The extreme samples and their first places. It is not inlined, because a call beside the loop would take its registers.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (T Min, T Max, T Lowest, T Highest) Extremes(ReadOnlySpan<T> samples)
    {
        T min = samples[0],
            max = min,
            lowest = 0,
            highest = 0,
            index = 0;
        foreach (T sample in samples)
        {
            lowest = T.IfLess(sample, min, index, lowest);
            highest = T.IfLess(max, sample, index, highest);
            min = T.IfLess(sample, min, sample, min);
            max = T.IfLess(max, sample, sample, max);
            index += 1;
        }
        return (min, max, lowest, highest);
    }

    /// <summary>NaN beyond the ends of a wave that does not wrap around.</summary>
    private T At(T index) => HostLane.Gather(samples, periodic ? index - samples.Length * T.Floor((index + 0.5) / samples.Length) : index);

    /// <summary>
    /// How far the parabola through an extreme sample and its neighbours passes it. That is at most an eighth of a smooth wave's
    /// second difference, so the neighbours' differences bound it, and a corner, a shock or an end of the wave gets none.
    /// </summary>
    private T Overshoot(T i, int sign)
    {
        (T before, T here, T after) = (At(i - 1), At(i), At(i + 1));
        T slope = (after - before) / 2,
            bend = sign * (2 * here - before - after),
            bendBefore = sign * (2 * before - At(i - 2) - here),
            bendAfter = sign * (2 * after - here - At(i + 2)),
            curved = HostLane.Less(0, bend) * HostLane.Less(0, bendBefore) * HostLane.Less(0, bendAfter);
        return HostLane.Select(curved, Lane.Min(slope * slope / (2 * bend), Lane.Min(bendBefore, bendAfter) / 4), 0);
    }
}
