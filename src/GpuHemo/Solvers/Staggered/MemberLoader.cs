using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Writes a member's coefficients and starting state into a staggered batch, over all that an earlier member has left.</summary>
internal sealed class MemberLoader(StaggeredPlan plan, Member member, BatchMemory memory, StaggeredLayout layout, int index, double dt)
{
    private readonly Mesh mesh = member.Mesh;

    public void Load(int signalSteps)
    {
        var all = VesselRows.Of(memory, layout, index);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            VesselRows rows = all.At(plan[v]);
            LoadStart(v, rows);
            LoadCoefficients(v, rows);
            LoadEnd(new(v, 0), rows);
            LoadEnd(new(v, 1), rows);
            if (plan[v].Bridge >= 0)
                LoadBridge(v);
            if (mesh.IsIntegrated(v))
                member.Integrals.CopyTo(v, memory.Table(layout.Stations, index).Element(plan[v].Element).From(plan[v].FirstStation));
        }
        HostTable probes = memory.Table(layout.Probes, index);
        foreach ((int g, Probe gauge) in member.Problem.Gauges.All.Index())
            probes.Element(plan[gauge.Vessel].Element).Set(g, 0, mesh.Locate(gauge).Weight);
        var terminals = new TerminalRows(
            memory.Table(layout.Terminals, index),
            memory.Table(layout.Poles, index),
            memory.Table(layout.Signals, index)
        );
        plan.Terminals.Load(member, terminals, dt, signalSteps, Weight);
    }

    private void LoadEnd(VesselEnd end, VesselRows rows)
    {
        (int v, int side) = end;
        Node node = mesh.Nodes[mesh.NodeAt(v, side)];
        VesselEnd first = node.Ends[0];
        TubeLaw<DoubleLane> tube = member.Tube(first),
            own = member.Tube(end);
        (double pressure, double flow) = member.Start(first.Vessel, first.Side, tube);
        double u = flow / tube.Area(tube.Excess(pressure)).Value,
            elastic = member.Start(v, side, own).Pressure,
            gain = plan.Full ? rows.Coefficients.Get(0, VesselField.EndGain) : 0;
        int at = side * plan.EndFields;
        rows.Ends.Set(0, at + EndField.TotalPressure, member.RestPressure(first.Vessel) + pressure + node.Kinetic * u * u);
        rows.Ends.Set(0, at + EndField.Elastic, elastic);
        rows.Ends.Set(0, at + EndField.Leftover, 0);
        rows.Ends.Set(0, at + EndField.Softness, own.Softness);
        rows.Ends.Set(0, at + EndField.Kinetic, node.Kinetic);
        rows.Ends.Set(0, at + EndField.Damping, node.Boundary < 0 ? rows.Coefficients.Get(0, VesselField.Damping) : 0);
        rows.Residuals.Set(side, ResidualField.Capacity, member.EndLength(end) * own.Compliance(elastic) / (1 + gain));
        if (!plan.Integrated)
            return;
        double speed = member.Start(v, side, own).Flow / own.Area(own.Excess(elastic)).Value;
        rows.Walls.Set(side * mesh.Cells[v], WallField.Extent, 2 * member.EndLength(end) / member.CellLength(v));
        rows.Ends.Set(0, at + EndField.Recovery, member.Recovery(end));
        rows.Ends.Set(0, at + EndField.Held, rows.Residuals.Get(side, ResidualField.Capacity) * member.Recovery(end) * speed * speed);
    }

    private void LoadBridge(int v)
    {
        var speeds = new SignalSpeeds(member, v);
        TubeLaw<DoubleLane> near = member.Tube(new(v, 0)),
            far = member.Tube(new(v, 1));
        double area =
            member.FaceArea(v, mesh.FirstPoint[v])
            * (speeds.WidestArea(near) + speeds.WidestArea(far))
            / (near.Area(0) + far.Area(0)).Value;
        (int row, int element) = plan.BridgeOf(v);
        memory
            .Table(layout.Bridges, index)
            .Element(element)
            .Set(row, BridgeField.Coupling, Bridges.Theta * dt * dt * area / member.CellLength(v));
    }

    /// <summary>The trapezoidal rule, moved towards the end of the step where the half cell would drain within it and ring.</summary>
    private double Weight(int boundary)
    {
        if (member.Terminations[boundary].Kind == NodeKind.Flow)
            return 0.5;
        VesselEnd end = mesh.BoundaryEnd(boundary);
        var tube = member.Tube(end);
        double capacity = member.EndLength(end) * (tube.Area(0) / tube.SpeedSquared(0)).Value / member.Density;
        Termination terminal = member.Terminations[boundary];
        double resistance = member.Case.Boundaries[boundary] is Ventricle heart
            ? heart.ValveResistance
            : terminal.Impedance(2 / dt).Magnitude;
        return Math.Clamp(1 - resistance * capacity / dt, 0.5, 1);
    }

    /// <summary>
    /// Extrapolation in time needs a retardation of |u|Δt/Δx steps, and a bridged vessel counts as a step's travel long.
    /// Static junctions, α above 1 and integrated cells feed energy into waves two cells long at any step, and need one of about |u|Δx/c².
    /// </summary>
    private double Damping(int v)
    {
        double alpha = member.Case.MomentumFlux(member.Case.Vessels[v]),
            speedSquared = member.Tube(new(v, 0)).SpeedSquared(0).Value,
            ratio = dt / member.CellLength(v);
        for (int i = mesh.FirstPoint[v]; mesh.IsIntegrated(v) && i < mesh.FirstPoint[v + 1]; i++)
            speedSquared = Math.Min(speedSquared, member.Tube(v, i).SpeedSquared(0).Value);
        if (plan[v].Bridge >= 0)
            ratio = Math.Min(ratio, 1 / Math.Sqrt(speedSquared));
        bool IsStatic(int side) => mesh.Nodes[mesh.NodeAt(v, side)] is { Boundary: < 0, SharesTotalPressure: false };
        return alpha == 1 && !mesh.IsIntegrated(v) && !IsStatic(0) && !IsStatic(1)
            ? ratio
            : (2 * alpha - 1) * Math.Max(ratio, 0.5 / (ratio * speedSquared));
    }

    private void LoadCoefficients(int v, VesselRows rows)
    {
        Vessel vessel = member.Case.Vessels[v];
        HostTable table = rows.Coefficients;
        double dx = member.CellLength(v),
            tau = vessel.Wall.Retardation;
        table.Set(0, VesselField.Ratio, dt / dx);
        table.Set(0, VesselField.Friction, dt * member.Case.Friction(vessel));
        table.Set(0, VesselField.RestPressure, member.RestPressure(v));
        table.Set(0, VesselField.HalfCell, dx / 2);
        table.Set(0, VesselField.TimeStep, dt);
        table.Set(0, VesselField.Damping, Damping(v));
        if (!plan.Full)
            return;
        table.Set(0, VesselField.LinearFriction, dt * member.Case.Blood.LinearFriction / 2);
        table.Set(0, VesselField.ExtraMomentum, member.Case.MomentumFlux(vessel) - 1);
        table.Set(0, VesselField.Retardation, tau / dt);
        table.Set(0, VesselField.EndDecay, Math.Exp(-dt / tau));
        table.Set(0, VesselField.EndGain, -tau / dt * double.ExpM1(-dt / tau));
        foreach (LocalLoss loss in LocalLoss.Of(member.Case, vessel))
        {
            int cell = loss.Cell(mesh.Cells[v]);
            rows.Walls.Add(cell, WallField.Drag, dt / dx * loss.Drag);
            rows.Walls.Add(cell, WallField.Turbulence, dt / dx * loss.Turbulence);
            rows.Walls.Add(cell, WallField.Inertia, loss.Inertia * member.FaceArea(v, mesh.FirstPoint[v] + cell) / dx);
        }
    }

    private void LoadStart(int v, VesselRows rows)
    {
        (HostTable state, HostTable walls, int cells) = (rows.State, rows.Walls, mesh.Cells[v]);
        bool given = member.Case.Vessels[v].Initial is not null;
        (double Area, double Flow, double TotalPressure) before = default;
        for (int k = 0; k <= cells; k++)
        {
            var tube = member.Tube(v, mesh.FirstPoint[v] + k);
            (double pressure, double flow) = member.Start(v, (double)k / cells, tube);
            double excess = tube.Excess(pressure).Value,
                area = tube.Area(excess).Value,
                u = flow / area;
            double totalPressure = member.RestPressure(v) + pressure + u * u / 2;
            walls.Set(k, WallField.Root, tube.Root);
            walls.Set(k, WallField.Beta, tube.Beta);
            state.Set(k, PointField.Excess, excess);
            state.Set(k, PointField.MidArea, area);
            state.Set(k, PointField.TotalPressure, totalPressure);
            if (plan.Full)
            {
                state.Set(k, PointField.Momentum, flow * u);
                state.Set(k, PointField.Viscous, 0);
                for (int loss = WallField.PlainCount; loss < WallField.FullCount; loss++)
                    walls.Set(k, loss, 0);
            }
            if (plan.Integrated)
                walls.Set(k, WallField.Extent, 1);
            if (k > 0)
            {
                double mean = (flow + before.Flow) / 2,
                    faceArea = (area + before.Area) / 2,
                    factor = 1;
                if (mesh.IsIntegrated(v))
                {
                    double rest = member.RestPressure(v);
                    var means = member.Integrals.GuessMeans(
                        v,
                        mesh.FirstPoint[v] + k - 1,
                        before.TotalPressure - rest,
                        totalPressure - rest,
                        mean
                    );
                    (faceArea, factor) = (1 / means.Inverse, means.InverseSquared / (means.Inverse * means.Inverse));
                }
                if (plan.Integrated)
                {
                    state.Set(k - 1, PointField.FaceArea, faceArea);
                    state.Set(k - 1, PointField.FrictionFactor, factor);
                }
                // Velocities lag the points by half a step, so a given state is first taken back that far.
                double velocity = mean / faceArea;
                double acceleration = !given
                    ? 0
                    : (before.TotalPressure - totalPressure) / member.CellLength(v)
                        - velocity * member.Case.BrakingRate(member.Case.Vessels[v], faceArea / factor);
                state.Set(k - 1, PointField.Velocity, velocity - dt / 2 * acceleration);
                if (plan.Full)
                    state.Set(k - 1, PointField.Ahead, velocity);
            }
            before = (area, flow, totalPressure);
        }
    }
}
