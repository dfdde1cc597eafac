using System.Runtime.CompilerServices;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.Stages;

/// <summary>Pressures at the nodes and across the outlets' poles (in the order of the boundaries), in Pa.</summary>
internal sealed record LumpedState(double[] Nodes, double[] Poles);

/// <summary>
/// The network as resistors and capacitors. It gives the mean pressure, the range of pressure that the time step must allow for,
/// and the slow part of the way still to go after a cycle.
/// </summary>
internal sealed class LumpedNetwork
{
    private const int SignalPoints = 128;
    private readonly Member member;
    private readonly Mesh mesh;
    private readonly double[] resistance,
        inertance,
        halfCompliance,
        capacity,
        series;
    private readonly int poleCount;
    private readonly LumpedState start;
    private readonly GraphMatrix<double> matrix;

    public LumpedNetwork(Member member)
    {
        this.member = member;
        mesh = member.Mesh;
        resistance = new double[mesh.VesselCount];
        inertance = new double[mesh.VesselCount];
        halfCompliance = new double[mesh.VesselCount];
        capacity = new double[mesh.Nodes.Length];
        series = new double[member.Terminations.Length];
        matrix = new GraphMatrix<double>(mesh.Elimination);
        poleCount = member.Terminations.Sum(t => t.Poles.Length);
        // An imposed pressure is a source behind a resistance too small to matter.
        for (int b = 0; b < series.Length; b++)
            series[b] = Math.Max(member.Terminations[b].Resistance, 1e-9 * Impedance(b));
        Drains = Enumerable
            .Range(0, series.Length)
            .Any(b => member.Terminations[b].Kind != NodeKind.Flow && series[b] < 1e11 * Impedance(b));

        bool transient = member.Problem.Regime == Regime.Transient;
        double[] sources = [.. member.Terminations.Select(t => t.MeanSource(member.Span))];
        Mean = start = Rest();
        // Two passes let areas and losses follow the pressure. One implicit step stands for a run with a duration.
        double rate =
            transient ? 1 / member.Span
            : Drains ? 0
            : 1;
        for (int pass = 0; pass < 2; pass++)
        {
            Linearise(withFlow: pass > 0);
            Mean = Solve(rate, rate, start, sources);
        }
        if (member.Problem.Regime == Regime.Steady)
            start = Mean;
        else
            Swing = EstimateSwing(sources);
    }

    /// <summary>Whether blood can leave, so that the mean pressure is determined.</summary>
    public bool Drains { get; }
    public LumpedState Mean { get; }

    /// <summary>How far the pressure may stray from its mean, in Pa.</summary>
    public double Swing { get; }

    /// <summary>This start is the steady state if there is one, and else rest.</summary>
    public ReadOnlySpan<double> StartPoles => start.Poles;

    public double StartPressure(int vessel, double at) => Between(start, vessel, at);

    public double StartFlow(int vessel) => Flow(start, vessel);

    public double MeanPressure(int vessel, double at) => Between(Mean, vessel, at);

    public double MeanFlow(int vessel) => Flow(Mean, vessel);

    public (double Resistance, double Inertance, double Compliance) Elements(int vessel) =>
        (resistance[vessel], inertance[vessel], 2 * halfCompliance[vessel]);

    /// <summary>The part of a node's compliance that belongs to this vessel.</summary>
    public double Share(int vessel, int side) => halfCompliance[vessel] / capacity[mesh.NodeAt(vessel, side)];

    /// <summary>Keeps an estimated pressure well inside the range in which the tube law has an area.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Inside(TubeLaw<DoubleLane> tube, double pressure)
    {
        double rest = tube.SpeedSquared(0).Value,
            now = tube.SpeedSquared(pressure).Value;
        return now >= 0.3 * rest ? pressure : pressure * 0.7 * rest / (rest - now);
    }

    public double Between(LumpedState state, int vessel, double at) =>
        double.Lerp(state.Nodes[mesh.NodeAt(vessel, 0)], state.Nodes[mesh.NodeAt(vessel, 1)], at);

    /// <summary>
    /// How far the slow modes still have to go, given their change over the last cycle. A mode that decays by e^(−x) a cycle
    /// has 1/(eˣ − 1) of that change to come, and 1/(x(1 + 0.6x)) is close to this for slow modes and small for fast ones.
    /// </summary>
    public LumpedState Remaining(LumpedState drift)
    {
        double rate = 1 / (0.6 * member.Span);
        return Solve(rate, rate, Solve(0, 1 / member.Span, drift, null), null);
    }

