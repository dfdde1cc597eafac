using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Staggered;

/// <summary>The CPU's loops over a range of vessels. Ends are handled with their vessels, while those are in the cache.</summary>
internal readonly struct VesselLoops<T, TTable, TPhysics>(
    TTable state,
    TTable walls,
    TTable vessels,
    TTable ends,
    RowTable<int> links,
    int from,
    int to
)
    where T : unmanaged, ILane<T>
    where TTable : struct, ITable<T>, IMovable<TTable>
    where TPhysics : struct, IPhysics
{
    /// <summary>Settles the ends after the joints' last balance.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Settle()
    {
        for (int vessel = from; vessel < to; vessel++)
            Settle(vessel);
    }

    /// <summary>
    /// Faces and nodes in one pass, so that each point is fetched once a step. The ends settle first, unless they have.
    /// Interior flows are stored only if the step is watched: if a sample or the host reads them next.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Sweep(bool settled, bool watched)
    {
        if (!settled && from < to)
            Settle(from);
        for (int vessel = from; vessel < to; vessel++)
        {
            // One vessel ahead, so that its divisions overlap with this one's sweep.
            if (!settled && vessel + 1 < to)
                Settle(vessel + 1);
            var step = new VesselStep<T, TTable, TTable, TPhysics>(state, walls, vessels.From(vessel), 0, links[vessel, VesselLink.Law]);
            int first = links[vessel, VesselLink.FirstPoint],
                last = first + links[vessel, VesselLink.Cells];
            int wallStep = links[vessel, VesselLink.WallStep];
            TTable point = state.From(first),
                wall = walls.From(first);
            step = new(step, point, wall);
            T push = step.Push(0, out T area);
            step.Move(0, push, area, out T inflow, out T before);
            step.Keep(0, inflow, before);
            if (first + 1 < last)
                push = step.Push(1, out area);
            for (int i = first + 1; i < last; i++)
            {
                step = new(step, point = point.From(1), wall = wall.From(wallStep));
                step.Move(0, push, area, out T outflow, out T after);
                // The next face's division starts early, so that nothing waits for it.
                if (i + 1 < last)
                    push = step.Push(1, out area);
                if (watched)
                    step.Keep(0, outflow, after);
                step.Node(0, inflow - outflow, before + after);
                inflow = outflow;
                before = after;
            }
            step.Keep(0, inflow, before);
            Offer(vessel, first, last);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void SweepViscous(bool settled)
    {
        if (!settled)
            Settle();
        for (int vessel = from; vessel < to; vessel++)
        {
            var step = new VesselStep<T, TTable, TTable, TPhysics>(state, walls, vessels.From(vessel), 0, links[vessel, VesselLink.Law]);
            int first = links[vessel, VesselLink.FirstPoint],
                last = first + links[vessel, VesselLink.Cells];
            for (int i = first; i < last; i++)
                step.Face(i);
            step.Relax(first, last - first);
            for (int i = first + 1; i < last; i++)
                step.Node(i);
            Offer(vessel, first, last);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Offer(int vessel, int first, int last)
    {
        End(vessel, first).Offer(0, 0, 0);
        End(vessel, last).Offer(1, 0, -1);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Settle(int vessel)
    {
        End(vessel, links[vessel, VesselLink.FirstPoint]).Settle(0, 0);
        End(vessel, links[vessel, VesselLink.FirstPoint] + links[vessel, VesselLink.Cells]).Settle(1, 0);
    }

    [MethodImpl(AggressiveInlining)]
    private EndStep<T, TTable, TTable, TPhysics> End(int vessel, int point) =>
        new(state.From(point), walls.From(point), vessels.From(vessel), ends.From(vessel), 0, links[vessel, VesselLink.Law]);
}

/// <summary>The CPU's loops over joints and probes.</summary>
internal static class NetworkLoops<T, TTable, TPhysics>
    where T : unmanaged, ILane<T>
    where TTable : struct, ITable<T>
    where TPhysics : struct, IPhysics
{
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Balance(StaggeredNetwork<T, TTable, TTable, RowTable<int>, TPhysics> network, int step, int from, int to)
    {
        for (int joint = from; joint < to; joint++)
            network.Balance(joint, step);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Sample(StaggeredNetwork<T, TTable, TTable, RowTable<int>, TPhysics> network, int probes, int sample)
    {
        for (int probe = 0; probe < probes; probe++)
            network.Sample(probe, sample * probes + probe);
    }
}
