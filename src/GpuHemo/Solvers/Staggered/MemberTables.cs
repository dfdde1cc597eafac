using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Staggered;

namespace GpuHemo.Solvers.Staggered;

/// <summary>The host's access to one member of a staggered batch.</summary>
internal sealed class MemberTables(StaggeredPlan plan, Member member, BatchMemory memory, StaggeredLayout layout, int index)
{
    private readonly Mesh mesh = member.Mesh;
    private readonly HostTable state = memory.Table(layout.State, index),
        walls = memory.Table(layout.Walls, index);
    private readonly HostTable vessels = memory.Table(layout.Vessels, index),
        ends = memory.Table(layout.Ends, index),
        probes = memory.Table(layout.Probes, index);
    private readonly TerminalRows rows = new(
        memory.Table(layout.Joints, index),
        memory.Table(layout.Poles, index),
        memory.Table(layout.Signals, index)
    );

    public void Load(double dt, int steps)
    {
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            LoadCoefficients(v, dt);
            LoadStart(v, dt);
        }
        for (int p = 0; p < member.Case.Probes.Count; p++)
            probes.Set(p, 0, mesh.Locate(member.Case.Probes[p]).Weight);
        plan.Terminals.Load(member, rows, dt, steps, boundary => Weight(boundary, dt));
        foreach (Joint joint in mesh.Joints)
            LoadEnds(joint);
    }

    public void Read(NetworkState into)
    {
        if (plan.Full)
            Read<FullPhysics>(into);
        else
            Read<PlainPhysics>(into);
        plan.Terminals.ReadPoles(member, rows.Poles, into);
    }

    public void Shift(LumpedState shift)
    {
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            int cells = mesh.Cells[v];
            double start = member.Lumped.Between(shift, v, 0) / member.Density,
                end = member.Lumped.Between(shift, v, 1) / member.Density;
            for (int k = 0; k <= cells; k++)
            {
                int row = plan.Row(v, k);
                var tube = member.Tube(v, mesh.FirstPoint[v] + k);
                double rise = start + (end - start) * k / cells,
                    excess = state.Get(row, PointField.Excess);
                double growth = tube.Excess(tube.Pressure(excess) + rise).Value - excess;
                state.Add(row, PointField.Excess, growth);
                state.Add(row, PointField.MidArea, growth);
                state.Add(row, PointField.Head, rise);
                if (k > 0 && k < cells)
                    continue;
                ends.Add(plan.VesselRow(v), k / cells * EndField.Count + EndField.Head, k == 0 ? start : end);
                ends.Add(plan.VesselRow(v), k / cells * EndField.Count + EndField.Elastic, rise);
            }
        }
        TerminalTables.ShiftPoles(member, rows.Poles, shift);
    }

    private void Read<TPhysics>(NetworkState into)
        where TPhysics : struct, IPhysics
    {
        double[] pressures = into.Pressure,
            flows = into.Flow,
            areas = into.Area;
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            var vessel = new VesselStep<DoubleLane, HostTable, HostTable, TPhysics>(
                state,
                walls,
                vessels,
                plan.VesselRow(v),
                (int)member.Case.Vessels[v].Wall.Law
            );
            for (int k = 0, cells = mesh.Cells[v], i = mesh.FirstPoint[v]; k <= cells; k++, i++)
            {
                int cell = Math.Min(k, cells - 1);
                vessel.Read(
                    plan.Row(v, cell),
                    plan.Row(v, cell + 1),
                    k - cell,
                    out DoubleLane pressure,
                    out DoubleLane flow,
                    out DoubleLane area
                );
                (pressures[i], flows[i], areas[i]) = (member.Density * pressure.Value, flow.Value, area.Value);
            }
        }
    }

    private void LoadEnds(Joint joint)
    {
        VesselEnd first = joint.Ends[0];
        var tube = member.Tube(first);
        (double pressure, double flow) = member.Start(first.Vessel, first.Side, tube);
        double u = flow / tube.Area(tube.Excess(pressure)).Value;
        foreach ((int v, int side) in joint.Ends)
        {
            (int row, int at) = (plan.VesselRow(v), side * EndField.Count);
            ends.Set(row, at + EndField.Head, member.RestHead(first.Vessel) + pressure + joint.Kinetic * u * u);
            TubeLaw<DoubleLane> own = member.Tube(new(v, side));
            double elastic = member.Start(v, side, own).Pressure,
                gain = plan.Full ? vessels.Get(row, VesselField.EndGain) : 0;
            ends.Set(row, at + EndField.Elastic, elastic);
            ends.Set(row, at + EndField.Capacity, member.CellLength(v) / 2 * own.Compliance(elastic) / (1 + gain));
            ends.Set(row, at + EndField.Kinetic, joint.Kinetic);
            ends.Set(row, at + EndField.Damping, joint.Boundary < 0 ? vessels.Get(row, VesselField.Damping) : 0);
        }
    }

    /// <summary>The trapezoidal rule, moved towards the end of the step where the half cell would drain within it and ring.</summary>
    private double Weight(int boundary, double dt)
    {
        if (member.Terminations[boundary].Kind == JointKind.Flow)
            return 0.5;
        VesselEnd end = mesh.BoundaryEnd(boundary);
        var tube = member.Tube(end);
        double capacity = member.CellLength(end.Vessel) / 2 * (tube.Area(0) / tube.SpeedSquared(0)).Value / member.Density;
        Termination terminal = member.Terminations[boundary];
        double resistance = member.Case.Boundaries[boundary] is Ventricle heart
            ? heart.ValveResistance
            : terminal.Impedance(2 / dt).Magnitude;
        return Math.Clamp(1 - resistance * capacity / dt, 0.5, 1);
    }

    /// <summary>
    /// Extrapolation in time needs a retardation of |u|Δt/Δx steps. Static junctions and α above 1 feed energy into waves
    /// two cells long at any step, and need one of about |u|Δx/c².
    /// </summary>
    private double Damping(int v, double ratio)
    {
        double alpha = member.Case.MomentumFlux(member.Case.Vessels[v]);
        bool IsStatic(int side) => mesh.Joints[mesh.JointAt(v, side)] is { Boundary: < 0, SharesTotalPressure: false };
        if (alpha == 1 && !IsStatic(0) && !IsStatic(1))
            return ratio;
        return (2 * alpha - 1) * Math.Max(ratio, 0.5 / (ratio * member.Tube(new(v, 0)).SpeedSquared(0).Value));
    }

    private void LoadCoefficients(int v, double dt)
    {
        Vessel vessel = member.Case.Vessels[v];
        int row = plan.VesselRow(v);
        double dx = member.CellLength(v),
            tau = vessel.Wall.Retardation;
        vessels.Set(row, VesselField.Ratio, dt / dx);
        vessels.Set(row, VesselField.Friction, dt * member.Case.Friction(vessel));
        vessels.Set(row, VesselField.RestPressure, member.RestHead(v));
        vessels.Set(row, VesselField.HalfCell, dx / 2);
        vessels.Set(row, VesselField.TimeStep, dt);
        vessels.Set(row, VesselField.Damping, Damping(v, dt / dx));
        if (!plan.Full)
            return;
        vessels.Set(row, VesselField.LinearFriction, dt * member.Case.Blood.LinearFriction / 2);
        vessels.Set(row, VesselField.ExtraMomentum, member.Case.MomentumFlux(vessel) - 1);
        vessels.Set(row, VesselField.Retardation, tau / dt);
        vessels.Set(row, VesselField.EndDecay, Math.Exp(-dt / tau));
        vessels.Set(row, VesselField.EndGain, -tau / dt * double.ExpM1(-dt / tau));
        foreach (LocalLoss loss in LocalLoss.Of(member.Case, vessel))
        {
            int cell = loss.Cell(mesh.Cells[v]),
                face = plan.Row(v, cell);
            walls.Add(face, WallField.Drag, dt / dx * loss.Drag);
            walls.Add(face, WallField.Turbulence, dt / dx * loss.Turbulence);
            walls.Add(face, WallField.Inertia, loss.Inertia * member.Tube(v, mesh.FirstPoint[v] + cell).Area(0).Value / dx);
        }
    }

    private void LoadStart(int v, double dt)
    {
        int cells = mesh.Cells[v];
        bool given = member.Case.Vessels[v].Initial is not null;
        (double Area, double Flow, double Head) before = default;
        for (int k = 0; k <= cells; k++)
        {
            int row = plan.Row(v, k);
            var tube = member.Tube(v, mesh.FirstPoint[v] + k);
            (double pressure, double flow) = member.Start(v, (double)k / cells, tube);
            double excess = tube.Excess(pressure).Value,
                area = tube.Area(excess).Value,
                u = flow / area;
            double head = member.RestHead(v) + pressure + u * u / 2;
            walls.Set(row, WallField.Root, tube.Root);
            walls.Set(row, WallField.Beta, tube.Beta);
            state.Set(row, PointField.Excess, excess);
            state.Set(row, PointField.MidArea, area);
            state.Set(row, PointField.Head, head);
            if (plan.Full)
                state.Set(row, PointField.Momentum, flow * u);
            if (k > 0)
            {
                // Velocities lag the nodes by half a step, so a given state is first taken back that far.
                double faceArea = (area + before.Area) / 2,
                    velocity = (flow + before.Flow) / 2 / faceArea;
                double acceleration = !given
                    ? 0
                    : (before.Head - head) / member.CellLength(v)
                        - velocity * (member.Case.Friction(member.Case.Vessels[v]) / faceArea + member.Case.Blood.LinearFriction);
                state.Set(plan.Row(v, k - 1), PointField.Ahead, velocity);
                state.Set(plan.Row(v, k - 1), PointField.Velocity, velocity - dt / 2 * acceleration);
                state.Set(plan.Row(v, k - 1), PointField.Flow, faceArea * velocity);
            }
            before = (area, flow, head);
        }
    }
}
