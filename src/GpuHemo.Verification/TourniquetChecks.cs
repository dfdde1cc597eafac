using MathNet.Numerics.RootFinding;

namespace GpuHemo.Verification;

/// <summary>A released tourniquet against the exact solution of its Riemann problem.</summary>
internal static class TourniquetChecks
{
    /// <summary>The wave speed at rest, and the swollen area over the rest area.</summary>
    private const double Speed = 4,
        Swollen = 25.0 / 16,
        RestArea = Math.PI * 16e-6,
        Middle = 0.04;

    /// <summary>The area between the waves, where the rarefaction and the shock give the same velocity.</summary>
    private static readonly double Star = Brent.FindRoot(
        a => Released(a) - Speed * Math.Sqrt(2.0 / 3 * (Math.Pow(a, 1.5) - 1) * (a - 1) / a),
        1,
        Swollen,
        1e-13
    );

    public static IEnumerable<Check> Run(Rig rig)
    {
        double Error(string cell)
        {
            (double time, var points) = rig.Run("tourniquet", $"solver.cell_size={cell}").Frames().Last();
            return points.Average(p => Math.Abs(p.Area / RestArea - Area((p.X - Middle) / time))) / (Swollen - 1);
        }
        (double coarse, double fine) = (Error("0.4 mm"), Error("0.05 mm"));
        return
        [
            Check.AtMost("mean error in A over the jump, 1,600 cells", "exact Riemann solution", 0.001, fine),
            Check.AtLeast("its order, from 200 cells", "1 at a shock", 0.8, Math.Log(coarse / fine, 8)),
        ];
    }

    private static double WaveSpeed(double area) => Speed * Math.Pow(area, 0.25);

    private static double Released(double area) => 4 * (WaveSpeed(Swollen) - WaveSpeed(area));

    /// <summary>A/A0 on the ray x/t; in the fan u − c = x/t.</summary>
    private static double Area(double ray) =>
        ray > Star * Released(Star) / (Star - 1) ? 1 : Math.Clamp(Math.Pow((4 * WaveSpeed(Swollen) - ray) / (5 * Speed), 4), Star, Swollen);
}
