using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Where a vessel lies: its row, the row of its first point and station, its element of the lane, and its bridge's number or −1.</summary>
internal readonly record struct VesselSlot(int Row, int FirstPoint, int FirstStation, int Element, int Bridge);

/// <summary>
/// Where each vessel and point lies in the kernels' tables, and the tables of connections.
/// A large network is packed: vessels with equal cells, stations and terminals share their rows, one in each element of the lane.
/// </summary>
internal sealed class StaggeredPlan
{
    private readonly Mesh mesh;
    private readonly Case model;
    private readonly VesselSlot[] slots;

    public StaggeredPlan(Members<DoubleLane> typical, Bridges bridges, int packWidth, bool onDevice)
    {
        (mesh, model, Features features) = (typical.Mesh, typical.Case, typical.Problem.Features);
        (PackWidth, Integrated, Viscous) = (packWidth, mesh.Stations.Count > 0, features.HasFlag(Features.ViscousWall));
        Full = Integrated || (features & ~Features.TimeDomain) != 0;
        int[] vessels = [.. Enumerable.Range(0, mesh.VesselCount)];
        int[][] packs =
            packWidth == 0
                ? [.. vessels.Chunk(1)]
                :
                [
                    .. vessels
                        .GroupBy(v =>
                            (
                                mesh.Cells[v],
                                mesh.IsIntegrated(v) ? string.Join(' ', StationsBefore(v)) : null,
                                Law(v),
                                TerminalTables.Form(typical, Boundary(v, 0)),
                                TerminalTables.Form(typical, Boundary(v, 1))
                            )
                        )
                        .SelectMany(alike => alike.Chunk(packWidth)),
                ];
        (slots, VesselRows) = (new VesselSlot[vessels.Length], packs.Length);
        int bridgeCount = 0;
        foreach ((int row, int[] pack) in packs.Index())
        {
            foreach ((int element, int v) in pack.Index())
                slots[v] = new(row, PointRows, StationRows, element, bridges.Spans(v) ? bridgeCount++ : -1);
            PointRows += mesh.Cells[pack[0]] + 1;
            StationRows += mesh.Stations.First[mesh.FirstPoint[pack[0] + 1]] - mesh.Stations.First[mesh.FirstPoint[pack[0]]];
        }
        BridgeRows = (bridgeCount + Elements - 1) / Elements;
        int[][] terminals =
        [
            .. packs.SelectMany(pack =>
                Enumerable
                    .Range(0, 2)
                    .Where(side => Boundary(pack[0], side) >= 0)
                    .Select(side => pack.Select(v => mesh.NodeAt(v, side)).ToArray())
            ),
        ];
        Terminals = new TerminalTables(typical, Links, terminals);
        List<(int Node, int Vessel)>[] clusters = [.. bridges.Clusters()];
        var layout = new StaggeredLayout
        {
            TerminalLinks = Terminals.Links,
            VesselLinks = Links.Add(VesselLink.Count, packs.Select(LinkVessels)),
            ProbeLinks = Links.Add(ProbeLink.Count, typical.Problem.Gauges.All.Select(LinkProbe)),
            StationLinks = Links.Add(
                1,
                Integrated
                    ?
                    [
                        [
                            .. packs.SelectMany(pack => StationsBefore(pack[0]).Select(count => slots[pack[0]].FirstStation + count)),
                            StationRows,
                        ],
                    ]
                    : []
            ),
            PointCount = mesh.PointCount,
            StateFields =
                Integrated ? PointField.IntegratedCount
                : Full ? PointField.FullCount
                : onDevice ? PointField.PlainCount
                : PointField.FusedCount,
            JunctionCount = clusters.Sum(cluster => cluster.Count),
            ClusterCount = clusters.Length + Terminals.Rows,
            ProbeCount = typical.Problem.Gauges.All.Count,
            ViscousVessels = Viscous ? mesh.VesselCount : 0,
        };
        LinkJunctions(clusters, ref layout);
        if (onDevice)
            LinkThreads(clusters, ref layout);
        Layout = layout;
        Links.Seal();
    }

    /// <summary>The vessels in a lane, or 0 if the lanes hold members.</summary>
    public int PackWidth { get; }
    public bool Full { get; }
    public bool Integrated { get; }
    public bool Viscous { get; }
    public int PointRows { get; }
    public int StationRows { get; }

    /// <summary>The number of vessels, or of packs of them.</summary>
    public int VesselRows { get; }
    public int BridgeRows { get; }
    public LinkTables Links { get; } = new();
    public TerminalTables Terminals { get; }

    /// <summary>The sizes and the integer tables; a batch adds its own tables.</summary>
    public StaggeredLayout Layout { get; }

