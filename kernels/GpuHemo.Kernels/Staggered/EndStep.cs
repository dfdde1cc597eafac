using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Staggered;

/// <summary>
/// The half cells at a vessel's two ends. Those that meet at a joint are one volume under one head, found by one Newton step:
/// each end offers its surplus and its capacity, the joint divides their sums, and each end settles at the new head.
/// An end carries its volume on, so what that step leaves over is made good by the next and no mass is lost.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct EndStep<T, TState, TTable, TPhysics>(TState state, TTable walls, TTable vessels, TTable ends, int vessel, int law)
    where T : unmanaged, ILane<T> where TState : struct, ITable<T> where TTable : struct, ITable<T> where TPhysics : struct, IPhysics
{
    [MethodImpl(AggressiveInlining)]
    public TubeLaw<T> Wall(int point) =>
        new(TPhysics.Full ? (WallLaw)law : WallLaw.SquareRoot, walls[point, WallField.Root], walls[point, WallField.Beta]);

    [MethodImpl(AggressiveInlining)]
    public void Offer(int side, int point, int face)
    {
        int at = side * EndField.Count;
        TubeLaw<T> wall = Wall(point);
        T flow = state[face, PointField.Flow], u = flow / state[point, PointField.MidArea], length = vessels[vessel, VesselField.HalfCell];
        T pressure = Elastic(wall, point, ends[vessel, at + EndField.Head] - ends[vessel, at + EndField.Kinetic] * u * u);
        T held = length * wall.Excess(pressure), capacity = length * wall.Compliance(pressure);
        T passed = vessels[vessel, VesselField.TimeStep] * flow, left = ends[vessel, at + EndField.Volume] - held;
        ends.Set(vessel, at + EndField.Surplus, side == 0 ? left - passed : left + passed);
        ends.Set(vessel, at + EndField.Capacity, TPhysics.Full ? capacity / (T.Of(1) + vessels[vessel, VesselField.EndGain]) : capacity);
        ends.Set(vessel, at + EndField.Volume, held);
        ends.Set(vessel, at + EndField.Speed, T.Abs(u));
    }

    [MethodImpl(AggressiveInlining)]
    public void Settle(int side, int point)
    {
        int at = side * EndField.Count;
        TubeLaw<T> wall = Wall(point);
        T half = T.Of(0.5), rise = ends[vessel, at + EndField.Surplus], head = ends[vessel, at + EndField.Head] + rise;
        T speed = ends[vessel, at + EndField.Speed], squared = speed * speed, pressure = head - ends[vessel, at + EndField.Kinetic] * squared;
        T elastic = Elastic(wall, point, pressure), excess = wall.Excess(elastic), area = wall.Area(excess);
        ends.Set(vessel, at + EndField.Head, head);
        ends.Set(vessel, at + EndField.Volume, T.MulAdd(ends[vessel, at + EndField.Capacity], rise, ends[vessel, at + EndField.Volume]));
        state.Set(point, PointField.MidArea, T.MulAdd(half, excess - state[point, PointField.Excess], area));
        state.Set(point, PointField.Excess, excess);
        state.Set(point, PointField.Head, T.MulAdd(ends[vessel, at + EndField.Damping] * speed, rise, T.MulAdd(half, squared, pressure)));
        if (!TPhysics.Full) return;
        state.Set(point, PointField.Momentum, area * squared);
        state.Set(point, PointField.Viscous, pressure - vessels[vessel, VesselField.RestPressure] - elastic);
    }

    /// <summary>
    /// The elastic part of an end's pressure. A Voigt wall would couple all joints, so an end's half cell is a standard
    /// linear solid, τv′ + v = τp′, which is local and equals the Voigt wall to first order in ωτ.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private T Elastic(TubeLaw<T> wall, int point, T pressure)
    {
        pressure -= vessels[vessel, VesselField.RestPressure];
        if (!TPhysics.Full) return pressure;
        T gain = vessels[vessel, VesselField.EndGain], remembered = vessels[vessel, VesselField.EndDecay] * state[point, PointField.Viscous];
        return T.MulAdd(gain, wall.Pressure(state[point, PointField.Excess]), pressure - remembered) / (T.Of(1) + gain);
    }
}
