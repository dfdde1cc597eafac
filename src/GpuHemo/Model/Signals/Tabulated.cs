using GpuHemo.Kernels.Lanes;
using GpuHemo.Numerics;

namespace GpuHemo.Model;

/// <summary>One cycle as a table, linear between its rows. A new period stretches it.</summary>
public sealed record Tabulated : Waveform
{
    private readonly double[] phases,
        rows;

    /// <param name="phases">The times of the rows as fractions of the period, rising from 0 to 1. A repeated one is a jump.</param>
    /// <param name="values">The signal at those times.</param>
    /// <param name="period">In s.</param>
    public Tabulated(IEnumerable<double> phases, IEnumerable<double> values, double period)
    {
        (this.phases, rows, Period) = ([.. phases], [.. values], period);
        Interpolation.CheckRows(this.phases, rows, spansOne: true);
    }

    [Key("s", Allowed.Positive, "The period.")]
    public double Period { get; init; }

    internal override double Cycle => Period;

    private protected override Signal<T> Shape<T>(Binding<T> values, string key)
    {
        T period = values.Of(Period);
        return Signal<T>.Varying(
            period,
            time => Interpolation.Linear(phases, rows, time / period),
            _ => Interpolation.Integral<DoubleLane>(phases, rows, 1).Value
        );
    }
}

/// <summary>A course in time as a table, linear between its rows, and held before the first and after the last.</summary>
public sealed record Ramp : Waveform
{
    private readonly double[] times,
        rows;

    /// <param name="times">In s, rising. A repeated one is a jump.</param>
    /// <param name="values">The signal at those times.</param>
    public Ramp(IEnumerable<double> times, IEnumerable<double> values)
    {
        (this.times, rows) = ([.. times], [.. values]);
        Interpolation.CheckRows(this.times, rows, spansOne: false);
    }

    internal override double Cycle => double.PositiveInfinity;

    private protected override Signal<T> Shape<T>(Binding<T> values, string key) =>
        Signal<T>.Varying(
            null,
            time => Interpolation.Linear(times, rows, time),
            length => (Interpolation.Integral(times, rows, length) - Interpolation.Integral<T>(times, rows, 0)) / length
        );
}
