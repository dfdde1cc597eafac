using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.Stages;

/// <summary>
/// The state at time 0 of a cycle, from the lumped mean and the first harmonics, with each vessel a uniform linear line.
/// It holds most of the waves that still ring at that time, which the first cycles would otherwise have to build up.
/// </summary>
internal sealed class HarmonicStart<T>
    where T : unmanaged, IHostLane<T>
{
    private const int Harmonics = 6,
        SignalPoints = 128;

    /// <summary>exp(−2πik/SignalPoints).</summary>
    private static readonly ComplexLane<T>[] Twiddles =
    [
        .. Enumerable.Range(0, SignalPoints).Select(k => LaneMath.Turn<T>(-(double)k / SignalPoints)),
    ];

    private readonly Members<T> members;
    private readonly Mesh mesh;
    private readonly PeriodicStart<T> state;
    private readonly GraphMatrix<ComplexLane<T>> matrix;
    private readonly Line[] lines;

    /// <summary>The pressure at each node in the present harmonic, and the sources' amplitudes as [boundary, harmonic].</summary>
    private readonly ComplexLane<T>[] nodes,
        sources;

    private HarmonicStart(Members<T> members)
    {
        (this.members, mesh, state, Workspace space) = (members, members.Mesh, Mean(members), members.Workspace);
        matrix = new(mesh.Elimination, ComplexLane<T>.One, space.Take<ComplexLane<T>>(mesh.Elimination.EntryCount));
        (lines, nodes) = (space.Take<Line>(mesh.VesselCount), space.Take<ComplexLane<T>>(mesh.Nodes.Length));
        sources = space.Take<ComplexLane<T>>(members.Terminations.Length * Harmonics);
    }

    /// <summary>A network from which no blood drains starts from rest instead, because it keeps the volume that it starts with.</summary>
    public static PeriodicStart<T> Of(Members<T> members)
    {
        var sum = new HarmonicStart<T>(members);
        for (int b = 0; b < members.Terminations.Length; b++)
            sum.Transform(b);
        for (int n = 1; n <= Harmonics; n++)
            sum.Add(n);
        if (HostLane.Any(1 - members.Lumped.Drains))
            sum.state.Replace(1 - members.Lumped.Drains, Spread(members, members.Lumped.Rest));
        return sum.state;
    }

    public static PeriodicStart<T> Mean(Members<T> members) => Spread(members, members.Lumped.Mean);

    private static PeriodicStart<T> Spread(Members<T> members, LumpedState<T> lumped) =>
        PeriodicStart<T>.Spread(members, lumped, v => members.Lumped.Flow(lumped, v));

    private void Transform(int boundary)
    {
        Termination<T> end = members.Terminations[boundary];
        for (int i = 0; i < SignalPoints && !end.Signal.IsConstant; i++)
        {
            T value = 2.0 / SignalPoints * end.Source((double)i / SignalPoints * members.Span);
            for (int n = 1; n <= Harmonics; n++)
                sources[boundary * Harmonics + n - 1] += value * Twiddles[i * n % SignalPoints];
        }
    }

    private void Add(int harmonic)
    {
        T omega = Math.Tau * harmonic / members.Span;
        Solve(omega, harmonic);
        // At a sharp resonance this model is no guide to the amplitude, and the harmonic is left out.
        T usable = 1;
        foreach (ComplexLane<T> node in nodes)
            usable = T.IfLess(node.Magnitude, members.Lumped.Swing(0), usable, 0);
        for (int v = 0; v < mesh.VesselCount; v++)
            AddWaves(v, usable);
        for (int b = 0, p = 0; b < members.Terminations.Length; b++)
        {
            Termination<T> end = members.Terminations[b];
            if (end.Poles.Length == 0)
                continue;
            ComplexLane<T> outflow = (nodes[mesh.BoundaryNodes[b]] - sources[b * Harmonics + harmonic - 1]) / end.Impedance(omega);
            foreach (Pole<T> pole in end.Poles)
                state.Poles[p++] += HostLane.Select(usable, (outflow * pole.Impedance(omega)).Real, 0);
        }
    }

    /// <summary>Finds each vessel's line and each node's pressure at one frequency.</summary>
    private void Solve(T omega, int harmonic)
    {
        matrix.Clear();
        Array.Clear(nodes);
        for (int v = 0; v < mesh.VesselCount; v++)
            AddLine(v, omega);
        for (int b = 0; b < members.Terminations.Length; b++)
        {
            (Termination<T> end, int node, ComplexLane<T> source) = (
                members.Terminations[b],
                mesh.BoundaryNodes[b],
                sources[b * Harmonics + harmonic - 1]
            );
            if (end.Kind == NodeKind.Flow)
            {
                nodes[node] += source;
                continue;
            }
            T least = LumpedNetwork<T>.LeastResistance / lines[mesh.BoundaryEnd(b).Vessel].Admittance.Magnitude;
            ComplexLane<T> load = ComplexLane<T>.One / (end.Impedance(omega) + new ComplexLane<T>(least, 0));
            matrix.AddDiagonal(node, load);
            nodes[node] += load * source;
        }
        matrix.Factor();
        matrix.Solve(nodes);
    }

    /// <summary>A line of series impedance Z and shunt admittance Y has the propagation constant γ = √(ZY) and the admittance γ/Z.</summary>
    private void AddLine(int v, T omega)
    {
        (T resistance, T inertance, T compliance) = members.Lumped.Elements(v);
        ComplexLane<T> one = ComplexLane<T>.One,
            series = new(resistance, omega * inertance),
            gamma = (series * new ComplexLane<T>(0, omega * compliance)).Sqrt(),
            perCell = (T.Of(-1.0 / mesh.Cells[v]) * gamma).Exp(),
            whole = perCell;
        for (int k = 1; k < mesh.Cells[v]; k++)
            whole *= perCell;
        Line line = lines[v] = new(gamma / series, perCell, whole, one / (one - whole * whole));
        ComplexLane<T> scale = line.Admittance * line.Echo,
            mutual = T.Of(-2) * (scale * whole);
        matrix.AddEdge(v, mutual, mutual);
        for (int side = 0; side < 2; side++)
            matrix.AddDiagonal(mesh.NodeAt(v, side), scale * (one + whole * whole));
    }

    /// <summary>Adds the two waves that give a vessel the pressures at its nodes, each from the end where it starts.</summary>
    private void AddWaves(int v, T usable)
    {
        ref Line line = ref lines[v];
        ComplexLane<T> near = nodes[mesh.NodeAt(v, 0)],
            far = nodes[mesh.NodeAt(v, 1)],
            forward = (near - line.Whole * far) * line.Echo,
            backward = (far - line.Whole * near) * line.Echo;
        (T[] pressure, T[] flow) = (state.Pressure, state.Flow);
        for (int i = mesh.FirstPoint[v], j = mesh.FirstPoint[v + 1] - 1; i < mesh.FirstPoint[v + 1]; i++, j--)
        {
            pressure[i] += HostLane.Select(usable, forward.Real, 0);
            flow[i] += HostLane.Select(usable, (line.Admittance * forward).Real, 0);
            pressure[j] += HostLane.Select(usable, backward.Real, 0);
            flow[j] -= HostLane.Select(usable, (line.Admittance * backward).Real, 0);
            (forward, backward) = (forward * line.PerCell, backward * line.PerCell);
        }
    }

    /// <summary>A wave changes by the factor PerCell across a cell and Whole along the vessel. Echo is 1/(1 − Whole²).</summary>
    private readonly record struct Line(ComplexLane<T> Admittance, ComplexLane<T> PerCell, ComplexLane<T> Whole, ComplexLane<T> Echo);
}
