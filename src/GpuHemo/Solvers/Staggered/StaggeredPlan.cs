using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Where a vessel lies in the kernels' tables.</summary>
/// <param name="Group">The group of vessels whose tables hold it.</param>
/// <param name="Row">Its row among that group's vessels.</param>
/// <param name="FirstPoint">The row of its first point in that group.</param>
/// <param name="FirstStation">The row of its first station.</param>
/// <param name="Element">Its element of a lane that holds vessels, and else 0.</param>
/// <param name="Bridge">The number of its bridge, or −1.</param>
internal readonly record struct VesselSlot(int Group, int Row, int FirstPoint, int FirstStation, int Element, int Bridge);

/// <summary>Vessels that one kernel steps. They have their own tables of points, walls, vessels and ends.</summary>
/// <param name="Level">The kernel's physics.</param>
/// <param name="FirstRow">The rows of vessels in the groups before it, which is where its residuals and its links start.</param>
/// <param name="Rows">Its vessels, or its packs of them.</param>
/// <param name="PointRows">Its rows of points.</param>
internal sealed record VesselGroup(PhysicsLevel Level, int FirstRow, int Rows, int PointRows)
{
    public bool IsViscous => Level >= PhysicsLevel.Viscous;
    public bool IsFull => Level >= PhysicsLevel.Full;
    public bool IsIntegrated => Level >= PhysicsLevel.Integrated;

    public int WallFields =>
        IsIntegrated ? WallField.IntegratedCount
        : IsFull ? WallField.FullCount
        : WallField.PlainCount;
    public int VesselFields =>
        IsIntegrated ? VesselField.IntegratedCount
        : IsFull ? VesselField.FullCount
        : IsViscous ? VesselField.ViscousCount
        : VesselField.PlainCount;
    public int EndFields => IsIntegrated ? EndField.IntegratedCount : EndField.PlainCount;

    public int StateFields(bool onDevice) =>
        IsIntegrated ? PointField.IntegratedCount
        : IsFull ? PointField.FullCount
        : IsViscous ? PointField.ViscousCount
        : onDevice ? PointField.PlainCount
        : PointField.SweepCount;
}

/// <summary>
/// Where each vessel and point lies in the kernels' tables, and the tables of connections. On the CPU, vessels are grouped by the physics
/// that they need, so that one lesion slows no other vessel; a device takes all as one group. A large network is packed: vessels with
/// equal cells, stations and terminals share their rows, one in each element of the lane.
/// </summary>
internal sealed class StaggeredPlan
{
    private readonly Problem problem;
    private readonly Mesh mesh;
    private readonly VesselSlot[] slots;
    private readonly Dictionary<int, int> squeezes = [];

