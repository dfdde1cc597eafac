using System.Numerics;
using GpuHemo.Compilation;
using GpuHemo.Model;
using GpuHemo.Numerics;
using GpuHemo.Solvers;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>The pressure wave at a probe, as a pair compares it. Its foot comes again after each Period.</summary>
internal readonly record struct PulseSummary(double Systolic, double Diastolic, double Mean, Foot Foot, double Period);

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

    /// <summary>Writes [metric, probe], and returns each probe's pulse for the pairs.</summary>
    public static PulseSummary[] Measure(Problem problem, Case model, MemberResult result, Span<double> into)
    {
        int probes = model.Probes.Count;
        bool periodic = problem.Regime == Regime.Periodic;
        SmoothWave? smooth = problem.Regime == Regime.Steady ? null : new(model, result.Span, problem.Intervals, periodic);
        var pulses = new PulseSummary[probes];
        double[] scratch = new double[2 * problem.Samples];
        for (int p = 0; p < probes; p++)
        {
            Span<double> pressure = result.Wave(problem, MemberResult.Pressure, p),
                flow = result.Wave(problem, MemberResult.Flow, p),
                velocity = scratch.AsSpan(0, flow.Length),
                shearRate = scratch.AsSpan(flow.Length);
            Divide(flow, result.Wave(problem, MemberResult.Area, p), velocity, shearRate);
            (Foot foot, double augmentation) = (Foot.None, double.NaN);
            if (smooth is not null)
            {
                smooth.Load(pressure);
                var contour = new PulseContour(smooth);
                (foot, augmentation) = (contour.Foot, contour.AugmentationIndex());
            }
            (double Min, double Max) Range(ReadOnlySpan<double> wave) => smooth?.Range(wave) ?? (wave[0], wave[0]);
            double Mean(ReadOnlySpan<double> wave) => new SampledWave(wave, periodic).Mean;
            ((double diastolic, double systolic), (double least, double most)) = (Range(pressure), Range(flow));
            (double backward, double forward) = Range(shearRate);
            (double Min, double Max) speeds = Range(velocity);
            bool moves = Math.Max(speeds.Max, -speeds.Min) > Still * Math.Abs(systolic);
            double meanFlow = Mean(flow),
                direction = moves && Math.Abs(meanFlow) > NoNetFlow * (most - least) ? Math.Sign(meanFlow) : double.NaN;
            double Peak((double Min, double Max) range) =>
                direction > 0 || range.Min == range.Max ? range.Max
                : direction < 0 ? range.Min
                : double.NaN;
            pulses[p] = new(systolic, diastolic, Mean(pressure), foot, smooth?.Period ?? 0);
            ReadOnlySpan<double> values =
            [
                systolic,
                diastolic,
                pulses[p].Mean,
                systolic - diastolic,
                meanFlow,
                Peak((least, most)),
                (most - least) / (direction * meanFlow),
                (most - least) / (direction * Peak((least, most))),
                model.Blood.Viscosity * (model.Profile(model.Vessels[model.Probes[p].Vessel]) + 2) * Math.Max(forward, -backward),
                augmentation,
                Mean(velocity),
                Peak(speeds),
            ];
            for (int m = 0; m < values.Length; m++)
                into[m * probes + p] = values[m];
        }
        return pulses;
    }

    /// <summary>The velocity u = Q/A, and u/r, which μ(ζ + 2) turns into the wall shear stress.</summary>
    private static void Divide(ReadOnlySpan<double> flow, ReadOnlySpan<double> area, Span<double> velocity, Span<double> shearRate)
    {
        int i = 0;
        for (; i <= flow.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> inverse = Vector<double>.One / new Vector<double>(area[i..]),
                u = new Vector<double>(flow[i..]) * inverse;
            u.CopyTo(velocity[i..]);
            (u * Vector.SquareRoot(Math.PI * inverse)).CopyTo(shearRate[i..]);
        }
        for (; i < flow.Length; i++)
            (velocity[i], shearRate[i]) = (flow[i] / area[i], flow[i] / area[i] * Math.Sqrt(Math.PI / area[i]));
    }
}
