using GpuHemo.Solvers;

namespace GpuHemo.Analysis;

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
    ];

    /// <summary>Writes [metric, probe] and returns how many numbers that is.</summary>
    public static int Measure(Problem problem, Case model, MemberResult result, Span<double> into)
    {
        int probes = model.Probes.Count;
        Span<double> values = stackalloc double[Names.Length];
        for (int p = 0; p < probes; p++)
        {
            double shear = model.Blood.Viscosity * (model.Profile(model.Vessels[model.Probes[p].Vessel]) + 2);
            Measure(
                result.Wave(problem, MemberResult.Pressure, p),
                result.Wave(problem, MemberResult.Flow, p),
                result.Wave(problem, MemberResult.Area, p),
                shear,
                problem.Regime == Regime.Periodic,
                values
            );
            for (int m = 0; m < values.Length; m++)
                into[m * probes + p] = values[m];
        }
        return Names.Length * probes;
    }

    /// <summary>The wall shear stress is <paramref name="shear"/>·u/r, with shear = μ(ζ + 2).</summary>
    public static void Measure(
        ReadOnlySpan<double> pressure,
        ReadOnlySpan<double> flow,
        ReadOnlySpan<double> area,
        double shear,
        bool periodic,
        Span<double> into
    )
    {
        Signal p = new(pressure, periodic),
            q = new(flow, periodic);
        (double diastolic, double systolic) = p.Range;
        (double least, double most) = q.Range;
        double meanFlow = q.Mean,
            peak = meanFlow >= 0 ? most : least,
            squaredRate = 0;
        for (int i = 0; i < flow.Length; i++)
            squaredRate = double.MaxNative(squaredRate, flow[i] * flow[i] / (area[i] * area[i] * area[i]));
        ReadOnlySpan<double> values =
        [
            systolic,
            diastolic,
            p.Mean,
            systolic - diastolic,
            meanFlow,
            peak,
            Ratio(most - least, meanFlow),
            Ratio(most - least, peak),
            shear * Math.Sqrt(Math.PI * squaredRate),
            p.AugmentationIndex(),
        ];
        values.CopyTo(into);
    }

    private static double Ratio(double range, double flow) => range == 0 ? 0 : range / Math.Abs(flow);
}
