using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>A flow Q between two nodes, positive from From to To, under the fall of pressure Δp = R·Q + B·Q|Q| + L·dQ/dt.</summary>
public sealed record Link(
    [property: Key("A name of its own.")] string Name,
    [property: Key("The node where it starts.")] string From,
    [property: Key("The node where it ends.")] string To
)
{
    [Key("Pa s/m3", Allowed.NotNegative, "R of Δp = R·Q + B·Q·abs(Q) + L·dQ/dt.")]
    public double Resistance { get; init; }

    [Key("Pa s2/m3", Allowed.NotNegative, "L.")]
    public double Inertance { get; init; }

    [Key("Pa s2/m6", Allowed.NotNegative, "B.", MayBeAdded = true)]
    public double? QuadraticLoss { get; init; }

    [Key(
        "m2",
        Allowed.NotNegative,
        "The effective area A of a hole, such as a shunt, which adds ρ/(2A²) to B. `0` is shut.",
        MayBeAdded = true
    )]
    public double? OrificeArea { get; init; }

    [Key("A valve that lets blood pass from `from` to `to`: `diode`, or its keys.", Word = "diode")]
    public Valve? Valve { get; init; }

    [Key("m3/s", Allowed.Any, "Q at the start of a duration, where there is an inertance.")]
    public double InitialFlow { get; init; }

    internal string Path => $"links.{Name}";

    internal LinkLanes<T> Bind<T>(Binding<T> values, T density)
        where T : unmanaged, IHostLane<T>
    {
        T resistance = values.Of(Resistance),
            hole = Lane.Max(values.Of(OrificeArea, double.PositiveInfinity), Valve.LeastArea);
        return new(
            resistance,
            values.Of(Inertance),
            values.Of(QuadraticLoss, 0) + density / (2 * hole * hole),
            Valve?.Reverse(values.In(nameof(Valve)), resistance) ?? resistance,
            Valve?.Bind(values.In(nameof(Valve)), $"{Path}.valve"),
            values.Of(InitialFlow)
        );
    }
}

/// <summary>The numbers of a <see cref="Link"/> for a lane of members, in SI. Reverse is R for backward flow, and may be infinite.</summary>
internal readonly record struct LinkLanes<T>(T Resistance, T Inertance, T Loss, T Reverse, Leaflets<T>? Leaflets, T InitialFlow)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>R, B and L for a flow that has gone one way for long, so that any valve is wide open or shut.</summary>
    /// <param name="forward">The flag that it goes from From to To.</param>
    /// <param name="density">That of the blood.</param>
    public (T Resistance, T Loss, T Inertance) Settled(T forward, T density)
    {
        T resistance = HostLane.Select(forward, Resistance, Reverse);
        if (Leaflets is not { } valve)
            return (resistance, Loss, Inertance);
        T area = HostLane.Select(forward, valve.Area, Lane.Max(valve.LeakArea, Valve.LeastArea));
        return (resistance, Loss + density / (2 * area * area), Inertance + density * valve.Length / valve.Area);
    }
}
