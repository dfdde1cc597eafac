using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;

namespace GpuHemo.Stages;

/// <summary>The integrated vessels of a lane of members: their stations, and what each half of a cell holds.</summary>
internal sealed class CellIntegrals<T>(Mesh mesh, WallLaw[] laws, Workspace workspace)
    where T : unmanaged, IHostLane<T>
{
    private readonly ArrayTable<T> table = new(workspace.Take<T>(mesh.Stations.Count * StationField.Count), StationField.Count);

    /// <summary>Two for the cell after each point.</summary>
    private readonly Stretch<T>[] halves = workspace.Take<Stretch<T>>(mesh.Stations.Count > 0 ? 2 * mesh.PointCount : 0);

    public Stations<T, ArrayTable<T>, ArrayTable<int>> Stations => new(new(mesh.Stations.First, 1), table);

    /// <summary>The tube that holds what the cell after a point does.</summary>
    public TubeLaw<T> Cell(int vessel, int point) => Whole(point).Reservoir(laws[vessel], 1.0 / mesh.Cells[vessel]);

    /// <summary>The harmonic mean of that cell's area at rest.</summary>
    public T HarmonicArea(int vessel, int point) => 1 / (mesh.Cells[vessel] * Whole(point).Inertance);

    /// <summary>The tube that holds what the two half cells around an interior point do.</summary>
    public TubeLaw<T> Point(int vessel, int point) =>
        (halves[2 * point - 1] + halves[2 * point]).Reservoir(laws[vessel], 1.0 / mesh.Cells[vessel]);

    /// <summary>The compliance of the half cell at an end, over that of a half cell with the wall <paramref name="tube"/>.</summary>
    public T Extent(VesselEnd end, TubeLaw<T> tube) =>
        2 * mesh.Cells[end.Vessel] * halves[2 * mesh.Point(end) - end.Side].Compliance / tube.Compliance(0);

    /// <summary>The mean area at rest of the half cell at an end.</summary>
    public T EndArea(VesselEnd end) => 2 * mesh.Cells[end.Vessel] * halves[2 * mesh.Point(end) - end.Side].Volume;

    /// <summary>The means of 1/A and 1/A² along the cell after a point, from the total pressures above rest at its ends.</summary>
    public (T Inverse, T InverseSquared) Means(int vessel, int point, T before, T after, T flow)
    {
        Stations.Integrate(point, laws[vessel], before, after, flow, out T inverse, out T inverseSquared);
        return (inverse, inverseSquared);
    }

    /// <summary>
    /// The same for a guess at the state, which may be choked where the solution is not. The flow is then left out, and if need be the
    /// pressures too.
    /// </summary>
    public (T Inverse, T InverseSquared) GuessMeans(int vessel, int point, T before, T after, T flow)
    {
        (T inverse, T squared) = Means(vessel, point, before, after, flow);
        for (int pressures = 1; pressures >= 0 && HostLane.Any(1 - HostLane.Less(0, inverse)); pressures--)
        {
            (T plain, T plainSquared) = pressures > 0 ? Means(vessel, point, before, after, 0) : Means(vessel, point, 0, 0, 0);
            (inverse, squared) = (T.IfLess(0, inverse, inverse, plain), T.IfLess(0, inverse, squared, plainSquared));
        }
        return (inverse, squared);
    }

    /// <summary>Each station of the cell after a point: its stretch of the vessel, and its weight and tube as the kernels have them.</summary>
    public IEnumerable<(int Index, double From, double To, T Weight, TubeLaw<T> Tube)> Within(int vessel, int point)
    {
        for (int s = mesh.Stations.First[point]; s < mesh.Stations.First[point + 1]; s++)
        {
            var tube = new TubeLaw<T>(laws[vessel], table[s, StationField.Root], table[s, StationField.Beta]);
            yield return (s, mesh.Stations.Start(s), End(vessel, point, s), table[s, StationField.Weight], tube);
        }
    }

    /// <summary>Copies a vessel's stations to a table that starts at its first.</summary>
    public void CopyTo(int vessel, HostTable<T> into)
    {
        for (int first = mesh.Stations.First[mesh.FirstPoint[vessel]], s = first; s < mesh.Stations.First[mesh.FirstPoint[vessel + 1]]; s++)
        {
            for (int field = 0; field < StationField.Count; field++)
                into.Set(s - first, field, table[s, field]);
        }
    }

    /// <summary>Fills in the cells of one vessel.</summary>
    public void Integrate(int v, in VesselShape<T> shape, T momentumFlux)
    {
        for (int k = 0, point = mesh.FirstPoint[v]; k < mesh.Cells[v]; k++, point++)
        {
            (int first, int last) = (mesh.Stations.First[point], mesh.Stations.First[point + 1]);
            double middle = (k + 0.5) / mesh.Cells[v];
            T passed = 0;
            for (int s = first; s < last; s++)
            {
                (double from, double to) = (mesh.Stations.Start(s), End(v, point, s));
                Stretch<T> near = Stretch<T>.Of(shape, from, Math.Min(to, middle)),
                    far = Stretch<T>.Of(shape, Math.Max(from, middle), to),
                    all = near + far;
                halves[2 * point] += near;
                halves[2 * point + 1] += far;
                TubeLaw<T> tube = all.Conduit(laws[v]);
                T area = tube.Area(0);
                table.Set(s, StationField.Root, tube.Root);
                table.Set(s, StationField.Beta, tube.Beta);
                table.Set(s, StationField.Weight, all.Inertance * area * mesh.Cells[v]);
                table.Set(s, StationField.Kinetic, momentumFlux / 2 * area * area * all.Suction / all.Yield);
                table.Set(s, StationField.Place, passed + all.Resistance / 2);
                passed += all.Resistance;
            }
            for (int s = first; s < last; s++)
                table.Set(s, StationField.Place, table[s, StationField.Place] / passed);
        }
    }

    private Stretch<T> Whole(int point) => halves[2 * point] + halves[2 * point + 1];

    private double End(int vessel, int point, int station) =>
        station + 1 < mesh.Stations.First[point + 1]
            ? mesh.Stations.Start(station + 1)
            : (point - mesh.FirstPoint[vessel] + 1.0) / mesh.Cells[vessel];
}
