using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.IO.Cases;

/// <summary>Finds the beats in a table that may hold several, by their upstrokes.</summary>
internal sealed class Recording
{
    /// <summary>An upstroke passes from below the first of these shares of the range to above the second.</summary>
    private const double Low = 0.35,
        High = 0.65;

    /// <summary>A beat starts this share of its length before the middle of its upstroke, which is ahead of its foot.</summary>
    private const double Lead = 0.12;
    private const int Phases = 400;

    private readonly double[] times,
        values;

    public Recording(double[] times, double[] values)
    {
        (this.times, this.values) = (times, values);
        List<double> upstrokes = Upstrokes();
        if (upstrokes.Count < 2)
            return;
        Interval = (upstrokes[^1] - upstrokes[0]) / (upstrokes.Count - 1);
        double lead = Math.Min(Lead * Interval, upstrokes[0] - times[0]);
        List<double> starts = [.. upstrokes.Select(time => time - lead)];
        if (times[^1] - starts[^1] > 0.97 * Interval)
            starts.Add(Math.Min(times[^1], starts[^1] + Interval));
        Beats = [.. starts.Zip(starts.Skip(1))];
        Repeats = Resembles(starts[0], starts[1]);
    }

    /// <summary>The whole beats; there are none unless the table has two upstrokes.</summary>
    public (double From, double To)[] Beats { get; } = [];

    /// <summary>The mean time between upstrokes.</summary>
    public double Interval { get; }

    /// <summary>Whether the second upstroke starts a wave like the first, and is not a later wave of the same beat.</summary>
    public bool Repeats { get; }

    /// <summary>One beat with its own rows, counting from 0.</summary>
    public Tabulated Beat(int index)
    {
        (double from, double to) = Beats[index];
        double[] rows = [from, .. times.Where(time => time > from && time < to), to];
        return new([.. rows.Select(time => (time - from) / (to - from))], [.. rows.Select(At)], to - from);
    }

    /// <summary>The mean of the beats at equal phases, with their mean length.</summary>
    public Tabulated Average()
    {
        double[] phases = [.. Enumerable.Range(0, Phases + 1).Select(k => (double)k / Phases)];
        return new(
            phases,
            [.. phases.Select(phase => Beats.Average(beat => At(double.Lerp(beat.From, beat.To, phase))))],
            Beats.Average(beat => beat.To - beat.From)
        );
    }

    private double At(double time) => Interpolation.Linear(times, values, time);

    /// <summary>When each passes the middle of the range. A wave spends longer near its base than its peak, which tells a flow's direction.</summary>
    private List<double> Upstrokes()
    {
        (double min, double max) = (values.Min(), values.Max());
        double mean = times.Skip(1).Select((time, i) => (time - times[i]) * (values[i] + values[i + 1]) / 2).Sum() / (times[^1] - times[0]);
        (double foot, double peak) = mean - min > 0.6 * (max - min) ? (max, min) : (min, max);
        double Height(int i) => (values[i] - foot) / (peak - foot);
        List<double> found = [];
        (bool armed, double middle) = (Height(0) < 0.5, times[0]);
        for (int i = 1; i < times.Length; i++)
        {
            if (Height(i - 1) < 0.5 && Height(i) >= 0.5)
                middle = double.Lerp(times[i - 1], times[i], (0.5 - Height(i - 1)) / (Height(i) - Height(i - 1)));
            if (armed && Height(i) > High)
                found.Add(middle);
            armed = Height(i) < Low || (armed && Height(i) <= High);
        }
        return found;
    }

    /// <summary>Whether the waves from two times differ by under a fifth of the range, in the root mean square.</summary>
    private bool Resembles(double first, double second)
    {
        double length = Math.Min(second - first, times[^1] - second);
        double squares = Enumerable
            .Range(0, Phases)
            .Average(k => Math.Pow(At(first + length * k / Phases) - At(second + length * k / Phases), 2));
        return length > Lead * Interval && Math.Sqrt(squares) < 0.2 * (values.Max() - values.Min());
    }
}
