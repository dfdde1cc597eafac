using GpuHemo.Model;

namespace GpuHemo.Verification;

/// <summary>The elastic and the viscoelastic tube of Virag et al.: first harmonics against the inlet pressure.</summary>
internal static class ViragChecks
{
    private const string Example = "viscoelastic-tube",
        Elastic = "wall.retardation_time=0",
        Exact = "exact linear solution",
        Scheme = "their scheme, coded apart";
    private static readonly (double, double)[] ExactElastic = [(100, 0), (0.16667, -2.4), (100, -120)];
    private static readonly (double, double)[] ExactViscous = [(60.736, -47.601), (0.04961, -73.330), (39.397, -82.836)];

    public static IEnumerable<Check> Run(Rig rig)
    {
        string[] fine = ["solver.cell_size=0.5 cm", "solver.time_step=0.000625"];
        Outcome elastic = rig.Run(Example, Elastic),
            viscous = rig.Run(Example);
        return
        [
            .. Tube("elastic", Exact, elastic, ExactElastic, 0.01, 1, outletShare: 0.03),
            .. Tube("viscous", Exact, viscous, ExactViscous, 0.01, 1),
            .. Tube("elastic", Scheme, elastic, [(100, 0.01), (0.16645, -2.4), (97.82, -119.96)], 0.002, 0.05),
            .. Tube("viscous", Scheme, viscous, [(60.63, -47.17), (0.04944, -72.77), (39.17, -82.29)], 0.002, 0.05),
            .. Tube("elastic, 400 elements", Exact, rig.Run(Example, [.. fine, Elastic]), ExactElastic, 0.002, 0.05),
            .. Tube("viscous, 400 elements", Exact, rig.Run(Example, fine), ExactViscous, 0.002, 0.05),
            .. ((string[])["staggered", "staggered-implicit", "spectral"]).SelectMany(method =>
                Tube(
                    $"viscous, {method}",
                    Exact,
                    rig.Run(Example, $"solver.method={method}", "cell_size: 8 cm, time_step: 0.01 s => cell_size: 0.5 cm"),
                    ExactViscous,
                    0.01,
                    1
                )
            ),
        ];
    }

    private static Check[] Tube(
        string name,
        string source,
        Outcome run,
        (double, double)[] expected,
        double share,
        double degrees,
        double? outletShare = null
    )
    {
        // The inlet pressure is a sine, whose phase is −90°.
        static System.Numerics.Complex Harmonic(double[] wave) => Outcome.FirstHarmonic(wave) * System.Numerics.Complex.ImaginaryOne;
        return
        [
            .. Check.Phasor($"{name}: inlet Q in ml/s", source, expected[0], Harmonic(run.Flow(0, Cgs.Flow)), share, degrees),
            .. Check.Phasor($"{name}: A at 4 cm in cm²", source, expected[1], Harmonic(run.Area(1, Cgs.Area)), share, degrees),
            .. Check.Phasor(
                $"{name}: outlet p in mmHg",
                source,
                expected[2],
                Harmonic(run.Pressure(2, Clinical.MmHg)),
                outletShare ?? share,
                degrees
            ),
        ];
    }
}
