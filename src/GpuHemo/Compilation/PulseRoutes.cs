namespace GpuHemo.Compilation;

/// <summary>The shortest routes by which the pulse reaches the places of a network from an inlet.</summary>
internal sealed class PulseRoutes(Problem problem)
{
    private readonly (double Distance, int Vessel)[] routes = ShortestRoutes(problem);

    /// <summary>The stretches of vessels, as fractions of their lengths, back from a place through one end of its own vessel.</summary>
    public IEnumerable<(int Vessel, double From, double To)> To(Site site, int side)
    {
        Mesh mesh = problem.Mesh;
        yield return (site.Vessel, side, site.At);
        for (int node = mesh.NodeAt(site.Vessel, side); routes[node].Vessel is >= 0 and var v;)
        {
            yield return (v, 0, 1);
            node = mesh.NodeAt(v, 0) + mesh.NodeAt(v, 1) - node;
        }
    }

    /// <summary>The same through the end that is nearer to an inlet.</summary>
    public IEnumerable<(int Vessel, double From, double To)> To(Site site) =>
        ((int[])[0, 1])
            .Select(side => To(site, side))
            .MinBy(route => route.Sum(part => Math.Abs(part.To - part.From) * problem.Case.Vessels[part.Vessel].Length))!;

    /// <summary>For each node, the vessel by which the shortest route from an inlet reaches it (Dijkstra).</summary>
    private static (double Distance, int Vessel)[] ShortestRoutes(Problem problem)
    {
        Mesh mesh = problem.Mesh;
        var routes = new (double Distance, int Vessel)[mesh.Nodes.Length];
        Array.Fill(routes, (double.PositiveInfinity, -1));
        // Where links join vessels, a pulse starts at each node that links lead to and no vessel does, such as the aortic root.
        HashSet<int> fed = [.. mesh.BoundaryNodes.Where((_, b) => problem.Case.Boundaries[b].IsInlet)],
            parts = [.. fed.Where(_ => problem.HasCircuits).Select(node => mesh.VesselParts[node])];
        fed.UnionWith(
            mesh.LinkNodes.Select(link => link.To)
                .Concat(mesh.CompartmentNodes)
                .Where(node => !parts.Contains(mesh.VesselParts[node]) && mesh.Nodes[node].Ends.All(end => end.Side == 0))
        );
        var queue = new PriorityQueue<(int Node, int Vessel), double>(fed.Select(node => ((node, -1), 0.0)));
        while (queue.TryDequeue(out var next, out double distance))
        {
            if (routes[next.Node].Distance <= distance)
                continue;
            routes[next.Node] = (distance, next.Vessel);
            foreach ((int v, int side) in mesh.Nodes[next.Node].Ends)
                queue.Enqueue((mesh.NodeAt(v, 1 - side), v), distance + problem.Case.Vessels[v].Length);
        }
        return routes;
    }
}
