using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>A device's view of a network, and the parts of a step that reach across vessels: nodes and probes.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct StaggeredNetwork<T, TState, TTable, TLinks, TPhysics>(
    TState state,
    TTable walls,
    TTable vessels,
    TTable ends,
    TTable residuals,
    TLinks endLinks,
    TLinks clusters,
    Junctions<T, TTable, TLinks> junctions,
    Terminals<T, TTable, TLinks> terminals,
    Stations<T, TTable, TLinks> stations,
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
    public VesselStep<T, TState, TTable, TPhysics> Vessel(int vessel, int form) => new(state, walls, vessels, vessel, form);

    [MethodImpl(AggressiveInlining)]
    public void Face(int vessel, int form, int point, bool fromInterior, bool toInterior)
    {
        var step = Vessel(vessel, form);
        if (TPhysics.Integrated)
            step.Integrate(point, stations);
        step.Face(point, step.Fall(point, fromInterior, toInterior));
    }

    /// <summary>The whole step of a terminal or a cluster of junctions in one thread, which spares a device two barriers.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Cluster(int cluster, int step)
    {
        int first = clusters[cluster, ClusterLink.FirstEnd],
            last = first + clusters[cluster, ClusterLink.Ends];
        for (int end = first; end < last; end++)
            End(end)
                .EndResidual(
                    endLinks[end, EndLink.Outward],
                    endLinks[end, EndLink.Point],
                    state[endLinks[end, EndLink.Face], PointField.Flow]
                );
        int terminal = clusters[cluster, ClusterLink.Terminal],
            junction = clusters[cluster, ClusterLink.FirstJunction];
        if (terminal >= 0)
            End(first).Terminate(endLinks[first, EndLink.Outward], endLinks[first, EndLink.Point], terminals, terminal, step);
        junctions.Balance(junction, junction + clusters[cluster, ClusterLink.Junctions]);
        for (int end = first; end < last; end++)
            End(end).Settle(endLinks[end, EndLink.Outward], endLinks[end, EndLink.Point]);
    }

    [MethodImpl(AggressiveInlining)]
    public void Sample(int probe, int row, T lag)
    {
        var step = Vessel(probeLinks[probe, ProbeLink.Vessel], probeLinks[probe, ProbeLink.Form]);
        int point = probeLinks[probe, ProbeLink.Point];
        bool fromInterior = probeLinks[probe, ProbeLink.FromInterior] != 0,
            toInterior = probeLinks[probe, ProbeLink.ToInterior] != 0;
        step.ReadWall(point, fromInterior, toInterior, probes[probe, 0], lag, out T p, out T area);
        if (step.IsViscous)
            p += step.ReadViscous(point, fromInterior, toInterior, probes[probe, 0], lag);
        samples.Set(row, SampleField.Pressure, p);
        samples.Set(row, SampleField.Flow, step.ReadFlow(point, fromInterior, toInterior, probes[probe, 0], lag));
        samples.Set(row, SampleField.Area, area);
    }

    [MethodImpl(AggressiveInlining)]
    private EndStep<T, TState, TTable, TPhysics> End(int end) =>
        new(state, walls, vessels, ends, residuals, endLinks[end, EndLink.Vessel], endLinks[end, EndLink.Law]);
}
