using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Metrics;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>Names the metrics of a probe, in the order of <see cref="ProbeField"/>, and measures them on the host.</summary>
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

    /// <summary>The longest period of the members' signals and their shortest beat, from which a <see cref="WaveGrid"/> is chosen.</summary>
    public static (T Period, T Beat) Rhythm<T>(Members<T> members)
        where T : unmanaged, IHostLane<T>
    {
        (T period, T beat) = (0, double.PositiveInfinity);
        foreach ((_, Signal<T> signal) in members.Drivers)
            (period, beat) = (Lane.Max(period, signal.Period), Lane.Min(beat, signal.Beat));
        return (
            HostLane.Select(period, period, double.PositiveInfinity),
            T.IfLess(beat, double.PositiveInfinity, beat, Signal<T>.UsualBeat)
        );
    }

    /// <summary>μ(ζ + 2), which turns u/r at a probe into the wall shear stress.</summary>
    public static T StressPerRate<T>(Members<T> members, int probe)
        where T : unmanaged, IHostLane<T> => members.Blood.Viscosity * (members.Profile(members.Problem.Probes[probe].Vessel) + 2);

    /// <summary>Returns [<see cref="ProbeField"/>, probe], which holds only for the members that are wanted.</summary>
    public static T[] Measure<T>(Members<T> members, T[] waves, T wanted)
        where T : unmanaged, IHostLane<T>
    {
        (Problem problem, (T period, T beat)) = (members.Problem, Rhythm(members));
        (WaveGrid Grid, double Step) GridOf(int m) =>
            problem.Regime == Regime.Steady
                ? default
                : (
                    WaveGrid.For(
                        problem.Intervals,
                        problem.Regime == Regime.Periodic,
                        members.Span.Of(m),
                        period.Of(m),
                        beat.Of(m),
                        out double step
                    ),
                    step
                );

        // Members nearly always share one grid. Where they do not, the lane is measured once on each.
        T[] found = members.Workspace.Take<T>(ProbeField.Count * problem.Probes.Length);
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
            Measure(members, waves, grid, steps, alike, found);
            wanted -= alike;
        }
        return found;
    }

    /// <summary>Measures the members that have a flag, which share a grid. Steps is the time between its points for each.</summary>
    private static unsafe void Measure<T>(Members<T> members, T[] waves, WaveGrid grid, T steps, T flag, T[] into)
        where T : unmanaged, IHostLane<T>
    {
        (Problem problem, int length) = (members.Problem, grid.Count + 2 * WaveGrid.Beat);
        DoubleLane[] single = members.Workspace.Take<DoubleLane>(length + WaveGrid.Beat);
        Series<DoubleLane, ArrayTable<DoubleLane>> pulse = new(new(single, 0));
        fixed (
            T* recorded = waves,
                found = members.Workspace.Take<T>(ProbeField.Scratch(problem.Samples, grid.Count))
        )
        {
            var meter = new ProbeMeter<T, RowTable<T>>(grid, problem.Samples, new(new(found, 0)));
            Series<T, RowTable<T>> smoothed = meter.Filter.Padded;
            meter.Filter.Prepare();
            for (int probe = 0; probe < problem.Probes.Length; probe++)
            {
                meter.Measure(
                    new Recorded<T>(recorded + probe * problem.Samples, Wave.Block(problem)),
                    StressPerRate(members, probe),
                    steps
                );
                found[ProbeField.Foot] = found[ProbeField.RivalFoot] = found[ProbeField.Augmentation] = double.NaN;
                for (int m = 0; m < members.Count && grid.Count > 0; m++)
                {
                    if (flag.Of(m) == 0)
                        continue;
                    for (int i = 0; i < length; i++)
                        single[i] = smoothed[i].Of(m);
                    var contour = new PulseContour<ArrayTable<DoubleLane>>(pulse, pulse.From(length), grid, steps.Of(m));
                    (HostLane.Element(ref found[ProbeField.Foot], m), HostLane.Element(ref found[ProbeField.RivalFoot], m)) = contour.Foot;
                    HostLane.Element(ref found[ProbeField.Augmentation], m) = contour.AugmentationIndex();
                }
                for (int field = 0, at = probe; field < ProbeField.Count; field++, at += problem.Probes.Length)
                    into[at] = HostLane.Select(flag, found[field], into[at]);
            }
        }
    }

    /// <summary>One probe in an array of waves, whose quantities are a block apart.</summary>
    private readonly unsafe struct Recorded<T>(T* first, int block) : IProbeSamples<T>
        where T : unmanaged
    {
        public T Pressure(int sample) => first[Wave.Pressure * block + sample];

        public T Flow(int sample) => first[Wave.Flow * block + sample];

        public T Area(int sample) => first[Wave.Area * block + sample];
    }
}
