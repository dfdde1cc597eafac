using System.Runtime.InteropServices;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>The pressure wave at a probe, as a pair compares it. Its foot comes again after each Period.</summary>
internal readonly record struct PulseSummary<T>(T Systolic, T Diastolic, T Mean, T Foot, T RivalFoot, T Period);

/// <summary>The numbers that sum up a probe's waveforms. docs/results.md defines them.</summary>
internal static class ProbeMetrics
{
    public static readonly (string Name, Quantity Quantity)[] Names =
    [
        ("systolic_pressure", Quantity.Pressure),
        ("diastolic_pressure", Quantity.Pressure),
        ("mean_pressure", Quantity.Pressure),
        ("pulse_pressure", Quantity.Pressure),
        ("mean_flow", Quantity.Flow),
        ("peak_flow", Quantity.Flow),
        ("pulsatility_index", Quantity.Number),
        ("resistance_index", Quantity.Number),
        ("peak_wall_shear_stress", Quantity.Pressure),
        ("augmentation_index", Quantity.Number),
        ("mean_velocity", Quantity.Speed),
        ("peak_velocity", Quantity.Speed),
    ];

    /// <summary>A mean flow below this share of the flow's range has no direction that the run's own error could not turn.</summary>
    private const double NoNetFlow = 2e-3;

    /// <summary>Blood is still below this speed for each pascal of pressure, in m/s, which is what single precision's rounding stirs up.</summary>
    private const double Still = 2e-10;

    /// <summary>Writes [metric, probe], and returns each probe's pulse for the pairs. Both hold only for the members that are wanted.</summary>
    public static PulseSummary<T>[] Measure<T>(Members<T> members, T[] waves, T wanted, Span<T> into)
        where T : unmanaged, IHostLane<T>
    {
        Problem problem = members.Problem;
        (T period, T beat) = (0, double.PositiveInfinity);
        foreach ((_, Signal<T> signal) in members.Drivers)
            (period, beat) = (Lane.Max(period, signal.Period), Lane.Min(beat, signal.Beat));
        (period, beat) = (
            HostLane.Select(period, period, double.PositiveInfinity),
            T.IfLess(beat, double.PositiveInfinity, beat, Signal<T>.UsualBeat)
        );
        (WaveGrid Grid, double Step) GridOf(int m) =>
            problem.Regime == Regime.Steady ? default : WaveGrid.For(problem, members.Span.Of(m), period.Of(m), beat.Of(m));

        // Members nearly always share one grid. Where they do not, the lane is measured once on each.
        PulseSummary<T>[] pulses = members.Workspace.Take<PulseSummary<T>>(problem.Probes.Length);
        for (int first = 0; first < members.Count; first++)
        {
            if (wanted.Of(first) == 0)
                continue;
            (WaveGrid grid, T steps, T alike) = (GridOf(first).Grid, double.NaN, 0);
            for (int m = first; m < members.Count; m++)
            {
                if (wanted.Of(m) > 0 && GridOf(m) is var own && own.Grid == grid)
                    (HostLane.Element(ref alike, m), HostLane.Element(ref steps, m)) = (1, own.Step);
            }
            var meter = new Meter<T>(members, waves, grid, steps, alike);
            for (int p = 0; p < pulses.Length; p++)
                meter.Measure(p, into, ref pulses[p]);
            wanted -= alike;
        }
        return pulses;
    }

