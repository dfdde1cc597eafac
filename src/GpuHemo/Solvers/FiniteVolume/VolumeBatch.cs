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
internal sealed class VolumeBatch<TScheme> : IBatch, IRefillable
    where TScheme : struct, IScheme
{
    private readonly VolumePlan plan;
    private readonly Member[] members;
    private readonly int stride,
        steps;
    private readonly Mesh mesh;
    private readonly BatchMemory memory;
    private readonly VolumeLayout layout;
    private readonly JunctionLayout junctions;
    private readonly VolumeStepper<TScheme> stepper;
    private bool changed;

    public VolumeBatch(VolumePlan plan, IReadOnlyList<Member> members, int stride, int steps, Backend backend)
    {
        (this.plan, this.members, this.stride, this.steps, mesh) = (plan, [.. members], stride, steps, members[0].Mesh);
        CanRefill = backend.Device is null;
        // The host solves junctions a whole lane at a time, on a device's batch too.
        memory = new BatchMemory(
            (members.Count + backend.Width - 1) / backend.Width * backend.Width,
            backend.Precision,
            Arrangement.MembersTogether
        );
        layout = plan.Layout;
        layout.Members = members.Count;
        layout.Cells = memory.Reserve(layout.Rows, CellField.Count);
        layout.Samples = memory.Reserve(members[0].Problem.Samples * layout.ProbeCount, SampleField.Count);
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
        memory.Allocate();
        for (int m = 0; m < members.Count; m++)
            Load(m);
        stepper = new VolumeStepper<TScheme>(plan, memory, layout, junctions, stride, backend);
    }

    public bool CanRefill { get; }

    public void Refill(int lane, Member member)
    {
        members[lane] = member;
        memory.Clear(lane);
        Load(lane);
    }

    public void Advance(int fromStep, int toStep)
    {
        stepper.Advance(fromStep, toStep, changed);
        changed = false;
    }

    /// <summary>
    /// A node takes the mean of its two cells, and an end the line through the nearest two unless that nearly empties it.
    /// </summary>
    public void Read(int member, NetworkState state)
    {
        var network = Open(member);
        HostTable cells = memory.Table(layout.Cells, member),
            walls = memory.Table(layout.Walls, member);
        double Area(int i) => Math.Pow(walls.Get(i, CellWall.Root), 2) + cells.Get(i, CellField.Excess);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            for (int k = 0, i = mesh.FirstPoint[v]; k <= mesh.Cells[v]; k++, i++)
            {
                (int a, int b, double weight) = VolumePlan.Between(mesh, v, (double)k / mesh.Cells[v]);
                network.Read(a, b, weight, out DoubleLane pressure, out DoubleLane flow, out DoubleLane area);
                if (!mesh.IsIntegrated(v) && area.Value < Math.Min(Area(a), Area(b)) / 2)
                    network.Read(a, b, Math.Clamp(weight, 0, 1), out pressure, out flow, out area);
                (state.Pressure[i], state.Flow[i], state.Area[i]) = (pressure.Value * members[member].Density, flow.Value, area.Value);
            }
        }
        plan.Terminals.ReadPoles(members[member], memory.Table(junctions.Poles, member), state);
    }

    public double[] Waves(int member) => SampleTable.ToWaves(memory.Table(layout.Samples, member), members[member]);

    public void Shift(int member, LumpedState shift)
    {
        HostTable cells = memory.Table(layout.Cells, member),
            walls = memory.Table(layout.Walls, member);
        Member model = members[member];
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            for (int k = 0, i = mesh.FirstPoint[v]; k < mesh.Cells[v]; k++, i++)
            {
                cells.Add(i, CellField.Pressure, model.Lumped.Between(shift, v, (k + 0.5) / mesh.Cells[v]) / model.Density);
                var tube = new TubeLaw<DoubleLane>(model.Case.Vessels[v].Wall.Law, walls[i, CellWall.Root], walls[i, CellWall.Beta]);
                cells.Set(i, CellField.Excess, tube.Excess(cells[i, CellField.Pressure]));
            }
        }
        plan.Terminals.ShiftPoles(model, memory.Table(junctions.Poles, member), shift);
        changed = true;
    }

    public void Dispose()
    {
        stepper.Dispose();
        memory.Dispose();
    }

    /// <summary>At a jump the face takes the narrower and the stiffer side, so that it is no more compliant than either cell.</summary>
    private static (double Root, double Beta) FaceWall(Member member, int v, int k)
    {
        Vessel vessel = member.Case.Vessels[v];
        int cells = member.Mesh.Cells[v];
        TubeLaw<DoubleLane> before = member.Tube(v, member.Mesh.FirstPoint[v] + k),
            after = before;
        if (vessel.HasTable && !member.Mesh.IsIntegrated(v))
            (before, after) = (
                vessel.TubeAt(Math.Abs(k - 1e-6) / cells, member.Density),
                vessel.TubeAt(1 - Math.Abs(cells - k - 1e-6) / cells, member.Density)
            );
        return (Math.Min(before.Root.Value, after.Root.Value), Math.Max(before.Beta.Value, after.Beta.Value));
    }

    private VolumeNetwork<DoubleLane, HostTable, RowTable<int>, TScheme> Open(int m) =>
        new(
            memory.Table(layout.Cells, m),
            memory.Table(layout.Walls, m),
            memory.Table(layout.Tubes, m),
            memory.Table(layout.Exchange, m),
            plan.Links.Table(layout.CellLinks),
            new(plan.Links.Table(layout.StationLinks), memory.Table(layout.Stations, m))
        );

    private void Load(int m)
    {
        Member member = members[m];
        double dt = member.Span / (member.Problem.Intervals * stride);
        HostTable cells = memory.Table(layout.Cells, m),
            walls = memory.Table(layout.Walls, m),
            tubes = memory.Table(layout.Tubes, m);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            Vessel vessel = member.Case.Vessels[v];
            tubes.Set(v, TubeField.Ratio, dt / member.CellLength(v));
            tubes.Set(v, TubeField.Friction, dt * member.Case.Friction(vessel));
            tubes.Set(v, TubeField.LinearFriction, dt * member.Case.Blood.LinearFriction);
            tubes.Set(v, TubeField.RestPressure, member.RestPressure(v));
            for (int k = 0, i = mesh.FirstPoint[v]; k <= mesh.Cells[v]; k++, i++)
            {
                (double root, double beta) = FaceWall(member, v, k);
                walls.Set(i, CellWall.FaceRoot, root);
                walls.Set(i, CellWall.FaceBeta, beta);
                if (k == mesh.Cells[v])
                    break;
                double at = (k + 0.5) / mesh.Cells[v];
                TubeLaw<DoubleLane> tube = member.CellTube(v, i);
                (double pressure, double flow) = member.Start(v, at, tube);
                walls.Set(i, CellWall.Root, tube.Root);
                walls.Set(i, CellWall.Beta, tube.Beta);
                cells.Set(i, CellField.Excess, tube.Excess(pressure));
                cells.Set(i, CellField.Pressure, pressure);
                cells.Set(i, CellField.Flow, flow);
                if (!mesh.IsIntegrated(v))
                    continue;
                double totalPressure = pressure + Math.Pow(flow / tube.Area(tube.Excess(pressure)).Value, 2) / 2;
                (double inverse, double inverseSquared) = member.Integrals.GuessMeans(v, i, totalPressure, totalPressure, flow);
                cells.Set(i, CellField.HarmonicArea, 1 / inverse);
                cells.Set(i, CellField.Resistance, member.CellLength(v) * member.Case.Drag(vessel, inverse, inverseSquared));
            }
            member.Integrals.CopyTo(v, memory.Table(layout.Stations, m).From(mesh.Stations.First[mesh.FirstPoint[v]]));
        }
        foreach ((int p, Probe probe) in member.Problem.Gauges.All.Index())
            memory.Table(layout.Probes, m).Set(p, 0, VolumePlan.Between(mesh, probe.Vessel, probe.At).Weight);
        var rows = new TerminalRows(memory.Table(junctions.Nodes, m), memory.Table(junctions.Poles, m), memory.Table(junctions.Signals, m));
        plan.Terminals.Load(member, rows, dt, steps, _ => 0.5);
    }
}

/// <summary>The tables that only the host uses.</summary>
internal readonly record struct JunctionLayout(int Count, TableLayout Nodes, TableLayout Poles, TableLayout Signals, TableLayout Work);
