using System.Numerics;
using GpuHemo.Solvers.Spectral;

namespace GpuHemo.Verification;

/// <summary>The two examples of Lee and Jang, in cgs units.</summary>
internal static class LeeJangChecks
{
    private const string Example = "spectral-taper",
        Source = "their element, coded apart";
    private const double Share = 1e-5,
        Degrees = 0.002,
        Density = 1.055,
        Omega = 2 * Math.PI;

    public static IEnumerable<Check> Taper(Rig rig)
    {
        Outcome parabolic = rig.Run(Example);
        var network = new SpectralNetwork(parabolic.Plan.Typical, 1);
        network.SolveLinear();
        (ElementCoefficients near, ElementCoefficients far) = (InCgs(network.Coefficients[0]), InCgs(network.Coefficients[2]));
        var element = new SpectralElement(near, 10, Omega);
        Admittance y = element.Matrix;
        (string Name, Complex Expected, Complex Computed)[] parts =
        [
            ("c0", 4.652833, near.C0),
            ("c1", 8.512263e-6, near.C1),
            ("c2", 0.4310896, near.C2),
            ("c3", 5.432489, near.C3),
            ("c4", 0.046, near.C4),
            ("c5", 6.666096, near.C5),
            ("k1", new(0.008441303, -0.000291365), element.K1),
            ("k2", new(-0.008566196, 0.000291365), element.K2),
            ("1000 Y11", new(5.102986, -73.523641), 1000 * y.Y11),
            ("1000 Y12", new(-5.010867, 73.797539), 1000 * y.Y12),
            ("1000 Y21", new(-5.103030, 73.791223), 1000 * y.Y21),
            ("1000 Y22", new(5.010933, -73.529957), 1000 * y.Y22),
            ("1000 y1, long element", new(5.202854, 0.119922), 1000 * new SpectralElement(far, 2490, Omega).Y1),
        ];
        double Finite(int elements) => QuadraticElements.PressureAtMiddle(near, 10, far, 2490, elements, Omega, inflow: 100).Magnitude;
        return
        [
            .. parts.SelectMany(part =>
                Check
                    .Phasor(
                        part.Name,
                        Source,
                        (part.Expected.Magnitude, double.RadiansToDegrees(part.Expected.Phase)),
                        part.Computed,
                        Share,
                        Degrees
                    )
                    .Take(part.Expected.Imaginary == 0 ? 1 : 2)
            ),
            Check.Relative("mean inlet p", Source, 3763.30, parabolic.Pressure(0, Cgs.Pressure).Average(), Share),
            .. Profile("parabolic, 1 Hz", parabolic, (18049.7, -43.717), (18473.5, -45.291), (96.6388, -2.065)),
            .. Profile(
                "parabolic, 5 Hz",
                rig.Run(Example, "inlets.start.period=0.2"),
                (13990.7, -45.324),
                (16199.8, -53.620),
                (85.5712, -8.770)
            ),
            .. Profile("uniform", rig.Run(Example, "blood.profile=uniform"), (17787.9, -89.554), (18446.7, -89.592), (95.1545, -0.022)),
            .. Profile(
                "boundary layer",
                rig.Run(Example, "blood.profile.boundary_layer=0.05"),
                (19232.0, -9.236),
                (19194.2, -11.255),
                (99.2150, -2.921)
            ),
            .. ((int[])[10, 40, 90, 190]).Zip([24229.6, 18498.7, 18474.5, 18473.6], (elements, expected) =>
                Check.Relative(
                    $"|p| at 5 cm, 10 + {elements} finite elements",
                    "their appendix, corrected",
                    expected,
                    Finite(elements),
                    Share
                )
            ),
        ];
    }

    public static IEnumerable<Check> Subclavian(Rig rig)
    {
        Outcome run = rig.Run("spectral-subclavian");
        (double, double)[] pressures = [(13573.0, -13.325), (13236.3, -16.610), (13153.3, -23.930)],
            flows = [(9.96450, -0.931), (1.38191, 11.509), (8.33023, -14.011)];
        return Enumerable
            .Range(0, 3)
            .SelectMany(p =>
                (Check[])
                    [
                        .. Phasor($"p at {"ABC"[p]}", pressures[p], run.Pressure(p, Cgs.Pressure)),
                        .. Phasor($"q at {"ABC"[p]}", flows[p], run.Flow(p, Cgs.Flow)),
                    ]
            );
    }

    /// <summary>The solver divides pressure by the density, and the paper does not.</summary>
    private static ElementCoefficients InCgs(ElementCoefficients c) =>
        new(c.C0 / Cgs.Area / Density, c.C1 / Density, c.C2, c.C3 / Cgs.Length, c.C4 / Cgs.Area, c.C5 / Cgs.Flow);

    private static Check[] Phasor(string quantity, (double, double) expected, double[] wave) =>
        Check.Phasor(quantity, Source, expected, Outcome.FirstHarmonic(wave), Share, Degrees);

    private static Check[] Profile(string name, Outcome run, (double, double) inlet, (double, double) pressure, (double, double) flow) =>
        [
            .. Phasor($"{name}: inlet p", inlet, run.Pressure(0, Cgs.Pressure)),
            .. Phasor($"{name}: p at 5 cm", pressure, run.Pressure(1, Cgs.Pressure)),
            .. Phasor($"{name}: q at 5 cm", flow, run.Flow(1, Cgs.Flow)),
        ];
}
