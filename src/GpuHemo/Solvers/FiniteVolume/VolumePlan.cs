using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.FiniteVolume;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.FiniteVolume;

/// <summary>The tables of connections for the finite-volume kernels. Cell k of a vessel has the row of its point k.</summary>
internal sealed class VolumePlan
{
    public VolumePlan(Members<DoubleLane> typical)
    {
        (Mesh mesh, Case model) = (typical.Mesh, typical.Case);
        int Law(int v) => (int)model.Vessels[v].Wall.Law;
        bool Copies(int v, int side) =>
            mesh.Nodes[mesh.NodeAt(v, side)].Boundary is >= 0 and var b
            && model.Boundaries[b] is OpenEnd { Kind: OpenEndKind.Transmissive };
        int[] Cell(int v, int k)
        {
            int cells = mesh.Cells[v];
            bool first = k == 0,
                last = k == cells - 1,
                flat = cells < 3 || (first && Copies(v, 0)) || (last && Copies(v, 1));
            return
            [
                k < cells ? v : -1,
                Law(v),
                flat ? -1 : mesh.FirstPoint[v] + Math.Clamp(k - 1, 0, cells - 3),
                first ? 1 : 0,
                last ? 1 : 0,
            ];
        }
        Terminals = new TerminalTables(typical, Links, copiesCells: true);
        Ends = Links.Add(
            EndLink.Count,
            mesh.Nodes.SelectMany(node => node.Ends)
                .Select(end => (int[])[mesh.Point(end) - end.Side, mesh.Point(end), end.Vessel, Law(end.Vessel), end.Side])
        );
        Layout = new VolumeLayout
        {
            CellLinks = Links.Add(
                CellLink.Count,
                Enumerable.Range(0, mesh.VesselCount).SelectMany(v => Enumerable.Range(0, mesh.Cells[v] + 1).Select(k => Cell(v, k)))
            ),
            ProbeLinks = Links.Add(
                CellProbeLink.Count,
                typical.Problem.Gauges.All.Select(probe =>
                {
                    (int before, int after, _) = Between(mesh, probe.Vessel, probe.At);
                    return (int[])[before, after];
                })
            ),
            StationLinks = Links.Add(1, [mesh.Stations.First]),
            Rows = mesh.PointCount,
            ProbeCount = typical.Problem.Gauges.All.Count,
        };
        Links.Seal();
    }

    public LinkTables Links { get; } = new();
    public TerminalTables Terminals { get; }
    public TableLayout Ends { get; }
    public VolumeLayout Layout { get; }

    /// <summary>The rows of the two cells whose centres are nearest to a place, and its position between them.</summary>
    public static (int Before, int After, double Weight) Between(Mesh mesh, int vessel, double at)
    {
        int cells = mesh.Cells[vessel],
            before = Math.Clamp((int)Math.Floor(at * cells - 0.5), 0, Math.Max(0, cells - 2));
        return (mesh.FirstPoint[vessel] + before, mesh.FirstPoint[vessel] + Math.Min(before + 1, cells - 1), at * cells - 0.5 - before);
    }
}
