using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Metrics;

/// <summary>
/// Puts the waves of a lane of members on a <see cref="WaveGrid"/>, behind a Gaussian low-pass filter. Points found on such a wave by its
/// derivatives do not depend on the samples, on rounding or on ripples. Such a filter delays nothing, and adds no peak and no inflection.
/// </summary>
/// <param name="grid">The grid.</param>
/// <param name="count">The samples of a wave.</param>
/// <param name="scratch">Room for <see cref="SmoothWave.Scratch"/> values.</param>
internal readonly struct SmoothWave<T, TTable>(WaveGrid grid, int count, Series<T, TTable> scratch)
    where T : unmanaged, IHostLane<T>
    where TTable : struct, ITable<T>
{
    private const int Reach = WaveGrid.Reach,
        WideReach = SmoothWave.WideReach;

    /// <summary>The wave that <see cref="Smooth"/> leaves, with a beat of margin on each side.</summary>
    public Series<T, TTable> Padded => Raw.From(grid.Count + 2 * Reach + SmoothWave.Overrun);

    /// <summary>Room for more than a beat of values, which is free between calls.</summary>
    public Series<T, TTable> Raw => scratch.From(SmoothWave.Weights);

    private Series<T, TTable> WideBand => scratch.From(Reach + 1);

    /// <summary>
    /// Finds the weights, from the middle outwards. The filter for a contour has a standard deviation of 2 % of a beat; it halves the ninth
    /// harmonic and leaves 4 % of the twentieth. That for extremes is twice a Gaussian of one point, less one of √2 points (Tukey's
    /// twicing). It keeps 99.8 % of the tenth harmonic and 97 % of the twentieth, and halves the fiftieth, which removes the ripples that a
    /// mesh leaves behind a steep front.
    /// </summary>
    public void Prepare()
    {
        for (int k = 0; k < SmoothWave.Weights; k++)
            scratch.Set(k, 0);
        for (int part = 0; part < 3; part++)
        {
            const double Deviation = WaveGrid.Smoothing;
            AddGaussian(
                scratch.From(part == 0 ? 0 : Reach + 1),
                part == 0 ? Reach : WideReach,
                variance: part == 0 ? Deviation * Deviation : part,
                weight: part == 0 ? 1
                    : part == 1 ? 2
                    : -1
            );
        }
    }

    /// <summary>Filters a wave for its contour, into <see cref="Padded"/>.</summary>
    public void Smooth(Series<T, TTable> samples)
    {
        Filter(samples, scratch, Reach);
        grid.Extend(Padded, WaveGrid.Beat);
    }

    /// <summary>The extremes of a cycle in a wider band, and never beyond those of the wave as it is, which a run with a duration keeps.</summary>
    public void Range(Series<T, TTable> samples, out T min, out T max)
    {
        new SampledWave<T, TTable>(samples, count, grid.IsCycle).Range(out min, out max);
        if (!grid.IsCycle || count < grid.Count)
            return;
        Filter(samples, WideBand, WideReach);
        new SampledWave<T, TTable>(Padded.From(WaveGrid.Beat), grid.Count, periodic: true).Range(out T low, out T high);
        T least = min;
        min = LaneMath.Clamp(low, least, max);
        max = LaneMath.Clamp(high, least, max);
    }

    private static void AddGaussian(Series<T, TTable> weights, int reach, double variance, double weight)
    {
        // exp(−k²/2σ²) is the product of q, q³, q⁵ and so on, for q = exp(−1/2σ²). The first pass sums, and the second adds.
        double q = LaneMath.Exp<DoubleLane>(-0.5 / variance),
            sum = -1;
        for (int pass = 0; pass < 2; pass++)
        {
            double height = 1,
                factor = q;
            for (int k = 0; k <= reach; k++, height *= factor, factor *= q * q)
            {
                if (pass == 0)
                    sum += 2 * height;
                else
                    weights.Set(k, weights[k] + weight * height / sum);
            }
        }
    }

    private void Filter(Series<T, TTable> samples, Series<T, TTable> weights, int reach)
    {
        Series<T, TTable> inner = Raw.From(Reach),
            values = Padded.From(WaveGrid.Beat);
        if (grid.IsCycle && count == grid.Count)
        {
            for (int i = 0; i < count; i++)
                inner.Set(i, samples[i]);
        }
        else
        {
            Resample(samples, inner);
        }
        grid.Extend(Raw, Reach);
        for (int i = 0; i < grid.Count; i += 4)
        {
            // Four points at once, so that an addition need not wait for the one before.
            T weight = weights[0],
                a = weight * inner[i],
                b = weight * inner[i + 1],
                c = weight * inner[i + 2],
                d = weight * inner[i + 3];
            for (int k = 1; k <= reach; k++)
            {
                Series<T, TTable> before = inner.From(i - k),
                    after = inner.From(i + k);
                weight = weights[k];
                a = T.MulAdd(weight, before[0] + after[0], a);
                b = T.MulAdd(weight, before[1] + after[1], b);
                c = T.MulAdd(weight, before[2] + after[2], c);
                d = T.MulAdd(weight, before[3] + after[3], d);
            }
            values.Set(i, a);
            values.Set(i + 1, b);
            values.Set(i + 2, c);
            values.Set(i + 3, d);
        }
    }

    /// <summary>The mean of the line through the samples over each point's interval, so that no ripple between points is aliased.</summary>
    private void Resample(Series<T, TTable> samples, Series<T, TTable> into)
    {
        for (int i = 0; i < grid.Count; i++)
        {
            double from = grid.Origin + (i - 0.5) * grid.Spacing,
                to = from + grid.Spacing;
            T sum = 0;
            for (double at = from; at < to;)
            {
                double next = Math.Min(Math.Floor(at) + 1, to);
                sum += (next - at) * Between(samples, (at + next) / 2);
                at = next;
            }
            into.Set(i, sum / grid.Spacing);
        }
        // Those means lower a peak by 1/24 of its second difference, which is put back.
        if (grid.IsCycle && grid.Spacing > 1)
        {
            T before = into[grid.Count - 1],
                first = into[0];
            for (int i = 0; i < grid.Count; i++)
            {
                T here = into[i];
                into.Set(i, here - (before - 2 * here + (i + 1 < grid.Count ? into[i + 1] : first)) / 24);
                before = here;
            }
        }
        if (grid.IsCycle || !grid.Wraps)
            return;
        // A period that has not settled does not close on itself, and the gap would pass for an upstroke.
        T gap = samples[count - 1] - Between(samples, grid.Origin);
        for (int i = 0; i < grid.Count; i++)
            into.Set(i, into[i] - (double)i / grid.Count * gap);
    }

    private T Between(Series<T, TTable> samples, double at)
    {
        int i = (int)Math.Floor(at);
        return Lane.Lerp<T>(samples[Index(i)], samples[Index(i + 1)], at - i);
    }

    private int Index(int k) => grid.IsCycle ? (k % count + count) % count : Math.Min(Math.Max(k, 0), count - 1);
}

internal static class SmoothWave
{
    /// <summary>The points that the filter for extremes reaches each way, and the weights of both filters.</summary>
    public const int WideReach = 6,
        Weights = WaveGrid.Reach + WideReach + 2;

    /// <summary>The filter takes four points at once, so it may pass the end by three.</summary>
    public const int Overrun = 3;

    /// <summary>The values that it works in, for a grid of so many points.</summary>
    public static int Scratch(int points) => Weights + (points + 2 * WaveGrid.Reach + Overrun) + (points + 2 * WaveGrid.Beat);
}
