using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Staggered;

namespace GpuHemo.Solvers.Staggered;

/// <summary>
/// Where each vessel and point lies in the kernels' tables, and the tables of connections.
/// A row is a point. A large network is packed: vessels with equal cell counts interleave their rows, so that they fill a vector.
/// </summary>
internal sealed class StaggeredPlan
{
    private readonly int[] firstRow,
        vesselRow;
    private readonly int rowStep;

    public StaggeredPlan(Member typical, int packWidth)
    {
        (Mesh mesh, Features features) = (typical.Mesh, typical.Problem.Features);
        (PackWidth, Full, Viscous) = (packWidth, (features & ~Features.TimeDomain) != 0, features.HasFlag(Features.ViscousWall));
        int Law(int v) => (int)typical.Case.Vessels[v].Wall.Law;
        int[] vessels = [.. Enumerable.Range(0, mesh.VesselCount)];
        int WallStep(int[] pack) =>
            Full || pack.Select(v => typical.Case.Vessels[v]).Any(v => !v.Radius.IsUniform || !v.Wall.IsUniform) ? 1 : 0;
        List<int[]> sweeps = [];
        (firstRow, vesselRow, rowStep) = (new int[vessels.Length], new int[vessels.Length], Math.Max(1, packWidth));
        IEnumerable<int[]> packs =
            packWidth == 0 ? vessels.Chunk(1) : vessels.GroupBy(v => (mesh.Cells[v], Law(v))).SelectMany(alike => alike.Chunk(packWidth));
        foreach (int[] pack in packs)
        {
            foreach ((int lane, int v) in pack.Index())
                (firstRow[v], vesselRow[v]) = (PointRows + lane, VesselRows + lane);
            sweeps.Add([PointRows / rowStep, mesh.Cells[pack[0]], Law(pack[0]), WallStep(pack)]);
            (PointRows, VesselRows) = (PointRows + rowStep * (mesh.Cells[pack[0]] + 1), VesselRows + rowStep);
        }
        Sweeps = sweeps.Count;
        Terminals = new TerminalTables(typical, Links);
        Layout = new StaggeredLayout
        {
            JointLinks = Terminals.Links,
            VesselLinks = Links.Add(VesselLink.Count, sweeps),
            PointLinks = Links.Add(
                PointLink.Count,
                packWidth > 0
                    ? []
                    : vessels.SelectMany(v =>
                        Enumerable
                            .Range(0, mesh.Cells[v] + 1)
                            .Select(k =>
                                (int[])
                                    [
                                        v,
                                        Law(v),
                                        k == 0 ? PointLink.FirstNode
                                        : k == mesh.Cells[v] ? PointLink.LastNode
                                        : PointLink.Interior,
                                    ]
                            )
                    )
            ),
            EndLinks = Links.Add(
                EndLink.Count,
                mesh.Joints.SelectMany(joint => joint.Ends)
                    .Select(end =>
                    {
                        (int v, int side) = end;
                        return (int[])[Row(v, side * mesh.Cells[v]), Row(v, side * (mesh.Cells[v] - 1)), vesselRow[v], Law(v), side];
                    })
            ),
            ProbeLinks = Links.Add(
                ProbeLink.Count,
                typical.Case.Probes.Select(probe =>
                {
                    (int v, int cell) = (probe.Vessel, mesh.Locate(probe).Cell);
                    return (int[])[Row(v, cell), Row(v, cell + 1), vesselRow[v], Law(v)];
                })
            ),
            PointCount = mesh.PointCount,
            StateFields = Full ? PointField.FullCount : PointField.PlainCount,
            JointCount = mesh.Joints.Length,
            ProbeCount = typical.Case.Probes.Count,
            ViscousVessels = Viscous ? mesh.VesselCount : 0,
        };
        Links.Seal();
    }

    /// <summary>The vessels in a lane, or 0 if the lanes hold members.</summary>
    public int PackWidth { get; }
    public bool Full { get; }
    public bool Viscous { get; }
    public int PointRows { get; }
    public int VesselRows { get; }

    /// <summary>The number of vessels, or of packs of them.</summary>
    public int Sweeps { get; }
    public LinkTables Links { get; } = new();
    public TerminalTables Terminals { get; }

    /// <summary>The sizes and the integer tables; a batch adds its own tables.</summary>
    public StaggeredLayout Layout { get; }

    public int WallFields => Full ? WallField.FullCount : WallField.PlainCount;
    public int VesselFields => Full ? VesselField.FullCount : VesselField.PlainCount;

    public int Row(int vessel, int point) => firstRow[vessel] + point * rowStep;

    public int VesselRow(int vessel) => vesselRow[vessel];
}
