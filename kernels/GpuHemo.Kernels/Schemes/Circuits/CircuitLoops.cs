using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Circuits;

/// <summary>Where the CPU finds the tables of a batch's circuits. Each pointer is to a table's first row.</summary>
internal unsafe struct CircuitPointers
{
    public void* Nodes,
        Links,
        Edges,
        Clock,
        Samples,
        Residuals,
        Signals,
        Terminals,
        Poles;
    public int* Ranges,
        NodeIndices,
        LinkIndices,
        List,
        TerminalLinks;
    public int SignalCount,
        ElementCount;
}

/// <summary>
/// The CPU's step of a circuit. TMember is one network's share of the lane T: all of it if the elements are members. If they are vessels,
/// the circuits use only the first element of each row, and their list counts residuals in elements.
/// </summary>
internal sealed unsafe class CircuitLoops<T, TMember>(CircuitPointers tables)
    where T : unmanaged, ILane<T>
    where TMember : unmanaged, ILane<TMember>
{
    private static int Elements
    {
        [MethodImpl(AggressiveInlining)]
        get => sizeof(T) / sizeof(TMember);
    }

    /// <summary>It is made anew in each method, so that its strides are constants there.</summary>
    private CircuitStep<TMember, StridedTable<TMember>, RowTable<int>> Parts
    {
        [MethodImpl(AggressiveInlining)]
        get =>
            new()
            {
                Nodes = Table(tables.Nodes, CircuitNodeField.Count),
                Links = Table(tables.Links, LinkField.Count),
                Edges = Table(tables.Edges, 1),
                Clock = Table(tables.Clock, 1),
                Residuals = new(tables.Residuals, Elements > 1 ? 1 : Staggered.ResidualField.Count, Elements),
                Signals = Table(tables.Signals, tables.SignalCount),
                Ranges = new(tables.Ranges, CircuitRange.Count),
                NodeIndices = new(tables.NodeIndices, CircuitNodeIndex.Count),
                LinkIndices = new(tables.LinkIndices, LinkIndex.Count),
                List = new(tables.List, 1),
            };
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Step(int circuit, int time)
    {
        int* range = tables.Ranges + circuit * CircuitRange.Count;
        Gather(circuit, time);
        for (int node = range[CircuitRange.FirstNode]; node < range[CircuitRange.LastNode]; node++)
        {
            if (TerminalOf(node) >= 0)
                Connect(node, time);
        }
        for (int pass = 0; pass < range[CircuitRange.Passes]; pass++)
        {
            Assemble(circuit);
            Solve(circuit);
        }
        Advance(circuit);
        for (int node = range[CircuitRange.FirstNode]; node < range[CircuitRange.LastNode]; node++)
        {
            if (TerminalOf(node) >= 0)
                Drain(node, time);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Sample(int circuit, int sample, in TMember lag) =>
        Parts.Sample(circuit, lag, Table(tables.Samples, ElementSample.Count), sample * tables.ElementCount);

    [MethodImpl(AggressiveInlining)]
    private static StridedTable<TMember> Table(void* data, int fields) => new(data, fields * Elements, Elements);

    [MethodImpl(AggressiveInlining)]
    private int TerminalOf(int node) => tables.NodeIndices[node * CircuitNodeIndex.Count + CircuitNodeIndex.Terminal];

    [MethodImpl(AggressiveInlining)]
    private Terminals<TMember, StridedTable<TMember>, RowTable<int>> Terminals(int terminal) =>
        new(
            new(tables.TerminalLinks + terminal * NodeLink.Count, NodeLink.Count),
            Table((T*)tables.Terminals + terminal * NodeField.Count, NodeField.Count),
            Table(tables.Poles, PoleField.Count),
            Table(tables.Signals, tables.SignalCount)
        );

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Gather(int circuit, int time) => Parts.Gather(circuit, time);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Connect(int node, int time) => Parts.Connect(node, Terminals(TerminalOf(node)), time);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Assemble(int circuit) => Parts.Assemble(circuit);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Solve(int circuit) => Parts.Solve(circuit);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Advance(int circuit) => Parts.Advance(circuit);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Drain(int node, int time) => Parts.Drain(node, Terminals(TerminalOf(node)), time);
}
