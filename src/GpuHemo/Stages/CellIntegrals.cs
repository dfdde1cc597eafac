using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;

namespace GpuHemo.Stages;

/// <summary>One member's integrated vessels: their stations, and what each half of a cell holds.</summary>
internal sealed class CellIntegrals
{
    private readonly Case model;
    private readonly Mesh mesh;
    private readonly ArrayTable<DoubleLane> table;

    /// <summary>Two for the cell after each point.</summary>
    private readonly Stretch[] halves;

    public CellIntegrals(Case model, Mesh mesh)
    {
        (this.model, this.mesh) = (model, mesh);
        table = new(new DoubleLane[mesh.Stations.Count * StationField.Count], StationField.Count);
        Stations = new(new(mesh.Stations.First, 1), table);
        halves = new Stretch[mesh.Stations.Count > 0 ? 2 * mesh.PointCount : 0];
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            for (int k = 0; mesh.IsIntegrated(v) && k < mesh.Cells[v]; k++)
                Integrate(v, k);
        }
    }

    public Stations<DoubleLane, ArrayTable<DoubleLane>, ArrayTable<int>> Stations { get; }

    /// <summary>The tube that holds what the cell after a point does.</summary>
    public TubeLaw<DoubleLane> Cell(int vessel, int point) => Whole(point).Reservoir(Law(vessel), 1.0 / mesh.Cells[vessel]);

    /// <summary>The harmonic mean of that cell's area at rest.</summary>
    public double HarmonicArea(int vessel, int point) => 1 / (mesh.Cells[vessel] * Whole(point).Inertance);

    /// <summary>The tube that holds what the two half cells around an interior point do.</summary>
    public TubeLaw<DoubleLane> Point(int vessel, int point) =>
        (halves[2 * point - 1] + halves[2 * point]).Reservoir(Law(vessel), 1.0 / mesh.Cells[vessel]);

    /// <summary>The compliance of the half cell at an end, over that of a half cell with the wall <paramref name="tube"/>.</summary>
    public double Extent(VesselEnd end, TubeLaw<DoubleLane> tube) =>
        2 * mesh.Cells[end.Vessel] * halves[2 * mesh.Point(end) - end.Side].Compliance / tube.Compliance(0).Value;

    /// <summary>The mean area at rest of the half cell at an end.</summary>
    public double EndArea(VesselEnd end) => 2 * mesh.Cells[end.Vessel] * halves[2 * mesh.Point(end) - end.Side].Volume;

    /// <summary>The means of 1/A and 1/A² along the cell after a point, from the total pressures above rest at its ends.</summary>
    public (double Inverse, double InverseSquared) Means(int vessel, int point, double before, double after, double flow)
    {
        Stations.Integrate(point, Law(vessel), before, after, flow, out DoubleLane inverse, out DoubleLane inverseSquared);
        return (inverse.Value, inverseSquared.Value);
    }

    /// <summary>The same for a guess at the state, which may be choked where the solution is not; the flow is then left out.</summary>
    public (double Inverse, double InverseSquared) GuessMeans(int vessel, int point, double before, double after, double flow) =>
        Means(vessel, point, before, after, flow) is { Inverse: > 0 } means ? means
        : Means(vessel, point, before, after, 0) is { Inverse: > 0 } still ? still
        : Means(vessel, point, 0, 0, 0);

    /// <summary>Each station of the cell after a point: its stretch of the vessel, and its weight and tube as the kernels have them.</summary>
    public IEnumerable<(int Index, double From, double To, double Weight, TubeLaw<DoubleLane> Tube)> Within(int vessel, int point)
    {
        for (int s = mesh.Stations.First[point]; s < mesh.Stations.First[point + 1]; s++)
        {
            var tube = new TubeLaw<DoubleLane>(Law(vessel), table[s, StationField.Root], table[s, StationField.Beta]);
            yield return (s, mesh.Stations.Start(s), End(vessel, point, s), table[s, StationField.Weight].Value, tube);
        }
    }

    /// <summary>Copies a vessel's stations to a table that starts at its first.</summary>
    public void CopyTo(int vessel, HostTable into)
    {
        for (int first = mesh.Stations.First[mesh.FirstPoint[vessel]], s = first; s < mesh.Stations.First[mesh.FirstPoint[vessel + 1]]; s++)
        {
            for (int field = 0; field < StationField.Count; field++)
                into.Set(s - first, field, table[s, field]);
        }
    }

    private WallLaw Law(int vessel) => model.Vessels[vessel].Wall.Law;

    private Stretch Whole(int point) => halves[2 * point] + halves[2 * point + 1];

    private double End(int vessel, int point, int station) =>
        station + 1 < mesh.Stations.First[point + 1]
            ? mesh.Stations.Start(station + 1)
            : (point - mesh.FirstPoint[vessel] + 1.0) / mesh.Cells[vessel];

    private void Integrate(int v, int k)
    {
        Vessel vessel = model.Vessels[v];
        int point = mesh.FirstPoint[v] + k,
            first = mesh.Stations.First[point],
            last = mesh.Stations.First[point + 1];
        double middle = (k + 0.5) / mesh.Cells[v],
            passed = 0;
        Stretch Part(double from, double to) => from < to ? Stretch.Of(vessel, from, to, model.Blood.Density) : default;
        for (int s = first; s < last; s++)
        {
            (double from, double to) = (mesh.Stations.Start(s), End(v, point, s));
            Stretch near = Part(from, Math.Min(to, middle)),
                far = Part(Math.Max(from, middle), to),
                all = near + far;
            halves[2 * point] += near;
            halves[2 * point + 1] += far;
            TubeLaw<DoubleLane> tube = all.Conduit(vessel.Wall.Law);
            double area = tube.Area(0).Value;
            table.Set(s, StationField.Root, tube.Root);
            table.Set(s, StationField.Beta, tube.Beta);
            table.Set(s, StationField.Weight, all.Inertance * area * mesh.Cells[v]);
            table.Set(s, StationField.Kinetic, model.MomentumFlux(vessel) / 2 * area * area * all.Suction / all.Yield);
            table.Set(s, StationField.Place, passed + all.Resistance / 2);
            passed += all.Resistance;
        }
        for (int s = first; s < last; s++)
            table.Set(s, StationField.Place, table[s, StationField.Place] / passed);
    }
}
