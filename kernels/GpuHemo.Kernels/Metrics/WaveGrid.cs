using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Metrics;

/// <summary>
/// A grid of <see cref="Beat"/> points a beat on which a sampled wave is filtered. It goes on for a beat before and after the wave,
/// where a cycle repeats and any other wave is held. A steady state has the default grid, which has no points.
/// </summary>
/// <param name="Count">The wave itself lies at the points from Beat to Beat + Count.</param>
/// <param name="Origin">Where it starts among the samples, in samples.</param>
/// <param name="Spacing">Its spacing, in samples.</param>
/// <param name="Wraps">Whether the wave repeats.</param>
/// <param name="IsCycle">Whether the samples are exactly one period of it.</param>
internal readonly record struct WaveGrid(int Count, double Origin, double Spacing, bool Wraps, bool IsCycle)
{
    public const int Beat = 200;

    /// <summary>The standard deviation, in points, of the Gaussian filter behind which a pulse's contour is read.</summary>
    public const double Smoothing = 0.02 * Beat;

    /// <summary>The widest filter reaches this many points each way.</summary>
    public const int Reach = 18;

    private const int MostBeats = 1000;

    /// <summary>The grid for one member.</summary>
    /// <param name="intervals">The gaps between its samples.</param>
    /// <param name="periodic">Whether those span a cycle, and not a duration.</param>
    /// <param name="span">The member's period or duration.</param>
    /// <param name="period">The longest period of its signals. A duration that holds one is judged by its last.</param>
    /// <param name="beat">The shortest beat of its signals.</param>
    /// <param name="step">Receives the time between the grid's points, in s.</param>
    public static WaveGrid For(int intervals, bool periodic, double span, double period, double beat, out double step)
    {
        bool wraps = periodic || period <= span * (1 + 1e-9);
        double length = wraps && !periodic ? Math.Min(period, span) : span;
        int count = (int)(Beat * Math.Min(Math.Max(length / beat, 1), MostBeats) + 0.5);
        double spacing = intervals * (length / span) / count;
        // The filter spreads an upstroke at the very start to times before it, where the wave is taken to have been at rest.
        int lead = wraps ? 0 : 2 * Reach;
        step = length / count;
        return new(count + lead, intervals * (1 - length / span) - lead * spacing, spacing, wraps, periodic);
    }

    /// <summary>Fills the margins on both sides of a wave that starts after the first margin.</summary>
    public void Extend<T, TTable>(Series<T, TTable> padded, int margin)
        where T : unmanaged
        where TTable : struct, ITable<T>
    {
        for (int i = 0; i < margin; i++)
        {
            padded.Set(i, padded[Wraps ? Count + i : margin]);
            padded.Set(margin + Count + i, padded[Wraps ? margin + i : margin + Count - 1]);
        }
    }
}
