using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.FiniteVolume;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.FiniteVolume;

/// <summary>The finite-volume tables of some members.</summary>
internal sealed class VolumeBatch<T, TScheme> : IBatch<T>
    where T : unmanaged, IHostLane<T>
    where TScheme : struct, IScheme
{
    private readonly VolumePlan plan;
    private readonly Members<T>[] groups;
    private readonly int stride,
        steps;
    private readonly Mesh mesh;
    private readonly BatchMemory memory;
    private readonly VolumeLayout layout;
    private readonly JunctionLayout junctions;
    private readonly VolumeStepper<TScheme> stepper;
    private bool changed;

    public VolumeBatch(VolumePlan plan, Members<T>[] groups, int stride, int steps, Backend backend)
    {
        (this.plan, this.groups, this.stride, this.steps, mesh) = (plan, groups, stride, steps, groups[0].Mesh);
        int count = groups.Sum(members => members.Count);
        // The host solves junctions a whole lane at a time, on a device's batch too.
        memory = new BatchMemory(
            (count + backend.Width - 1) / backend.Width * backend.Width,
            backend.Precision,
            Arrangement.MembersTogether
        );
        layout = plan.Layout;
        layout.Members = count;
        layout.Cells = memory.Reserve(layout.Rows, CellField.Count);
        layout.Samples = memory.Reserve(groups[0].Problem.Samples * layout.ProbeCount, SampleField.Count);
        layout.Exchange = memory.Reserve(2 * mesh.VesselCount, ExchangeField.Count);
        layout.Walls = memory.Reserve(layout.Rows, CellWall.Count);
        layout.Stations = memory.Reserve(mesh.Stations.Count, StationField.Count);
        layout.Tubes = memory.Reserve(mesh.VesselCount, TubeField.Count);
        layout.Probes = memory.Reserve(layout.ProbeCount, 1);
        junctions = new(
            mesh.Nodes.Length,
            memory.Reserve(mesh.Nodes.Length, NodeField.Count),
            memory.Reserve(plan.Terminals.PoleCount, PoleField.Count),
            memory.Reserve(steps, plan.Terminals.SignalCount),
            memory.Reserve(2 * mesh.VesselCount, HostJunctions<DoubleLane>.WorkFields)
        );
        memory.Allocate(backend.Device);
        for (int g = 0; g < groups.Length; g++)
            Load(g);
        stepper = new VolumeStepper<TScheme>(plan, memory, layout, junctions, stride, backend);
    }

    public void Advance(int fromStep, int toStep)
    {
        stepper.Advance(fromStep, toStep, changed);
        changed = false;
    }

    /// <summary>
    /// A node takes the mean of its two cells, and an end the line through the nearest two unless that nearly empties it.
    /// </summary>
    public void Read(int group, NetworkState<T> state)
    {
        var network = Open(group);
        HostTable<T> cells = Table(layout.Cells, group),
            walls = Table(layout.Walls, group);
        T Area(int i) => LaneMath.Square(walls[i, CellWall.Root]) + cells[i, CellField.Excess];
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            for (int k = 0, i = mesh.FirstPoint[v]; k <= mesh.Cells[v]; k++, i++)
            {
                (int a, int b, double place) = VolumePlan.Between(mesh, v, (double)k / mesh.Cells[v]);
                T weight = place;
                for (int pass = place is < 0 or > 1 && !mesh.IsIntegrated(v) ? 0 : 1; pass < 2; pass++)
                {
                    network.Read(a, b, weight, out state.Pressure[i], out state.Flow[i], out state.Area[i]);
                    weight = T.IfLess(state.Area[i], Lane.Min(Area(a), Area(b)) / 2, Math.Clamp(place, 0, 1), weight);
                }
                state.Pressure[i] *= groups[group].Density;
            }
        }
        plan.Terminals.ReadPoles(groups[group], Table(junctions.Poles, group), state);
    }

    public void ReadWaves(int group, T[] into) => SampleTable.ToWaves(Table(layout.Samples, group), groups[group], into);

    public void Shift(int group, LumpedState<T> shift)
    {
        (HostTable<T> cells, HostTable<T> walls, Members<T> members) = (
            Table(layout.Cells, group),
            Table(layout.Walls, group),
            groups[group]
        );
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            for (int k = 0, i = mesh.FirstPoint[v]; k < mesh.Cells[v]; k++, i++)
            {
                cells.Add(i, CellField.Pressure, shift.At(mesh, v, (k + 0.5) / mesh.Cells[v]) / members.Density);
                var tube = new TubeLaw<T>(members.Case.Vessels[v].Wall.Law, walls[i, CellWall.Root], walls[i, CellWall.Beta]);
                // A closed network is not shifted, and must keep its volume to the last bit.
                cells.Set(
                    i,
                    CellField.Excess,
                    HostLane.Select(members.Lumped.Drains, tube.Excess(cells[i, CellField.Pressure]), cells[i, CellField.Excess])
                );
            }
        }
        plan.Terminals.ShiftPoles(members, Table(junctions.Poles, group), shift);
        changed = true;
    }

    public void Dispose() => memory.Dispose();

    /// <summary>At a jump the face takes the narrower and the stiffer side, so that it is no more compliant than either cell.</summary>
    private static (T Root, T Beta) FaceWall(Members<T> members, int v, int k)
    {
        int cells = members.Mesh.Cells[v];
        TubeLaw<T> before = members.Tube(v, members.Mesh.FirstPoint[v] + k),
            after = before;
        if (members.Case.Vessels[v].HasTable && !members.Mesh.IsIntegrated(v))
            (before, after) = (
                members.Shape(v).TubeAt(Math.Abs(k - 1e-6) / cells),
                members.Shape(v).TubeAt(1 - Math.Abs(cells - k - 1e-6) / cells)
            );
        return (Lane.Min(before.Root, after.Root), Lane.Max(before.Beta, after.Beta));
    }

    private HostTable<T> Table(TableLayout table, int group) => memory.Table<T>(table, group);

    private VolumeNetwork<T, HostTable<T>, RowTable<int>, TScheme> Open(int g) =>
        new(
            Table(layout.Cells, g),
            Table(layout.Walls, g),
            Table(layout.Tubes, g),
            Table(layout.Exchange, g),
            plan.Links.Table(layout.CellLinks),
            new(plan.Links.Table(layout.StationLinks), Table(layout.Stations, g))
        );

    private void Load(int g)
    {
        Members<T> members = groups[g];
        T dt = members.Span / (members.Problem.Intervals * stride);
        HostTable<T> cells = Table(layout.Cells, g),
            walls = Table(layout.Walls, g),
            tubes = Table(layout.Tubes, g);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            VesselLanes<T> vessel = members.Vessels[v];
            tubes.Set(v, TubeField.Ratio, dt / members.CellLength(v));
            tubes.Set(v, TubeField.Friction, dt * vessel.Friction);
            tubes.Set(v, TubeField.LinearFriction, dt * vessel.LinearFriction);
            tubes.Set(v, TubeField.Flattens, members.Case.Vessels[v].Wall.Flattens ? 1 : 0);
            tubes.Set(v, TubeField.RestPressure, vessel.RestPressure);
            tubes.Set(v, TubeField.Head, members.Head(v) / mesh.Cells[v]);
            for (int k = 0, i = mesh.FirstPoint[v]; k <= mesh.Cells[v]; k++, i++)
            {
                (T root, T beta) = FaceWall(members, v, k);
                walls.Set(i, CellWall.FaceRoot, root);
                walls.Set(i, CellWall.FaceBeta, beta);
                if (k == mesh.Cells[v])
                    break;
                TubeLaw<T> tube = members.CellTube(v, i);
                (T pressure, T flow) = members.Start(v, (k + 0.5) / mesh.Cells[v], tube);
                walls.Set(i, CellWall.Root, tube.Root);
                walls.Set(i, CellWall.Beta, tube.Beta);
                cells.Set(i, CellField.Excess, tube.Excess(pressure));
                cells.Set(i, CellField.Pressure, pressure);
                cells.Set(i, CellField.Flow, flow);
                if (!mesh.IsIntegrated(v))
                    continue;
                T total = pressure + LaneMath.Square(flow / tube.Area(tube.Excess(pressure))) / 2;
                (T inverse, T inverseSquared) = members.Integrals.GuessMeans(v, i, total, total, flow);
                cells.Set(i, CellField.HarmonicArea, 1 / inverse);
                cells.Set(i, CellField.Resistance, members.CellLength(v) * vessel.Drag(inverse, inverseSquared));
            }
            members.Integrals.CopyTo(v, Table(layout.Stations, g).From(mesh.Stations.First[mesh.FirstPoint[v]]));
        }
        foreach ((int p, Site gauge) in members.Problem.Gauges.All.Index())
            Table(layout.Probes, g).Set(p, 0, VolumePlan.Between(mesh, gauge.Vessel, gauge.At).Weight);
        plan.Terminals.Load(members, new(Table(junctions.Nodes, g), Table(junctions.Poles, g), Table(junctions.Signals, g)), dt, steps, _ =>
            0.5
        );
    }
}

/// <summary>The tables that only the host uses.</summary>
internal readonly record struct JunctionLayout(int Count, TableLayout Nodes, TableLayout Poles, TableLayout Signals, TableLayout Work);
