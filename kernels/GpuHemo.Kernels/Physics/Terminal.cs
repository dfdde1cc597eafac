using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Physics;

internal enum NodeKind
{
    /// <summary>Two or more vessel ends; nothing leaves the network.</summary>
    Junction,

    /// <summary>The source is the inflow.</summary>
    Flow,

    /// <summary>p = source + R·Q + Σ pole pressures. With no resistance and no poles, an imposed pressure.</summary>
    Circuit,

    /// <summary>A chamber of varying elastance behind a valve; the signal is its elastance.</summary>
    Ventricle,

    /// <summary>Outward u = γ·w(p) − source: a reflection coefficient or an absorbing inlet. From here on, a kind needs a wall.</summary>
    Wave,

    /// <summary>The end takes the state of its neighbouring cell (finite volumes only).</summary>
    Copy,
}

/// <summary>The row of a terminal or a junction in the table of nodes.</summary>
internal static class NodeLink
{
    /// <summary>Its first row in the table of vessel ends.</summary>
    public const int FirstEnd = 0;

    /// <summary>The number of its ends.</summary>
    public const int Ends = 1;

    /// <summary>Its <see cref="NodeKind"/>.</summary>
    public const int Kind = 2;

    /// <summary>Its column in the table of signals, or −1 if its source is constant.</summary>
    public const int Signal = 3;

    /// <summary>Its first row in the table of poles.</summary>
    public const int FirstPole = 4;

    /// <summary>The number of its poles.</summary>
    public const int Poles = 5;
    public const int Count = 6;
}

internal static class NodeField
{
    /// <summary>κ [1]: the ends share p + κu², so it is ½ at a junction of total pressure and else 0.</summary>
    public const int Kinetic = 0;

    /// <summary>θ [1]: the fraction of the step at which the terminal acts.</summary>
    public const int Weight = 1;

    /// <summary>R/ρ [1/(m·s)]: the resistance in series with a circuit, or that of a ventricle's open valve.</summary>
    public const int Resistance = 2;

    /// <summary>γ [1] of a wave, in the same place, since a wave has no resistance.</summary>
    public const int Gamma = Resistance;

    /// <summary>The source where it is constant, in the unit of the signal. For a ventricle, the filling pressure over ρ [m²/s²].</summary>
    public const int Source = 3;
    public const int Count = 4;
}

/// <summary>A pole is a resistor beside a capacitor.</summary>
internal static class PoleField
{
    /// <summary>p/ρ [m²/s²] across it.</summary>
    public const int State = 0;

    /// <summary>1 − exp(−Δt/RC) [1].</summary>
    public const int Rate = 1;

    /// <summary>R/ρ [1/(m·s)].</summary>
    public const int Resistance = 2;
    public const int Count = 3;
}

/// <summary>A ventricle has one row in the table of poles, with these fields.</summary>
internal static class ChamberField
{
    /// <summary>V [m³], its stressed volume.</summary>
    public const int Volume = PoleField.State;

    /// <summary>Δt [s].</summary>
    public const int TimeStep = 1;

    /// <summary>R/ρ [1/(m·s)] of the open filling valve.</summary>
    public const int FillingResistance = 2;
}

/// <summary>Flow·Q = Pressure·δp + Offset, for the flow Q that leaves the network and a change δp of the end's pressure.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct EndRelation<T>(T flow, T pressure, T offset)
    where T : unmanaged, ILane<T>
{
    public readonly T Flow = flow,
        Pressure = pressure,
        Offset = offset;

    /// <summary>The δp where this meets a network that delivers span·Q = supply − capacity·δp, if it feels weight·δp.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Rise(T supply, T capacity, T weight, T span) =>
        (Flow * supply - Offset * span) / T.MulAdd(Flow, capacity, Pressure * weight * span);
}

