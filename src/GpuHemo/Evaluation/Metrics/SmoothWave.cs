using System.Numerics;
using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>
/// A wave on a grid of <see cref="Beat"/> points a beat, behind a Gaussian low-pass filter. Points found on it by their derivatives
/// do not depend on the samples, on rounding or on ripples. Such a filter delays nothing, and adds no peak and no inflection.
/// The grid goes on for a beat before and after the wave, where a cycle repeats and any other wave is held.
/// </summary>
internal sealed class SmoothWave
{
    public const int Beat = 200;

    /// <summary>The filter's standard deviation in points, 2 % of a beat. It halves the ninth harmonic and leaves 4 % of the twentieth.</summary>
    private const double Sigma = 0.02 * Beat;
    private const int Reach = 18,
        MostBeats = 1000;

    /// <summary>The beat of signals that state none, in s.</summary>
    private const double UsualBeat = 1;

    private static readonly double[] Weights = Gaussian(Sigma, Reach);

    /// <summary>
    /// For extremes: twice a Gaussian of one point, less one of √2 points (Tukey's twicing). It keeps 99.8 % of the tenth harmonic and
    /// 97 % of the twentieth, and halves the fiftieth, which removes the ripples that a mesh leaves behind a steep front.
    /// </summary>
    private static readonly double[] WideBand = [.. Gaussian(1, 6).Zip(Gaussian(Math.Sqrt(2), 6), (once, twice) => 2 * once - twice)];
    private readonly double[] raw,
        values;
    private readonly bool wraps,
        sampledCycle;

    /// <summary>Where the grid starts among the samples, and its spacing, both in samples.</summary>
    private readonly double origin,
        spacing;

    /// <summary>Makes room for the waves of one member, which span a time with some intervals between their samples.</summary>
    public SmoothWave(Case model, double span, int intervals, bool periodic)
    {
        // A run with a duration that repeats its signals is judged by its last whole period.
        double period = model.Drivers.Select(driver => driver.Signal.Period).DefaultIfEmpty(double.PositiveInfinity).Max();
        (sampledCycle, wraps) = (periodic, periodic || period <= span * (1 + 1e-9));
        double length = wraps ? Math.Min(period, span) : span,
            beat = model.Drivers.Select(driver => BeatOf(driver.Signal)).DefaultIfEmpty(UsualBeat).Min();
        Count = (int)Math.Round(Beat * Math.Clamp(length / beat, 1, MostBeats));
        (Step, Period) = (length / Count, wraps ? length : double.PositiveInfinity);
        (origin, spacing) = periodic
            ? (0, (double)intervals / Count)
            : (intervals * (1 - length / span), intervals * length / span / Count);
        // The filter spreads an upstroke at the very start to times before it, where the wave is taken to have been at rest.
        if (!wraps)
            (Count, origin) = (Count + 2 * Reach, origin - 2 * Reach * spacing);
        (raw, values) = (new double[Count + 2 * Reach + Vector<double>.Count], new double[Count + 2 * Beat + Vector<double>.Count]);
    }

    /// <summary>The wave itself lies at the points from <see cref="Beat"/> to Beat + Count.</summary>
    public int Count { get; }

    /// <summary>The time between points.</summary>
    public double Step { get; }

    /// <summary>The time after which the wave repeats; infinite if it does not.</summary>
    public double Period { get; }
    public ReadOnlySpan<double> Values => values.AsSpan(0, Count + 2 * Beat);

    public void Load(ReadOnlySpan<double> samples)
    {
        Filter(samples, Weights);
        Extend(values.AsSpan(0, Count + 2 * Beat), Beat);
    }

    /// <summary>
    /// The extremes of a cycle in a wider band, and never beyond those of the wave as it is, which a run with a duration keeps.
    /// This overwrites the wave that was loaded.
    /// </summary>
    public (double Min, double Max) Range(ReadOnlySpan<double> samples)
    {
        (double min, double max) = new SampledWave(samples, sampledCycle).Range;
        if (!sampledCycle || samples.Length < Count || min == max)
            return (min, max);
        Filter(samples, WideBand);
        (double low, double high) = new SampledWave(values.AsSpan(Beat, Count), periodic: true).Range;
        return (Math.Clamp(low, min, max), Math.Clamp(high, min, max));
    }