    public int WallFields =>
        Integrated ? WallField.IntegratedCount
        : Full ? WallField.FullCount
        : WallField.PlainCount;
    public int EndFields => Integrated ? EndField.IntegratedCount : EndField.PlainCount;
    public int VesselFields => Full ? VesselField.FullCount : VesselField.PlainCount;

    private int Elements => Math.Max(1, PackWidth);

    public VesselSlot this[int vessel] => slots[vessel];

    public (int Row, int Element) BridgeOf(int vessel) => Math.DivRem(slots[vessel].Bridge, Elements);

    private int Law(int v) => (int)model.Vessels[v].Wall.Law;

    /// <summary>For each point of a vessel, how many of its stations lie before it.</summary>
    private IEnumerable<int> StationsBefore(int v) =>
        mesh.Stations.First[mesh.FirstPoint[v]..mesh.FirstPoint[v + 1]].Select(first => first - mesh.Stations.First[mesh.FirstPoint[v]]);

    private int Boundary(int v, int side) => mesh.Nodes[mesh.NodeAt(v, side)].Boundary;

    private int Terminal(int boundary) => boundary < 0 ? -1 : Terminals.Place(boundary).Row;

    /// <summary>Junctions reach across the elements of a packed lane, so there they count in elements and not in rows.</summary>
    private int Across(int row, int element, int fields) => PackWidth == 0 ? row : row * fields * PackWidth + element;

    private int[] LinkVessels(int[] pack)
    {
        int v = pack[0];
        bool uniform = !Full && pack.All(each => model.Vessels[each].IsUniform);
        return [slots[v].FirstPoint, mesh.Cells[v], Law(v), uniform ? 0 : 1, Terminal(Boundary(v, 0)), Terminal(Boundary(v, 1))];
    }

    private int[] LinkProbe(Site probe)
    {
        VesselSlot slot = slots[probe.Vessel];
        return [slot.FirstPoint + mesh.Locate(probe).Cell, slot.Row, Law(probe.Vessel), slot.Element];
    }

    private void LinkJunctions(List<(int Node, int Vessel)>[] clusters, ref StaggeredLayout layout)
    {
        List<int> residuals = [];
        List<int[]> junctions = [];
        int BridgeResidual(int v) => Across(2 * VesselRows + BridgeOf(v).Row, BridgeOf(v).Element, ResidualField.Count);
        foreach (List<(int Node, int Vessel)> cluster in clusters)
        {
            foreach ((int node, int own) in cluster)
            {
                int first = residuals.Count;
                foreach ((int v, int side) in mesh.Nodes[node].Ends)
                {
                    residuals.Add(Across(2 * slots[v].Row + side, slots[v].Element, ResidualField.Count));
                    if (slots[v].Bridge >= 0 && v != own)
                        residuals.Add(BridgeResidual(v));
                }
                junctions.Add([
                    first,
                    residuals.Count - first,
                    own < 0 ? ~(cluster.Count - 1) : Across(BridgeOf(own).Row, BridgeOf(own).Element, BridgeField.Count),
                ]);
                if (own >= 0)
                    residuals.Add(BridgeResidual(own));
            }
        }
        layout.JunctionLinks = Links.Add(JunctionLink.Count, junctions);
        layout.ResidualLinks = Links.Add(
            1,
            [
                [.. residuals],
            ]
        );
    }

    /// <summary>What each thread of a device does: a point, and a cluster of junctions or a terminal.</summary>
    private void LinkThreads(List<(int Node, int Vessel)>[] clusters, ref StaggeredLayout layout)
    {
        List<int[]> points = [],
            ends = [],
            shares = [];
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            for (int k = 0; k <= mesh.Cells[v]; k++)
                points.Add([
                    v,
                    Law(v),
                    k == 0 ? PointLink.First
                    : k == mesh.Cells[v] ? PointLink.Last
                    : PointLink.Interior,
                ]);
        }
        void Share(IEnumerable<int> nodes, int firstJunction, int junctions, int terminal)
        {
            int first = ends.Count;
            foreach (VesselEnd end in nodes.SelectMany(node => mesh.Nodes[node].Ends))
                ends.Add([mesh.Point(end), mesh.Point(end) - end.Side, end.Vessel, Law(end.Vessel), end.Side]);
            shares.Add([first, ends.Count - first, firstJunction, junctions, terminal]);
        }
        for (int c = 0, junction = 0; c < clusters.Length; junction += clusters[c++].Count)
            Share(clusters[c].Select(part => part.Node), junction, clusters[c].Count, -1);
        foreach ((int boundary, int node) in mesh.BoundaryNodes.Index())
            Share([node], 0, 0, Terminal(boundary));
        layout.PointLinks = Links.Add(PointLink.Count, points);
        layout.EndLinks = Links.Add(EndLink.Count, ends);
        layout.ClusterLinks = Links.Add(ClusterLink.Count, shares);
    }
}
