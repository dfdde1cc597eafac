using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Metrics;

/// <summary>The time of a wave's foot, and that of the next best candidate for it, which is the same if there is none. Both are in s.</summary>
internal readonly record struct Foot(double Time, double Rival)
{
    public static Foot None => new(double.NaN, double.NaN);
}

/// <summary>
/// Finds the foot and the inflection point of a pressure pulse on a smoothed wave. It searches and branches, so it takes one member at a
/// time. Each choice is also made with its threshold moved a little either way. If that changes the answer, the candidates are too close to
/// call, and the answer is NaN.
/// </summary>
internal readonly struct PulseContour<TTable>
    where TTable : struct, ITable<DoubleLane>
{
    private const int Beat = WaveGrid.Beat;

    /// <summary>The trough before an upstroke lies within this many points of its steepest one. An earlier dip belongs to diastole.</summary>
    private const int Lead = Beat / 8;

    /// <summary>The points over which the curvature rises as a reflected wave arrives.</summary>
    private const int Arrival = Beat / 16;

    /// <summary>A candidate rivals the best one if it reaches this share of its score.</summary>
    private const double CloseCall = 0.95;

    /// <summary>The doubt in a curvature, as a share of the largest, and in a pressure, as a share of the pulse pressure.</summary>
    private const double CurvatureDoubt = 0.012,
        PressureDoubt = 0.003;

    /// <summary>A shoulder is clear if it has this share of the largest prominence.</summary>
    private const double ClearShoulder = 0.7;

    /// <summary>A curvature that comes within this share of the largest of zero counts as an inflection.</summary>
    private const double NearlyInflects = 0.025;

    /// <summary>Candidates agree if their indices are this close.</summary>
    private const double IndexTolerance = 0.01;

    /// <summary>A wave is flat if its range is below this share of its level, which single precision rounds away.</summary>
    private const double Flat = 1e-5;

    /// <summary>The most turns of the curvature that are looked at, and the numbers of each.</summary>
    private const int MostTurns = Beat / 4,
        TurnFields = 4;

    private readonly Series<DoubleLane, TTable> values,
        turns;
    private readonly WaveGrid wave;
    private readonly double step;

    /// <summary>The steepest point of the main upstroke, and of its rival; 0 if the wave has none.</summary>
    private readonly int upstroke,
        rival;

    /// <summary>The upstroke is the peak of the slope with the largest slope times rise. The rebound after the notch is steep, but brief.</summary>
    /// <param name="values">The wave with its margins.</param>
    /// <param name="scratch">Room for a beat of values.</param>
    /// <param name="wave">Its grid.</param>
    /// <param name="step">The time between its points.</param>
    public PulseContour(Series<DoubleLane, TTable> values, Series<DoubleLane, TTable> scratch, WaveGrid wave, double step)
    {
        const int Half = Beat / 10;
        (this.wave, this.step, double best, double second) = (wave, step, 0, 0);
        (this.values, turns) = (values, scratch);
        Extremes(Beat, Beat + wave.Count, out double min, out double max);
        if (!(max - min > Flat * Math.Max(Math.Abs(min), Math.Abs(max))))
            return;
        // The search starts early in a cycle, so that a whole beat follows any point that it finds.
        int first = wave.Wraps ? Beat - 2 * Half : Beat;
        (double before, double here) = (Slope(first - 1), Slope(first));
        for (int i = first; i < first + wave.Count; i++)
        {
            double after = Slope(i + 1);
            if (here > before && here >= after && here > 0 && here * (P(i + Half) - P(i - Half)) is var score && score > second)
                (upstroke, best, rival, second) = score > best ? (i, score, upstroke, best) : (upstroke, best, i, score);
            (before, here) = (here, after);
        }
        if (second < CloseCall * best)
            rival = upstroke;
    }

    /// <summary>By intersecting tangents (Chiu et al. 1991): where the tangent at the steepest rise meets the level of the trough before it.</summary>
    public Foot Foot => upstroke == 0 ? Foot.None : new(Tangent(upstroke), Tangent(rival));

    private int Length => wave.Count + 2 * Beat;

    /// <summary>
    /// Of Murgo et al. (1980): the peak pressure less that at the inflection point, over the pulse pressure. It is negative
    /// if the peak comes first. The point is the first one in systole, above half the pulse, where the wave starts to level off and
    /// then stops doing so. A wave that does not come near to that has it at its first clear shoulder. Only a wave that repeats has a systole.
    /// </summary>
    public double AugmentationIndex()
    {
        if (upstroke == 0 || !wave.Wraps || Math.Abs(upstroke - rival) % (wave.Count - Beat / 5) > Beat / 5)
            return double.NaN;
        int trough = Trough(upstroke),
            last = Math.Min(trough + Beat, Length - 4);
        Extremes(trough, last, out double min, out double max);
        double pulse = Crest(trough, last) - min,
            index = 0;
        (int end, int rivalEnd) = SteepestFall(upstroke, last);
        int count = FindTurns(trough, Math.Max(end, rivalEnd), out double sharpest);
        // The first choice is the answer. The others move the half of the pulse, the end of systole, and the zero of the curvature.
        for (int choice = 0; choice < 6; choice++)
        {
            double share = choice == 1 ? 0.45
                : choice == 2 ? 0.55
                : 0.5,
                doubt = choice == 4 ? -CurvatureDoubt
                : choice == 5 ? CurvatureDoubt
                : 0,
                found = Index(
                    count,
                    Crossing(trough, P(trough) + share * (max - P(trough))),
                    choice == 3 ? rivalEnd : end,
                    doubt,
                    sharpest,
                    pulse
                );
            if (choice == 0)
                index = found;
            if (double.IsNaN(found) || Math.Abs(found - index) > IndexTolerance)
                return double.NaN;
        }
        return index;
    }

    /// <summary>The top of the parabola through three values: its place from the middle one, and its height.</summary>
    private static (double At, double Value) Vertex(double before, double here, double after)
    {
        double bend = 2 * here - before - after,
            at = bend == 0 ? 0 : LaneMath.Clamp<DoubleLane>((after - before) / (2 * bend), -0.5, 0.5).Value;
        return (at, here + at * (after - before) / 4);
    }

    private double P(int i) => values[i].Value;

    private void Extremes(int from, int to, out double min, out double max)
    {
        (double least, double most) = (P(from), P(from));
        for (int i = from + 1; i < to; i++)
            (least, most) = (Lane.Min<DoubleLane>(P(i), least), Lane.Max<DoubleLane>(most, P(i)));
        (min, max) = (least, most);
    }

    private double Slope(int i) => (P(i + 1) - P(i - 1)) / 2;

    private double Curvature(int i) => P(i + 1) - 2 * P(i) + P(i - 1);

    /// <summary>
    /// The wave less what the filter has added to it, σ²/2 times its curvature. The filter alone flattens a steep upstroke more than a
    /// gentle one, and so moves its foot further forward.
    /// </summary>
    private double Sharp(int i) => P(i) - WaveGrid.Smoothing * WaveGrid.Smoothing / 2 * Curvature(i);

    private double SharpSlope(int i) => (Sharp(i + 1) - Sharp(i - 1)) / 2;

    private double At(double x)
    {
        int i = (int)(x + 0.5);
        return P(i) + (x - i) * (Slope(i) + (x - i) * Curvature(i) / 2);
    }

    /// <summary>The lowest point in the <see cref="Lead"/> before another.</summary>
    private int Trough(int before)
    {
        int lowest = before - Lead;
        for (int i = lowest + 1; i < before; i++)
            lowest = P(i) <= P(lowest) ? i : lowest;
        return lowest;
    }

    private double Tangent(int steepest)
    {
        int i = steepest;
        while (Math.Abs(i - steepest) < WaveGrid.Smoothing && Lane.Max<DoubleLane>(SharpSlope(i - 1), SharpSlope(i + 1)) > SharpSlope(i))
            i += SharpSlope(i + 1) > SharpSlope(i - 1) ? 1 : -1;
        (double at, double slope) = Vertex(SharpSlope(i - 1), SharpSlope(i), SharpSlope(i + 1));
        int trough = i - Lead;
        for (int next = trough + 1; next < i; next++)
            trough = Sharp(next) <= Sharp(trough) ? next : trough;
        double level =
            Sharp(trough - 1) >= Sharp(trough)
                ? Vertex(Sharp(trough - 1), Sharp(trough), Sharp(trough + 1)).Value
                : Sharp(trough) + at * SharpSlope(trough);
        return step * (i + at - Beat - (Sharp(i) + at * slope - level) / slope);
    }

    private int Crossing(int from, double level)
    {
        while (P(from) < level)
            from++;
        return from;
    }

    /// <summary>The highest pressure between two places.</summary>
    private double Crest(double from, double to)
    {
        (int first, int last) = ((int)Math.Ceiling(from), (int)to);
        double highest = Math.Max(At(from), At(to));
        if (first > last)
            return highest;
        int i = first;
        for (int next = first + 1; next <= last; next++)
            i = P(next) > P(i) ? next : i;
        (double at, double value) = Vertex(P(i - 1), P(i), P(i + 1));
        return Math.Max(highest, P(i) >= Math.Max(P(i - 1), P(i + 1)) && i + at >= from && i + at <= to ? value : P(i));
    }

    /// <summary>Systole ends with the steepest fall, just before the notch.</summary>
    private (int Best, int Rival) SteepestFall(int from, int to)
    {
        (int best, double depth, int next, double nextDepth) = (from, 0, from, 0);
        (double before, double here) = (Slope(from - 1), Slope(from));
        for (int i = from; i < to; i++)
        {
            double after = Slope(i + 1);
            if (here < before && here <= after && -here > nextDepth)
                (best, depth, next, nextDepth) = -here > depth ? (i, -here, best, depth) : (best, depth, i, -here);
            (before, here) = (here, after);
        }
        return (best, nextDepth >= CloseCall * depth ? next : best);
    }

    private int FindTurns(int from, int to, out double sharpest)
    {
        (int count, sharpest) = (0, 0);
        (double before, double here) = (Curvature(from - 1), Curvature(from));
        for (int i = from; i < to && count < MostTurns; i++)
        {
            double after = Curvature(i + 1);
            if (here > before == here >= after && here != before)
            {
                (double at, double value) = Vertex(before, here, after);
                Series<DoubleLane, TTable> turn = turns.From(TurnFields * count++);
                turn.Set(0, i);
                turn.Set(1, i + at);
                turn.Set(2, value);
                turn.Set(3, here > before ? 1 : 0);
                sharpest = Math.Max(sharpest, Math.Abs(value));
            }
            (before, here) = (here, after);
        }
        return count;
    }

    /// <summary>The index from the first stretch between two points in which the curvature is above zero, or from a shoulder.</summary>
    private double Index(int count, int start, int end, double doubt, double sharpest, double pulse)
    {
        double shift = doubt * sharpest;
        int first = 0;
        while (first < count && TurnAt(first).Point < start)
            first++;
        while (count > first && TurnAt(count - 1).Point >= end)
            count--;
        (double highest, double clearest) = (double.NegativeInfinity, 0);
        for (int t = first; t < count; t++)
        {
            if (TurnAt(t).IsPeak)
                (highest, clearest) = (Math.Max(highest, TurnAt(t).Curvature), Math.Max(clearest, Prominence(t, count, shift)));
        }
        bool inflects = highest >= shift - NearlyInflects * sharpest;
        double threshold = Math.Min(highest, Math.Min(0, highest) + shift);
        if (!inflects && !(clearest > 0))
            return double.NaN;
        while (
            !TurnAt(first).IsPeak
            || (inflects ? TurnAt(first).Curvature < threshold : Prominence(first, count, shift) < (ClearShoulder + doubt) * clearest)
        )
            first++;
        int last = first;
        while (last + 2 < count && TurnAt(last + 1).Curvature >= threshold)
            last += 2;
        // The curvature is zero at both ends of the stretch. The inflection point is the end that lies farther from the peak.
        (double opens, double closes) = (Edge(TurnAt(first), -1), Edge(TurnAt(last), 1));
        (double before, double after) = (Crest(start - 1, opens), Crest(closes, Math.Max(closes, end)));
        (double rising, double falling) = ((after - At(opens)) / pulse, (At(closes) - before) / pulse);
        return Math.Abs(after - before) < PressureDoubt * pulse && rising - falling > IndexTolerance ? double.NaN
            : after > before ? rising
            : falling;
    }

    /// <summary>
    /// How far the curvature has risen to a peak within the <see cref="Arrival"/>. A peak that barely stands out from the next trough is
    /// about to vanish, and a raised threshold does without it.
    /// </summary>
    private double Prominence(int peak, int count, double shift)
    {
        Turn turn = TurnAt(peak);
        if (peak + 1 < count && turn.Curvature - TurnAt(peak + 1).Curvature < shift)
            return 0;
        double lowest = turn.Curvature;
        for (int i = Math.Max(1, turn.Point - Arrival); i < turn.Point; i++)
            lowest = Lane.Min<DoubleLane>(Curvature(i), lowest);
        return turn.Curvature - lowest;
    }

    /// <summary>Where the curvature has fallen to zero on one side of a peak of it. A peak below zero is its own edge.</summary>
    private double Edge(Turn peak, int direction)
    {
        int i = peak.Point;
        if (Curvature(i) <= 0)
            return peak.At;
        while (i > 3 && i < Length - 4 && Curvature(i + direction) > 0)
            i += direction;
        return i + direction * LaneMath.Clamp<DoubleLane>(Curvature(i) / (Curvature(i) - Curvature(i + direction)), 0, 1).Value;
    }

    private Turn TurnAt(int index)
    {
        Series<DoubleLane, TTable> turn = turns.From(TurnFields * index);
        return new((int)turn[0].Value, turn[1], turn[2], turn[3].Value > 0);
    }

    /// <summary>A peak or a trough of the curvature: the nearest point, the place itself, and the curvature there.</summary>
    private readonly record struct Turn(int Point, double At, double Curvature, bool IsPeak);
}
