using System.Runtime.CompilerServices;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.Stages;

/// <summary>Pressures at the nodes and across the outlets' poles (in the order of the boundaries), in Pa.</summary>
internal sealed record LumpedState<T>(T[] Nodes, T[] Poles)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>The pressure at a fraction of a vessel's length.</summary>
    public T At(Mesh mesh, int vessel, double at) => Lane.Lerp<T>(Nodes[mesh.NodeAt(vessel, 0)], Nodes[mesh.NodeAt(vessel, 1)], at);
}

/// <summary>
/// The network as resistors and capacitors. It gives the mean pressure, the range of pressure that the time step must allow for,
/// and the slow part of the way still to go after a cycle.
/// </summary>
internal sealed class LumpedNetwork<T>
    where T : unmanaged, IHostLane<T>
{
    /// <summary>An imposed pressure counts as a source behind this share of the vessel's impedance, which is too small to matter.</summary>
    public const double LeastResistance = 1e-9;

    private const int SignalPoints = 128;
    private readonly Members<T> members;
    private readonly Mesh mesh;

    /// <summary>By vessel, in SI.</summary>
    private readonly T[] resistance,
        inertance,
        halfCompliance;

    /// <summary>Each node's compliance, and the resistance in series at each boundary.</summary>
    private readonly T[] capacity,
        series;
    private readonly int poleCount;
    private readonly GraphMatrix<T> matrix;

    public LumpedNetwork(Members<T> members)
    {
        (this.members, mesh, Workspace space) = (members, members.Mesh, members.Workspace);
        (resistance, inertance, halfCompliance) = (
            space.Take<T>(mesh.VesselCount),
            space.Take<T>(mesh.VesselCount),
            space.Take<T>(mesh.VesselCount)
        );
        (capacity, series) = (space.Take<T>(mesh.Nodes.Length), space.Take<T>(members.Terminations.Length));
        matrix = new GraphMatrix<T>(mesh.Elimination, 1, space.Take<T>(mesh.Elimination.EntryCount));
        T[] sources = space.Take<T>(series.Length);
        for (int b = 0; b < series.Length; b++)
        {
            (Termination<T> end, T impedance) = (members.Terminations[b], Impedance(b));
            (series[b], sources[b]) = (Lane.Max(end.Resistance, LeastResistance * impedance), end.MeanSource(members.Span));
            poleCount += end.Poles.Length;
            if (end.Kind != NodeKind.Flow)
                Drains = T.IfLess(series[b], 1e11 * impedance, 1, Drains);
        }
        Mean = Rest = AtRest();
        // Two passes let areas and losses follow the pressure. One implicit step stands for a run with a duration.
        T rate = members.Problem.Regime == Regime.Transient ? 1 / members.Span : 1 - Drains;
        for (int pass = 0; pass < 2; pass++)
        {
            Linearise(withFlow: pass > 0);
            Mean = Solve(rate, rate, Rest, sources, NewState());
        }
        if (members.Problem.Regime != Regime.Steady)
            (Swing, InletWave) = EstimateSwing(sources);
    }

    /// <summary>The flag that blood can leave, so that the mean pressure is determined.</summary>
    public T Drains { get; }
    public LumpedState<T> Mean { get; }

    /// <summary>The state at the start of a duration, with each outlet charged to the pressure of its vessel.</summary>
    public LumpedState<T> Rest { get; }

    /// <summary>How far the pressure may stray from its mean, in Pa.</summary>
    public T Swing { get; }

    /// <summary>The part of the swing that the inlets send in as a wave, in Pa. The rest is the filling of the network.</summary>
    public T InletWave { get; }

    public T MeanPressure(int vessel, double at) => Mean.At(mesh, vessel, at);

    public T MeanFlow(int vessel) => Flow(Mean, vessel);

    public T Flow(LumpedState<T> state, int vessel) =>
        (state.Nodes[mesh.NodeAt(vessel, 0)] - state.Nodes[mesh.NodeAt(vessel, 1)] + members.Density * members.Head(vessel))
        / resistance[vessel];

    public (T Resistance, T Inertance, T Compliance) Elements(int vessel) =>
        (resistance[vessel], inertance[vessel], 2 * halfCompliance[vessel]);

    /// <summary>The part of a node's compliance that belongs to this vessel.</summary>
    public T Share(int vessel, int side) => halfCompliance[vessel] / capacity[mesh.NodeAt(vessel, side)];

    public LumpedState<T> NewState() => new(members.Workspace.Take<T>(capacity.Length), members.Workspace.Take<T>(poleCount));

    /// <summary>Keeps an estimated pressure well inside the range in which the tube law has an area.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Inside(TubeLaw<T> tube, T pressure)
    {
        if (tube.Law == WallLaw.Collapsible)
            return pressure;
        T rest = tube.RestSpeedSquared,
            now = tube.SpeedSquared(pressure);
        return T.IfLess(now, 0.3 * rest, pressure * 0.7 * rest / (rest - now), pressure);
    }

    /// <summary>
    /// Replaces the change of the slow modes over the last cycle by how far they still have to go. A mode that decays by e^(−x) a cycle
    /// has 1/(eˣ − 1) of that change to come, and 1/(x(1 + 0.6x)) is close to this for slow modes and small for fast ones.
    /// </summary>
    public void FindRemaining(LumpedState<T> drift, LumpedState<T> scratch)
    {
        T rate = 1 / (0.6 * members.Span);
        Solve(rate, rate, Solve(0, 1 / members.Span, drift, null, scratch), null, drift);
    }

    private T Impedance(int boundary) => members.Blood.Impedance(members.Tube(mesh.BoundaryEnd(boundary)));

    private LumpedState<T> AtRest()
    {
        LumpedState<T> state = NewState();
        for (int j = 0; j < mesh.Nodes.Length; j++)
        {
            VesselEnd end = mesh.Nodes[j].Ends[0];
            state.Nodes[j] =
                (members.RestPressure(end.Vessel) + members.Initial(end.Vessel, end.Side, members.Tube(end)).Pressure) * members.Density;
        }
        for (int b = 0, p = 0; b < series.Length; b++)
        {
            Termination<T> outlet = members.Terminations[b];
            if (outlet.Poles.Length == 0)
                continue;
            T flow = (state.Nodes[mesh.BoundaryNodes[b]] - outlet.Source(0)) / (outlet.Impedance(0).Real - outlet.Resistance);
            foreach (Pole<T> pole in outlet.Poles)
                state.Poles[p++] = flow * pole.Resistance;
        }
        return state;
    }

    private void Linearise(bool withFlow)
    {
        Array.Clear(capacity);
        T density = members.Density;
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            // An inflow in the wrong unit would swell the vessel until its resistance rounded to nothing.
            // A vein hardly swells, however high its pressure.
            TubeLaw<T> tube = members.Tube(new(v, 0));
            T level = Lane.Min(
                MeanPressure(v, 0.5) / density - members.RestPressure(v),
                (tube.Law == WallLaw.Collapsible ? 1e3 : 20) * tube.RestSpeedSquared
            );
            (T drag, T inertia, T compliance) = mesh.IsIntegrated(v) ? SumCells(v, level) : SumPoints(v, level);
            T turbulence = withFlow && mesh.IsIntegrated(v) ? Acceleration(v) : 0;
            foreach (LocalLoss<T> loss in members.Vessels[v].Losses)
                (drag, turbulence) = (drag + loss.Drag, turbulence + loss.Turbulence);
            if (withFlow)
                drag += turbulence * T.Abs(MeanFlow(v));
            // Without friction a loop's flows would be undetermined.
            resistance[v] = density * Lane.Max(drag, 1e-4 * inertia);
            inertance[v] = density * inertia;
            halfCompliance[v] = 0.5 * compliance / density;
            for (int side = 0; side < 2; side++)
                capacity[mesh.NodeAt(v, side)] += halfCompliance[v];
        }
    }

    /// <summary>A vessel's resistance, inertance and compliance at a pressure, all kinematic, by the trapezoidal rule.</summary>
    private (T Drag, T Inertia, T Compliance) SumPoints(int v, T level)
    {
        // One point stands for all of a uniform vessel.
        int cells = members.Case.Vessels[v].IsUniform ? 0 : mesh.Cells[v];
        (T inverse, T inverseSquared, T compliance) = (0, 0, 0);
        for (int k = 0; k <= cells; k++)
        {
            TubeLaw<T> tube = members.Tube(v, mesh.FirstPoint[v] + k);
            T pressure = Inside(tube, level),
                softness = tube.Softness,
                perArea = 1 / tube.Area(tube.Excess(pressure, softness)),
                share = cells == 0 ? 1 : (k == 0 || k == cells ? 0.5 : 1) / cells;
            inverse += share * perArea;
            inverseSquared += share * perArea * perArea;
            compliance += share * tube.Compliance(pressure, softness);
        }
        T length = members.Vessels[v].Length;
        return (length * members.Vessels[v].Drag(inverse, inverseSquared), length * inverse, length * compliance);
    }

    private (T Drag, T Inertia, T Compliance) SumCells(int v, T level)
    {
        (T dx, T drag, T compliance, T inertia) = (members.CellLength(v), 0, 0, 0);
        for (int i = mesh.FirstPoint[v]; i < mesh.FirstPoint[v + 1] - 1; i++)
        {
            TubeLaw<T> tube = members.CellTube(v, i);
            T pressure = Inside(tube, level);
            (T inverse, T inverseSquared) = members.Integrals.GuessMeans(v, i, pressure, pressure, 0);
            inertia += dx * inverse;
            drag += dx * members.Vessels[v].Drag(inverse, inverseSquared);
            compliance += dx * tube.Compliance(pressure);
        }
        return (drag, inertia, compliance);
    }

    /// <summary>The drop over Q² that speeds the blood up along a taper, between nodes that hold a static pressure.</summary>
    private T Acceleration(int v)
    {
        T Kinetic(int side) => (0.5 - mesh.Nodes[mesh.NodeAt(v, side)].Kinetic) / LaneMath.Square(members.Tube(new(v, side)).Area(0));
        T gain = Kinetic(1) - Kinetic(0);
        return Lane.Max(T.IfLess(MeanFlow(v), 0, -gain, gain), 0);
    }

    /// <summary>Solves rate·C·y + (what flows away under y) = weight·C·from + sources, for nodes and poles together. Gravity is a source.</summary>
    private LumpedState<T> Solve(T rate, T weight, LumpedState<T> from, T[]? sources, LumpedState<T> state)
    {
        matrix.Clear();
        for (int j = 0; j < capacity.Length; j++)
        {
            matrix.AddDiagonal(j, rate * capacity[j]);
            state.Nodes[j] = weight * capacity[j] * from.Nodes[j];
        }
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            T conductance = 1 / resistance[v];
            matrix.AddEdge(v, -conductance, -conductance);
            for (int side = 0; side < 2; side++)
                matrix.AddDiagonal(mesh.NodeAt(v, side), conductance);
            for (int side = 0; side < 2 && sources is not null && members.Case.Gravity is not null; side++)
                state.Nodes[mesh.NodeAt(v, side)] += (2 * side - 1) * conductance * members.Density * members.Head(v);
        }
        for (int b = 0, p = 0; b < series.Length; p += members.Terminations[b++].Poles.Length)
        {
            (T source, T load) = Outlet(b, p);
            bool imposed = members.Terminations[b].Kind == NodeKind.Flow;
            if (!imposed)
                matrix.AddDiagonal(mesh.BoundaryNodes[b], 1 / load);
            state.Nodes[mesh.BoundaryNodes[b]] += imposed ? source : source / load;
        }
        matrix.Factor();
        matrix.Solve(state.Nodes);
        for (int b = 0, p = 0; b < series.Length; b++)
        {
            (T source, T load) = Outlet(b, p);
            T flow = (state.Nodes[mesh.BoundaryNodes[b]] - source) / load;
            foreach (Pole<T> pole in members.Terminations[b].Poles)
            {
                state.Poles[p] = (pole.Resistance * flow + weight * pole.Time * from.Poles[p]) / (1 + rate * pole.Time);
                p++;
            }
        }
        return state;

        (T Source, T Load) Outlet(int b, int p)
        {
            (T source, T load) = (sources?[b] ?? 0, series[b]);
            foreach (Pole<T> pole in members.Terminations[b].Poles)
            {
                T kept = 1 / (1 + rate * pole.Time);
                source += weight * pole.Time * from.Poles[p++] * kept;
                load += pole.Resistance * kept;
            }
            return (source, load);
        }
    }

    private (T Swing, T Wave) EstimateSwing(T[] means)
    {
        (T total, T wave, T ofVessels) = (0, 0, 0);
        foreach (T share in capacity)
            ofVessels += share;
        T compliance = ofVessels;
        foreach (Termination<T> end in members.Terminations)
        {
            foreach (Pole<T> pole in end.Poles)
                compliance += HostLane.Select(pole.Resistance, 0.5 * Lane.Min(pole.Time / pole.Resistance, ofVessels / poleCount), 0);
        }
        for (int b = 0; b < series.Length; b++)
        {
            Termination<T> end = members.Terminations[b];
            if (end.Signal.IsConstant)
                continue;
            (T dt, T amplitude, T volume, T most, T least) = (Lane.Min(end.Signal.Period, members.Span) / SignalPoints, 0, 0, 0, 0);
            for (int i = 0; i < SignalPoints; i++)
            {
                T excess = end.Source((i + 0.5) * dt) - means[b];
                amplitude = Lane.Max(amplitude, T.Abs(excess));
                volume += excess * dt;
                (most, least) = (Lane.Max(most, volume), Lane.Min(least, volume));
            }
            if (end.Kind != NodeKind.Ventricle)
                wave = end.Kind == NodeKind.Flow ? wave + Impedance(b) * amplitude : Lane.Max(wave, amplitude);
            total =
                end.Kind == NodeKind.Flow
                    ? total + Impedance(b) * amplitude + (most - least) / compliance
                    : Lane.Max(total, end.Kind == NodeKind.Ventricle ? 0.6 * T.Abs(Mean.Nodes[mesh.BoundaryNodes[b]]) : 1.5 * amplitude);
        }
        // A squeeze changes the pressure across its own wall, or else that in the blood, by as much as it departs from its start.
        T squeezed = 0;
        foreach (Signal<T> squeeze in members.Problem.Squeezed.Select(members.Squeeze))
        {
            (T start, T dt) = (squeeze.At(0), Lane.Min(squeeze.Period, members.Span) / SignalPoints);
            for (int i = 1; i <= SignalPoints; i++)
                squeezed = Lane.Max(squeezed, T.Abs(squeeze.At(i * dt) - start));
        }
        return (total + squeezed, wave);
    }
}
