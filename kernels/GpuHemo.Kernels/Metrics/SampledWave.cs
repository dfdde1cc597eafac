using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Metrics;

/// <summary>One sampled waveform of a lane of members: a cycle that wraps around, or a stretch of time with both its ends.</summary>
internal readonly struct SampledWave<T, TTable>(Series<T, TTable> samples, int count, bool periodic)
    where T : unmanaged, IHostLane<T>
    where TTable : struct, ITable<T>
{
    /// <summary>The trapezoidal mean.</summary>
    public T Mean
    {
        get
        {
            T sum = 0;
            for (int i = 0; i < count; i++)
                sum += samples[i];
            return periodic || count == 1 ? sum / count : (sum - (samples[0] + samples[count - 1]) / 2) / (count - 1);
        }
    }

    /// <summary>The extremes, which may lie between samples. Every interval is tried, so they are continuous in the samples.</summary>
    public void Range(out T least, out T most)
    {
        bool wraps = periodic && count >= 5;
        T left = samples[wraps ? count - 1 : 0],
            min = left,
            max = left,
            rise = samples[0] - left,
            bend = wraps ? left - samples[count - 2] - rise : 0;
        for (int i = 0; i < count; i++)
        {
            bool inner = wraps || (i > 0 && i < count - 1 && count >= 5);
            T right = samples[i],
                nextRise = samples[i + 1 < count ? i + 1 : 0] - right,
                nextBend = inner ? rise - nextRise : 0;
            (min, max) = (Lane.Min(right, min), Lane.Max(max, right));
            // Where the wave rises or falls by more than it bends, it has no overshoot.
            if (T.AnyLess(T.Abs(rise), T.Abs(bend)))
            {
                T beyond = Overshoot(rise, bend, nextBend);
                min = Lane.Min(Lane.Min(left, right) + Lane.Min(beyond, 0), min);
                max = Lane.Max(max, Lane.Max(left, right) + Lane.Max(beyond, 0));
            }
            (left, rise, bend) = (right, nextRise, nextBend);
        }
        (least, most) = (min, max);
    }

    /// <summary>
    /// How far the parabola between two samples passes the higher one, or if negative the lower: (|k|/2 − |rise|)²/2k, where that bracket
    /// is positive. Its bend k is the mean of minus the second differences at the two samples, limited as van Leer's monotonised central
    /// slope is, so that a corner, a shock or an end of the wave gets none.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static T Overshoot(T rise, T leftBend, T rightBend)
    {
        T mean = (leftBend + rightBend) / 2,
            size = Lane.Min(T.Abs(mean), 2 * Lane.Min(T.Abs(leftBend), T.Abs(rightBend))),
            excess = T.IfLess(0, leftBend * rightBend, size / 2 - T.Abs(rise), 0);
        return T.IfLess(0, excess, excess * excess / T.IfLess(0, mean, 2 * size, -2 * size), 0);
    }
}
