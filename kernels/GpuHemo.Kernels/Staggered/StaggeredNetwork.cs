using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Staggered;

/// <summary>The tables of a network, and the parts of a step that reach across vessels: joints and probes.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct StaggeredNetwork<T, TState, TTable, TLinks, TPhysics>(
    TState state,
    TTable walls,
    TTable vessels,
    TTable ends,
    TLinks endLinks,
    Terminals<T, TTable, TLinks> terminals,
    TLinks probeLinks,
    TTable probes,
    TTable samples
)
    where T : unmanaged, ILane<T>
    where TState : struct, ITable<T>
    where TTable : struct, ITable<T>
    where TLinks : struct, ITable<int>
    where TPhysics : struct, IPhysics
{
    [MethodImpl(AggressiveInlining)]
    public VesselStep<T, TState, TTable, TPhysics> Vessel(int vessel, int law) => new(state, walls, vessels, vessel, law);

    /// <summary>Turns the surpluses that a joint's ends have offered into the rise of its head, which takes their place.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Balance(int joint, int step)
    {
        int first = terminals.Links[joint, JointLink.FirstEnd],
            last = first + terminals.Links[joint, JointLink.Ends];
        T surplus = Value(first, EndField.Surplus),
            capacity = Value(first, EndField.Capacity);
        for (int end = first + 1; end < last; end++)
        {
            surplus += Value(end, EndField.Surplus);
            capacity += Value(end, EndField.Capacity);
        }
        T rise = surplus / capacity;
        if ((JointKind)terminals.Links[joint, JointLink.Kind] != JointKind.Junction)
        {
            int vessel = endLinks[first, EndLink.Vessel];
            T head = Value(first, EndField.Head),
                weight = terminals.Joints[joint, JointField.Weight],
                dt = vessels[vessel, VesselField.TimeStep];
            rise = terminals
                .Relate(
                    joint,
                    step,
                    head,
                    T.MulAdd(weight, rise, head),
                    End(first).Wall(endLinks[first, EndLink.Point]),
                    vessels[vessel, VesselField.RestPressure]
                )
                .Rise(surplus, capacity, weight, dt);
            terminals.Commit(joint, step, (surplus - capacity * rise) / dt);
        }
        for (int end = first; end < last; end++)
            ends.Set(endLinks[end, EndLink.Vessel], endLinks[end, EndLink.Outward] * EndField.Count + EndField.Surplus, rise);
    }

    /// <summary>A joint's whole step in one thread, which spares a device two barriers.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Joint(int joint, int step)
    {
        int first = terminals.Links[joint, JointLink.FirstEnd],
            last = first + terminals.Links[joint, JointLink.Ends];
        for (int end = first; end < last; end++)
            End(end).Offer(endLinks[end, EndLink.Outward], endLinks[end, EndLink.Point], endLinks[end, EndLink.Face]);
        Balance(joint, step);
        for (int end = first; end < last; end++)
            End(end).Settle(endLinks[end, EndLink.Outward], endLinks[end, EndLink.Point]);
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
    private EndStep<T, TState, TTable, TPhysics> End(int end) =>
        new(state, walls, vessels, ends, endLinks[end, EndLink.Vessel], endLinks[end, EndLink.Law]);

    [MethodImpl(AggressiveInlining)]
    private T Value(int end, int field) => ends[endLinks[end, EndLink.Vessel], endLinks[end, EndLink.Outward] * EndField.Count + field];
}
