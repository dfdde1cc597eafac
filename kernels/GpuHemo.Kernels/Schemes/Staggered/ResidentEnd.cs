using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>
/// A vessel end, as a thread keeps it in registers for a whole launch. It leaves its residual in shared memory, and then balances its
/// junction for itself, as the junction's other ends do. The two ends of a bridged vessel pass on what <see cref="Junctions{T, TTable, TLinks}"/>
/// passes through a bridge.
/// </summary>
internal struct ResidentEnd<T, TPhysics> : IThreadEnds<T, TPhysics>
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    private ViewTable<T> face,
        residuals,
        homeEnd,
        homeResidual;
    private RegisterTable<int> links;
    private Terminals<T, ViewTable<T>, RegisterTable<int>> terminal;

    /// <summary>That of its junction, or −1 if this thread has no end.</summary>
    private int depth;

    /// <summary>1 where the flow through its face enters its half cell, and else −1; and the coupling of its junction's bridge, or 0.</summary>
    private T sign,
        coupling;
    private EndStep<T, ViewTable<T>, RegisterTable<T>, TPhysics> step;
    private T pull;

    public static int Count => 1;

    /// <summary>
    /// Members take turns in the slots, so that like ends are neighbours and a warp seldom diverges. For the same reason, any spare slots
    /// lie between the junctions' ends and the terminals.
    /// </summary>
    public void Open(ResidentGroup<T, TPhysics> group, in StaggeredLayout layout, int slot)
    {
        int own = slot & ((1 << layout.SharingBits) - 1),
            turn = slot >> layout.SharingBits,
            ofJunctions = layout.EndCount - layout.TerminalCount,
            index = turn < ofJunctions ? turn : turn - ((group.EndSlots >> layout.SharingBits) - layout.EndCount);
        bool spare = own >= group.Count || (turn >= ofJunctions && index < ofJunctions);
        (own, index) = (spare ? 0 : own, spare ? 0 : index);
        MemberView<T, TPhysics> member = group.Member(layout, own);
        ViewTable<int> end = member.Links(layout.EndLinks, EndLink.Count, index);
        links = new RegisterTable<int>(member.Links(layout.ExchangeLinks, ExchangeLink.Count, index), ExchangeLink.Count);
        int row = 2 * end[0, EndLink.Vessel] + end[0, EndLink.Outward],
            outlet = Math.Max(links[0, ExchangeLink.Terminal], 0),
            bridge = links[0, ExchangeLink.Bridge];
        face = group.State(own).From(end[0, EndLink.Face]);
        residuals = group.Residuals(own);
        homeEnd = member.Reals(layout.Ends, EndField.Count<TPhysics>(), row);
        homeResidual = member.Reals(layout.Residuals, ResidualField.Count, row);
        terminal = member.Terminals(
            layout,
            new RegisterTable<int>(member.Links(layout.TerminalLinks, NodeLink.Count, outlet), NodeLink.Count),
            outlet
        );
        depth = spare ? -1 : links[0, ExchangeLink.Depth];
        sign = end[0, EndLink.Outward] != 0 ? T.Of(1) : T.Of(-1);
        coupling = bridge < 0 ? T.Of(0) : member.Reals(layout.Bridges, BridgeField.Count, bridge)[0, BridgeField.Coupling];
        step = new(
            group.State(own).From(end[0, EndLink.Point]),
            new(member.ByFields(layout.Walls, end[0, EndLink.Point]), WallField.Count<TPhysics>()),
            new(member.Coefficients(layout, end[0, EndLink.Vessel]), VesselField.Count<TPhysics>()),
            new(homeEnd, EndField.Count<TPhysics>()),
            new(homeResidual, ResidualField.Count),
            end[0, EndLink.Law]
        );
    }

    public void FindResidual()
    {
        if (depth < 0)
            return;
        step.FindResidual(sign * face[0, PointField.Flow]);
        Leave(links[0, ExchangeLink.Row], step.Residual[0, ResidualField.Surplus], step.Residual[0, ResidualField.Capacity]);
    }

    /// <summary>Finds the rise of its node's pressure if that lies at this depth, as if the junction above it did not rise.</summary>
    public void Balance(int at, int time)
    {
        if (depth != at)
            return;
        if (links[0, ExchangeLink.Terminal] >= 0)
        {
            step.Terminate(terminal, time);
            return;
        }
        // A junction has two ends at least, and most have three.
        ViewTable<T> rows = residuals.From(links[0, ExchangeLink.FirstRow]);
        T surplus = rows[0, ResidualField.Surplus] + rows[1, ResidualField.Surplus],
            capacity = rows[0, ResidualField.Capacity] + rows[1, ResidualField.Capacity];
        for (int row = 2; row < links[0, ExchangeLink.Rows]; row++)
        {
            surplus += rows[row, ResidualField.Surplus];
            capacity += rows[row, ResidualField.Capacity];
        }
        step.Residual.Set(0, ResidualField.Rise, Bridge.Eliminate(coupling, surplus, capacity, out pull));
        if (links[0, ExchangeLink.Above] >= 0)
            Leave(links[0, ExchangeLink.Above], pull * surplus, pull * capacity);
    }

    /// <summary>Passes the rise on from the junctions above this depth to those at it.</summary>
    public readonly void Raise(int at)
    {
        if (depth == at - 1 && links[0, ExchangeLink.Below] >= 0)
            residuals.Set(links[0, ExchangeLink.Below], ResidualField.Rise, step.Residual[0, ResidualField.Rise]);
    }

    public void Follow(int at)
    {
        if (depth != at)
            return;
        T above = residuals[links[0, ExchangeLink.FirstRow], ResidualField.Rise];
        step.Residual.Set(0, ResidualField.Rise, T.MulAdd(pull, above, step.Residual[0, ResidualField.Rise]));
    }

    public void Settle()
    {
        if (depth >= 0)
            step.Settle();
    }

    /// <summary>Returns to global memory what the next launch needs.</summary>
    public readonly void Save()
    {
        if (depth < 0)
            return;
        homeEnd.Set(0, EndField.NodePressure, step.End[0, EndField.NodePressure]);
        homeEnd.Set(0, EndField.Elastic, step.End[0, EndField.Elastic]);
        homeEnd.Set(0, EndField.Leftover, step.End[0, EndField.Leftover]);
        if (TPhysics.Integrated)
            homeEnd.Set(0, EndField.Held, step.End[0, EndField.Held]);
        homeResidual.Set(0, ResidualField.Capacity, step.Residual[0, ResidualField.Capacity]);
    }

    private readonly void Leave(int row, T surplus, T capacity)
    {
        residuals.Set(row, ResidualField.Surplus, surplus);
        residuals.Set(row, ResidualField.Capacity, capacity);
    }
}
