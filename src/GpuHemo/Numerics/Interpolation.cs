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
        int low = 0,
            high = positions.Length - 1;
        while (high - low > 1)
        {
            int middle = (low + high) >> 1;
            if (positions[middle] <= at)
                low = middle;
            else
                high = middle;
        }
        return values[low] + (values[high] - values[low]) * (at - positions[low]) / (positions[high] - positions[low]);
    }
}
