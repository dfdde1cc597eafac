using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Schemes.Circuits;
using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Where each circuit's nodes and links lie in the kernels' tables, and the order in which its nodes are eliminated.</summary>
internal sealed class CircuitPlan
{
    /// <summary>The CPU takes small circuits together up to this many nodes, which spares calls and overlaps their divisions.</summary>
    private const int NodesTogether = 64;

    private readonly Case model;
    private readonly Mesh mesh;
    private readonly Dictionary<int, int> rows = [];
    private readonly List<int> list = [];
    private readonly List<int[]> nodeIndices = [],
        linkIndices = [];

    /// <param name="problem">The network.</param>
    /// <param name="plan">The plan of its vessels and terminals, whose integer tables receive those of the circuits.</param>
    /// <param name="firstEnd">Where the circuits' ends start in a device's table of them.</param>
    public CircuitPlan(Problem problem, StaggeredPlan plan, int firstEnd)
    {
        (model, mesh, FirstSignal, LinkRows) = (problem.Case, problem.Mesh, plan.SignalCount, new int[problem.Case.Links.Count]);
        int[] parts = problem.HasCircuits ? mesh.Parts(mesh.LinkNodes) : [];
        ILookup<int, int> linksOf = Enumerable.Range(0, model.Links.Count).ToLookup(k => parts[mesh.LinkNodes[k].From]);
        int Passes(int part) => linksOf[part].Any(k => Kind(model.Links[k]) != 0 || Varies(problem, k)) ? 2 : 1;
        List<int[]> ranges = [];
        foreach (
            var circuit in Enumerable
                .Range(0, parts.Length)
                .Where(j => mesh.Nodes[j].IsInCircuit)
                .GroupBy(j => parts[j])
                .OrderBy(c => Passes(c.Key))
        )
        {
            if (
                plan.OnDevice
                || ranges is not [.., var last]
                || last[CircuitRange.Passes] != Passes(circuit.Key)
                || Nodes.Count - last[CircuitRange.FirstNode] >= NodesTogether
            )
                ranges.Add([Nodes.Count, 0, linkIndices.Count, 0, EdgeCount, 0, firstEnd, 0, Passes(circuit.Key)]);
            Add(problem, plan, [.. circuit], [.. linksOf[circuit.Key]]);
            firstEnd += circuit.Sum(j => mesh.Nodes[j].Ends.Length);
            int[] range = ranges[^1];
            (range[CircuitRange.LastNode], range[CircuitRange.LastLink]) = (Nodes.Count, linkIndices.Count);
            (range[CircuitRange.LastEdge], range[CircuitRange.LastEnd]) = (EdgeCount, firstEnd);
        }
        LinkTables tables = plan.Links;
        Layout = new()
        {
            Ranges = tables.Add(CircuitRange.Count, ranges),
            NodeIndices = tables.Add(CircuitNodeIndex.Count, nodeIndices),
            LinkIndices = tables.Add(LinkIndex.Count, linkIndices),
            List = tables.Add(1, list.Chunk(1)),
            CircuitCount = ranges.Count,
            ElementCount = problem.Elements,
        };
    }

    /// <summary>The node of each row.</summary>
    public List<int> Nodes { get; } = [];

    /// <summary>The row of each link.</summary>
    public int[] LinkRows { get; }
    public int EdgeCount { get; private set; }

    /// <summary>Its columns of signals follow the others. Each is a compartment's compliance, or else its external pressure.</summary>
    public int FirstSignal { get; }
    public List<(int Compartment, bool IsCompliance)> Signals { get; } = [];

    /// <summary>The sizes and the integer tables; a batch adds its own tables.</summary>
    public CircuitLayout Layout { get; }

    public int RowOf(int node) => rows[node];

    private static int Kind(Link link) =>
        (
            link.Valve?.Area is not null ? LinkKind.Dynamic
            : link.Valve is not null ? LinkKind.Diode
            : 0
        ) | ((link.QuadraticLoss ?? link.OrificeArea ?? link.Valve?.Area) is not null ? LinkKind.Quadratic : 0);

    /// <summary>Whether a study gives a link a quadratic loss.</summary>
    private static bool Varies(Problem problem, int link) =>
        problem.Slots.MapOf(Scope.Link, link) is { } map
        && Math.Max(map.Slot(nameof(Link.QuadraticLoss)), map.Slot(nameof(Link.OrificeArea))) >= 0;

    private static bool IsTight(Problem problem, int link) =>
        problem.Case.Links[link].Valve is { Area: null, ReverseResistance: null }
        && problem.Slots.MapOf(Scope.Link, link)?.Part(nameof(Link.Valve)) is null;

    private void Add(Problem problem, StaggeredPlan plan, int[] nodes, int[] links)
    {
        Dictionary<int, int> own = nodes.Index().ToDictionary(node => node.Item, node => node.Index);
        var elimination = new Elimination(nodes.Length, [.. links.Select(k => (own[mesh.LinkNodes[k].From], own[mesh.LinkNodes[k].To]))]);
        foreach ((int pivot, _) in elimination.Pivots)
        {
            rows[nodes[pivot]] = Nodes.Count;
            Nodes.Add(nodes[pivot]);
        }
        Dictionary<(int, int), int> edges = [];
        int Edge(int a, int b) =>
            edges.TryGetValue((Math.Min(a, b), Math.Max(a, b)), out int edge)
                ? edge
                : edges[(Math.Min(a, b), Math.Max(a, b))] = EdgeCount++;
        int passed = 0;
        foreach ((int pivot, int degree) in elimination.Pivots)
        {
            (Node node, int row) = (mesh.Nodes[nodes[pivot]], rows[nodes[pivot]]);
            int[] neighbours = [.. elimination.Links[passed..(passed += degree)].Select(link => rows[nodes[link.Node]])];
            Compartment? compartment = node.Compartment < 0 ? null : model.Compartments[node.Compartment];
            nodeIndices.Add([
                list.Count,
                node.Ends.Length,
                degree,
                plan.Terminal(node.Boundary),
                compartment?.Chamber is null ? -1 : Signal(node.Compartment, isCompliance: true),
                compartment?.ExternalPressure is null or Constant ? -1 : Signal(node.Compartment, isCompliance: false),
                node.Compartment,
            ]);
            list.AddRange(node.Ends.Select(plan.ResidualOf));
            list.AddRange(neighbours.SelectMany(other => (int[])[other, Edge(row, other)]));
            list.AddRange(neighbours.SelectMany((first, i) => neighbours.Skip(i + 1).Select(second => Edge(first, second))));
        }
        foreach (int k in links)
        {
            (int from, int to, LinkRows[k]) = (rows[mesh.LinkNodes[k].From], rows[mesh.LinkNodes[k].To], linkIndices.Count);
            int kind = Kind(model.Links[k]) | (Varies(problem, k) ? LinkKind.Quadratic : 0) | (IsTight(problem, k) ? LinkKind.Tight : 0);
            linkIndices.Add([from, to, Edge(from, to), kind, model.Compartments.Count + k]);
        }
    }

    private int Signal(int compartment, bool isCompliance)
    {
        Signals.Add((compartment, isCompliance));
        return FirstSignal + Signals.Count - 1;
    }
}