    private void Filter(ReadOnlySpan<double> samples, double[] weights)
    {
        Span<double> inner = raw.AsSpan(Reach, Count);
        if (sampledCycle && samples.Length == Count)
            samples.CopyTo(inner);
        else
            Resample(samples, inner);
        Extend(raw.AsSpan(0, Count + 2 * Reach), Reach);
        ref double first = ref raw[0];
        for (int i = Reach; i < Reach + Count; i += Vector<double>.Count)
        {
            // Two sums, so that an addition need not wait for the one before.
            Vector<double> sum = weights[0] * Vector.LoadUnsafe(ref first, (nuint)i),
                other = default;
            for (int k = 1; k < weights.Length - 1; k += 2)
            {
                sum += weights[k] * (Vector.LoadUnsafe(ref first, (nuint)(i - k)) + Vector.LoadUnsafe(ref first, (nuint)(i + k)));
                other +=
                    weights[k + 1] * (Vector.LoadUnsafe(ref first, (nuint)(i - k - 1)) + Vector.LoadUnsafe(ref first, (nuint)(i + k + 1)));
            }
            (sum + other).CopyTo(values, Beat + i - Reach);
        }
    }

    /// <summary>A short pulse stands for a systole, which is about a third of a beat. A Gaussian pulse is about three widths long.</summary>
    private static double BeatOf(Waveform signal) =>
        signal is Pulse pulse ? Math.Min(pulse.Period, pulse.Width * (pulse.Form == PulseShape.Gaussian ? 10 : 3))
        : double.IsFinite(signal.Period) ? signal.Period
        : UsualBeat;

    /// <summary>The weights from the middle outwards. The reach is even.</summary>
    private static double[] Gaussian(double sigma, int reach)
    {
        double[] weights = [.. Enumerable.Range(0, reach + 1).Select(k => Math.Exp(-k * k / (2 * sigma * sigma)))];
        double sum = 2 * weights.Sum() - weights[0];
        return [.. weights.Select(weight => weight / sum)];
    }

    /// <summary>The mean of the line through the samples over each point's interval, so that no ripple between points is aliased.</summary>
    private void Resample(ReadOnlySpan<double> samples, Span<double> into)
    {
        for (int i = 0; i < Count; i++)
        {
            double from = origin + (i - 0.5) * spacing,
                to = from + spacing,
                sum = 0;
            for (double at = from; at < to; )
            {
                double next = Math.Min(Math.Floor(at) + 1, to);
                sum += (next - at) * Between(samples, (at + next) / 2);
                at = next;
            }
            into[i] = sum / spacing;
        }
        // Those means lower a peak by 1/24 of its second difference, which is put back.
        if (sampledCycle && spacing > 1)
        {
            (double before, double first) = (into[^1], into[0]);
            for (int i = 0; i < Count; i++)
                (before, into[i]) = (into[i], into[i] - (before - 2 * into[i] + (i + 1 < Count ? into[i + 1] : first)) / 24);
        }
        // A period that has not settled does not close on itself, and the gap would pass for an upstroke.
        double gap = wraps && !sampledCycle ? samples[^1] - Between(samples, origin) : 0;
        for (int i = 0; gap != 0 && i < Count; i++)
            into[i] -= gap * i / Count;
    }

    private double Between(ReadOnlySpan<double> samples, double at)
    {
        int i = (int)Math.Floor(at),
            count = samples.Length;
        int Index(int k) => sampledCycle ? (k % count + count) % count : Math.Clamp(k, 0, count - 1);
        return double.Lerp(samples[Index(i)], samples[Index(i + 1)], at - i);
    }

    private void Extend(Span<double> padded, int margin)
    {
        Span<double> inner = padded.Slice(margin, Count);
        if (wraps)
        {
            inner[^margin..].CopyTo(padded);
            inner[..margin].CopyTo(padded[^margin..]);
            return;
        }
        padded[..margin].Fill(inner[0]);
        padded[^margin..].Fill(inner[^1]);
    }
}
