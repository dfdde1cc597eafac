using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Writes the coefficients and the starting state of a lane of members into the zeroed tables of a staggered batch.</summary>
internal sealed class MemberLoader<T>(StaggeredTables tables, Members<T> members, int lane, T dt)
    where T : unmanaged, IHostLane<T>
{
    private readonly Mesh mesh = members.Mesh;
    private readonly StaggeredPlan plan = tables.Plan;
    private readonly StaggeredLayout layout = tables.Shared;
    private readonly T[]? stiffening =
        tables.Shared.ViscousVessels > 0 ? new Stability<T>(members, tables.Plan.Bridges).Stiffening(dt) : null;

    public void Load(int signalSteps)
    {
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            var rows = new VesselRows<T>(tables, lane, v);
            LoadStart(v, rows);
            LoadCoefficients(v, rows);
            LoadEnd(new(v, 0), rows);
            LoadEnd(new(v, 1), rows);
            if (plan[v].Bridge >= 0)
                LoadBridge(v);
            if (mesh.IsIntegrated(v))
                members.Integrals.CopyTo(v, Table(layout.Stations).Element(plan[v].Element).From(plan[v].FirstStation));
        }
        foreach ((int g, Site gauge) in members.Problem.Gauges.All.Index())
            Table(layout.Probes).Element(plan[gauge.Vessel].Element).Set(g, 0, mesh.Locate(gauge).Weight);
        plan.Terminals.Load(members, new(Table(layout.Terminals), Table(layout.Poles), Table(layout.Signals)), dt, signalSteps, Weight);
        LoadSqueezes(0, signalSteps);
        if (members.Problem.HasCircuits)
            new CircuitTables<T>(tables, members, lane).Load(dt, signalSteps);
    }

    /// <summary>Fills the first rows of the signals with some steps, from a given one on.</summary>
    public void LoadSignals(T first, int steps)
    {
        plan.Terminals.LoadSignals(members, Table(layout.Signals), dt, first, steps, Weight);
        LoadSqueezes(first, steps);
    }

    private void LoadSqueezes(T first, int steps)
    {
        foreach (int v in members.Problem.Squeezed)
        {
            (Signal<T> squeeze, HostTable<T> signals, int column) = (
                members.Squeeze(v),
                Table(layout.Signals).Element(plan[v].Element),
                plan.SignalOf(v)
            );
            T start = squeeze.At(0);
            for (int step = 0; step < steps; step++)
                signals.Set(step, column, members.RestPressure(v) + (squeeze.At((first + step + 1) * dt) - start) / members.Density);
        }
    }

    private HostTable<T> Table(TableLayout table) => tables.Memory.Table<T>(table, lane);

    private void LoadEnd(VesselEnd end, in VesselRows<T> rows)
    {
        (int v, int side) = end;
        Node node = mesh.Nodes[mesh.NodeAt(v, side)];
        VesselEnd first = node.Ends[0];
        TubeLaw<T> tube = members.Tube(first),
            own = members.Tube(end);
        (T pressure, T flow) = members.Start(first.Vessel, first.Side, tube);
        (T elastic, T ownFlow) = members.Start(v, side, own);
        T u = flow / tube.Area(tube.Excess(pressure)),
            share = rows.Group.IsViscous ? rows.Coefficients[0, VesselField.EndShare] : 1;
        rows.Ends.Set(side, EndField.NodePressure, members.RestPressure(first.Vessel) + pressure + node.Kinetic * u * u);
        rows.Ends.Set(side, EndField.Elastic, elastic);
        rows.Ends.Set(side, EndField.Softness, own.Softness);
        rows.Ends.Set(side, EndField.Kinetic, node.Kinetic);
        rows.Ends.Set(side, EndField.Damping, node.IsJunction ? Damping(v) : 0);
        rows.Residuals.Set(side, ResidualField.Capacity, members.EndLength(end) * own.Compliance(elastic) * share);
        if (!rows.Group.IsIntegrated)
            return;
        T speed = ownFlow / own.Area(own.Excess(elastic));
        rows.Walls.Set(side * mesh.Cells[v], WallField.Extent, 2 * members.EndLength(end) / members.CellLength(v));
        rows.Ends.Set(side, EndField.Recovery, members.Recovery(end));
        rows.Ends.Set(side, EndField.Held, rows.Residuals[side, ResidualField.Capacity] * members.Recovery(end) * speed * speed);
    }

    private void LoadBridge(int v)
    {
        var speeds = new SignalSpeeds<T>(members, v);
        TubeLaw<T> near = members.Tube(new(v, 0)),
            far = members.Tube(new(v, 1));
        T area =
            members.FaceArea(v, mesh.FirstPoint[v]) * (speeds.WidestArea(near) + speeds.WidestArea(far)) / (near.Area(0) + far.Area(0));
        (int row, int element) = plan.BridgeOf(v);
        Table(layout.Bridges).Element(element).Set(row, BridgeField.Coupling, Bridges.Theta * dt * dt * area / members.CellLength(v));
    }

    /// <summary>The trapezoidal rule, moved towards the end of the step where the half cell would drain within it and ring.</summary>
    private T Weight(int boundary)
    {
        Termination<T> terminal = members.Terminations[boundary];
        if (terminal.Kind == NodeKind.Flow)
            return 0.5;
        T capacity = CircuitTables<T>.Capacity(members, mesh.BoundaryNodes[boundary]) / members.Density,
            resistance = terminal.Chamber?.ValveResistance ?? terminal.Impedance(2 / dt).Magnitude;
        return LaneMath.Clamp(1 - resistance * capacity / dt, 0.5, 1);
    }

    /// <summary>
    /// The retardation of the pressure, in steps for each unit of speed, that keeps the shortest waves from growing. Extrapolation in
    /// time needs |u|Δt/Δx steps, and a bridged vessel counts as a step's travel long. Static junctions, α above 1 and integrated cells
    /// feed energy into those waves at any step, and need a time of about |u|Δx/c². Junctions and integrated cells take it as it is;
    /// elsewhere the kick gives as much to waves two cells long, and next to none to long ones.
    /// </summary>
    private T Damping(int v)
    {
        T alpha = members.Vessels[v].MomentumFlux,
            speedSquared = members.Tube(new(v, 0)).RestSpeedSquared,
            ratio = dt / members.CellLength(v);
        for (int i = mesh.FirstPoint[v]; mesh.IsIntegrated(v) && i < mesh.FirstPoint[v + 1]; i++)
            speedSquared = Lane.Min(speedSquared, members.Tube(v, i).RestSpeedSquared);
        if (plan[v].Bridge >= 0)
            ratio = Lane.Min(ratio, 1 / T.Sqrt(speedSquared));
        bool IsStatic(int side) => mesh.Nodes[mesh.NodeAt(v, side)] is { IsJunction: true, SharesTotalPressure: false };
        T strong = (2 * alpha - 1) * Lane.Max(ratio, 0.5 / (ratio * speedSquared));
        return mesh.IsIntegrated(v) || IsStatic(0) || IsStatic(1) ? strong : T.IfLess(1, alpha, strong, ratio);
    }

    /// <summary>
    /// Leapfrog's waves are too slow by (1 − ν²)(kΔx)²/24, for the Courant number ν = cΔt/Δx, and κ = (1 − ν²)/12 cancels that.
    /// The vessel's middle at its mean pressure stands for all of it. The ends take no correction, and their half cells add an error of
    /// their own, so the n − 1 interior points make up for three more, as far as that is stable.
    /// </summary>
    private T Dispersion(int v)
    {
        if (!members.Problem.IsSmooth(v))
            return 0;
        TubeLaw<T> tube = members.Tube(v, mesh.FirstPoint[v] + mesh.Cells[v] / 2);
        T mean = LumpedNetwork<T>.Inside(tube, members.Lumped.MeanPressure(v, 0.5) / members.Density - members.RestPressure(v));
        double share = Math.Min(2, (mesh.Cells[v] + 2.0) / (mesh.Cells[v] - 1));
        return share * Lane.Max(1 - tube.SpeedSquared(mean) * LaneMath.Square(dt / members.CellLength(v)), 0) / 12;
    }

    private void LoadCoefficients(int v, in VesselRows<T> rows)
    {
        ref VesselLanes<T> vessel = ref members.Vessels[v];
        (HostTable<T> table, T dx) = (rows.Coefficients, members.CellLength(v));
        T push = dt / plan.Bridges.MassScale(v);
        table.Set(0, VesselField.Ratio, push / dx);
        table.Set(0, VesselField.Friction, push * vessel.Friction);
        table.Set(0, VesselField.HalfRatio, 0.5 * dt / dx);
        table.Set(0, VesselField.Braking, -2 * push * vessel.Friction);
        table.Set(0, VesselField.RestPressure, vessel.RestPressure);
        table.Set(0, VesselField.HalfCell, 0.5 * dx);
        table.Set(0, VesselField.TimeStep, dt);
        table.Set(0, VesselField.Dispersion, Dispersion(v));
        // The second difference of a wave two cells long is four times the wave. Extrapolation needs twice its retardation there.
        table.Set(
            0,
            VesselField.HalfFilter,
            mesh.IsIntegrated(v) ? 0 : Lane.Max(2 * (2 * vessel.MomentumFlux - 1) * dt / dx, Damping(v)) / 8
        );
        if (!rows.Group.IsViscous)
            return;
        T steps = vessel.Retardation / dt,
            stiffer = stiffening is null ? 2 : Lane.Min(stiffening[mesh.NodeAt(v, 0)], stiffening[mesh.NodeAt(v, 1)]),
            decay = LaneMath.ExpM1((1 - stiffer) / steps);
        table.Set(0, VesselField.Retardation, steps);
        table.Set(0, VesselField.EndDecay, 1 + decay);
        table.Set(0, VesselField.EndShare, 1 / (1 - steps * decay));
        if (!rows.Group.IsFull)
            return;
        table.Set(0, VesselField.LinearFriction, 0.5 * dt * vessel.LinearFriction);
        table.Set(0, VesselField.ExtraMomentum, vessel.MomentumFlux - 1);
        table.Set(0, VesselField.Head, members.Head(v) / mesh.Cells[v]);
        if (rows.Group.IsIntegrated)
            table.Set(0, VesselField.HalfDamping, mesh.IsIntegrated(v) ? Damping(v) / 2 : 0);
        for (int cell = 0; vessel.Losses.Length > 0 && cell < mesh.Cells[v]; cell++)
        {
            LocalLoss<T> loss = vessel.LossIn(cell, mesh.Cells[v]);
            rows.Walls.Set(cell, WallField.Drag, dt / dx * loss.Drag);
            rows.Walls.Set(cell, WallField.Turbulence, dt / dx * loss.Turbulence);
            rows.Walls.Set(cell, WallField.Inertia, loss.Inertia * members.FaceArea(v, mesh.FirstPoint[v] + cell) / dx);
        }
    }

    private void LoadStart(int v, in VesselRows<T> rows)
    {
        (HostTable<T> state, HostTable<T> walls, int cells, T rest) = (rows.State, rows.Walls, mesh.Cells[v], members.RestPressure(v));
        bool given = members.Case.Vessels[v].Initial is not null;
        (T areaBefore, T flowBefore, T totalBefore) = (0, 0, 0);
        for (int k = 0; k <= cells; k++)
        {
            TubeLaw<T> tube = members.Tube(v, mesh.FirstPoint[v] + k);
            (T pressure, T flow) = members.Start(v, (double)k / cells, tube);
            T excess = tube.Excess(pressure),
                area = tube.Area(excess),
                u = flow / area,
                total = pressure + 0.5 * u * u;
            walls.Set(k, WallField.Root, tube.Root);
            walls.Set(k, WallField.Beta, tube.Beta);
            state.Set(k, PointField.Excess, excess);
            state.Set(k, PointField.MidArea, area);
            state.Set(k, PointField.TotalPressure, rest + total);
            if (rows.Group.IsFull)
                state.Set(k, PointField.Momentum, flow * u);
            if (rows.Group.IsIntegrated)
                walls.Set(k, WallField.Extent, 1);
            if (k > 0)
            {
                (T mean, T faceArea, T factor) = (0.5 * (flow + flowBefore), 0.5 * (area + areaBefore), 1);
                if (mesh.IsIntegrated(v))
                {
                    (T inverse, T inverseSquared) = members.Integrals.GuessMeans(v, mesh.FirstPoint[v] + k - 1, totalBefore, total, mean);
                    (faceArea, factor) = (1 / inverse, inverseSquared / (inverse * inverse));
                }
                if (rows.Group.IsIntegrated)
                {
                    state.Set(k - 1, PointField.FaceArea, faceArea);
                    state.Set(k - 1, PointField.FrictionFactor, factor);
                }
                // Velocities lag the points by half a step, so a given state is first taken back that far.
                T velocity = mean / faceArea,
                    acceleration = given
                        ? (totalBefore - total + members.Head(v) / cells) / members.CellLength(v)
                            - velocity * members.Vessels[v].BrakingRate(faceArea / factor)
                        : 0;
                state.Set(k - 1, PointField.Velocity, velocity - 0.5 * dt * acceleration);
                if (rows.Group.IsViscous)
                    state.Set(k - 1, PointField.Ahead, velocity);
            }
            (areaBefore, flowBefore, totalBefore) = (area, flow, total);
        }
    }
}
