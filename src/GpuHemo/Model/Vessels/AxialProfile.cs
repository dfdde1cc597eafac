using GpuHemo.Kernels.Lanes;
using GpuHemo.Numerics;

namespace GpuHemo.Model;

/// <summary>
/// A property along a vessel: linear between its ends, or between the rows of a table. A plain number converts to a uniform one.
/// </summary>
/// <param name="Start">The value where the vessel starts, in SI.</param>
/// <param name="End">The value where it ends.</param>
public sealed record AxialProfile(double Start, double End)
{
    /// <summary>A wall thickness that follows the radius, as fitted by Blanco et al. (2015).</summary>
    public static AxialProfile AdanThickness { get; } = new(1, 1) { FollowsRadius = true };

    /// <summary>Its values are factors on the thickness of <see cref="AdanThickness"/>.</summary>
    internal bool FollowsRadius { get; private init; }

    /// <summary>A study varies its Start or its End, so that it may taper in a member.</summary>
    internal bool EndsVary { get; init; }
    internal bool IsTable => Positions is not null;
    internal bool IsUniform => !IsTable && !EndsVary && Start == End;
    internal double Min => Values?.Min() ?? Math.Min(Start, End);
    internal double Max => Values?.Max() ?? Math.Max(Start, End);

    private double[]? Positions { get; init; }
    private double[]? Values { get; init; }

    /// <summary>The same value all along.</summary>
    public static implicit operator AxialProfile(double value) => new(value, value);

    /// <summary>Linear between rows. Positions are fractions of the length, rising from 0 to 1, and a repeated one is a jump.</summary>
    public static AxialProfile Table(IEnumerable<double> positions, IEnumerable<double> values)
    {
        (double[] places, double[] rows) = ([.. positions], [.. values]);
        Interpolation.CheckRows(places, rows, spansOne: true);
        return new(rows[0], rows[^1]) { Positions = places, Values = rows };
    }

    /// <summary>The value at a fraction of the length.</summary>
    public double At(double fraction) =>
        Positions is null ? Start + (End - Start) * fraction : Interpolation.Linear(Positions, Values!, fraction);

    /// <summary>The same where each member has its own place.</summary>
    internal T AtEach<T>(T fraction)
        where T : unmanaged, IHostLane<T> =>
        Positions is null ? Start + (End - Start) * fraction : Interpolation.Linear(Positions, Values!, fraction);

    /// <summary>The positions of the table's rows that lie strictly between two others, where the slope or the value may change.</summary>
    internal ReadOnlySpan<double> RowsBetween(double from, double to)
    {
        ReadOnlySpan<double> rows = Positions;
        int first = rows.BinarySearch(from),
            last = rows.BinarySearch(to);
        for (first = first < 0 ? ~first : first; first < rows.Length && rows[first] <= from;)
            first++;
        for (last = last < 0 ? ~last : last; last > first && rows[last - 1] >= to;)
            last--;
        return rows[first..Math.Max(first, last)];
    }

    /// <summary>What a study adds to its two ends.</summary>
    internal (T Start, T End) Shifts<T>(Binding<T> values)
        where T : unmanaged, IHostLane<T> => EndsVary ? (values.Of(Start) - Start, values.Of(End) - End) : default;

    internal AxialProfile Map(Func<double, double> change) =>
        this with
        {
            Start = change(Start),
            End = change(End),
            Values = Values is null ? null : [.. Values.Select(change)],
        };
}
