using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Circuits;
using ILGPU;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>
/// The parts of a step as kernels of their own, for networks that are too large for shared memory, are squeezed or have circuits.
/// Neighbouring threads take neighbouring points, so every sweep is coalesced, and the grid's second axis is the member.
/// </summary>
internal static class FlatKernels<T, TPhysics>
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    /// <summary>A vessel's first face also brings a rest pressure that varies in time to the end of the step. No face reads that.</summary>
    public static void Faces(ArrayView<T> reals, ArrayView<int> links, StaggeredLayout layout, int time)
    {
        int i = Grid.GlobalIndex.X;
        var member = new MemberView<T, TPhysics>(reals, links, layout, Grid.IdxY);
        ViewTable<int> point = member.Links(layout.PointLinks, PointLink.Count, i);
        if (i >= layout.PointCount || (PointRole)point[0, PointLink.Role] == PointRole.Last)
            return;
        if (TPhysics.Full && (PointRole)point[0, PointLink.Role] == PointRole.First)
            member.Squeeze(layout, point[0, PointLink.Vessel], time);
        var step = member.Vessel(layout, member.ByFields(layout.State), point[0, PointLink.Vessel], point[0, PointLink.Form], i);
        if (TPhysics.Integrated)
            step.Integrate(0, member.Stations(layout, i));
        step.Face(
            0,
            step.Fall(
                0,
                (PointRole)point[0, PointLink.Role] == PointRole.Interior,
                (PointRole)point[1, PointLink.Role] == PointRole.Interior
            )
        );
    }

    public static void Walls(ArrayView<T> reals, ArrayView<int> links, StaggeredLayout layout, int count)
    {
        var member = new MemberView<T, TPhysics>(reals, links, layout, Grid.IdxY);
        if (Grid.GlobalIndex.X < count)
            member.Relax(layout, member.ByFields(layout.State), Grid.GlobalIndex.X);
    }

    public static void Points(ArrayView<T> reals, ArrayView<int> links, StaggeredLayout layout, int step)
    {
        int i = Grid.GlobalIndex.X;
        var member = new MemberView<T, TPhysics>(reals, links, layout, Grid.IdxY);
        ViewTable<int> point = member.Links(layout.PointLinks, PointLink.Count, i);
        if (i < layout.PointCount && (PointRole)point[0, PointLink.Role] == PointRole.Interior)
            member.Vessel(layout, member.ByFields(layout.State), point[0, PointLink.Vessel], point[0, PointLink.Form], i).Continuity(0);
        if (i < layout.ClusterCount)
            Cluster(layout, member, member.Links(layout.ClusterLinks, ClusterLink.Count, i), step);
    }

    public static void Probes(ArrayView<T> reals, ArrayView<int> links, StaggeredLayout layout, int sample)
    {
        var member = new MemberView<T, TPhysics>(reals, links, layout, Grid.IdxY);
        if (Grid.GlobalIndex.X >= layout.ProbeCount)
            return;
        member.SampleWall(layout, member.ByFields(layout.State), Grid.GlobalIndex.X, sample);
        member.SampleFlow(layout, member.ByFields(layout.State), Grid.GlobalIndex.X, sample);
    }

    /// <summary>The whole step of a circuit in one thread, with the vessel ends at its nodes.</summary>
    public static void Circuits(ArrayView<T> reals, ArrayView<int> links, StaggeredLayout layout, CircuitLayout circuits)
    {
        int circuit = Grid.GlobalIndex.X;
        if (circuit >= circuits.CircuitCount)
            return;
        var member = new MemberView<T, TPhysics>(reals, links, layout, Grid.IdxY);
        ViewTable<int> range = member.Links(circuits.Ranges, CircuitRange.Count, circuit);
        if (layout.Sampling.SampleAt(circuits.Step) is >= 0 and var sample)
            Parts(layout, circuits, member)
                .Sample(
                    circuit,
                    layout.Sampling.Lag<T>(sample),
                    member.Reals(circuits.Samples, ElementSample.Count),
                    sample * circuits.ElementCount
                );
        FindResiduals(layout, member, range[0, CircuitRange.FirstEnd], range[0, CircuitRange.LastEnd]);
        Parts(layout, circuits, member).Gather(circuit, circuits.Step);
        for (int node = range[0, CircuitRange.FirstNode]; node < range[0, CircuitRange.LastNode]; node++)
        {
            if (member.Links(circuits.NodeIndices, CircuitNodeIndex.Count, node)[0, CircuitNodeIndex.Terminal] is >= 0 and var terminal)
                Parts(layout, circuits, member).Connect(node, Terminal(layout, member, terminal), circuits.Step);
        }
        for (int pass = 0; pass < range[0, CircuitRange.Passes]; pass++)
        {
            Parts(layout, circuits, member).Assemble(circuit);
            Parts(layout, circuits, member).Solve(circuit);
        }
        Parts(layout, circuits, member).Advance(circuit);
        for (int node = range[0, CircuitRange.FirstNode]; node < range[0, CircuitRange.LastNode]; node++)
        {
            if (member.Links(circuits.NodeIndices, CircuitNodeIndex.Count, node)[0, CircuitNodeIndex.Terminal] is >= 0 and var terminal)
                Parts(layout, circuits, member).Drain(node, Terminal(layout, member, terminal), circuits.Step);
        }
        for (int end = range[0, CircuitRange.FirstEnd]; end < range[0, CircuitRange.LastEnd]; end++)
            End(layout, member, member.Links(layout.EndLinks, EndLink.Count, end)).Settle();
    }

    [MethodImpl(AggressiveInlining)]
    private static CircuitStep<T, ViewTable<T>, ViewTable<int>> Parts(
        in StaggeredLayout layout,
        in CircuitLayout circuits,
        MemberView<T, TPhysics> member
    ) =>
        new()
        {
            Nodes = member.Reals(circuits.Nodes, CircuitNodeField.Count),
            Links = member.Reals(circuits.Links, LinkField.Count),
            Edges = member.Reals(circuits.Edges, 1),
            Clock = member.Reals(circuits.Clock, 1),
            Residuals = member.Reals(layout.Residuals, ResidualField.Count),
            Signals = member.Reals(layout.Signals, layout.Signals.RowStride),
            Ranges = member.Links(circuits.Ranges, CircuitRange.Count, 0),
            NodeIndices = member.Links(circuits.NodeIndices, CircuitNodeIndex.Count, 0),
            LinkIndices = member.Links(circuits.LinkIndices, LinkIndex.Count, 0),
            List = member.Links(circuits.List, 1, 0),
        };

    [MethodImpl(AggressiveInlining)]
    private static Terminals<T, ViewTable<T>, ViewTable<int>> Terminal(
        in StaggeredLayout layout,
        MemberView<T, TPhysics> member,
        int terminal
    ) => member.Terminals(layout, member.Links(layout.TerminalLinks, NodeLink.Count, terminal), terminal);

    [MethodImpl(AggressiveInlining)]
    private static void FindResiduals(in StaggeredLayout layout, MemberView<T, TPhysics> member, int first, int last)
    {
        ViewTable<int> ends = member.Links(layout.EndLinks, EndLink.Count, 0);
        for (int end = first; end < last; end++)
        {
            T flow = member.ByFields(layout.State)[ends[end, EndLink.Face], PointField.Flow];
            End(layout, member, ends.From(end)).FindResidual(ends[end, EndLink.Outward] != 0 ? flow : T.Of(0) - flow);
        }
    }

    /// <summary>The whole step of a terminal or a cluster of junctions in one thread, which spares two launches.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Cluster(in StaggeredLayout layout, MemberView<T, TPhysics> member, ViewTable<int> cluster, int step)
    {
        int first = cluster[0, ClusterLink.FirstEnd],
            last = first + cluster[0, ClusterLink.Ends],
            terminal = cluster[0, ClusterLink.Terminal],
            junction = cluster[0, ClusterLink.FirstJunction];
        ViewTable<int> ends = member.Links(layout.EndLinks, EndLink.Count, 0);
        FindResiduals(layout, member, first, last);
        if (terminal >= 0)
            End(layout, member, ends.From(first)).Terminate(Terminal(layout, member, terminal), step);
        new Junctions<T, ViewTable<T>, ViewTable<int>>(
            member.Links(layout.JunctionLinks, JunctionLink.Count, 0),
            member.Links(layout.ResidualLinks, 1, 0),
            member.Reals(layout.Residuals, ResidualField.Count),
            member.Reals(layout.Bridges, BridgeField.Count)
        ).Balance(junction, junction + cluster[0, ClusterLink.Junctions]);
        for (int end = first; end < last; end++)
            End(layout, member, ends.From(end)).Settle();
    }

    [MethodImpl(AggressiveInlining)]
    private static EndStep<T, ViewTable<T>, ViewTable<T>, TPhysics> End(
        in StaggeredLayout layout,
        MemberView<T, TPhysics> member,
        ViewTable<int> end
    )
    {
        int row = 2 * end[0, EndLink.Vessel] + end[0, EndLink.Outward];
        return new(
            member.ByFields(layout.State, end[0, EndLink.Point]),
            member.ByFields(layout.Walls, end[0, EndLink.Point]),
            member.Coefficients(layout, end[0, EndLink.Vessel]),
            member.Reals(layout.Ends, EndField.Count<TPhysics>(), row),
            member.Reals(layout.Residuals, ResidualField.Count, row),
            end[0, EndLink.Law]
        );
    }
}
