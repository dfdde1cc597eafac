using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>
/// The half cell at one end of a vessel. Those that meet at a node are one volume under one pressure, found by one Newton step:
/// each end gives its residual and its capacity, the node divides their sums, and each end settles at the new pressure.
/// What that step leaves over is carried into the next, so no mass is lost. Row 0 of each table is this end's.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal struct EndStep<T, TState, TTable, TPhysics>(TState point, TTable wall, TTable vessel, TTable end, TTable residual, int form)
    where T : unmanaged, ILane<T>
    where TState : struct, ITable<T>
    where TTable : struct, ITable<T>
    where TPhysics : struct, IPhysics
{
    /// <summary>Its <see cref="EndField"/>s and <see cref="ResidualField"/>s. A device keeps them in registers, and so within this step.</summary>
    public TTable End = end,
        Residual = residual;

    private readonly TubeLaw<T> Wall
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            new(
                TPhysics.Full ? (WallLaw)(form & VesselForm.LawMask) : WallLaw.SquareRoot,
                wall[0, WallField.Root],
                wall[0, WallField.Beta]
            );
    }

    /// <summary>Finds the end's residual, from the flow that enters its half cell through its face.</summary>
    [MethodImpl(AggressiveInlining)]
    public void FindResidual(T inflow)
    {
        T u = inflow / point[0, PointField.MidArea];
        T pressure = End[0, EndField.NodePressure] - End[0, EndField.Kinetic] * u * u;
        T taken = Residual[0, ResidualField.Capacity] * Unmet(pressure);
        if (TPhysics.Integrated)
        {
            T held = Residual[0, ResidualField.Capacity] * End[0, EndField.Recovery] * u * u;
            taken += held - End[0, EndField.Held];
            End.Set(0, EndField.Held, held);
        }
        Residual.Set(0, ResidualField.Surplus, End[0, EndField.Leftover] + vessel[0, VesselField.TimeStep] * inflow - taken);
        End.Set(0, EndField.Speed, T.Abs(u));
    }

    /// <summary>Lets an inlet or an outlet, which is row 0 of the terminals, answer that residual.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Terminate<TRows, TLinks>(Terminals<T, TRows, TLinks> terminals, int step)
        where TRows : struct, ITable<T>
        where TLinks : struct, ITable<int>
    {
        T surplus = Residual[0, ResidualField.Surplus],
            capacity = Residual[0, ResidualField.Capacity];
        T shared = End[0, EndField.NodePressure],
            weight = terminals.Nodes[0, NodeField.Weight],
            dt = vessel[0, VesselField.TimeStep];
        bool hasValve = (NodeKind)terminals.Links[0, NodeLink.Kind] == NodeKind.Ventricle;
        T ifShut = hasValve ? T.MulAdd(weight, surplus / capacity, shared) : shared;
        T rise = terminals.Relate(0, step, shared, ifShut, Wall, vessel[0, VesselField.RestPressure]).Rise(surplus, capacity, weight, dt);
        terminals.Commit(0, step, (surplus - capacity * rise) / dt);
        Residual.Set(0, ResidualField.Rise, rise);
    }

    /// <summary>The same for a circuit alone. Nearly all terminals are circuits, and the code for the others would slow the CPU.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Drain<TLinks>(in Terminals<T, TTable, TLinks> terminals, int step)
        where TLinks : struct, ITable<int>
    {
        T surplus = Residual[0, ResidualField.Surplus],
            capacity = Residual[0, ResidualField.Capacity],
            dt = vessel[0, VesselField.TimeStep];
        T rise = terminals
            .RelateCircuit(0, step, End[0, EndField.NodePressure])
            .Rise(surplus, capacity, terminals.Nodes[0, NodeField.Weight], dt);
        Residual.Set(0, ResidualField.Rise, rise);
        terminals.Charge(0, (surplus - capacity * rise) / dt);
    }

    [MethodImpl(AggressiveInlining)]
    public void Settle()
    {
        TubeLaw<T> tube = Wall;
        T half = T.Of(0.5),
            rise = Residual[0, ResidualField.Rise],
            shared = End[0, EndField.NodePressure] + rise;
        T speed = End[0, EndField.Speed],
            squared = speed * speed,
            pressure = shared - End[0, EndField.Kinetic] * squared;
        T unmet = Unmet(pressure),
            elastic = pressure - vessel[0, VesselField.RestPressure];
        T length = vessel[0, VesselField.HalfCell];
        if (TPhysics.Integrated)
            length *= wall[0, WallField.Extent];
        T yielding = length;
        if (TPhysics.Viscous)
        {
            T share = vessel[0, VesselField.EndShare],
                whole = elastic;
            elastic = T.MulAdd(share, unmet, End[0, EndField.Elastic]);
            yielding *= share;
            point.Set(0, PointField.Viscous, whole - elastic);
            // H leaves out the viscous pressure at every point, so that its second difference is smooth.
            pressure -= whole - elastic;
        }
        T softness = End[0, EndField.Softness],
            excess,
            compliance;
        if (TPhysics.Full)
        {
            excess = tube.Approach(point[0, PointField.Excess], softness, ref elastic, out compliance);
        }
        else
        {
            excess = SquareRootLaw<T>.Excess(tube.Root, softness, elastic);
            compliance = SquareRootLaw<T>.Compliance(tube.Root, softness, elastic);
        }
        T area = tube.Area(excess),
            growth = excess - point[0, PointField.Excess];
        End.Set(0, EndField.NodePressure, shared);
        End.Set(0, EndField.Elastic, elastic);
        End.Set(0, EndField.Leftover, Residual[0, ResidualField.Capacity] * unmet - length * growth);
        Residual.Set(0, ResidualField.Capacity, yielding * compliance);
        point.Set(0, PointField.MidArea, T.MulAdd(growth, half, area));
        point.Set(0, PointField.Excess, excess);
        point.Set(0, PointField.TotalPressure, T.MulAdd(End[0, EndField.Damping] * speed, rise, T.MulAdd(squared, half, pressure)));
        if (TPhysics.Full)
            point.Set(0, PointField.Momentum, area * squared);
    }

    /// <summary>
    /// How far a pressure is above the one that the wall bears at its present area. A Voigt wall would couple all nodes, so an end's
    /// half cell is a standard linear solid, (τ/m)v′ + v = τp′ with p the elastic pressure. That is local, 1 + m times as stiff to a
    /// sudden load, and differs from the Voigt wall by (ωτ)²/m.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private T Unmet(T pressure)
    {
        T above = pressure - vessel[0, VesselField.RestPressure] - End[0, EndField.Elastic];
        return TPhysics.Viscous ? above - vessel[0, VesselField.EndDecay] * point[0, PointField.Viscous] : above;
    }
}
