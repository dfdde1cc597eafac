using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;

namespace GpuHemo.Compilation;

/// <summary>The ranges of the logarithms of the radius and of the wave speed along a stretch of a vessel.</summary>
internal readonly record struct Variation(double LeastRadius, double MostRadius, double LeastSpeed, double MostSpeed)
{
    /// <summary>A table is read this far inside a stretch, as a share of it, so that a jump at either end is left out.</summary>
    private const double Inside = 1e-7;

    public double OfRadius => MostRadius - LeastRadius;

    /// <summary>The larger range: about the share by which the radius or the wave speed varies.</summary>
    public double Size => Math.Max(OfRadius, MostSpeed - LeastSpeed);

    public static Variation operator |(Variation a, Variation b) =>
        new(
            Math.Min(a.LeastRadius, b.LeastRadius),
            Math.Max(a.MostRadius, b.MostRadius),
            Math.Min(a.LeastSpeed, b.LeastSpeed),
            Math.Max(a.MostSpeed, b.MostSpeed)
        );

    public static Variation Of(Vessel vessel, double from, double to, double density)
    {
        VesselShape<DoubleLane> shape = vessel.Shape<DoubleLane>(default, density);
        Variation At(double at)
        {
            TubeLaw<DoubleLane> tube = shape.TubeAt(at);
            double radius = Math.Log(tube.Root.Value / Wall.RootPi),
                speed = Math.Log(tube.RestSpeedSquared) / 2;
            return new(radius, radius, speed, speed);
        }
        double[] knots = vessel.Knots(from, to);
        Variation all = At((from + to) / 2);
        for (int k = 1; k < knots.Length; k++)
            all |= At(double.Lerp(knots[k - 1], knots[k], Inside)) | At(double.Lerp(knots[k], knots[k - 1], Inside));
        return all;
    }
}
