using System.Runtime.CompilerServices;
using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Numerics;

internal static class Interpolation
{
    /// <summary>Linear between rows, constant beyond the ends. Where a position repeats, the later row holds.</summary>
    public static double Linear(ReadOnlySpan<double> positions, ReadOnlySpan<double> values, double at)
    {
        if (at >= positions[^1])
            return values[^1];
        if (at < positions[0])
            return values[0];
        int low = RowBefore(positions, at),
            high = low + 1;
        return values[low] + (values[high] - values[low]) * (at - positions[low]) / (positions[high] - positions[low]);
    }

    /// <summary>The same for a lane. Members mostly lie in one interval, so the few between the least and the largest are all tried.</summary>
    public static T Linear<T>(ReadOnlySpan<double> positions, ReadOnlySpan<double> values, T at)
        where T : unmanaged, IHostLane<T>
    {
        if (HostLane.IsTraced(at, out TracedLane traced))
            return Unsafe.BitCast<TracedLane, T>(Bisect(positions, values, traced));
        (double least, double most) = HostLane.Range(at);
        T found = values[0];
        for (int row = RowBefore(positions, least); row + 1 < positions.Length && positions[row] <= most; row++)
        {
            T line = values[row] + (values[row + 1] - values[row]) / (positions[row + 1] - positions[row]) * (at - positions[row]);
            found = T.IfLess(at, positions[row], found, line);
        }
        return T.IfLess(at, positions[^1], found, values[^1]);
    }

    /// <summary>The integral of that line from the first row to a position.</summary>
    public static T Integral<T>(ReadOnlySpan<double> positions, ReadOnlySpan<double> values, T to)
        where T : unmanaged, IHostLane<T>
    {
        T sum = values[0] * Lane.Min<T>(to - positions[0], 0) + values[^1] * Lane.Max<T>(to - positions[^1], 0);
        for (int row = 0; row + 1 < positions.Length; row++)
        {
            double width = positions[row + 1] - positions[row];
            T part = LaneMath.Clamp<T>(to - positions[row], 0, width);
            if (width > 0)
                sum += part * (values[row] + (values[row + 1] - values[row]) / (2 * width) * part);
        }
        return sum;
    }

    /// <summary>Refuses rows that cannot be interpolated. With <paramref name="spansOne"/>, they must run from 0 to 1.</summary>
    public static void CheckRows(double[] positions, double[] values, bool spansOne)
    {
        if (positions.Length < 2 || positions.Length != values.Length)
            throw new ArgumentException("A table needs two rows at least, and one value for each.", nameof(values));
        if (!positions.Concat(values).All(double.IsFinite) || positions.Zip(positions.Skip(1)).Any(pair => pair.First > pair.Second))
            throw new ArgumentException("A table's numbers must be finite, and its first column may not fall.", nameof(positions));
        if (spansOne && (Math.Abs(positions[0]) > 1e-9 || Math.Abs(positions[^1] - 1) > 1e-9))
            throw new ArgumentException("This table's first column holds fractions, and must run from 0 to 1.", nameof(positions));
    }

    /// <summary>On a tape a member may lie in any interval, and finds its own by bisection. A row beyond the last is NaN, and so is not taken.</summary>
    private static TracedLane Bisect(ReadOnlySpan<double> positions, ReadOnlySpan<double> values, TracedLane at)
    {
        (Tape tape, TracedLane row) = (Tape.Current, 0);
        for (int leap = 1 << int.Log2(positions.Length); leap > 0; leap /= 2)
        {
            TracedLane start = tape.LookUp(positions[..^1], row + leap);
            row = TracedLane.IfLess(at, start, row, TracedLane.IfLess(start, double.PositiveInfinity, row + leap, row));
        }
        (TracedLane from, TracedLane value) = (tape.LookUp(positions, row), tape.LookUp(values, row));
        TracedLane line = value + (tape.LookUp(values, row + 1) - value) / (tape.LookUp(positions, row + 1) - from) * (at - from);
        return TracedLane.IfLess(at, positions[0], values[0], TracedLane.IfLess(at, positions[^1], line, values[^1]));
    }

    /// <summary>The last row at or before a position, other than the last of all; the first if there is none.</summary>
    private static int RowBefore(ReadOnlySpan<double> positions, double at)
    {
        int low = 0;
        for (int high = positions.Length - 1; high - low > 1;)
        {
            int middle = (low + high) >> 1;
            (low, high) = positions[middle] <= at ? (middle, high) : (low, middle);
        }
        return low;
    }
}
