using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
        ushort[] rented = ArrayPool<ushort>.Shared.Rent(values.Length);
        Span<ushort> bins = rented.AsSpan(0, values.Length);
        Bin(values, min, (Bins - 1) / (max - min), bins);
        foreach (ushort bin in bins)
            below[bin + 1]++;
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
        for (int i = 0; i < bins.Length; i++)
        {
            if (wanted[bins[i]])
                values[kept++] = values[i];
        }
        ArrayPool<ushort>.Shared.Return(rented);
        return values[..kept];
    }

    /// <summary>Each value's bin. Adding 2⁵² leaves a number's nearest integer in its last bits, which is faster than converting it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Bin(ReadOnlySpan<double> values, double min, double scale, Span<ushort> bins)
    {
        const double Shift = 1L << 52;
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Span<Vector<ushort>> into = MemoryMarshal.Cast<ushort, Vector<ushort>>(bins);
        (Vector<double> least, Vector<double> factor, Vector<double> shift) = (new(min), new(scale), new(Shift));
        for (int i = 0; i < into.Length; i++)
        {
            ReadOnlySpan<Vector<double>> four = vectors.Slice(4 * i, 4);
            into[i] = Vector.Narrow(
                Vector.Narrow(
                    Vector.AsVectorUInt64((four[0] - least) * factor + shift),
                    Vector.AsVectorUInt64((four[1] - least) * factor + shift)
                ),
                Vector.Narrow(
                    Vector.AsVectorUInt64((four[2] - least) * factor + shift),
                    Vector.AsVectorUInt64((four[3] - least) * factor + shift)
                )
            );
        }
        for (int i = into.Length * Vector<ushort>.Count; i < bins.Length; i++)
            bins[i] = (ushort)BitConverter.DoubleToUInt64Bits((values[i] - min) * scale + Shift);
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
