using System.Numerics;
using GpuHemo.Model;

namespace GpuHemo.IO.Exports;

/// <summary>
/// A line of points, in m, for each vessel: between its nodes' positions if the case gives them all, else laid out as a tree.
/// Nodes that have no vessel and no position lie between the nodes that their links lead to.
/// </summary>
internal sealed class NetworkDrawing
{
    private const int Relaxations = 200;

    /// <param name="model">The case.</param>
    /// <param name="drawn">Which vessels to draw; the others get no points.</param>
    public NetworkDrawing(Case model, Func<Vessel, bool> drawn)
    {
        foreach (NodeOptions node in model.Nodes)
        {
            if (node.Position is [var x, var y, ..] given)
                Nodes[node.Name] = new((float)x, (float)y, (float)given.ElementAtOrDefault(2));
        }
        HasCoordinates =
            model.Vessels.Count > 0 && model.Vessels.All(vessel => Nodes.ContainsKey(vessel.From) && Nodes.ContainsKey(vessel.To));
        Lines = [.. model.Vessels.Select(vessel => HasCoordinates && drawn(vessel) ? new[] { Nodes[vessel.From], Nodes[vessel.To] } : [])];
        if (!HasCoordinates)
        {
            Nodes.Clear();
            LayOut(model, drawn);
        }
        if (model.Vessels.Count == 0)
            LayOutInARing(model);
        else
            PlaceBetween(model);
    }

    public bool HasCoordinates { get; }

    /// <summary>From each vessel's start to its end.</summary>
    public Vector3[][] Lines { get; }

    /// <summary>The nodes of the vessels that are drawn, and those that links join to them.</summary>
    public Dictionary<string, Vector3> Nodes { get; } = [];

    /// <summary>The number of rows of the layout.</summary>
    public int Rows { get; private set; } = 1;

    private static ILookup<string, string> Neighbours(Case model) =>
        model
            .Links.SelectMany(link => ((string Node, string Other)[])[(link.From, link.To), (link.To, link.From)])
            .ToLookup(end => end.Node, end => end.Other);

    /// <summary>
    /// x is the distance from the inlet. The widest branch at a node keeps its row, and each other one opens the next free row
    /// once all beyond the node is drawn, so no lines cross in a tree. A vessel that closes a loop runs straight to its node.
    /// Where only links lead to a tree, its root is the widest end that has one. Veins that gather into such a root face the arteries.
    /// </summary>
    private void LayOut(Case model, Func<Vessel, bool> drawn)
    {
        ILookup<string, int> at = model
            .Vessels.Index()
            .Where(v => drawn(v.Item))
            .SelectMany(v => ((string Node, int Vessel)[])[(v.Item.From, v.Index), (v.Item.To, v.Index)])
            .ToLookup(end => end.Node, end => end.Vessel);
        Dictionary<string, Vector3> placed = [];
        Stack<(int Vessel, string Node, bool KeepsRow)> open = [];
        (HashSet<string> facing, int[] rows, bool faces) = ([], [0, 0], false);
        void Reach(string node, Vector3 point)
        {
            placed[node] = point;
            if (faces)
                facing.Add(node);
            int[] onward = [.. at[node].Where(v => Lines[v].Length == 0).OrderBy(v => model.Vessels[v].Radius.Max)];
            foreach (int v in onward)
                open.Push((v, node, v == onward[^1]));
        }
        ILookup<string, string> linked = Neighbours(model);
        IEnumerable<string> roots = model
            .Inlets.Select(inlet => inlet.Node)
            .Concat(
                at.Where(node => linked.Contains(node.Key) && node.Count() == 1)
                    .OrderByDescending(node => model.Vessels[node.First()].Radius.Max)
                    .Select(node => node.Key)
            )
            .Concat(model.Outlets.Select(outlet => outlet.Node))
            .Concat(at.Select(node => node.Key));
        foreach (string root in roots.Where(node => at.Contains(node) && !placed.ContainsKey(node)))
        {
            faces =
                linked.Count > 0
                && at[root].All(v => model.Vessels[v] is { Wall.Law: Kernels.Physics.WallLaw.Collapsible } || model.Vessels[v].To == root);
            string start =
                faces && model.Vessels[at[root].First()] is var first && first.From == root && at[first.To].Count() == 1 ? first.To : root;
            for (Reach(start, new(0, rows[faces ? 1 : 0]++, 0)); open.TryPop(out var next);)
            {
                if (Lines[next.Vessel].Length > 0)
                    continue;
                Vessel vessel = model.Vessels[next.Vessel];
                string far = vessel.From == next.Node ? vessel.To : vessel.From;
                Vector3 near = placed[next.Node],
                    corner = near with { Y = next.KeepsRow ? near.Y : rows[faces ? 1 : 0]++ },
                    end = corner with { X = near.X + (float)vessel.Length };
                Vector3[] line = [.. ((Vector3[])[near, corner, end, placed.GetValueOrDefault(far, end)]).Distinct()];
                Lines[next.Vessel] = vessel.From == next.Node ? line : [.. line.Reverse()];
                if (!placed.ContainsKey(far))
                    Reach(far, end);
            }
        }
        float Extent(bool side) => placed.Where(node => facing.Contains(node.Key) == side).Select(node => node.Value.X).Append(0).Max();
        // Rows are spread over about as much as the network is long.
        Rows = Math.Max(1, rows.Max());
        float length = facing.Count > 0 ? 1.15f * (Extent(false) + Extent(true)) : Extent(false),
            pitch = length / Math.Max(Rows, 10);
        Vector3 Spread(Vector3 point, bool turned) => new(turned ? length - point.X : point.X, -pitch * point.Y, 0);
        foreach ((int v, Vector3[] line) in Lines.Index())
            Lines[v] = Array.ConvertAll(line, point => Spread(point, facing.Contains(model.Vessels[v].From)));
        foreach ((string node, Vector3 point) in placed)
            Nodes[node] = Spread(point, facing.Contains(node));
    }

