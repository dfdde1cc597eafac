using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>
/// A Voigt wall that adds Γ/(A0·√A)·∂A/∂t to the pressure, with Γ = B0 + B1/r (Mynard and Smolich 2015). Narrow arteries are more
/// muscular, and so more viscous.
/// </summary>
public sealed record ViscosityRule(
    [property: Key("kg/s", Allowed.NotNegative, "Γ of a wide vessel.")] double B0,
    [property: Key("kg m/s", Allowed.NotNegative, "What 1/r is multiplied by.")] double B1
)
{
    /// <summary>τ, in s: the viscous pressure over the rate of the elastic one, at rest.</summary>
    internal T Retardation<T>(Binding<T> values, in VesselShape<T> shape)
        where T : unmanaged, IHostLane<T>
    {
        T radius = shape.RadiusAt(0.5);
        return 2 * (values.Of(B0) + values.Of(B1) / radius) / (Wall.RootPi * radius * shape.Wall.StiffnessAt(0.5, radius, shape.Density));
    }
}
