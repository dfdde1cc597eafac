using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>The CPU's loops over a range of vessels. Ends and terminals are handled with their vessels, while those are in the cache.</summary>
internal readonly struct VesselLoops<T, TMember, TPhysics>(
    RowTable<T> state,
    RowTable<T> walls,
    RowTable<T> vessels,
    RowTable<T> ends,
    RowTable<T> residuals,
    RowTable<int> links,
    Terminals<T, RowTable<T>, RowTable<int>> terminals,
    Stations<T, RowTable<T>, RowTable<int>> stations
)
    where T : unmanaged, ILane<T>
    where TMember : unmanaged, ILane<TMember>
    where TPhysics : struct, IPhysics
{
    /// <summary>How far ahead a network that overflows the caches is fetched: in points, and in vessels.</summary>
    private const int PointsAhead = 24,
        VesselsAhead = 3;

    /// <summary>Whether the elements of a lane are vessels of one large network, and not members.</summary>
    private static bool IsPacked
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(T) != typeof(TMember);
    }
    private RowTable<T> State
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            state.Of(
                TPhysics.Integrated ? PointField.IntegratedCount
                : TPhysics.Full ? PointField.FullCount
                : PointField.FusedCount
            );
    }
    private RowTable<T> Walls
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            walls.Of(
                TPhysics.Integrated ? WallField.IntegratedCount
                : TPhysics.Full ? WallField.FullCount
                : WallField.PlainCount
            );
    }
    private RowTable<T> Vessels
    {
        [MethodImpl(AggressiveInlining)]
        get => vessels.Of(TPhysics.Full ? VesselField.FullCount : VesselField.PlainCount);
    }
    private RowTable<T> Ends
    {
        [MethodImpl(AggressiveInlining)]
        get => ends.Of(2 * EndField.Count<TPhysics>());
    }
    private RowTable<T> Residuals
    {
        [MethodImpl(AggressiveInlining)]
        get => residuals.Of(ResidualField.Count);
    }
    private RowTable<int> Links
    {
        [MethodImpl(AggressiveInlining)]
        get => links.Of(VesselLink.Count);
    }

    /// <summary>Settles the ends after the nodes' last balance.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Settle(int from, int to)
    {
        for (int vessel = from; vessel < to; vessel++)
            Settle(vessel);
    }

    /// <summary>Faces and points in one pass, so that each point is fetched once a step. The ends settle first, unless they have.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Sweep(int from, int to, int time, bool settled)
    {
        if (!settled && from < to)
            Settle(from);
        for (int vessel = from; vessel < to; vessel++)
        {
            if (IsPacked && vessel + VesselsAhead < to)
                Prefetch(vessel + VesselsAhead);
            // One vessel ahead, so that its divisions overlap with this one's sweep.
            if (!settled && vessel + 1 < to)
                Settle(vessel + 1);
            int first = Links[vessel, VesselLink.FirstPoint],
                last = first + Links[vessel, VesselLink.Cells];
            int wallStep = Links[vessel, VesselLink.WallStep];
            RowTable<T> point = State.From(first),
                wall = Walls.From(first);
            var step = new VesselStep<T, RowTable<T>, RowTable<T>, TPhysics>(
                point,
                wall,
                Vessels.From(vessel),
                0,
                Links[vessel, VesselLink.Law]
            );
            if (IsPacked)
            {
                point.Prefetch(PointsAhead - 1);
                point.Prefetch(PointsAhead);
            }
            T push = step.Push(0, out T area);
            step.Move(0, push, area, out T inflow, out T before);
            if (TPhysics.Full)
                step.Keep(0, inflow, before);
            T entering = inflow;
            if (first + 1 < last)
                push = step.Push(1, out area);
            for (int i = first + 1; i < last; i++)
            {
                step = new(step, point = point.From(1), wall = wall.From(wallStep));
                if (IsPacked)
                    point.Prefetch(PointsAhead);
                step.Move(0, push, area, out T outflow, out T after);
                // The next face's division starts early, so that nothing waits for it.
                if (i + 1 < last)
                    push = step.Push(1, out area);
                if (TPhysics.Full)
                    step.Keep(0, outflow, after);
                step.Continuity(0, inflow - outflow, before + after);
                inflow = outflow;
                before = after;
            }
            EndResidual(vessel, T.Of(0.5) * entering, T.Of(0.5) * inflow, time);
        }
    }

    /// <summary>The same step in separate passes, for viscous walls and integrated cells.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void SweepInPasses(int from, int to, int time, bool settled, bool viscous)
    {
        if (!settled)
            Settle(from, to);
        for (int vessel = from; vessel < to; vessel++)
        {
            var step = Vessel(vessel);
            int first = Links[vessel, VesselLink.FirstPoint],
                last = first + Links[vessel, VesselLink.Cells];
            if (TPhysics.Integrated)
                Integrate(vessel, first, last);
            for (int i = first; i < last; i++)
                step.Face(i);
            if (viscous)
                step.Relax(first, last - first);
            for (int i = first + 1; i < last; i++)
                step.Continuity(i);
            EndResidual(vessel, State[first, PointField.Flow], State[last - 1, PointField.Flow], time);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public VesselStep<T, RowTable<T>, RowTable<T>, TPhysics> Vessel(int vessel) =>
        new(State, Walls, Vessels.From(vessel), 0, Links[vessel, VesselLink.Law]);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Integrate(int vessel, int first, int last)
    {
        var step = Vessel(vessel);
        for (int i = first; i < last; i++)
            step.Integrate(i, stations);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Prefetch(int vessel)
    {
        int first = Links[vessel, VesselLink.FirstPoint];
        State.Prefetch(first - 1);
        State.Prefetch(first);
        Walls.Prefetch(first);
        Vessels.Prefetch(vessel);
        Ends.Prefetch(vessel);
        Residuals.Of(2 * ResidualField.Count).Prefetch(vessel);
    }

    /// <summary>By value, a lane is stored in halves and loaded whole, which stalls the processor.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void EndResidual(int vessel, in T entering, in T leaving, int time)
    {
        End(vessel, 0).EndResidual(0, 0, entering);
        End(vessel, 1).EndResidual(1, 0, leaving);
        if (Links[vessel, VesselLink.Terminal] >= 0)
            Terminate(vessel, 0, time);
        int terminal = Links[vessel, VesselLink.Terminal + 1];
        if (terminal < 0)
            return;
        if ((NodeKind)terminals.Links[terminal, NodeLink.Kind] == NodeKind.Circuit)
            End(vessel, 1).Drain(1, terminals, terminal, time);
        else
            Terminate(vessel, 1, time);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Terminate(int vessel, int side, int time) =>
        End(vessel, side).Terminate(side, 0, terminals, Links[vessel, VesselLink.Terminal + side], time);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Settle(int vessel)
    {
        End(vessel, 0).Settle(0, 0);
        End(vessel, 1).Settle(1, 0);
    }

    [MethodImpl(AggressiveInlining)]
    private EndStep<T, RowTable<T>, RowTable<T>, TPhysics> End(int vessel, int side)
    {
        int first = Links[vessel, VesselLink.FirstPoint],
            along = side * Links[vessel, VesselLink.Cells];
        return new(
            State.From(first + along),
            Walls.From(first + along * Links[vessel, VesselLink.WallStep]),
            Vessels.From(vessel),
            Ends.From(vessel),
            Residuals.From(2 * vessel),
            0,
            Links[vessel, VesselLink.Law]
        );
    }
}
