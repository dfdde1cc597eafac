using GpuHemo.Compilation;
using GpuHemo.Evaluation;

namespace GpuHemo.Fitting;

/// <summary>What one member gives for each observation's values, and the time by which each wave is shifted to meet its measurement.</summary>
internal sealed record Prediction(double[][] Values, double[] Shifts);

/// <summary>Reads a member's row at the places and times of the observations.</summary>
internal sealed class Comparison(IReadOnlyList<Observation> observations, ResultLayout layout, Regime regime)
{
    /// <summary>An unknown shift is first sought at this many times of the beat, and on at most this many values of each wave.</summary>
    private const int TrialShifts = 40,
        TrialValues = 64;

    private readonly int[][] clocks =
    [
        .. Enumerable
            .Range(0, observations.Count)
            .Where(o => observations[o].Clock is not null)
            .GroupBy(o => observations[o].Clock)
            .Select(group => group.ToArray()),
    ];

    public Prediction Predict(ReadOnlySpan<double> row)
    {
        var own = new double[observations.Count][];
        for (int o = 0; o < own.Length; o++)
            own[o] = observations[o].Read(row, layout);
        double step = observations.Any(observation => observation.IsWave) ? row[layout["time"].Offset + 1] : 0;
        double[] shifts = new double[own.Length];
        foreach (int[] clock in clocks)
        {
            // A wave that is only predicted takes the shift of those that are fitted.
            int[] fitted = Array.FindAll(clock, o => observations[o].IsFitted);
            double shift = BestShift(fitted.Length > 0 ? fitted : clock, own, step);
            Array.ForEach(clock, o => shifts[o] = shift);
        }
        double[] Values(Observation observation, int o) =>
            observation.IsWave ? [.. Enumerable.Range(0, observation.Times.Length).Select(i => At(o, own[o], step, i, shifts[o]))] : own[o];
        return new([.. observations.Select(Values)], shifts);
    }

    /// <summary>The Catmull–Rom spline through a wave's samples, at one of the measured times less a shift.</summary>
    private double At(int o, double[] samples, double step, int index, double shift)
    {
        (Observation observation, int count) = (observations[o], samples.Length);
        double time = observation.Times[index],
            place = (observation.Period is { } period ? time / period * count : time / step) - shift / step;
        place = regime == Regime.Periodic ? place - count * Math.Floor(place / count) : Math.Clamp(place, 0, count - 1);
        int i = (int)place;
        double Sample(int k) => samples[regime == Regime.Periodic ? (k + count) % count : Math.Clamp(k, 0, count - 1)];
        (double a, double b, double c, double d, double x) = (Sample(i - 1), Sample(i), Sample(i + 1), Sample(i + 2), place - i);
        return b + x / 2 * (c - a + x * (2 * a - 5 * b + 4 * c - d + x * (3 * (b - c) + d - a)));
    }

    /// <summary>The best of some shifts around the beat, and then the lowest points of ever narrower parabolas.</summary>
    private double BestShift(int[] waves, double[][] own, double step)
    {
        double period = step * own[waves[0]].Length;
        double Misfit(double shift, int most)
        {
            double sum = 0;
            foreach (int o in waves)
            {
                (double[] measured, double sd) = (observations[o].Values, observations[o].Sd);
                for (int i = 0, stride = (measured.Length - 1) / most + 1; i < measured.Length; i += stride)
                {
                    double miss = (At(o, own[o], step, i, shift) - measured[i]) / sd;
                    sum += miss * miss * stride / measured.Length;
                }
            }
            return sum;
        }
        double best = Enumerable
            .Range(-TrialShifts / 2, TrialShifts)
            .Select(k => k * period / TrialShifts)
            .MinBy(shift => Misfit(shift, TrialValues));
        foreach (double share in (ReadOnlySpan<double>)[1, 0.25, 0.05])
        {
            double width = share * period / TrialShifts;
            (double before, double here, double after) = (
                Misfit(best - width, int.MaxValue),
                Misfit(best, int.MaxValue),
                Misfit(best + width, int.MaxValue)
            );
            double bend = before - 2 * here + after;
            best += bend > 0 ? width * Math.Clamp((before - after) / (2 * bend), -2, 2) : 0;
        }
        return best;
    }
}
