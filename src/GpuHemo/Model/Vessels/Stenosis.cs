using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>What the severity of a <see cref="Stenosis"/> is a share of.</summary>
public enum StenosisMeasure
{
    /// <summary>The area of the lumen.</summary>
    Area,

    /// <summary>Its diameter.</summary>
    Diameter,
}

/// <summary>
/// The narrowing of Young and Tsai (1973): Δp = K_v·μu/D + K_t·(A0/As − 1)²·ρu|u|/2 + K_u·ρL·du/dt,
/// with K_v = 32(0.83L + 1.64Ds)/D·(A0/As)².
/// </summary>
public sealed record Stenosis(
    [property: Key("1", Allowed.Severity, "The share of the lumen that is lost.")] double Severity,
    [property: Key("m", Allowed.Positive, "The length L of the narrowing.")] double Length
)
{
    [Key(0, 1, "Its middle, as a fraction of the vessel.")]
    public double At { get; init; } = 0.5;

    [Key("What the severity is a share of.")]
    public StenosisMeasure Measure { get; init; }

    [Key("1", Allowed.NotNegative, "The turbulent coefficient K_t.")]
    public double Kt { get; init; } = 1.52;

    [Key(1, 10, "The inertial coefficient K_u.")]
    public double Ku { get; init; } = 1.2;

    /// <summary>The vessel's own friction and inertia over the length L are taken off, so that the drop across it is the formula's.</summary>
    internal LocalLoss<T> Loss<T>(Binding<T> values, in VesselShape<T> shape, in BloodLanes<T> blood, T vesselLength, T friction)
        where T : unmanaged, IHostLane<T>
    {
        (T at, T length, T open) = (values.Of(At), values.Of(Length), 1 - values.Of(Severity));
        if (Measure == StenosisMeasure.Diameter)
            open *= open;
        T diameter = 2 * shape.RadiusAtEach(at),
            area = Math.PI / 4 * diameter * diameter,
            viscous = 32 * (0.83 * length + 1.64 * diameter * T.Sqrt(open)) / (diameter * open * open),
            drag = viscous * blood.Viscosity / blood.Density / (diameter * area) - friction * length / (area * area),
            turbulence = values.Of(Kt) / 2 * LaneMath.Square((1 / open - 1) / area);
        return new(Lane.Max(drag, 0), turbulence, (values.Of(Ku) - 1) * length / area) { At = at, Extent = length / vesselLength };
    }
}
