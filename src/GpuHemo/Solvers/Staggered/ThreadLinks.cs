using GpuHemo.Compilation;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Staggered;

namespace GpuHemo.Solvers.Staggered;

/// <summary>The tables that tell each thread of a device what it has to do: a point, a vessel end, or a cluster of junctions.</summary>
internal sealed class ThreadLinks(Mesh mesh, StaggeredPlan plan)
{
    private IEnumerable<int> OpenEnds => mesh.BoundaryNodes.Where(node => !mesh.Nodes[node].IsInCircuit);

    /// <param name="clusters">See <see cref="Bridges.Clusters"/>.</param>
    /// <param name="layout">Receives the places of the tables.</param>
    public void Add(List<(int Node, int Vessel)>[] clusters, ref StaggeredLayout layout)
    {
        (int Node, int Vessel)[] nodes = [.. clusters.SelectMany(cluster => cluster), .. OpenEnds.Select(node => (node, -1))];
        layout.PointLinks = plan.Links.Add(PointLink.Count, Points());
        layout.EndLinks = plan.Links.Add(
            EndLink.Count,
            from end in nodes.Select(node => node.Node).Concat(plan.Circuits.Nodes).SelectMany(node => mesh.Nodes[node].Ends)
            select (int[])[mesh.Point(end), mesh.Point(end) - end.Side, end.Vessel, plan.Form(end.Vessel), end.Side]
        );
        layout.ClusterLinks = plan.Links.Add(ClusterLink.Count, Shares(clusters));
        AddExchange(nodes, ref layout);
    }

    private IEnumerable<int[]> Points() =>
        from v in Enumerable.Range(0, mesh.VesselCount)
        from k in Enumerable.Range(0, mesh.Cells[v] + 1)
        let role = k == 0 ? PointRole.First
        : k == mesh.Cells[v] ? PointRole.Last
        : PointRole.Interior
        select (int[])[v, plan.Form(v), (int)role];

    private IEnumerable<int[]> Shares(List<(int Node, int Vessel)>[] clusters)
    {
        (int end, int junction) = (0, 0);
        foreach (List<(int Node, int Vessel)> cluster in clusters)
        {
            int ends = cluster.Sum(part => mesh.Nodes[part.Node].Ends.Length);
            yield return [end, ends, junction, cluster.Count, -1];
            (end, junction) = (end + ends, junction + cluster.Count);
        }
        foreach (int node in OpenEnds)
            yield return [end++, 1, 0, 0, plan.Terminal(mesh.Nodes[node].Boundary)];
    }

    /// <summary>The nodes come with the vessel that bridges each to the junction above it, and before that junction.</summary>
    private void AddExchange((int Node, int Vessel)[] nodes, ref StaggeredLayout layout)
    {
        int Across(VesselEnd end) => mesh.NodeAt(end.Vessel, 1 - end.Side);
        int[] firstRow = new int[mesh.Nodes.Length],
            rows = new int[mesh.Nodes.Length],
            depth = new int[mesh.Nodes.Length],
            bridgeRow = new int[mesh.Nodes.Length];
        foreach ((int node, int own) in nodes.Reverse())
        {
            (firstRow[node], rows[node]) = (layout.ExchangeRows, mesh.Nodes[node].Ends.Length);
            foreach (VesselEnd end in mesh.Nodes[node].Ends.Where(end => plan.Bridges.Spans(end.Vessel) && end.Vessel != own))
                (depth[Across(end)], bridgeRow[Across(end)]) = (depth[node] + 1, firstRow[node] + rows[node]++);
            layout.ExchangeRows += rows[node];
        }
        layout.BridgeDepth = depth.Max();
        int[] Link(int node, int own, VesselEnd end, int index) =>
            [
                firstRow[node] + index,
                firstRow[node],
                rows[node],
                plan.Terminal(mesh.Nodes[node].Boundary),
                depth[node],
                own < 0 ? -1 : plan[own].Bridge,
                end.Vessel == own ? bridgeRow[node] : -1,
                end.Vessel != own && plan.Bridges.Spans(end.Vessel) ? firstRow[Across(end)] : -1,
            ];
        layout.ExchangeLinks = plan.Links.Add(
            ExchangeLink.Count,
            nodes.SelectMany(node => mesh.Nodes[node.Node].Ends.Select((end, index) => Link(node.Node, node.Vessel, end, index)))
        );
    }
}
