using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Staggered;

namespace GpuHemo.Kernels.Schemes.Circuits;

/// <summary>
/// A step of the nodes that links join, with their compartments, their inlets and outlets, and the half cells of the vessels that end
/// there. Each node's pressure rises by r, where capacity·r = surplus + what its links bring. All are solved together, so no element
/// limits the step. Like a junction, it takes the ends' surpluses and leaves the rise in their place.
/// </summary>
/// <remarks>Each part is a method of its own, which the CPU calls from one of its own, because the JIT inlines only so much.</remarks>
internal struct CircuitStep<T, TTable, TIndices>
    where T : unmanaged, ILane<T>
    where TTable : struct, ITable<T>
    where TIndices : struct, ITable<int>
{
    /// <summary>An imposed pressure is a source behind this resistance, in 1/(m·s).</summary>
    private const double LeastResistance = 1e-6;

    public TTable Nodes,
        Links,
        Edges,
        Clock,
        Residuals,
        Signals;
    public TIndices Ranges,
        NodeIndices,
        LinkIndices,
        List;

    /// <summary>Sums each node's surplus and capacity, without its links and its terminal.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Gather(int circuit, int step)
    {
        for (int node = Ranges[circuit, CircuitRange.FirstNode], last = Ranges[circuit, CircuitRange.LastNode]; node < last; node++)
        {
            T surplus = T.Of(0),
                capacity = T.Of(0);
            for (
                int at = NodeIndices[node, CircuitNodeIndex.FirstResidual], end = at + NodeIndices[node, CircuitNodeIndex.Residuals];
                at < end;
                at++
            )
            {
                surplus += Residuals[List[at, 0], ResidualField.Surplus];
                capacity += Residuals[List[at, 0], ResidualField.Capacity];
            }
            if (NodeIndices[node, CircuitNodeIndex.Compliance] is >= 0 and var beating)
                Nodes.Set(node, CircuitNodeField.Compliance, Signals[step, beating]);
            if (NodeIndices[node, CircuitNodeIndex.External] is >= 0 and var squeezing)
                Nodes.Set(node, CircuitNodeField.External, Signals[step, squeezing]);
            Nodes.Set(node, CircuitNodeField.EndSurplus, surplus);
            Nodes.Set(node, CircuitNodeField.EndCapacity, capacity);
            Nodes.Set(node, CircuitNodeField.Surplus, surplus + Unaccounted(node));
            Nodes.Set(node, CircuitNodeField.Capacity, capacity + Nodes[node, CircuitNodeField.Compliance]);
        }
    }

    /// <summary>Adds a node's inlet or outlet, which is row 0 of the terminals.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Connect(int node, in Terminals<T, TTable, TIndices> terminals, int step)
    {
        T pressure = Nodes[node, CircuitNodeField.Pressure],
            surplus = Nodes[node, CircuitNodeField.Surplus],
            capacity = Nodes[node, CircuitNodeField.Capacity],
            weight = terminals.Nodes[0, NodeField.Weight],
            alone = T.IfLess(T.Of(0), capacity, (surplus + Nodes[node, CircuitNodeField.Inflow]) / capacity, T.Of(0));
        EndRelation<T> relation = terminals.RelateLumped(0, step, pressure, T.MulAdd(weight, alone, pressure));
        T span = Clock[0, 0] / Lane.Max(relation.Flow, T.Of(LeastResistance));
        Nodes.Set(node, CircuitNodeField.Surplus, surplus - span * relation.Offset);
        Nodes.Set(node, CircuitNodeField.Capacity, T.MulAdd(span * weight, relation.Pressure, capacity));
    }

    /// <summary>Adds the links, made linear about the rises that the nodes hold: those of the last step, or of the last pass.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Assemble(int circuit)
    {
        for (int node = Ranges[circuit, CircuitRange.FirstNode], last = Ranges[circuit, CircuitRange.LastNode]; node < last; node++)
        {
            Nodes.Set(node, CircuitNodeField.Load, Nodes[node, CircuitNodeField.Surplus]);
            Nodes.Set(node, CircuitNodeField.Shunt, Nodes[node, CircuitNodeField.Capacity]);
        }
        for (int edge = Ranges[circuit, CircuitRange.FirstEdge], last = Ranges[circuit, CircuitRange.LastEdge]; edge < last; edge++)
            Edges.Set(edge, 0, T.Of(0));
        T dt = Clock[0, 0];
        for (int row = Ranges[circuit, CircuitRange.FirstLink], last = Ranges[circuit, CircuitRange.LastLink]; row < last; row++)
        {
            var link = new LinkStep<T, TTable>(Links, row, LinkIndices[row, LinkIndex.Kind]);
            link.Linearise(Across(row, CircuitNodeField.Pressure), Across(row, CircuitNodeField.Rise));
            Move(row, CircuitNodeField.Load, dt * link.MeanFlow);
            int edge = LinkIndices[row, LinkIndex.Edge];
            Edges.Set(edge, 0, T.MulAdd(dt, link.MeanConductance, Edges[edge, 0]));
        }
    }

    /// <summary>
    /// Finds the rises by the star–mesh transformation: each node in turn hands its capacity and its load to its neighbours, and joins
    /// those to each other. That only adds positive numbers, so single precision serves for conductances of any size.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Solve(int circuit)
    {
        int first = Ranges[circuit, CircuitRange.FirstNode],
            last = Ranges[circuit, CircuitRange.LastNode];
        for (int node = first; node < last; node++)
        {
            int start = FirstNeighbour(node),
                end = start + 2 * NodeIndices[node, CircuitNodeIndex.Neighbours],
                pair = end;
            T shunt = Nodes[node, CircuitNodeField.Shunt],
                load = Nodes[node, CircuitNodeField.Load],
                total = shunt;
            for (int at = start; at < end; at += 2)
                total += Edges[List[at + 1, 0], 0];
            T inverse = T.Of(1) / total;
            Nodes.Set(node, CircuitNodeField.Rise, load * inverse);
            for (int at = start; at < end; at += 2)
            {
                int neighbour = List[at, 0];
                T share = Edges[List[at + 1, 0], 0] * inverse;
                Nodes.Set(neighbour, CircuitNodeField.Shunt, T.MulAdd(share, shunt, Nodes[neighbour, CircuitNodeField.Shunt]));
                Nodes.Set(neighbour, CircuitNodeField.Load, T.MulAdd(share, load, Nodes[neighbour, CircuitNodeField.Load]));
                for (int other = at + 2; other < end; other += 2, pair++)
                    Edges.Set(List[pair, 0], 0, T.MulAdd(share, Edges[List[other + 1, 0], 0], Edges[List[pair, 0], 0]));
                Edges.Set(List[at + 1, 0], 0, share);
            }
        }
        for (int node = last - 2; node >= first; node--)
        {
            T rise = Nodes[node, CircuitNodeField.Rise];
            for (int at = FirstNeighbour(node), end = at + 2 * NodeIndices[node, CircuitNodeIndex.Neighbours]; at < end; at += 2)
                rise = T.MulAdd(Edges[List[at + 1, 0], 0], Nodes[List[at, 0], CircuitNodeField.Rise], rise);
            Nodes.Set(node, CircuitNodeField.Rise, rise);
        }
    }

    /// <summary>Ends the step. Volumes follow from the flows and not from the pressures, so no error of the solve costs blood.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Advance(int circuit)
    {
        int first = Ranges[circuit, CircuitRange.FirstNode],
            last = Ranges[circuit, CircuitRange.LastNode];
        for (int node = first; node < last; node++)
            Nodes.Set(node, CircuitNodeField.Inflow, T.Of(0));
        for (int row = Ranges[circuit, CircuitRange.FirstLink], end = Ranges[circuit, CircuitRange.LastLink]; row < end; row++)
        {
            T flow = new LinkStep<T, TTable>(Links, row, LinkIndices[row, LinkIndex.Kind]).Advance(Across(row, CircuitNodeField.Rise));
            Move(row, CircuitNodeField.Inflow, Clock[0, 0] * flow);
        }
        for (int node = first; node < last; node++)
        {
            T rise = Nodes[node, CircuitNodeField.Rise],
                volume = Nodes[node, CircuitNodeField.Volume],
                growth =
                    Nodes[node, CircuitNodeField.Inflow]
                    + Nodes[node, CircuitNodeField.EndSurplus]
                    - Nodes[node, CircuitNodeField.EndCapacity] * rise,
                owed = growth + Nodes[node, CircuitNodeField.Carry],
                sum = volume + owed;
            Nodes.Set(node, CircuitNodeField.Pressure, Nodes[node, CircuitNodeField.Pressure] + rise);
            Nodes.Set(node, CircuitNodeField.Growth, growth);
            Nodes.Set(node, CircuitNodeField.Volume, sum);
            Nodes.Set(node, CircuitNodeField.Carry, owed - (sum - volume));
            for (
                int at = NodeIndices[node, CircuitNodeIndex.FirstResidual], end = at + NodeIndices[node, CircuitNodeIndex.Residuals];
                at < end;
                at++
            )
                Residuals.Set(List[at, 0], ResidualField.Rise, rise);
        }
    }

    /// <summary>Gives a node's inlet or outlet what the node's new pressure does not hold.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Drain(int node, in Terminals<T, TTable, TIndices> terminals, int step)
    {
        T drained = Unaccounted(node);
        Nodes.Set(node, CircuitNodeField.Volume, Nodes[node, CircuitNodeField.Volume] - drained);
        Nodes.Set(node, CircuitNodeField.Growth, Nodes[node, CircuitNodeField.Growth] - drained);
        terminals.Commit(0, step, drained / Clock[0, 0]);
    }

    /// <summary>Records the compartments and the links as they were <paramref name="lag"/> of a step ago, from a first row on.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Sample(int circuit, T lag, TTable samples, int first)
    {
        for (int node = Ranges[circuit, CircuitRange.FirstNode], last = Ranges[circuit, CircuitRange.LastNode]; node < last; node++)
        {
            int element = NodeIndices[node, CircuitNodeIndex.Element];
            if (element < 0)
                continue;
            samples.Set(
                first + element,
                ElementSample.Pressure,
                Nodes[node, CircuitNodeField.Pressure] - lag * Nodes[node, CircuitNodeField.Rise]
            );
            samples.Set(
                first + element,
                ElementSample.Volume,
                Nodes[node, CircuitNodeField.Volume] - lag * Nodes[node, CircuitNodeField.Growth]
            );
        }
        for (int row = Ranges[circuit, CircuitRange.FirstLink], last = Ranges[circuit, CircuitRange.LastLink]; row < last; row++)
        {
            int at = first + LinkIndices[row, LinkIndex.Element];
            samples.Set(at, ElementSample.Flow, Lane.Lerp(Links[row, LinkField.Flow], Links[row, LinkField.Previous], lag));
            samples.Set(at, ElementSample.Passed, Clock[0, 0] * Links[row, LinkField.Passed]);
            Links.Set(row, LinkField.Passed, T.Of(0));
        }
    }

    /// <summary>The volume that a node holds beyond what its pressure stretches it to.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly T Unaccounted(int node) =>
        Nodes[node, CircuitNodeField.Volume]
        - Nodes[node, CircuitNodeField.Compliance] * (Nodes[node, CircuitNodeField.Pressure] - Nodes[node, CircuitNodeField.External]);

    [MethodImpl(AggressiveInlining)]
    private readonly int FirstNeighbour(int node) =>
        NodeIndices[node, CircuitNodeIndex.FirstResidual] + NodeIndices[node, CircuitNodeIndex.Residuals];

    /// <summary>A field of a link's first node, less that of its second.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly T Across(int link, int field) =>
        Nodes[LinkIndices[link, LinkIndex.From], field] - Nodes[LinkIndices[link, LinkIndex.To], field];

    /// <summary>Moves a volume along a link, in a field of its nodes.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly void Move(int link, int field, T volume)
    {
        int from = LinkIndices[link, LinkIndex.From],
            to = LinkIndices[link, LinkIndex.To];
        Nodes.Set(from, field, Nodes[from, field] - volume);
        Nodes.Set(to, field, Nodes[to, field] + volume);
    }
}
