using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>An end that reflects a share of each pressure wave. The waves are departures from the state in which the run starts.</summary>
public sealed record Reflection(
    string Node,
    [property: Key(-1, 1, "A reflection coefficient: 0 absorbs and 1 is closed. An `initial` flow goes on.", Name = "reflection")]
        double Coefficient
) : Boundary(Node)
{
    /// <summary>A coefficient R gives u = γ·w(p) with γ = (1 − R)/(1 + R), or for small waves a resistance of Z/γ.</summary>
    internal static Termination<T> Of<T>(T coefficient, in EndState<T> end)
        where T : unmanaged, IHostLane<T>
    {
        T gamma = (1 - coefficient) / Lane.Max(1 + coefficient, 1e-6);
        (T pressure, T flow) = end.Initial;
        T incoming = gamma * end.Tube.Invariant(pressure) - end.Sign * flow / end.Tube.Area(end.Tube.Excess(pressure));
        return new(
            NodeKind.Wave,
            end.Impedance / Lane.Max(gamma, 1e-12),
            [],
            Signal<T>.Steady(end.Blood.Density * (end.RestPressure + pressure))
        )
        {
            Wave = new(gamma, _ => incoming),
        };
    }

    internal override Termination<T> Terminate<T>(Binding<T> values, in EndState<T> end) => Of(values.Of(Coefficient), end);
}

/// <summary>The ways in which an <see cref="OpenEnd"/> lets waves leave.</summary>
public enum OpenEndKind
{
    /// <summary>Finite volumes copy the neighbouring cell; other methods absorb.</summary>
    Transmissive,

    /// <summary>The vessel goes on for ever, friction included. Only the spectral method has this.</summary>
    SemiInfinite,
}

/// <summary>An end through which waves leave.</summary>
public sealed record OpenEnd(
    string Node,
    [property: Key(
        "`transmissive` lets waves leave: finite volumes copy the last cell, and other methods absorb. `semi-infinite` goes on for ever.",
        Name = "open"
    )]
        OpenEndKind Kind
) : Boundary(Node)
{
    internal override (Features, string)? Needs =>
        Kind == OpenEndKind.SemiInfinite ? (Features.SemiInfinite, "a semi-infinite vessel") : null;

    internal override Termination<T> Terminate<T>(Binding<T> values, in EndState<T> end) => Reflection.Of(0, end);
}
