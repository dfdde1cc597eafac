using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>Where a run with a duration starts. What is not given is at rest.</summary>
public sealed record InitialState
{
    [Key("Pa", Allowed.Any, "Or give `radius`.")]
    public AxialProfile? Pressure { get; init; }

    [Key("m", Allowed.Positive, "Or give `pressure`.")]
    public AxialProfile? Radius { get; init; }

    [Key("m3/s", Allowed.Any, "Or give `velocity`.")]
    public AxialProfile? Flow { get; init; }

    [Key("m/s", Allowed.Any, "Or give `flow`.")]
    public AxialProfile? Velocity { get; init; }

    internal string? Fault() =>
        (Pressure is not null && Radius is not null) || (Flow is not null && Velocity is not null)
            ? "give pressure or radius, and flow or velocity, but not both of a pair."
            : null;

    /// <summary>The pressure above rest and the flow at a fraction of the length. All pressures are divided by the density.</summary>
    /// <remarks><paramref name="otherwise"/> is the pressure above rest where neither a pressure nor a radius is given.</remarks>
    internal (T Pressure, T Flow) At<T>(Binding<T> values, double at, TubeLaw<T> tube, T density, T restPressure, T otherwise)
        where T : unmanaged, IHostLane<T>
    {
        T? Read(AxialProfile? profile, string property) =>
            profile is null ? null : Rescaling<T>.Of(values.In(property)).Apply(profile.At(at));
        T pressure =
            Read(Pressure, nameof(Pressure)) is { } given ? given / density - restPressure
            : Read(Radius, nameof(Radius)) is { } radius ? tube.Pressure(Math.PI * radius * radius - tube.Area(0))
            : otherwise;
        return (
            pressure,
            Read(Velocity, nameof(Velocity)) is { } velocity ? velocity * tube.Area(tube.Excess(pressure)) : Read(Flow, nameof(Flow)) ?? 0
        );
    }
}