    /// <summary>Measures the members that have a flag, which share a grid. Steps is the time between its points for each.</summary>
    private sealed class Meter<T>(Members<T> members, T[] waves, WaveGrid grid, T steps, T flag)
        where T : unmanaged, IHostLane<T>
    {
        private readonly Problem problem = members.Problem;
        private readonly SmoothWave<T>? smooth = members.Problem.Regime == Regime.Steady ? null : new(grid, members.Workspace);
        private readonly double[] single = members.Workspace.Take<double>(grid.Count + 2 * WaveGrid.Beat);

        /// <summary>The velocity u = Q/A, and u/r, which μ(ζ + 2) turns into the wall shear stress.</summary>
        private readonly T[] velocity = members.Workspace.Take<T>(members.Problem.Samples),
            shearRate = members.Workspace.Take<T>(members.Problem.Samples);

        public void Measure(int probe, Span<T> into, ref PulseSummary<T> pulse)
        {
            Span<T> pressure = Wave.Of<T>(waves, problem, Wave.Pressure, probe),
                flow = Wave.Of<T>(waves, problem, Wave.Flow, probe);
            Divide(flow, Wave.Of<T>(waves, problem, Wave.Area, probe));
            (T foot, T rival, T augmentation) = Contour(pressure);
            ((T diastolic, T systolic), (T least, T most)) = (Range(pressure), Range(flow));
            ((T backward, T forward), (T slowest, T fastest)) = (Range(shearRate), Range(velocity));
            T meanFlow = Mean(flow),
                meanPressure = Mean(pressure),
                moves =
                    HostLane.Less(Still * T.Abs(systolic), Lane.Max(fastest, -slowest))
                    * HostLane.Less(NoNetFlow * (most - least), T.Abs(meanFlow)),
                direction = HostLane.Select(moves, T.IfLess(meanFlow, 0, -1, 1), double.NaN),
                peakFlow = Peak(direction, least, most);
            ReadOnlySpan<T> values =
            [
                systolic,
                diastolic,
                meanPressure,
                systolic - diastolic,
                meanFlow,
                peakFlow,
                (most - least) / (direction * meanFlow),
                (most - least) / (direction * peakFlow),
                members.Blood.Viscosity * (members.Profile(problem.Probes[probe].Vessel) + 2) * Lane.Max(forward, -backward),
                augmentation,
                Mean(velocity),
                Peak(direction, slowest, fastest),
            ];
            for (int m = 0, at = probe; m < values.Length; m++, at += problem.Probes.Length)
                into[at] = Keep(values[m], into[at]);
            pulse = new(
                Keep(systolic, pulse.Systolic),
                Keep(diastolic, pulse.Diastolic),
                Keep(meanPressure, pulse.Mean),
                Keep(foot, pulse.Foot),
                Keep(rival, pulse.RivalFoot),
                Keep(grid.Wraps ? grid.Count * steps : double.PositiveInfinity, pulse.Period)
            );
        }

        /// <summary>The extreme in the direction of the mean flow. Without a direction, only a constant has one.</summary>
        private static T Peak(T direction, T min, T max) =>
            T.IfLess(min, max, T.IfLess(0, direction, max, T.IfLess(direction, 0, min, double.NaN)), max);

        private T Keep(T found, T earlier) => HostLane.Select(flag, found, earlier);

        private T Mean(ReadOnlySpan<T> wave) => new SampledWave<T>(wave, problem.Regime == Regime.Periodic).Mean;

        private (T Min, T Max) Range(ReadOnlySpan<T> wave) => smooth?.Range(wave) ?? (wave[0], wave[0]);

        private void Divide(ReadOnlySpan<T> flow, ReadOnlySpan<T> area)
        {
            for (int i = 0; i < flow.Length; i++)
            {
                T inverse = 1 / area[i];
                velocity[i] = flow[i] * inverse;
                shearRate[i] = flow[i] * inverse * T.Sqrt(Math.PI * inverse);
            }
        }

        private (T Foot, T Rival, T Augmentation) Contour(ReadOnlySpan<T> pressure)
        {
            (T foot, T rival, T augmentation) = (double.NaN, double.NaN, double.NaN);
            ReadOnlySpan<double> smoothed = smooth is null ? [] : MemoryMarshal.Cast<T, double>(smooth.Smooth(pressure));
            for (int m = 0; m < members.Count && smooth is not null; m++)
            {
                if (flag.Of(m) == 0)
                    continue;
                for (int i = 0; i < grid.Count; i++)
                    single[WaveGrid.Beat + i] = smoothed[i * HostLane.Count<T>() + m];
                grid.Extend<double>(single, WaveGrid.Beat);
                var contour = new PulseContour(single, grid, steps.Of(m));
                (HostLane.Element(ref foot, m), HostLane.Element(ref rival, m)) = contour.Foot;
                HostLane.Element(ref augmentation, m) = contour.AugmentationIndex();
            }
            return (foot, rival, augmentation);
        }
    }
}
