using System.Runtime.CompilerServices;

namespace GpuHemo.Analysis;

/// <summary>The mean, the sample standard deviation and exact percentiles of one quantity over the members that have it.</summary>
internal static class ColumnSummary
{
    public static readonly string[] Names = ["mean", "sd", "p5", "p50", "p95"];
    private static readonly double[] Probabilities = [0.05, 0.5, 0.95];
    private const int Bins = 2048;

    /// <summary>Percentiles interpolate linearly between ranks, as NumPy's do. The values are reordered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Compute(Span<double> values, Span<double> into)
    {
        int count = 0;
        double sum = 0,
            min = double.MaxValue,
            max = double.MinValue,
            squares = 0;
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
                continue;
            values[count++] = value;
            (sum, min, max) = (sum + value, double.MinNative(min, value), double.MaxNative(max, value));
        }
        into.Fill(count == 0 ? double.NaN : min);
        if (count == 0)
            return;
        values = values[..count];

        // A histogram finds the few bins that hold the wanted ranks, and only those are sorted.
        Span<int> below = stackalloc int[Bins + 1];
        double mean = sum / count,
            scale = max - min > 1e-300 ? (Bins - 1) / (max - min) : 0;
        foreach (double value in values)
        {
            squares += (value - mean) * (value - mean);
            below[double.ConvertToIntegerNative<int>((value - min) * scale) + 1]++;
        }
        (into[0], into[1]) = (mean, count > 1 ? Math.Sqrt(squares / (count - 1)) : 0);
        if (scale == 0)
            return;
        Span<bool> wanted = stackalloc bool[Bins];
        Span<int> skipped = stackalloc int[Probabilities.Length];
        for (int bin = 0, passed = 0; bin < Bins; bin++)
        {
            below[bin + 1] += below[bin];
            for (int p = 0; p < Probabilities.Length; p++)
            {
                int rank = (int)(Probabilities[p] * (count - 1));
                if (below[bin] > rank + 1 || below[bin + 1] <= rank)
                    continue;
                wanted[bin] = true;
                skipped[p] = passed;
            }
            if (!wanted[bin])
                passed += below[bin + 1] - below[bin];
        }
        int kept = 0;
        foreach (double value in values)
        {
            if (wanted[double.ConvertToIntegerNative<int>((value - min) * scale)])
                values[kept++] = value;
        }
        values[..kept].Sort();
        for (int p = 0; p < Probabilities.Length; p++)
        {
            double rank = Probabilities[p] * (count - 1);
            int at = (int)rank - skipped[p];
            into[2 + p] = double.Lerp(values[at], values[at + 1], rank - (int)rank);
        }
    }
}
