using GpuHemo.Numerics;

namespace GpuHemo.Model;

/// <summary>
/// A property along a vessel: linear between its ends, or between the rows of a table, where a repeated position is a jump.
/// </summary>
internal sealed record AxialProfile(double Start, double End)
{
    private double[]? Positions { get; init; }
    private double[]? Values { get; init; }

    public bool IsTable => Positions is not null;
    public bool IsUniform => !IsTable && Start == End;
    public double Min => Values?.Min() ?? Math.Min(Start, End);
    public double Max => Values?.Max() ?? Math.Max(Start, End);

    public static AxialProfile Uniform(double value) => new(value, value);

    /// <summary>Positions are fractions of the length, rising from 0 to 1.</summary>
    public static AxialProfile Table(double[] positions, double[] values) =>
        new(values[0], values[^1]) { Positions = positions, Values = values };

    /// <summary>The positions of the table's rows that lie strictly between two others, where the slope or the value may change.</summary>
    public ReadOnlySpan<double> RowsBetween(double from, double to)
    {
        ReadOnlySpan<double> rows = Positions;
        int first = rows.BinarySearch(from),
            last = rows.BinarySearch(to);
        for (first = first < 0 ? ~first : first; first < rows.Length && rows[first] <= from; )
            first++;
        for (last = last < 0 ? ~last : last; last > first && rows[last - 1] >= to; )
            last--;
        return rows[first..Math.Max(first, last)];
    }

    public double At(double at) => Positions is null ? Start + (End - Start) * at : Interpolation.Linear(Positions, Values!, at);

    public AxialProfile Map(Func<double, double> change) =>
        new(change(Start), change(End)) { Positions = Positions, Values = Values is null ? null : [.. Values.Select(change)] };
}
