using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Staggered;

/// <summary>The tables of a network, and the parts of a step that reach across vessels: joints and probes.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct StaggeredNetwork<T, TState, TTable, TLinks, TPhysics>(
    TState state, TTable walls, TTable vessels, TLinks ends, Terminals<T, TTable, TLinks> terminals,
    TLinks probeLinks, TTable probes, TTable samples)
    where T : unmanaged, ILane<T> where TState : struct, ITable<T> where TTable : struct, ITable<T>
    where TLinks : struct, ITable<int> where TPhysics : struct, IPhysics
{
    [MethodImpl(AggressiveInlining)]
    public VesselStep<T, TState, TTable, TPhysics> Vessel(int vessel, int law) => new(state, walls, vessels, vessel, law);

    /// <summary>
    /// The half cells that meet at a joint are one volume under one pressure, found by one Newton step.
    /// The volume itself is the conserved state, so what that step leaves over is made good by the next and no mass is lost.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Joint(int joint, int step)
    {
        TTable joints = terminals.Joints;
        int first = terminals.Links[joint, JointLink.FirstEnd], last = first + terminals.Links[joint, JointLink.Ends];
        T head = joints[joint, JointField.Head], dt = joints[joint, JointField.TimeStep], shared = joints[joint, JointField.Kinetic];
        T inflow = T.Of(0), held = T.Of(0), capacity = T.Of(0);
        for (int end = first; end < last; end++)
        {
            int point = ends[end, EndLink.Point], vessel = ends[end, EndLink.Vessel];
            TubeLaw<T> wall = Wall(end, point);
            T flow = state[ends[end, EndLink.Face], PointField.Flow], u = flow / state[point, PointField.MidArea];
            T pressure = Elastic(wall, point, vessel, head - shared * u * u), excess = wall.Excess(pressure);
            T length = vessels[vessel, VesselField.HalfCell], give = length * wall.Area(excess) / wall.SpeedSquared(pressure);
            inflow = ends[end, EndLink.Outward] != 0 ? inflow + flow : inflow - flow;
            held = T.MulAdd(length, excess, held);
            capacity += TPhysics.Full ? give / (T.Of(1) + vessels[vessel, VesselField.EndGain]) : give;
            state.Set(point, PointField.Head, u * u); // Kept for the second pass.
        }
        T volume = T.MulAdd(dt, inflow, joints[joint, JointField.Volume]), surplus = volume - held, rise = surplus / capacity;
        if ((JointKind)terminals.Links[joint, JointLink.Kind] != JointKind.Junction)
        {
            T rest = vessels[ends[first, EndLink.Vessel], VesselField.RestPressure], weight = joints[joint, JointField.Weight];
            EndRelation<T> relation = terminals.Relate(joint, step, head, T.MulAdd(weight, rise, head), Wall(first, ends[first, EndLink.Point]), rest);
            rise = relation.Rise(surplus, capacity, weight, dt);
            T drained = surplus - capacity * rise;
            terminals.Commit(joint, step, drained / dt);
            volume -= drained;
        }
        head += rise;
        joints.Set(joint, JointField.Head, head);
        joints.Set(joint, JointField.Volume, volume);
        for (int end = first; end < last; end++) Settle(end, head, shared);
    }

    [MethodImpl(AggressiveInlining)]
    public void Sample(int probe, int row)
    {
        Vessel(probeLinks[probe, ProbeLink.Vessel], probeLinks[probe, ProbeLink.Law])
            .Read(probeLinks[probe, ProbeLink.Before], probeLinks[probe, ProbeLink.After], probes[probe, 0], out T p, out T q, out T area);
        samples.Set(row, SampleField.Pressure, p);
        samples.Set(row, SampleField.Flow, q);
        samples.Set(row, SampleField.Area, area);
    }

    [MethodImpl(AggressiveInlining)]
    private void Settle(int end, T head, T shared)
    {
        int point = ends[end, EndLink.Point], vessel = ends[end, EndLink.Vessel];
        TubeLaw<T> wall = Wall(end, point);
        T half = T.Of(0.5), squared = state[point, PointField.Head], pressure = head - shared * squared;
        T elastic = Elastic(wall, point, vessel, pressure), excess = wall.Excess(elastic), area = wall.Area(excess);
        state.Set(point, PointField.MidArea, T.MulAdd(half, excess - state[point, PointField.Excess], area));
        state.Set(point, PointField.Excess, excess);
        state.Set(point, PointField.Head, T.MulAdd(half, squared, pressure));
        if (!TPhysics.Full) return;
        state.Set(point, PointField.Momentum, area * squared);
        state.Set(point, PointField.Viscous, pressure - vessels[vessel, VesselField.RestPressure] - elastic);
    }

    /// <summary>
    /// The elastic part of an end's pressure. A Voigt wall would couple all joints, so an end's half cell is a standard
    /// linear solid, τv′ + v = τp′, which is local and equals the Voigt wall to first order in ωτ.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private T Elastic(TubeLaw<T> wall, int point, int vessel, T pressure)
    {
        pressure -= vessels[vessel, VesselField.RestPressure];
        if (!TPhysics.Full) return pressure;
        T gain = vessels[vessel, VesselField.EndGain], remembered = vessels[vessel, VesselField.EndDecay] * state[point, PointField.Viscous];
        return T.MulAdd(gain, wall.Pressure(state[point, PointField.Excess]), pressure - remembered) / (T.Of(1) + gain);
    }

    [MethodImpl(AggressiveInlining)]
    private TubeLaw<T> Wall(int end, int point) =>
        new(TPhysics.Full ? (WallLaw)ends[end, EndLink.Law] : WallLaw.SquareRoot, walls[point, WallField.Root], walls[point, WallField.Beta]);
}
