using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;

namespace GpuHemo.Stages;

/// <summary>
/// Integrals along a stretch of a vessel at rest, with x a fraction of its length and s = 1/c² the softness of its wall.
/// </summary>
/// <param name="Volume">∫A dx.</param>
/// <param name="Compliance">∫A·s dx.</param>
/// <param name="Inertance">∫dx/A.</param>
/// <param name="Resistance">∫dx/A².</param>
/// <param name="Yield">∫s/A² dx, by which the resistance follows the pressure.</param>
/// <param name="Suction">∫s/A⁴ dx, by which it follows the fall of pressure where the blood speeds up.</param>
internal readonly record struct Stretch(double Volume, double Compliance, double Inertance, double Resistance, double Yield, double Suction)
{
    /// <summary>Gauss–Legendre, on the unit interval.</summary>
    private static readonly (double At, double Weight)[] Gauss =
    [
        (0.5 - Math.Sqrt(0.15), 5.0 / 18),
        (0.5, 8.0 / 18),
        (0.5 + Math.Sqrt(0.15), 5.0 / 18),
    ];

    public static Stretch operator +(Stretch a, Stretch b) =>
        new(
            a.Volume + b.Volume,
            a.Compliance + b.Compliance,
            a.Inertance + b.Inertance,
            a.Resistance + b.Resistance,
            a.Yield + b.Yield,
            a.Suction + b.Suction
        );

    /// <summary>Takes in every row of the vessel's tables. Between rows, the stretch must vary no more than a station does.</summary>
    public static Stretch Of(Vessel vessel, double from, double to, double density)
    {
        Stretch sum = default;
        double[] knots = vessel.Knots(from, to);
        for (int k = 1; k < knots.Length; k++)
        {
            foreach ((double at, double weight) in Gauss)
            {
                TubeLaw<DoubleLane> tube = vessel.TubeAt(double.Lerp(knots[k - 1], knots[k], at), density);
                double dx = weight * (knots[k] - knots[k - 1]),
                    area = tube.Area(0).Value,
                    softness = 1 / tube.SpeedSquared(0).Value,
                    resistance = dx / (area * area);
                sum += new Stretch(
                    dx * area,
                    dx * area * softness,
                    dx / area,
                    resistance,
                    resistance * softness,
                    resistance * softness / (area * area)
                );
            }
        }
        return sum;
    }

    /// <summary>The uniform tube of this length that holds as much blood, and takes up as much under pressure.</summary>
    public TubeLaw<DoubleLane> Reservoir(WallLaw law, double length) => Tube(law, Volume / length, Volume / Compliance);

    /// <summary>The uniform tube that resists a flow as this stretch does, if its length is Inertance²/Resistance.</summary>
    public TubeLaw<DoubleLane> Conduit(WallLaw law) => Tube(law, Inertance / Resistance, Resistance / Yield);

    private static TubeLaw<DoubleLane> Tube(WallLaw law, double area, double speedSquared) =>
        new(law, Math.Sqrt(area), 2 * speedSquared / Math.Sqrt(area));
}
