using System.Runtime.CompilerServices;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;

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
internal abstract class LumpedNetwork<T>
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
        halfCompliance,
        volume;

    /// <summary>Each node's compliance at time 0.</summary>
    private readonly T[] capacity;
    private readonly int poleCount;

    protected LumpedNetwork(Members<T> members)
    {
        (this.members, mesh, Workspace space) = (members, members.Mesh, members.Workspace);
        T[] ByVessel() => space.Take<T>(mesh.VesselCount);
        (resistance, inertance, halfCompliance, volume) = (ByVessel(), ByVessel(), ByVessel(), ByVessel());
        (capacity, Series, Sources) = (
            space.Take<T>(mesh.Nodes.Length),
            space.Take<T>(members.Terminations.Length),
            space.Take<T>(members.Terminations.Length)
        );
        Drains = members.Problem.IsClosed ? 1 : 0;
        for (int b = 0; b < Series.Length; b++)
        {
            (Termination<T> end, T impedance) = (members.Terminations[b], Impedance(b));
            (Series[b], Sources[b]) = (Lane.Max(end.Resistance, LeastResistance * impedance), end.MeanSource(members.Span));
            poleCount += end.Poles.Length;
            if (end.Kind != NodeKind.Flow)
                Drains = T.IfLess(Series[b], 1e11 * impedance, 1, Drains);
        }
        Mean = Rest = AtRest();
    }

    /// <summary>The flag that the mean pressure is determined: blood can leave, or the volume of a closed loop is known.</summary>
    public T Drains { get; }
    public LumpedState<T> Mean { get; protected init; }

    /// <summary>The state at the start of a duration, with each outlet charged to the pressure of its vessel.</summary>
    public LumpedState<T> Rest { get; }

    /// <summary>The share of the swing that the inlets send in as a wave. The rest is the filling of the network.</summary>
    public T InletShare { get; protected init; }

    /// <summary>By boundary: the resistance in series, and the mean of the source.</summary>
    protected T[] Series { get; }
    protected T[] Sources { get; }

    /// <summary>How far the pressure in a vessel may stray from its mean, in Pa.</summary>
    public abstract T Swing(int vessel);

    /// <summary>A guess at the state in which a periodic or steady run starts.</summary>
    public abstract PeriodicStart<T> Start();

    /// <summary>Replaces the change of the slow modes over the last cycle by how far they still have to go, and returns the most of that.</summary>
    public abstract T FindRemaining(LumpedState<T> drift, LumpedState<T> scratch);

    public T MeanPressure(int vessel, double at) => Mean.At(mesh, vessel, at);

    public T MeanFlow(int vessel) => Flow(Mean, vessel);

    public T Flow(LumpedState<T> state, int vessel) =>
        (state.Nodes[mesh.NodeAt(vessel, 0)] - state.Nodes[mesh.NodeAt(vessel, 1)] + members.Density * members.Head(vessel))
        / resistance[vessel];

    public (T Resistance, T Inertance, T Compliance) Elements(int vessel) =>
        (resistance[vessel], inertance[vessel], 2 * halfCompliance[vessel]);

    /// <summary>A node's compliance at time 0, with that of its compartment.</summary>
    public T Capacity(int node) => capacity[node];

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

    /// <summary>The blood in a vessel at its mean pressure.</summary>
    protected T Volume(int vessel) => volume[vessel];

    /// <summary>That of the vessel at a boundary; where there is none, that of an aorta.</summary>
    private T Impedance(int boundary) =>
        mesh.Nodes[mesh.BoundaryNodes[boundary]].Ends is [var end, ..] ? members.Blood.Impedance(members.Tube(end)) : 1e7;

    private LumpedState<T> AtRest()
    {
        LumpedState<T> state = NewState();
        for (int j = 0; j < mesh.Nodes.Length; j++)
            state.Nodes[j] = Filling.StartingPressure(members, j);
        for (int b = 0, p = 0; b < Series.Length; b++)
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

    /// <summary>Finds each vessel's elements at the present <see cref="Mean"/>.</summary>
    protected void Linearise(bool withFlow)
    {
        Array.Clear(capacity);
        foreach ((int c, int node) in mesh.CompartmentNodes.Index())
            capacity[node] = members.Compartments[c].Compliance;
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
            (T drag, T inertia, T compliance, volume[v]) = mesh.IsIntegrated(v) ? SumCells(v, level) : SumPoints(v, level);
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

    /// <summary>A vessel's resistance, inertance, compliance and volume at a pressure, all kinematic, by the trapezoidal rule.</summary>
    private (T Drag, T Inertia, T Compliance, T Volume) SumPoints(int v, T level)
    {
        // One point stands for all of a uniform vessel.
        int cells = members.Case.Vessels[v].IsUniform ? 0 : mesh.Cells[v];
        (T inverse, T inverseSquared, T compliance, T mean) = (0, 0, 0, 0);
        for (int k = 0; k <= cells; k++)
        {
            TubeLaw<T> tube = members.Tube(v, mesh.FirstPoint[v] + k);
            T pressure = Inside(tube, level),
                softness = tube.Softness,
                area = tube.Area(tube.Excess(pressure, softness)),
                perArea = 1 / area,
                share = cells == 0 ? 1 : (k == 0 || k == cells ? 0.5 : 1) / cells;
            mean += share * area;
            inverse += share * perArea;
            inverseSquared += share * perArea * perArea;
            compliance += share * tube.Compliance(pressure, softness);
        }
        T length = members.Vessels[v].Length;
        return (length * members.Vessels[v].Drag(inverse, inverseSquared), length * inverse, length * compliance, length * mean);
    }

    private (T Drag, T Inertia, T Compliance, T Volume) SumCells(int v, T level)
    {
        (T dx, T drag, T compliance, T inertia, T blood) = (members.CellLength(v), 0, 0, 0, 0);
        for (int i = mesh.FirstPoint[v]; i < mesh.FirstPoint[v + 1] - 1; i++)
        {
            TubeLaw<T> tube = members.CellTube(v, i);
            T pressure = Inside(tube, level);
            (T inverse, T inverseSquared) = members.Integrals.GuessMeans(v, i, pressure, pressure, 0);
            inertia += dx * inverse;
            drag += dx * members.Vessels[v].Drag(inverse, inverseSquared);
            compliance += dx * tube.Compliance(pressure);
            blood += dx * tube.Area(tube.Excess(pressure));
        }
        return (drag, inertia, compliance, blood);
    }

    /// <summary>The drop over Q² that speeds the blood up along a taper, between nodes that hold a static pressure.</summary>
    private T Acceleration(int v)
    {
        T Kinetic(int side) => (0.5 - mesh.Nodes[mesh.NodeAt(v, side)].Kinetic) / LaneMath.Square(members.Tube(new(v, side)).Area(0));
        T gain = Kinetic(1) - Kinetic(0);
        return Lane.Max(T.IfLess(MeanFlow(v), 0, -gain, gain), 0);
    }

    /// <summary>The swing that the inlets, the outlets and the squeezes cause, and the part of it that the first two send in as a wave.</summary>
    protected (T Swing, T Wave) EstimateSwing()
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
        for (int b = 0; b < Series.Length; b++)
        {
            Termination<T> end = members.Terminations[b];
            if (end.Signal.IsConstant)
                continue;
            (T dt, T amplitude, T volume, T most, T least) = (Lane.Min(end.Signal.Period, members.Span) / SignalPoints, 0, 0, 0, 0);
            for (int i = 0; i < SignalPoints; i++)
            {
                T excess = end.Source((i + 0.5) * dt) - Sources[b];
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
        foreach (
            Signal<T> squeeze in members
                .Problem.Squeezed.Select(members.Squeeze)
                .Concat(members.Compartments.Select(c => c.External).Where(p => !p.IsConstant))
        )
        {
            (T start, T dt) = (squeeze.At(0), Lane.Min(squeeze.Period, members.Span) / SignalPoints);
            for (int i = 1; i <= SignalPoints; i++)
                squeezed = Lane.Max(squeezed, T.Abs(squeeze.At(i * dt) - start));
        }
        return (total + squeezed, wave);
    }
}