    private double Flow(LumpedState state, int vessel) => (Between(state, vessel, 0) - Between(state, vessel, 1)) / resistance[vessel];

    private double Impedance(int boundary) => Termination.CharacteristicImpedance(member.Tube(mesh.BoundaryEnd(boundary)), member.Density);

    /// <summary>The state at the start of a duration, with each outlet charged to the pressure of its vessel.</summary>
    private LumpedState Rest()
    {
        var state = new LumpedState(new double[mesh.Nodes.Length], new double[poleCount]);
        for (int j = 0; j < mesh.Nodes.Length; j++)
        {
            VesselEnd end = mesh.Nodes[j].Ends[0];
            double above = member.Problem.Regime == Regime.Transient ? member.Start(end.Vessel, end.Side, member.Tube(end)).Pressure : 0;
            state.Nodes[j] = (member.RestPressure(end.Vessel) + above) * member.Density;
        }
        for (int b = 0, p = 0; b < series.Length; b++)
        {
            Termination outlet = member.Terminations[b];
            if (outlet.Poles.Length == 0)
                continue;
            double flow = (state.Nodes[mesh.BoundaryNodes[b]] - outlet.Source(0)) / outlet.Poles.Sum(pole => pole.Resistance);
            foreach (Pole pole in outlet.Poles)
                state.Poles[p++] = flow * pole.Resistance;
        }
        return state;
    }

