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
internal readonly record struct Stretch<T>(T Volume, T Compliance, T Inertance, T Resistance, T Yield, T Suction)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>The three-point Gauss–Legendre rule has its outer points this far from the middle of the unit interval: √0.15.</summary>
    private const double GaussOffset = 0.3872983346207417;

    public static Stretch<T> operator +(in Stretch<T> a, in Stretch<T> b) =>
        new(
            a.Volume + b.Volume,
            a.Compliance + b.Compliance,
            a.Inertance + b.Inertance,
            a.Resistance + b.Resistance,
            a.Yield + b.Yield,
            a.Suction + b.Suction
        );

    /// <summary>Takes in every row of the vessel's tables. Between rows, the stretch must vary no more than a station does.</summary>
    public static Stretch<T> Of(in VesselShape<T> shape, double from, double to)
    {
        Stretch<T> sum = default;
        double[] knots = from < to ? shape.Vessel.Knots(from, to) : [];
        for (int k = 1; k < knots.Length; k++)
        {
            for (int g = -1; g <= 1; g++)
            {
                TubeLaw<T> tube = shape.TubeAt(double.Lerp(knots[k - 1], knots[k], 0.5 + g * GaussOffset));
                T dx = (g == 0 ? 8.0 : 5.0) / 18 * (knots[k] - knots[k - 1]),
                    area = tube.Area(0),
                    softness = 1 / tube.RestSpeedSquared,
                    resistance = dx / (area * area);
                sum += new Stretch<T>(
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
    public TubeLaw<T> Reservoir(WallLaw law, double length) => Tube(law, Volume / length, Volume / Compliance);

    /// <summary>The uniform tube that resists a flow as this stretch does, if its length is Inertance²/Resistance.</summary>
    public TubeLaw<T> Conduit(WallLaw law) => Tube(law, Inertance / Resistance, Resistance / Yield);

    private static TubeLaw<T> Tube(WallLaw law, T area, T speedSquared) => new(law, T.Sqrt(area), 2 * speedSquared / T.Sqrt(area));
}
