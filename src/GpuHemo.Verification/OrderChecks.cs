using MathNet.Numerics.RootFinding;

namespace GpuHemo.Verification;

/// <summary>Observed orders on a smooth nonlinear wave: a Gaussian pulse whose every pressure travels at its own speed 5c − 4c0.</summary>
internal static class OrderChecks
{
    private const double Speed = 375,
        Distance = 11.25,
        Amplitude = 1e4,
        Centre = 0.06,
        Width = 0.015;

    public static IEnumerable<Check> Run(Rig rig)
    {
        (string Method, int Cells, double Order)[] methods =
        [
            ("lax-friedrichs", 600, 0.9),
            ("characteristics", 300, 0.9),
            ("muscl", 100, 1.8),
            ("staggered-implicit", 100, 1.8),
            ("staggered", 100, 0.9),
        ];
        return methods.Select(m =>
            Check.AtLeast(
                $"{m.Method}{(m.Method.EndsWith("implicit", StringComparison.Ordinal) ? ", θ = 1/2" : "")}: "
                    + $"order from {m.Cells} to {2 * m.Cells} cells",
                "exact simple wave",
                m.Order,
                Math.Log2(Error(rig, m.Method, m.Cells) / Error(rig, m.Method, 2 * m.Cells))
            )
        );
    }

    /// <summary>The root mean square error of the pressure at the probe D, in dyn/cm².</summary>
    private static double Error(Rig rig, string method, int cells)
    {
        Outcome run = rig.Run(
            "wave-speed",
            $"solver.method={method}",
            $"solver.cell_size={0.15 / cells}",
            $"solver.time_step={0.025 / cells}",
            "solver.theta=0.5",
            "solver.samples=201",
            $"amplitude: 2e4 dyn/cm2, width: 0.165 s => shape: gaussian, amplitude: {Amplitude} dyn/cm2, time: {Centre}, width: {Width}"
        );
        return Math.Sqrt(run.Pressure(2, Cgs.Pressure).Select((p, k) => Math.Pow(p - Exact(k * run.Interval), 2)).Average());
    }

    private static double Inlet(double time) => Amplitude * Math.Exp(-Math.Pow((time - Centre) / Width, 2));

    private static double Exact(double time) =>
        Inlet(
            Brent.FindRoot(
                left => left + Distance / (5 * Math.Sqrt(Speed * Speed + Inlet(left) / 2) - 4 * Speed) - time,
                time - 0.04,
                time,
                1e-13
            )
        );
}
