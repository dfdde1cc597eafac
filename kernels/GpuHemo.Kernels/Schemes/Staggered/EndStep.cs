using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>
/// The half cells at a vessel's two ends. Those that meet at a node are one volume under one pressure, found by one Newton step:
/// each end gives its residual and its capacity, the node divides their sums, and each end settles at the new pressure.
/// What that step leaves over is carried into the next, so no mass is lost.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct EndStep<T, TState, TTable, TPhysics>(
    TState state,
    TTable walls,
    TTable vessels,
    TTable ends,
    TTable residuals,
    int vessel,
    int form
)
    where T : unmanaged, ILane<T>
    where TState : struct, ITable<T>
    where TTable : struct, ITable<T>
    where TPhysics : struct, IPhysics
{
    [MethodImpl(AggressiveInlining)]
    private TubeLaw<T> Wall(int point) =>
        new(
            TPhysics.Full ? (WallLaw)(form & VesselForm.LawMask) : WallLaw.SquareRoot,
            walls[point, WallField.Root],
            walls[point, WallField.Beta]
        );

    /// <summary>Finds the end's residual, from the flow through its face.</summary>
    [MethodImpl(AggressiveInlining)]
    public void EndResidual(int side, int point, T flow)
    {
        int at = side * EndField.Count<TPhysics>();
        T u = flow / state[point, PointField.MidArea];
        T passed = vessels[vessel, VesselField.TimeStep] * flow,
            leftover = ends[vessel, at + EndField.Leftover];
        T pressure = ends[vessel, at + EndField.NodePressure] - ends[vessel, at + EndField.Kinetic] * u * u;
        T taken = residuals[2 * vessel + side, ResidualField.Capacity] * Unmet(at, point, pressure);
        if (TPhysics.Integrated)
        {
            T held = residuals[2 * vessel + side, ResidualField.Capacity] * ends[vessel, at + EndField.Recovery] * u * u;
            taken += held - ends[vessel, at + EndField.Held];
            ends.Set(vessel, at + EndField.Held, held);
        }
        T surplus = (side == 0 ? leftover - passed : leftover + passed) - taken;
        residuals.Set(2 * vessel + side, ResidualField.Surplus, surplus);
        ends.Set(vessel, at + EndField.Speed, T.Abs(u));
    }

    /// <summary>Lets an inlet or an outlet answer that residual.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Terminate<TLinks>(int side, int point, Terminals<T, TTable, TLinks> terminals, int terminal, int step)
        where TLinks : struct, ITable<int>
    {
        T surplus = residuals[2 * vessel + side, ResidualField.Surplus],
            capacity = residuals[2 * vessel + side, ResidualField.Capacity];
        T shared = ends[vessel, side * EndField.Count<TPhysics>() + EndField.NodePressure],
            weight = terminals.Nodes[terminal, NodeField.Weight],
            dt = vessels[vessel, VesselField.TimeStep];
        bool hasValve = (NodeKind)terminals.Links[terminal, NodeLink.Kind] == NodeKind.Ventricle;
        T ifShut = hasValve ? T.MulAdd(weight, surplus / capacity, shared) : shared;
        T rise = terminals
            .Relate(terminal, step, shared, ifShut, Wall(point), vessels[vessel, VesselField.RestPressure])
            .Rise(surplus, capacity, weight, dt);
        terminals.Commit(terminal, step, (surplus - capacity * rise) / dt);
        residuals.Set(2 * vessel + side, ResidualField.Rise, rise);
    }

    /// <summary>The same for a circuit alone. Nearly all terminals are circuits, and the code for the others would slow them.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Drain<TLinks>(int side, in Terminals<T, TTable, TLinks> terminals, int terminal, int step)
        where TLinks : struct, ITable<int>
    {
        T surplus = residuals[2 * vessel + side, ResidualField.Surplus],
            capacity = residuals[2 * vessel + side, ResidualField.Capacity],
            dt = vessels[vessel, VesselField.TimeStep];
        T rise = terminals
            .RelateCircuit(terminal, step, ends[vessel, side * EndField.Count<TPhysics>() + EndField.NodePressure])
            .Rise(surplus, capacity, terminals.Nodes[terminal, NodeField.Weight], dt);
        residuals.Set(2 * vessel + side, ResidualField.Rise, rise);
        terminals.Charge(terminal, (surplus - capacity * rise) / dt);
    }

    [MethodImpl(AggressiveInlining)]
    public void Settle(int side, int point)
    {
        int at = side * EndField.Count<TPhysics>();
        TubeLaw<T> wall = Wall(point);
        T half = T.Of(0.5),
            rise = residuals[2 * vessel + side, ResidualField.Rise],
            shared = ends[vessel, at + EndField.NodePressure] + rise;
        T speed = ends[vessel, at + EndField.Speed],
            squared = speed * speed,
            pressure = shared - ends[vessel, at + EndField.Kinetic] * squared;
        T unmet = Unmet(at, point, pressure),
            elastic = pressure - vessels[vessel, VesselField.RestPressure];
        T length = vessels[vessel, VesselField.HalfCell];
        if (TPhysics.Integrated)
            length *= walls[point, WallField.Extent];
        T yielding = length;
        if (TPhysics.Viscous)
        {
            T share = vessels[vessel, VesselField.EndShare],
                whole = elastic;
            elastic = T.MulAdd(share, unmet, ends[vessel, at + EndField.Elastic]);
            yielding *= share;
            state.Set(point, PointField.Viscous, whole - elastic);
            // H leaves out the viscous pressure at every point, so that its second difference is smooth.
            pressure -= whole - elastic;
        }
        T softness = ends[vessel, at + EndField.Softness],
            excess = TPhysics.Full ? wall.Excess(elastic, softness) : SquareRootLaw<T>.Excess(wall.Root, softness, elastic),
            compliance = TPhysics.Full ? wall.Compliance(elastic, softness) : SquareRootLaw<T>.Compliance(wall.Root, softness, elastic),
            area = wall.Area(excess),
            growth = excess - state[point, PointField.Excess];
        ends.Set(vessel, at + EndField.NodePressure, shared);
        ends.Set(vessel, at + EndField.Elastic, elastic);
        ends.Set(vessel, at + EndField.Leftover, residuals[2 * vessel + side, ResidualField.Capacity] * unmet - length * growth);
        residuals.Set(2 * vessel + side, ResidualField.Capacity, yielding * compliance);
        state.Set(point, PointField.MidArea, T.MulAdd(growth, half, area));
        state.Set(point, PointField.Excess, excess);
        state.Set(
            point,
            PointField.TotalPressure,
            T.MulAdd(ends[vessel, at + EndField.Damping] * speed, rise, T.MulAdd(squared, half, pressure))
        );
        if (TPhysics.Full)
            state.Set(point, PointField.Momentum, area * squared);
    }

    /// <summary>
    /// How far a pressure is above the one that the wall bears at its present area. A Voigt wall would couple all nodes, so an end's
    /// half cell is a standard linear solid, (τ/m)v′ + v = τp′ with p the elastic pressure. That is local, 1 + m times as stiff to a
    /// sudden load, and differs from the Voigt wall by (ωτ)²/m.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private T Unmet(int at, int point, T pressure)
    {
        T above = pressure - vessels[vessel, VesselField.RestPressure] - ends[vessel, at + EndField.Elastic];
        return TPhysics.Viscous ? above - vessels[vessel, VesselField.EndDecay] * state[point, PointField.Viscous] : above;
    }
}
