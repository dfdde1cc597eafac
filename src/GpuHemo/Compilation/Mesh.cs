using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.Compilation;

/// <summary>One end of a vessel: Side is 0 at its start and 1 at its far end.</summary>
internal readonly record struct VesselEnd(int Vessel, int Side)
{
    /// <summary>+1 where flow along the vessel runs into the node.</summary>
    public int Sign => 2 * Side - 1;
}

/// <summary>A place in the network: the fraction At of the vessel with that index.</summary>
internal readonly record struct Site(int Vessel, double At);

/// <summary>A node of the network. Boundary indexes the case's boundaries, and is −1 at a junction.</summary>
internal sealed record Node(string Name, VesselEnd[] Ends, int Boundary, bool SharesTotalPressure)
{
    /// <summary>Its place in the case's list of nodes, or −1.</summary>
    public int Options { get; init; }

    /// <summary>Its place in the case's list of compartments, or −1.</summary>
    public int Compartment { get; init; }

    /// <summary>Whether it has a link or a compartment, or an inlet or outlet without being a vessel's open end.</summary>
    public bool IsInCircuit { get; init; }

    public bool IsJunction => Ends.Length > 1;

    /// <summary>The ends share the total pressure p/ρ + Kinetic·u².</summary>
    public double Kinetic => SharesTotalPressure ? 0.5 : 0;
}

/// <summary>
/// The cells and connections of a network. All members of a study share it, so that they can share vector lanes.
/// A vessel of n cells has n + 1 points, numbered on through the network.
/// </summary>
internal sealed class Mesh
{
    private readonly int[] nodeOfEnd;

    public Mesh(Case model, Resolution resolution)
    {
        int count = model.Vessels.Count;
        (Resolution, Cells) = (resolution, resolution.Cells);
        FirstPoint = new int[count + 1];
        for (int v = 0; v < count; v++)
            FirstPoint[v + 1] = FirstPoint[v] + Cells[v] + 1;
        Stations = new StationGrid(model, resolution, PointCount);

        var boundaries = model.Boundaries.Index().ToDictionary(b => b.Item.Node, b => b.Index);
        var junctions = model.Nodes.ToDictionary(node => node.Name, node => node.Junction);
        var options = model.Nodes.Index().ToDictionary(node => node.Item.Name, node => node.Index);
        var compartments = model.Compartments.Index().ToDictionary(compartment => compartment.Item.Name, compartment => compartment.Index);
        HashSet<string> lumped = [.. compartments.Keys, .. model.Links.SelectMany(link => (string[])[link.From, link.To])];
        Node NodeOf(string name, VesselEnd[] ends) =>
            new(
                name,
                ends,
                boundaries.GetValueOrDefault(name, -1),
                ends.Length > 1 && (junctions.GetValueOrDefault(name) ?? model.Junctions) == JunctionPressure.Total
            )
            {
                Options = options.GetValueOrDefault(name, -1),
                Compartment = compartments.GetValueOrDefault(name, -1),
                IsInCircuit = lumped.Contains(name) || (ends.Length > 1 && boundaries.ContainsKey(name)),
            };
        // Junctions come first, so that neighbouring threads and iterations take the same branch.
        Nodes =
        [
            .. Enumerable
                .Range(0, 2 * count)
                .Select(e => new VesselEnd(e / 2, e % 2))
                .GroupBy(end => end.Side == 0 ? model.Vessels[end.Vessel].From : model.Vessels[end.Vessel].To)
                .Select(node => NodeOf(node.Key, [.. node]))
                .OrderBy(node => node.Boundary >= 0),
        ];
        if (lumped.Count > 0)
            Nodes = [.. Nodes, .. lumped.Except(Nodes.Select(node => node.Name)).Select(name => NodeOf(name, []))];
        var numbers = Nodes.Index().Where(node => node.Item.IsInCircuit).ToDictionary(node => node.Item.Name, node => node.Index);
        LinkNodes = [.. model.Links.Select(link => (numbers[link.From], numbers[link.To]))];
        CompartmentNodes = [.. model.Compartments.Select(compartment => numbers[compartment.Name])];
        nodeOfEnd = new int[2 * count];
        BoundaryNodes = new int[model.Boundaries.Count];
        foreach ((int j, Node node) in Nodes.Index())
        {
            foreach (VesselEnd end in node.Ends)
                nodeOfEnd[2 * end.Vessel + end.Side] = j;
            if (node.Boundary >= 0)
                BoundaryNodes[node.Boundary] = j;
        }
        Elimination = new Elimination(
            Nodes.Length,
            [.. Enumerable.Range(0, count).Select(v => (NodeAt(v, 0), NodeAt(v, 1))), .. LinkNodes]
        );
    }

    public Resolution Resolution { get; }
    public int[] Cells { get; }
    public StationGrid Stations { get; }
    public int[] FirstPoint { get; }
    public Node[] Nodes { get; }
    public int[] BoundaryNodes { get; }

    public int[] CompartmentNodes { get; }
    public (int From, int To)[] LinkNodes { get; }

    /// <summary>For matrices over the nodes, with an edge for each vessel and then for each link.</summary>
    public Elimination Elimination { get; }

    /// <summary>For each node, the first of those that vessels alone join it to.</summary>
    public int[] VesselParts => field ??= Parts(Enumerable.Range(0, VesselCount).Select(v => (NodeAt(v, 0), NodeAt(v, 1))));
    public int VesselCount => Cells.Length;
    public int PointCount => FirstPoint[^1];
    public int CellCount => PointCount - VesselCount;

    public bool IsIntegrated(int vessel) => Resolution.Integrated[vessel];

    public int NodeAt(int vessel, int side) => nodeOfEnd[2 * vessel + side];

    /// <summary>The node's factor of u² if a point is an end of its vessel, else null.</summary>
    public double? KineticAt(int vessel, int point) =>
        point == FirstPoint[vessel] ? Nodes[NodeAt(vessel, 0)].Kinetic
        : point == FirstPoint[vessel + 1] - 1 ? Nodes[NodeAt(vessel, 1)].Kinetic
        : null;

    public int Point(VesselEnd end) => FirstPoint[end.Vessel] + end.Side * Cells[end.Vessel];

    /// <summary>The end at which an inlet or an outlet lies, if that is not in a circuit.</summary>
    public VesselEnd BoundaryEnd(int boundary) => Nodes[BoundaryNodes[boundary]].Ends[0];

    /// <summary>For each node, the lowest-numbered one that some edges join it to.</summary>
    public int[] Parts(IEnumerable<(int A, int B)> edges)
    {
        int[] above = [.. Enumerable.Range(0, Nodes.Length)];
        int Top(int node)
        {
            while (above[node] != node)
                node = above[node] = above[above[node]];
            return node;
        }
        foreach ((int a, int b) in edges.Select(edge => (Top(edge.A), Top(edge.B))))
            above[Math.Max(a, b)] = Math.Min(a, b);
        return [.. Enumerable.Range(0, Nodes.Length).Select(Top)];
    }

    /// <summary>The cell that holds a probe, and how far along that cell it is.</summary>
    public (int Cell, double Weight) Locate(Site probe)
    {
        double position = probe.At * Cells[probe.Vessel];
        int cell = Math.Min((int)position, Cells[probe.Vessel] - 1);
        return (cell, position - cell);
    }
}