    private void Linearise(bool withFlow)
    {
        Array.Clear(capacity);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            Vessel vessel = member.Case.Vessels[v];
            // An inflow in the wrong unit would swell the vessel until its resistance rounded to nothing.
            double level = Math.Min(
                MeanPressure(v, 0.5) / member.Density - member.RestPressure(v),
                20 * member.Tube(new(v, 0)).SpeedSquared(0).Value
            );
            (double drag, double inertia, double compliance) = mesh.IsIntegrated(v) ? SumCells(v, level) : SumPoints(v, level);
            double turbulence = withFlow && mesh.IsIntegrated(v) ? Acceleration(v) : 0;
            foreach (LocalLoss loss in LocalLoss.Of(member.Case, vessel))
                (drag, turbulence) = (drag + loss.Drag, turbulence + loss.Turbulence);
            drag += withFlow ? turbulence * Math.Abs(MeanFlow(v)) : 0;
            // Without friction a loop's flows would be undetermined.
            resistance[v] = member.Density * Math.Max(drag, 1e-4 * inertia);
            inertance[v] = member.Density * inertia;
            halfCompliance[v] = compliance / member.Density / 2;
            for (int side = 0; side < 2; side++)
                capacity[mesh.NodeAt(v, side)] += halfCompliance[v];
        }
    }

    /// <summary>A vessel's resistance, inertance and compliance at a pressure, with pressures divided by the density.</summary>
    private (double Drag, double Inertia, double Compliance) SumPoints(int v, double level)
    {
        double dx = member.CellLength(v),
            friction = member.Case.Friction(member.Case.Vessels[v]),
            drag = 0,
            compliance = 0,
            inertia = 0;
        for (int first = mesh.FirstPoint[v], last = first + mesh.Cells[v], i = first; i <= last; i++)
        {
            TubeLaw<DoubleLane> tube = member.Tube(v, i);
            double pressure = Inside(tube, level),
                area = tube.Area(tube.Excess(pressure)).Value,
                length = i == first || i == last ? dx / 2 : dx;
            double perArea = length / area;
            inertia += perArea;
            drag += perArea * (friction / area + member.Case.Blood.LinearFriction);
            compliance += length * area / tube.SpeedSquared(pressure).Value;
        }
        return (drag, inertia, compliance);
    }

    private (double Drag, double Inertia, double Compliance) SumCells(int v, double level)
    {
        double dx = member.CellLength(v),
            drag = 0,
            compliance = 0,
            inertia = 0;
        for (int i = mesh.FirstPoint[v]; i < mesh.FirstPoint[v + 1] - 1; i++)
        {
            TubeLaw<DoubleLane> tube = member.CellTube(v, i);
            double pressure = Inside(tube, level);
            (double inverse, double inverseSquared) = member.Integrals.GuessMeans(v, i, pressure, pressure, 0);
            inertia += dx * inverse;
            drag += dx * member.Case.Drag(member.Case.Vessels[v], inverse, inverseSquared);
            compliance += dx * tube.Compliance(pressure).Value;
        }
        return (drag, inertia, compliance);
    }

    /// <summary>The drop over Q² that speeds the blood up along a taper, between nodes that hold a static pressure.</summary>
    private double Acceleration(int v)
    {
        double Kinetic(int side) => (0.5 - mesh.Nodes[mesh.NodeAt(v, side)].Kinetic) / Math.Pow(member.Tube(new(v, side)).Area(0).Value, 2);
        return Math.Max(0, double.CopySign(1, MeanFlow(v)) * (Kinetic(1) - Kinetic(0)));
    }

    /// <summary>Solves rate·C·y + (what flows away under y) = weight·C·from + sources, for nodes and poles together.</summary>
    private LumpedState Solve(double rate, double weight, LumpedState from, double[]? sources)
    {
        var state = new LumpedState(new double[capacity.Length], new double[poleCount]);
        matrix.Clear();
        for (int j = 0; j < capacity.Length; j++)
        {
            matrix.AddDiagonal(j, rate * capacity[j]);
            state.Nodes[j] = weight * capacity[j] * from.Nodes[j];
        }
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            double conductance = 1 / resistance[v];
            matrix.AddEdge(v, -conductance, -conductance);
            for (int side = 0; side < 2; side++)
                matrix.AddDiagonal(mesh.NodeAt(v, side), conductance);
        }
        for (int b = 0, p = 0; b < series.Length; p += member.Terminations[b++].Poles.Length)
        {
            (double source, double load) = Outlet(b, p);
            bool imposed = member.Terminations[b].Kind == NodeKind.Flow;
            if (!imposed)
                matrix.AddDiagonal(mesh.BoundaryNodes[b], 1 / load);
            state.Nodes[mesh.BoundaryNodes[b]] += imposed ? source : source / load;
        }
        matrix.Factor();
        matrix.Solve(state.Nodes);
        for (int b = 0, p = 0; b < series.Length; b++)
        {
            (double source, double load) = Outlet(b, p);
            double flow = (state.Nodes[mesh.BoundaryNodes[b]] - source) / load;
            foreach (Pole pole in member.Terminations[b].Poles)
            {
                state.Poles[p] = (pole.Resistance * flow + weight * pole.Time * from.Poles[p]) / (1 + rate * pole.Time);
                p++;
            }
        }
        return state;

        (double Source, double Load) Outlet(int b, int p)
        {
            double source = sources?[b] ?? 0,
                load = series[b];
            foreach (Pole pole in member.Terminations[b].Poles)
            {
                source += weight * pole.Time * from.Poles[p++] / (1 + rate * pole.Time);
                load += pole.Resistance / (1 + rate * pole.Time);
            }
            return (source, load);
        }
    }

    private double EstimateSwing(double[] means)
    {
        double total = 0,
            ofVessels = capacity.Sum(),
            compliance =
                ofVessels
                + member
                    .Terminations.SelectMany(t => t.Poles)
                    .Where(p => p.Resistance > 0)
                    .Sum(p => 0.5 * Math.Min(p.Time / p.Resistance, ofVessels / poleCount));
        for (int b = 0; b < series.Length; b++)
        {
            Termination end = member.Terminations[b];
            if (end.Signal is Constant)
                continue;
            double span = Math.Min(end.Signal.Period, member.Span),
                amplitude = 0,
                volume = 0,
                most = 0,
                least = 0;
            for (int i = 0; i < SignalPoints; i++)
            {
                double excess = end.Source((i + 0.5) * span / SignalPoints) - means[b];
                amplitude = Math.Max(amplitude, Math.Abs(excess));
                volume += excess * span / SignalPoints;
                (most, least) = (Math.Max(most, volume), Math.Min(least, volume));
            }
            int node = mesh.BoundaryNodes[b];
            double swing = end.Kind switch
            {
                NodeKind.Flow => Impedance(b) * amplitude + (most - least) / compliance,
                NodeKind.Ventricle => 0.6 * Math.Abs(Mean.Nodes[node]),
                _ => 1.5 * amplitude,
            };
            total = end.Kind == NodeKind.Flow ? total + swing : Math.Max(total, swing);
        }
        return total;
    }
}
