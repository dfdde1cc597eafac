using System.Runtime.CompilerServices;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>
/// Puts the waves of a lane of members on a <see cref="WaveGrid"/>, behind a Gaussian low-pass filter. Points found on such a wave by its
/// derivatives do not depend on the samples, on rounding or on ripples. Such a filter delays nothing, and adds no peak and no inflection.
/// </summary>
internal sealed class SmoothWave<T>(WaveGrid grid, Workspace workspace)
    where T : unmanaged, IHostLane<T>
{
    private const int Reach = WaveGrid.Reach;

    /// <summary>Its standard deviation is 2 % of a beat. It halves the ninth harmonic and leaves 4 % of the twentieth.</summary>
    private static readonly double[] Weights = Gaussian(0.02 * WaveGrid.Beat, Reach);

    /// <summary>
    /// For extremes: twice a Gaussian of one point, less one of √2 points (Tukey's twicing). It keeps 99.8 % of the tenth harmonic and
    /// 97 % of the twentieth, and halves the fiftieth, which removes the ripples that a mesh leaves behind a steep front.
    /// </summary>
    private static readonly double[] WideBand = [.. Gaussian(1, 6).Zip(Gaussian(Math.Sqrt(2), 6), (once, twice) => 2 * once - twice)];

    // Both have room for the filter to finish its last four points.
    private readonly T[] raw = workspace.Take<T>(grid.Count + 2 * Reach + 3),
        values = workspace.Take<T>(grid.Count + 3);

    /// <summary>The wave for its contour. It holds until the next call.</summary>
    public ReadOnlySpan<T> Smooth(ReadOnlySpan<T> samples) => Filter(samples, Weights);

    /// <summary>The extremes of a cycle in a wider band, and never beyond those of the wave as it is, which a run with a duration keeps.</summary>
    public (T Min, T Max) Range(ReadOnlySpan<T> samples)
    {
        (T min, T max) = new SampledWave<T>(samples, grid.IsCycle).Range;
        if (!grid.IsCycle || samples.Length < grid.Count)
            return (min, max);
        (T low, T high) = new SampledWave<T>(Filter(samples, WideBand), periodic: true).Range;
        return (LaneMath.Clamp(low, min, max), LaneMath.Clamp(high, min, max));
    }

    /// <summary>The weights from the middle outwards.</summary>
    private static double[] Gaussian(double sigma, int reach)
    {
        double[] weights = [.. Enumerable.Range(0, reach + 1).Select(k => Math.Exp(-k * k / (2 * sigma * sigma)))];
        double sum = 2 * weights.Sum() - weights[0];
        return [.. weights.Select(weight => weight / sum)];
    }

    private ReadOnlySpan<T> Filter(ReadOnlySpan<T> samples, double[] weights)
    {
        Span<T> inner = raw.AsSpan(Reach, grid.Count);
        if (grid.IsCycle && samples.Length == grid.Count)
            samples.CopyTo(inner);
        else
            Resample(samples, inner);
        grid.Extend(raw.AsSpan(0, grid.Count + 2 * Reach), Reach);
        for (int i = 0; i < grid.Count; i += 4)
        {
            // Four points at once, so that an addition need not wait for the one before.
            ref T middle = ref raw[Reach + i];
            T weight = weights[0];
            (T a, T b, T c, T d) = (
                weight * middle,
                weight * Unsafe.Add(ref middle, 1),
                weight * Unsafe.Add(ref middle, 2),
                weight * Unsafe.Add(ref middle, 3)
            );
            for (int k = 1; k < weights.Length; k++)
            {
                ref T before = ref Unsafe.Subtract(ref middle, k),
                    after = ref Unsafe.Add(ref middle, k);
                weight = weights[k];
                a = T.MulAdd(weight, before + after, a);
                b = T.MulAdd(weight, Unsafe.Add(ref before, 1) + Unsafe.Add(ref after, 1), b);
                c = T.MulAdd(weight, Unsafe.Add(ref before, 2) + Unsafe.Add(ref after, 2), c);
                d = T.MulAdd(weight, Unsafe.Add(ref before, 3) + Unsafe.Add(ref after, 3), d);
            }
            (values[i], values[i + 1], values[i + 2], values[i + 3]) = (a, b, c, d);
        }
        return values.AsSpan(0, grid.Count);
    }

    /// <summary>The mean of the line through the samples over each point's interval, so that no ripple between points is aliased.</summary>
    private void Resample(ReadOnlySpan<T> samples, Span<T> into)
    {
        for (int i = 0; i < into.Length; i++)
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
            into[i] = sum / grid.Spacing;
        }
        // Those means lower a peak by 1/24 of its second difference, which is put back.
        if (grid.IsCycle && grid.Spacing > 1)
        {
            (T before, T first) = (into[^1], into[0]);
            for (int i = 0; i < into.Length; i++)
                (before, into[i]) = (into[i], into[i] - (before - 2 * into[i] + (i + 1 < into.Length ? into[i + 1] : first)) / 24);
        }
        if (grid.IsCycle || !grid.Wraps)
            return;
        // A period that has not settled does not close on itself, and the gap would pass for an upstroke.
        T gap = samples[^1] - Between(samples, grid.Origin);
        for (int i = 0; i < into.Length; i++)
            into[i] -= (double)i / into.Length * gap;
    }

    private T Between(ReadOnlySpan<T> samples, double at)
    {
        (int i, int count) = ((int)Math.Floor(at), samples.Length);
        int Index(int k) => grid.IsCycle ? (k % count + count) % count : Math.Clamp(k, 0, count - 1);
        return Lane.Lerp<T>(samples[Index(i)], samples[Index(i + 1)], at - i);
    }
}
