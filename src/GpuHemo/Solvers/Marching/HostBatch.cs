using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Marching;

/// <summary>A batch of one, for the methods that step on the host: its terminals, its local losses and its samples.</summary>
internal abstract class HostBatch : IBatch<DoubleLane>
{
    private readonly BatchMemory memory = new(1, Precision.Double, Arrangement.MembersTogether);
    private readonly LinkTables links = new();
    private readonly TerminalTables tables;
    private readonly TerminalRows<DoubleLane> rows;
    private readonly NetworkState<DoubleLane> sampled;
    private readonly DoubleLane[] waves;
    private readonly int stride;

    /// <param name="member">The one member.</param>
    /// <param name="dt">Its time step.</param>
    /// <param name="stride">Steps between samples.</param>
    /// <param name="steps">The steps for which signals are needed.</param>
    /// <param name="weight">The place in the step where terminals act; an imposed pressure always acts at its end.</param>
    protected HostBatch(Members<DoubleLane> member, double dt, int stride, int steps, double weight)
    {
        (Member, Mesh, TimeStep, this.stride) = (member, member.Mesh, dt, stride);
        tables = new TerminalTables(member, links);
        links.Seal();
        TableLayout[] layouts =
        [
            memory.Reserve(Mesh.Nodes.Length, NodeField.Count),
            memory.Reserve(tables.PoleCount, PoleField.Count),
            memory.Reserve(steps, tables.SignalCount),
        ];
        memory.Allocate(device: null);
        rows = new(
            memory.Table<DoubleLane>(layouts[0], 0),
            memory.Table<DoubleLane>(layouts[1], 0),
            memory.Table<DoubleLane>(layouts[2], 0)
        );
        tables.Load(member, rows, dt, steps, b =>
            member.Terminations[b] is { Kind: NodeKind.Circuit, Resistance.Value: 0, Poles: [] } ? 1 : weight
        );
        Terminals = new(links.Table(tables.Links), rows.Nodes, rows.Poles, rows.Signals);
        System = new ChainSystem<double>(Mesh);
        Losses = member.LossesByCell();
        sampled = new NetworkState<DoubleLane>(member);
        waves = member.Workspace.Take<DoubleLane>(Wave.Length(member.Problem));
    }

    public string? Trouble { get; protected set; }

    protected Members<DoubleLane> Member { get; }
    protected Mesh Mesh { get; }
    protected double TimeStep { get; set; }
    protected Terminals<DoubleLane, HostTable<DoubleLane>, RowTable<int>> Terminals { get; }
    protected ChainSystem<double> System { get; }
    protected LocalLoss<DoubleLane>[] Losses { get; }

    /// <summary>Set by a step that cannot be completed; the state then reads as broken.</summary>
    protected bool Stopped { get; set; }

    public void Advance(int fromStep, int toStep)
    {
        for (int step = fromStep; step < toStep && !Stopped; step++)
        {
            if (step % stride == 0)
            {
                ReadPoints(sampled);
                sampled.Record(step / stride, waves);
            }
            Step(step);
        }
    }

    public void Read(int group, NetworkState<DoubleLane> state)
    {
        ReadPoints(state);
        if (Stopped)
            Array.Fill(state.Area, double.NaN);
        tables.ReadPoles(Member, rows.Poles, state);
    }

    public void ReadWaves(int group, DoubleLane[] into) => waves.CopyTo(into, 0);

    public void Shift(int group, LumpedState<DoubleLane> shift)
    {
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            for (int k = 0; k <= Mesh.Cells[v]; k++)
                Raise(v, Mesh.FirstPoint[v] + k, shift.At(Mesh, v, (double)k / Mesh.Cells[v]) / Member.Density);
        }
        tables.ShiftPoles(Member, rows.Poles, shift);
    }

    public void Dispose() => memory.Dispose();

    protected abstract void Step(int step);

    protected abstract void ReadPoints(NetworkState<DoubleLane> state);

    /// <summary>Raises a point's pressure, divided by the density, at constant flow.</summary>
    protected abstract void Raise(int vessel, int point, double rise);

    /// <summary>
    /// A terminal as outflow = Flow + Conductance·δp, about the pressure that it feels. An imposed pressure is a huge conductance.
    /// </summary>
    protected (double Flow, double Conductance) Outflow(int boundary, int step, double pressure)
    {
        if (Mesh.Nodes[Mesh.BoundaryNodes[boundary]].IsInCircuit)
        {
            EndRelation<DoubleLane> lumped = Terminals.RelateLumped(Mesh.BoundaryNodes[boundary], step, pressure, pressure);
            return (lumped.Offset / Math.Max(lumped.Flow, 1e-8), lumped.Pressure / Math.Max(lumped.Flow, 1e-8));
        }
        VesselEnd end = Mesh.BoundaryEnd(boundary);
        TubeLaw<DoubleLane> tube = Member.Tube(end);
        EndRelation<DoubleLane> relation = Terminals.Relate(
            Mesh.BoundaryNodes[boundary],
            step,
            pressure,
            pressure,
            tube,
            Member.RestPressure(end.Vessel)
        );
        double scale = 1 / Math.Max(relation.Flow.Value, 1e-12 / tube.Area(0).Value);
        return (relation.Offset.Value * scale, relation.Pressure.Value * scale);
    }
}
