using System.Numerics;
using System.Runtime.InteropServices;

namespace GpuHemo.Numerics;

/// <summary>One sampled waveform: a cycle that wraps around, or a stretch of time with both its ends.</summary>
internal readonly ref struct SampledWave(ReadOnlySpan<double> samples, bool periodic)
{
    private readonly ReadOnlySpan<double> samples = samples;

    /// <summary>The trapezoidal mean.</summary>
    public double Mean
    {
        get
        {
            Vector<double> sums = default;
            int i = 0;
            for (; i <= samples.Length - Vector<double>.Count; i += Vector<double>.Count)
                sums += new Vector<double>(samples[i..]);
            double sum = Vector.Sum(sums);
            for (; i < samples.Length; i++)
                sum += samples[i];
            return periodic || samples.Length == 1 ? sum / samples.Length : (sum - (samples[0] + samples[^1]) / 2) / (samples.Length - 1);
        }
    }

    /// <summary>The extremes, which may lie between samples.</summary>
    public (double Min, double Max) Range
    {
        get
        {
            (double min, double max) = Extremes(samples);
            return (min - Overshoot(IndexOf(samples, min), -1), max + Overshoot(IndexOf(samples, max), 1));
        }
    }

    /// <summary>The first sample that is this very value. Comparing their bits is vectorised, and comparing doubles is not.</summary>
    public static int IndexOf(ReadOnlySpan<double> samples, double value) =>
        MemoryMarshal.Cast<double, long>(samples).IndexOf(BitConverter.DoubleToInt64Bits(value));

    /// <summary>The least and the largest sample.</summary>
    public static (double Min, double Max) Extremes(ReadOnlySpan<double> samples)
    {
        Vector<double> lows = new(samples[0]),
            highs = lows;
        int i = 0;
        for (; i <= samples.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var values = new Vector<double>(samples[i..]);
            (lows, highs) = (Vector.MinNative(lows, values), Vector.MaxNative(highs, values));
        }
        (double min, double max) = (samples[0], samples[0]);
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            (min, max) = (double.MinNative(min, lows[lane]), double.MaxNative(max, highs[lane]));
        for (; i < samples.Length; i++)
            (min, max) = (double.MinNative(min, samples[i]), double.MaxNative(max, samples[i]));
        return (min, max);
    }

    private double this[int i] => samples[(uint)i < samples.Length ? i : (i + 2 * samples.Length) % samples.Length];

    /// <summary>
    /// How far the parabola through an extreme sample and its neighbours passes it. That is at most an eighth of a smooth wave's
    /// second difference, so the neighbours' differences bound it, and a corner or a shock gets none.
    /// </summary>
    private double Overshoot(int i, int sign)
    {
        if (i < 0 || samples.Length < 5 || (!periodic && (i < 2 || i > samples.Length - 3)))
            return 0;
        double slope = (this[i + 1] - this[i - 1]) / 2,
            bend = Bend(i, sign),
            bound = Math.Min(Bend(i - 1, sign), Bend(i + 1, sign)) / 4;
        return bound > 0 && bend > 0 ? Math.Min(slope * slope / (2 * bend), bound) : 0;
    }

    private double Bend(int i, int sign) => sign * (2 * this[i] - this[i - 1] - this[i + 1]);
}