    /// <summary>Each node goes to the mean of its neighbours. The heart and the lungs are then lifted clear of the vessels.</summary>
    private void PlaceBetween(Case model)
    {
        ILookup<string, string> linked = Neighbours(model);
        string[] free =
        [
            .. linked
                .Select(node => node.Key)
                .Except(Nodes.Keys)
                .Except(model.Vessels.SelectMany(vessel => (string[])[vessel.From, vessel.To])),
        ];
        if (free.Length == 0)
            return;
        float top = Nodes.Values.Max(point => point.Y),
            size = Math.Max(
                top - Nodes.Values.Min(point => point.Y),
                Nodes.Values.Max(point => point.X) - Nodes.Values.Min(point => point.X)
            );
        for (int pass = 0; pass < Relaxations; pass++)
        {
            foreach (string node in free)
            {
                if (linked[node].Where(Nodes.ContainsKey).ToArray() is [_, ..] known)
                    Nodes[node] = known.Aggregate(Vector3.Zero, (sum, other) => sum + Nodes[other]) / known.Length;
            }
        }
        HashSet<string> lifted = [.. model.Compartments.Where(part => part.Chamber is not null).Select(part => part.Name).Intersect(free)];
        for (int count = -1; count < lifted.Count;)
        {
            count = lifted.Count;
            lifted.UnionWith([
                .. lifted
                    .SelectMany(node => linked[node])
                    .Intersect(free)
                    .Where(node => linked[node].All(other => lifted.Contains(other) || free.Contains(other))),
            ]);
        }
        foreach (string node in lifted.Where(node => !HasCoordinates && Nodes.ContainsKey(node)))
            Nodes[node] = Nodes[node] with { Y = top + size / Math.Min(Rows + 3, 12) };
    }

    /// <summary>The nodes follow the links round a circle.</summary>
    private void LayOutInARing(Case model)
    {
        ILookup<string, string> onward = model.Links.ToLookup(link => link.From, link => link.To);
        OrderedDictionary<string, bool> order = [];
        IEnumerable<string> all = model
            .Inlets.Select(inlet => inlet.Node)
            .Concat(model.Compartments.Select(part => part.Name))
            .Concat(model.Links.Select(link => link.From));
        for (Stack<string> open = new(all.Reverse()); open.TryPop(out string? node);)
        {
            foreach (string next in order.TryAdd(node, true) ? onward[node] : [])
                open.Push(next);
        }
        foreach ((int i, string node) in order.Keys.Index())
            Nodes[node] = new(-MathF.Cos(MathF.Tau * i / order.Count), MathF.Sin(MathF.Tau * i / order.Count), 0);
        Rows = 7;
    }
}
