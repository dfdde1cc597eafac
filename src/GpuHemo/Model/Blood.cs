using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>The fluid, and the shape of its flow across a vessel.</summary>
public sealed record Blood
{
    [Key("kg/m3", Allowed.Positive, "ρ.")]
    public double Density { get; init; } = 1060;

    [Key("Pa s", Allowed.NotNegative, "The dynamic viscosity μ.")]
    public double Viscosity { get; init; } = 4e-3;

    /// <summary>The exponent ζ of u ∝ 1 − (r/R)^ζ. The value −2 stands for a uniform profile, which has no friction.</summary>
    [Key(
        "1",
        Allowed.Positive,
        "The exponent ζ of the velocity profile; friction is 2π(ζ + 2)μ/ρ · Q/A. Or `uniform`, `parabolic` or `{boundary_layer: 0.05}`, which also set the next key.",
        Word = "uniform",
        WordValue = -2
    )]
    public double Profile { get; init; } = 9;

    [Key(1, 2, "α of the momentum flux αQ²/A.", Implies = Features.MomentumFlux)]
    public double MomentumFlux { get; init; } = 1;

    [Key("1/s", Allowed.NotNegative, "C_f of a further friction −C_f·Q.", Implies = Features.LinearFriction)]
    public double LinearFriction { get; init; }

    [Key("Adds ν·Q_xx; only `spectral` has it.")]
    public bool AxialDiffusion { get; init; }

    internal BloodLanes<T> Bind<T>(Binding<T> values)
        where T : unmanaged, IHostLane<T> =>
        new(values.Of(Density), values.Of(Viscosity), values.Of(Profile), values.Of(MomentumFlux), values.Of(LinearFriction));
}

/// <summary>The numbers of <see cref="Blood"/> for a lane of members.</summary>
internal readonly record struct BloodLanes<T>(T Density, T Viscosity, T Profile, T MomentumFlux, T LinearFriction)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>The characteristic impedance ρc/A of a tube at rest, in Pa s/m³.</summary>
    public T Impedance(TubeLaw<T> tube) => Density * T.Sqrt(tube.RestSpeedSquared) / tube.Area(0);
}