/// <summary>Every inlet and outlet, for every time-domain method. Pressures are divided by the density.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Terminals<T, TTable, TLinks>(TLinks links, TTable nodes, TTable poles, TTable signals)
    where T : unmanaged, ILane<T>
    where TTable : struct, ITable<T>
    where TLinks : struct, ITable<int>
{
    public readonly TLinks Links = links;
    public readonly TTable Nodes = nodes;

    /// <summary>Linearises the terminal about a pressure. A valve opens if it is pushed harder than <paramref name="ifShut"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public EndRelation<T> Relate(int node, int step, T pressure, T ifShut, TubeLaw<T> wall, T restPressure)
    {
        // The commonest kinds come first and leave at once, since this lies on a device's longest serial path.
        var kind = (NodeKind)Links[node, NodeLink.Kind];
        if (kind == NodeKind.Circuit)
            return RelateCircuit(node, step, pressure);
        T source = Source(node, step);
        if (kind == NodeKind.Flow)
            return RelateFlow(source);
        // A third test for equality would make the assembler jump through a table.
        if (kind < NodeKind.Wave)
            return RelateVentricle(node, source, pressure, ifShut);
        T transmural = pressure - restPressure,
            area = wall.Area(wall.Excess(transmural)),
            speedSquared = wall.SpeedSquared(transmural);
        T gamma = Nodes[node, NodeField.Gamma],
            velocity = gamma * wall.Invariant(transmural) - source;
        return new(T.Of(1), area * T.MulAdd(gamma, T.Sqrt(speedSquared), velocity) / speedSquared, area * velocity);
    }

    /// <summary>The same for the kinds that need no wall.</summary>
    [MethodImpl(AggressiveInlining)]
    public EndRelation<T> RelateLumped(int node, int step, T pressure, T ifShut)
    {
        var kind = (NodeKind)Links[node, NodeLink.Kind];
        if (kind == NodeKind.Circuit)
            return RelateCircuit(node, step, pressure);
        return kind == NodeKind.Flow ? RelateFlow(Source(node, step)) : RelateVentricle(node, Source(node, step), pressure, ifShut);
    }

    [MethodImpl(AggressiveInlining)]
    private static EndRelation<T> RelateFlow(T inflow) => new(T.Of(1), T.Of(0), T.Of(0) - inflow);

    [MethodImpl(AggressiveInlining)]
    private EndRelation<T> RelateVentricle(int node, T elastance, T pressure, T ifShut)
    {
        int first = Links[node, NodeLink.FirstPole];
        T chamber = elastance * poles[first, ChamberField.Volume],
            open = T.IfLess(ifShut, chamber, T.Of(1), T.Of(0)),
            weighted = elastance * Nodes[node, NodeField.Weight];
        return new(
            T.MulAdd(weighted, poles[first, ChamberField.TimeStep], Nodes[node, NodeField.Resistance]),
            open,
            open * (pressure - chamber)
        );
    }

    [MethodImpl(AggressiveInlining)]
    public EndRelation<T> RelateCircuit(int node, int step, T pressure)
    {
        T source = Source(node, step),
            resistance = Nodes[node, NodeField.Resistance];
        for (int pole = Links[node, NodeLink.FirstPole], last = pole + Links[node, NodeLink.Poles]; pole < last; pole++)
        {
            T rate = Nodes[node, NodeField.Weight] * poles[pole, PoleField.Rate];
            source = T.MulAdd(T.Of(1) - rate, poles[pole, PoleField.State], source);
            resistance = T.MulAdd(rate, poles[pole, PoleField.Resistance], resistance);
        }
        return new(resistance, T.Of(1), pressure - source);
    }

    /// <summary>Advances the terminal's own state, given the mean flow that left the network during the step.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Commit(int node, int step, T outflow)
    {
        int first = Links[node, NodeLink.FirstPole];
        if ((NodeKind)Links[node, NodeLink.Kind] == NodeKind.Ventricle)
        {
            T elastance = signals[step, Links[node, NodeLink.Signal]];
            T volume = poles[first, ChamberField.Volume],
                dt = poles[first, ChamberField.TimeStep];
            T filling =
                Lane.Max(T.Of(0), Nodes[node, NodeField.Source] - elastance * volume)
                / T.MulAdd(T.Of(0.5) * elastance, dt, poles[first, ChamberField.FillingResistance]);
            poles.Set(first, ChamberField.Volume, T.MulAdd(dt, filling + outflow, volume));
            return;
        }
        Charge(node, outflow);
    }

    /// <summary>Advances a circuit's poles.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Charge(int node, T outflow)
    {
        for (int pole = Links[node, NodeLink.FirstPole], last = pole + Links[node, NodeLink.Poles]; pole < last; pole++)
        {
            T target = poles[pole, PoleField.Resistance] * outflow;
            poles.Set(pole, PoleField.State, Lane.Lerp(poles[pole, PoleField.State], target, poles[pole, PoleField.Rate]));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private T Source(int node, int step) =>
        Links[node, NodeLink.Signal] is >= 0 and var signal ? signals[step, signal] : Nodes[node, NodeField.Source];
}
