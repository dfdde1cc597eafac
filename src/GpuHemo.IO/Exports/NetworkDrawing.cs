using System.Numerics;
using GpuHemo.Model;

namespace GpuHemo.IO.Exports;

/// <summary>
/// A line of points, in m, for each vessel: between its nodes' positions if the case gives them all, else laid out as a tree.
/// </summary>
internal sealed class NetworkDrawing
{
    /// <param name="model">The case.</param>
    /// <param name="drawn">Which vessels to draw; the others get no points.</param>
    public NetworkDrawing(Case model, Func<Vessel, bool> drawn)
    {
        var positions = model.Nodes.ToDictionary(node => node.Name, node => node.Position);
        Vector3? Position(string node) =>
            positions.GetValueOrDefault(node) is [var x, var y, ..] given
                ? new((float)x, (float)y, (float)given.ElementAtOrDefault(2))
                : null;
        HasCoordinates = model.Vessels.All(vessel => Position(vessel.From) is not null && Position(vessel.To) is not null);
        Lines =
        [
            .. model.Vessels.Select(vessel =>
                HasCoordinates && drawn(vessel) ? new[] { Position(vessel.From)!.Value, Position(vessel.To)!.Value } : []
            ),
        ];
        if (!HasCoordinates)
            LayOut(model, drawn);
    }

    public bool HasCoordinates { get; }

    /// <summary>From each vessel's start to its end.</summary>
    public Vector3[][] Lines { get; }

    /// <summary>The number of rows of the layout.</summary>
    public int Rows { get; private set; } = 1;

    /// <summary>
    /// x is the distance from the inlet. The widest branch at a node keeps its row, and each other one opens the next free row
    /// once all beyond the node is drawn, so no lines cross in a tree. A vessel that closes a loop runs straight to its node.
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
        void Reach(string node, Vector3 point)
        {
            placed[node] = point;
            int[] onward = [.. at[node].Where(v => Lines[v].Length == 0).OrderBy(v => model.Vessels[v].Radius.Max)];
            foreach (int v in onward)
                open.Push((v, node, v == onward[^1]));
        }
        foreach (
            string root in model
                .Boundaries.Select(boundary => boundary.Node)
                .Concat(at.Select(node => node.Key))
                .Where(node => at.Contains(node) && !placed.ContainsKey(node))
        )
        {
            for (Reach(root, new(0, placed.Count == 0 ? 0 : Rows++, 0)); open.TryPop(out var next);)
            {
                if (Lines[next.Vessel].Length > 0)
                    continue;
                Vessel vessel = model.Vessels[next.Vessel];
                string far = vessel.From == next.Node ? vessel.To : vessel.From;
                Vector3 start = placed[next.Node],
                    corner = start with { Y = next.KeepsRow ? start.Y : Rows++ },
                    end = corner with { X = start.X + (float)vessel.Length };
                Vector3[] line = [.. ((Vector3[])[start, corner, end, placed.GetValueOrDefault(far, end)]).Distinct()];
                Lines[next.Vessel] = vessel.From == next.Node ? line : [.. line.Reverse()];
                if (!placed.ContainsKey(far))
                    Reach(far, end);
            }
        }
        // Rows are spread over about as much as the network is long.
        float pitch = placed.Values.Max(point => point.X) / Math.Max(Rows, 10);
        foreach (Vector3[] line in Lines)
        {
            for (int i = 0; i < line.Length; i++)
                line[i].Y *= -pitch;
        }
    }
}