    public StaggeredPlan(Members<DoubleLane> typical, Bridges bridges, int packWidth, bool onDevice)
    {
        (problem, mesh, PackWidth, Bridges, OnDevice) = (typical.Problem, typical.Mesh, packWidth, bridges, onDevice);
        int[] vessels = [.. Enumerable.Range(0, mesh.VesselCount)];
        PhysicsLevel highest = vessels.Select(Level).DefaultIfEmpty().Max();
        // A device has no kernel for wall viscosity alone.
        PhysicsLevel KernelOf(int v) =>
            !onDevice ? Level(v)
            : highest == PhysicsLevel.Viscous ? PhysicsLevel.Full
            : highest;
        (slots, MostCells) = (new VesselSlot[vessels.Length], mesh.Cells.DefaultIfEmpty().Max());
        List<int[]> packs = [];
        int bridgeCount = 0;
        foreach (IGrouping<PhysicsLevel, int> group in vessels.GroupBy(KernelOf).OrderBy(group => group.Key))
        {
            (int firstRow, int points) = (packs.Count, 0);
            foreach (int[] pack in Pack(typical, onDevice ? group : Sorted(group)))
            {
                foreach ((int element, int v) in pack.Index())
                    slots[v] = new(
                        Groups.Count,
                        packs.Count - firstRow,
                        points,
                        StationRows,
                        element,
                        bridges.Spans(v) ? bridgeCount++ : -1
                    );
                packs.Add(pack);
                points += mesh.Cells[pack[0]] + 1;
                StationRows += mesh.Stations.First[mesh.FirstPoint[pack[0] + 1]] - mesh.Stations.First[mesh.FirstPoint[pack[0]]];
            }
            Groups.Add(new(group.Key, firstRow, packs.Count - firstRow, points));
        }
        if (Groups.Count == 0)
            Groups.Add(new(PhysicsLevel.Plain, 0, 0, 0));
        (VesselRows, BridgeRows) = (packs.Count, (bridgeCount + Elements - 1) / Elements);
        int[][] terminals =
        [
            .. packs.SelectMany(pack =>
                Enumerable
                    .Range(0, 2)
                    .Where(side => Boundary(pack[0], side) >= 0)
                    .Select(side => pack.Select(v => mesh.NodeAt(v, side)).ToArray())
            ),
        ];
        Terminals = new TerminalTables(
            typical,
            Links,
            [.. terminals, .. mesh.BoundaryNodes.Where(j => mesh.Nodes[j].IsInCircuit).Chunk(1)]
        );
        SignalCount = Terminals.SignalCount;
        foreach (int[] pack in packs.Where(pack => problem.Case.Vessels[pack[0]].Wall.IsSqueezed))
        {
            Array.ForEach(pack, v => squeezes[v] = SignalCount);
            SignalCount++;
        }
        Circuits = new CircuitPlan(problem, this, mesh.Nodes.Where(node => !node.IsInCircuit).Sum(node => node.Ends.Length));
        SignalCount += Circuits.Signals.Count;
        // On a device the ends of bridged junctions share warps, so that the others skip their turns.
        List<(int Node, int Vessel)>[] clusters = [.. bridges.Clusters().OrderBy(cluster => onDevice ? -cluster.Count : 0)];
        // Only the last group can have stations.
        IEnumerable<int> stations = packs
            .Skip(Groups[^1].FirstRow)
            .SelectMany(pack => StationsBefore(pack[0]).Select(count => slots[pack[0]].FirstStation + count));
        var layout = new StaggeredLayout
        {
            TerminalLinks = Terminals.Links,
            VesselLinks = Links.Add(VesselLink.Count, packs.Select(LinkVessels)),
            ProbeLinks = Links.Add(ProbeLink.Count, problem.Gauges.All.Select(LinkProbe)),
            StationLinks = Links.Add(
                1,
                Groups[^1].IsIntegrated
                    ?
                    [
                        [.. stations, StationRows],
                    ]
                    : []
            ),
            PointCount = mesh.PointCount,
            TerminalCount = Terminals.Rows,
            EndCount = 2 * mesh.VesselCount,
            JunctionCount = clusters.Sum(cluster => cluster.Count),
            ClusterCount = clusters.Length + terminals.Length,
            ProbeCount = problem.Gauges.All.Count,
            ViscousVessels = problem.Features.HasFlag(Features.ViscousWall) ? mesh.VesselCount : 0,
        };
        LinkJunctions(clusters, ref layout);
        if (onDevice)
            new ThreadLinks(mesh, this).Add(clusters, ref layout);
        Layout = layout;
        Links.Seal();
    }

    /// <summary>The vessels in a lane, or 0 if the lanes hold members.</summary>
    public int PackWidth { get; }
    public Bridges Bridges { get; }
    public bool OnDevice { get; }

    /// <summary>Those of the longest vessel.</summary>
    public int MostCells { get; }
    public List<VesselGroup> Groups { get; } = [];

    /// <summary>The group of each gauge's vessel.</summary>
    public IEnumerable<int> GaugeGroups => problem.Gauges.All.Select(gauge => slots[gauge.Vessel].Group);
    public int StationRows { get; }

    /// <summary>The number of vessels, or of packs of them, in all groups.</summary>
    public int VesselRows { get; }
    public int BridgeRows { get; }
    public LinkTables Links { get; } = new();
    public TerminalTables Terminals { get; }
    public CircuitPlan Circuits { get; }

    /// <summary>The columns of signals: those of the terminals, the rest pressures of squeezed vessels, and those of the circuits.</summary>
    public int SignalCount { get; }
    public bool HasSqueezes => squeezes.Count > 0;

    /// <summary>The sizes and the integer tables; a batch adds its own tables.</summary>
    public StaggeredLayout Layout { get; }

    private int Elements => Math.Max(1, PackWidth);

