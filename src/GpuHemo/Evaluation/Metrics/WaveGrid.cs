using GpuHemo.Compilation;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>
/// A grid of <see cref="Beat"/> points a beat on which a sampled wave is filtered. It goes on for a beat before and after the wave,
/// where a cycle repeats and any other wave is held.
/// </summary>
/// <param name="Count">The wave itself lies at the points from Beat to Beat + Count.</param>
/// <param name="Origin">Where it starts among the samples, in samples.</param>
/// <param name="Spacing">Its spacing, in samples.</param>
/// <param name="Wraps">Whether the wave repeats.</param>
/// <param name="IsCycle">Whether the samples are exactly one period of it.</param>
internal readonly record struct WaveGrid(int Count, double Origin, double Spacing, bool Wraps, bool IsCycle)
{
    public const int Beat = 200;

    /// <summary>The widest filter reaches this many points each way.</summary>
    public const int Reach = 18;

    private const int MostBeats = 1000;

    /// <summary>The grid for one member, and the time between its points, in s.</summary>
    /// <param name="problem">It gives the samples.</param>
    /// <param name="span">The member's period or duration.</param>
    /// <param name="period">The longest period of its signals. A duration that holds one is judged by its last.</param>
    /// <param name="beat">The shortest beat of its signals.</param>
    public static (WaveGrid Grid, double Step) For(Problem problem, double span, double period, double beat)
    {
        bool periodic = problem.Regime == Regime.Periodic,
            wraps = periodic || period <= span * (1 + 1e-9);
        double length = wraps && !periodic ? Math.Min(period, span) : span;
        int count = (int)Math.Round(Beat * Math.Clamp(length / beat, 1, MostBeats));
        double spacing = problem.Intervals * (length / span) / count;
        // The filter spreads an upstroke at the very start to times before it, where the wave is taken to have been at rest.
        int lead = wraps ? 0 : 2 * Reach;
        return (new(count + lead, problem.Intervals * (1 - length / span) - lead * spacing, spacing, wraps, periodic), length / count);
    }

    /// <summary>Fills the margins on both sides of the wave.</summary>
    public void Extend<T>(Span<T> padded, int margin)
    {
        Span<T> inner = padded.Slice(margin, Count);
        if (Wraps)
        {
            inner[^margin..].CopyTo(padded);
            inner[..margin].CopyTo(padded[^margin..]);
            return;
        }
        padded[..margin].Fill(inner[0]);
        padded[^margin..].Fill(inner[^1]);
    }
}
