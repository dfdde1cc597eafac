using System.Numerics;

namespace GpuHemo.Numerics;

/// <summary>Sums and extremes of one run of doubles, a vector at a time.</summary>
internal static class Scan
{
    public static double Sum(ReadOnlySpan<double> samples)
    {
        Vector<double> sums = default;
        int i = 0;
        for (; i <= samples.Length - Vector<double>.Count; i += Vector<double>.Count)
            sums += new Vector<double>(samples[i..]);
        double sum = Vector.Sum(sums);
        for (; i < samples.Length; i++)
            sum += samples[i];
        return sum;
    }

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
}