    public VesselSlot this[int vessel] => slots[vessel];

    /// <summary>The column of signals that holds a vessel's rest pressure, or −1.</summary>
    public int SignalOf(int vessel) => squeezes.GetValueOrDefault(vessel, -1);

    public (int Row, int Element) BridgeOf(int vessel) => Math.DivRem(slots[vessel].Bridge, Elements);

    public int Form(int v) =>
        VesselForm.Of(problem.Case.Vessels[v].Wall.Law, problem.FeaturesOf(v).HasFlag(Features.ViscousWall), mesh.IsIntegrated(v));

    /// <summary>The row of an inlet or an outlet in the table of terminals; −1 for a junction.</summary>
    public int Terminal(int boundary) => boundary < 0 ? -1 : Terminals.Place(boundary).Row;

    /// <summary>Where a junction or a circuit finds an end's residual.</summary>
    public int ResidualOf(VesselEnd end) =>
        slots[end.Vessel] is var slot
            ? Across(2 * (Groups[slot.Group].FirstRow + slot.Row) + end.Side, slot.Element, ResidualField.Count)
            : 0;

    private PhysicsLevel Level(int v) =>
        mesh.IsIntegrated(v) ? PhysicsLevel.Integrated
        : (problem.FeaturesOf(v) & ~Features.ViscousWall) != 0 ? PhysicsLevel.Full
        : problem.FeaturesOf(v) != 0 ? PhysicsLevel.Viscous
        : PhysicsLevel.Plain;

    /// <summary>The processor predicts its branches better if vessels of one length and one kind follow each other.</summary>
    private IEnumerable<int> Sorted(IEnumerable<int> vessels) =>
        PackWidth > 0 ? vessels : vessels.OrderBy(v => (mesh.Cells[v], Boundary(v, 1) >= 0));

    private IEnumerable<int[]> Pack(Members<DoubleLane> typical, IEnumerable<int> vessels) =>
        PackWidth == 0
            ? vessels.Chunk(1)
            : vessels
                .GroupBy(v =>
                    (
                        mesh.Cells[v],
                        mesh.IsIntegrated(v) ? string.Join(' ', StationsBefore(v)) : null,
                        Form(v),
                        problem.Case.Vessels[v].Wall.IsSqueezed,
                        TerminalTables.Form(typical, Boundary(v, 0)),
                        TerminalTables.Form(typical, Boundary(v, 1))
                    )
                )
                .SelectMany(alike => alike.Chunk(PackWidth));

    /// <summary>For each point of a vessel, how many of its stations lie before it.</summary>
    private IEnumerable<int> StationsBefore(int v) =>
        mesh.Stations.First[mesh.FirstPoint[v]..mesh.FirstPoint[v + 1]].Select(first => first - mesh.Stations.First[mesh.FirstPoint[v]]);

    /// <summary>The inlet or outlet that an end answers itself, or −1.</summary>
    private int Boundary(int v, int side) => mesh.Nodes[mesh.NodeAt(v, side)] is { IsInCircuit: false } node ? node.Boundary : -1;

    /// <summary>Junctions reach across the elements of a packed lane, so there they count in elements and not in rows.</summary>
    private int Across(int row, int element, int fields) => PackWidth <= 1 ? row : row * fields * PackWidth + element;

    private int[] LinkVessels(int[] pack)
    {
        int v = pack[0];
        bool uniform = Level(v) == PhysicsLevel.Plain && pack.All(each => problem.Case.Vessels[each].IsUniform);
        return
        [
            slots[v].FirstPoint,
            mesh.Cells[v],
            Form(v),
            uniform ? 0 : 1,
            Terminal(Boundary(v, 0)),
            Terminal(Boundary(v, 1)),
            SignalOf(v),
        ];
    }

    private int[] LinkProbe(Site probe)
    {
        VesselSlot slot = slots[probe.Vessel];
        int cell = mesh.Locate(probe).Cell;
        return
        [
            slot.FirstPoint + cell,
            slot.Row,
            Form(probe.Vessel),
            slot.Element,
            cell > 0 ? 1 : 0,
            cell + 1 < mesh.Cells[probe.Vessel] ? 1 : 0,
        ];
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
                    residuals.Add(ResidualOf(new(v, side)));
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
}
