using System.Numerics;
using System.Runtime.CompilerServices;
using GpuHemo.Numerics;

namespace GpuHemo.Studies.Statistics;

/// <summary>The mean, the sample standard deviation and exact percentiles of one quantity over the members that have it.</summary>
internal static class ColumnSummary
{
    public static readonly string[] Names = ["mean", "sd", "p5", "p50", "p95"];
    private static readonly double[] Probabilities = [0.05, 0.5, 0.95];
    private const int Bins = 2048;

    /// <summary>Up to this many values are sorted outright, which is cheaper than clearing the bins.</summary>
    private const int FewValues = 128;

    /// <summary>Percentiles interpolate linearly between ranks, as NumPy's do. The values are reordered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Compute(Span<double> values, Span<double> into)
    {
        double sum = Scan.Sum(values);
        if (!double.IsFinite(sum))
            sum = Scan.Sum(values = Finite(values));
        into.Fill(double.NaN);
        if (values.IsEmpty)
            return;
        (int count, (double min, double max)) = (values.Length, Scan.Extremes(values));
        into.Fill(min);

        (into[0], into[1]) = (sum / count, count > 1 ? Math.Sqrt(SquaresAbout(values, sum / count) / (count - 1)) : 0);
        if (!(max - min > 1e-300))
            return;
        Span<int> skipped = stackalloc int[Probabilities.Length];
        (count <= FewValues ? values : Select(values, min, max, skipped)).Sort();
        for (int p = 0; p < Probabilities.Length; p++)
        {
            double rank = Probabilities[p] * (count - 1);
            int at = (int)rank - skipped[p];
            into[2 + p] = double.Lerp(values[at], values[at + 1], rank - (int)rank);
        }
    }

    /// <summary>
    /// A histogram finds the few bins that hold the wanted ranks. Their values are moved to the front and returned, with the number of
    /// smaller ones that were left out before each rank.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<double> Select(Span<double> values, double min, double max, Span<int> skipped)
    {
        Span<int> below = stackalloc int[Bins + 1];
        double scale = (Bins - 1) / (max - min);
        foreach (double value in values)
            below[double.ConvertToIntegerNative<int>((value - min) * scale) + 1]++;
        Span<bool> wanted = stackalloc bool[Bins];
        for (int bin = 0; bin < Bins; bin++)
            below[bin + 1] += below[bin];
        for (int p = 0, bin = 0, taken = 0; p < Probabilities.Length; p++)
        {
            int rank = (int)(Probabilities[p] * (values.Length - 1));
            for (; bin < Bins && below[bin] <= rank + 1; bin++)
            {
                wanted[bin] = below[bin + 1] > rank;
                taken += wanted[bin] ? below[bin + 1] - below[bin] : 0;
            }
            skipped[p] = below[bin] - taken;
        }
        int kept = 0;
        foreach (double value in values)
        {
            if (wanted[double.ConvertToIntegerNative<int>((value - min) * scale)])
                values[kept++] = value;
        }
        return values[..kept];
    }

    private static Span<double> Finite(Span<double> values)
    {
        int count = 0;
        foreach (double value in values)
        {
            if (double.IsFinite(value))
                values[count++] = value;
        }
        return values[..count];
    }

    private static double SquaresAbout(ReadOnlySpan<double> values, double mean)
    {
        Vector<double> sums = default;
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> deviation = new Vector<double>(values[i..]) - new Vector<double>(mean);
            sums += deviation * deviation;
        }
        double sum = Vector.Sum(sums);
        for (; i < values.Length; i++)
            sum += (values[i] - mean) * (values[i] - mean);
        return sum;
    }
}
