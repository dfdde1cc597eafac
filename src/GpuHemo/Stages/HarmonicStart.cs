using System.Numerics;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.Stages;

/// <summary>
/// The state at time 0 of a cycle, from the lumped mean and the first harmonics, with each vessel a uniform linear line.
/// It holds most of the waves that still ring at that time, which the first cycles would otherwise have to build up.
/// </summary>
internal sealed class HarmonicStart
{
    private const int Harmonics = 6,
        SignalPoints = 128;

    private readonly Member member;
    private readonly Mesh mesh;
    private readonly double[] pressure,
        flow,
        poles;

    private HarmonicStart(Member member)
    {
        (this.member, mesh, LumpedNetwork lumped) = (member, member.Mesh, member.Lumped);
        (pressure, flow, poles) = (new double[mesh.PointCount], new double[mesh.PointCount], [.. lumped.Mean.Poles]);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            double first = lumped.MeanPressure(v, 0),
                slope = (lumped.MeanPressure(v, 1) - first) / mesh.Cells[v],
                mean = lumped.MeanFlow(v);
            for (int k = 0; k <= mesh.Cells[v]; k++)
                (pressure[mesh.FirstPoint[v] + k], flow[mesh.FirstPoint[v] + k]) = (first + k * slope, mean);
        }
    }

    private PeriodicStart State => new(mesh, pressure, flow, poles);

    public static PeriodicStart Of(Member member)
    {
        var sum = new HarmonicStart(member);
        sum.AddHarmonics();
        return sum.State;
    }

    public static PeriodicStart Mean(Member member) => new HarmonicStart(member).State;

    private void AddHarmonics()
    {
        Complex[]?[] sources = [.. member.Terminations.Select(end => end.Signal is Constant ? null : Modes(end))];
        var matrix = new GraphMatrix<Complex>(mesh.Elimination);
        var lines = new Line[mesh.VesselCount];
        var nodes = new Complex[mesh.Nodes.Length];
        for (int n = 1; n <= Harmonics; n++)
        {
            double omega = 2 * Math.PI * n / member.Span;
            Solve(omega, b => sources[b]?[n - 1] ?? 0, matrix, lines, nodes);
            // At a sharp resonance this model is no guide to the amplitude.
            if (!Array.TrueForAll(nodes, node => node.Magnitude <= member.Lumped.Swing))
                continue;
            for (int v = 0; v < mesh.VesselCount; v++)
                AddWaves(v, lines[v], nodes[mesh.NodeAt(v, 0)], nodes[mesh.NodeAt(v, 1)]);
            for (int b = 0, p = 0; b < sources.Length; b++)
            {
                Termination end = member.Terminations[b];
                Complex outflow =
                    end.Poles.Length == 0 ? 0 : (nodes[mesh.BoundaryNodes[b]] - (sources[b]?[n - 1] ?? 0)) / end.Impedance(omega);
                foreach (Pole pole in end.Poles)
                    poles[p++] += (outflow * pole.Resistance / new Complex(1, omega * pole.Time)).Real;
            }
        }
    }

    private Complex[] Modes(Termination end)
    {
        var modes = new Complex[Harmonics];
        for (int i = 0; i < SignalPoints; i++)
        {
            Complex turn = Complex.FromPolarCoordinates(1, -2 * Math.PI * i / SignalPoints),
                term = 2 * end.Source(i * member.Span / SignalPoints) / SignalPoints;
            for (int n = 0; n < Harmonics; n++)
                modes[n] += term *= turn;
        }
        return modes;
    }

    /// <summary>Finds each vessel's line and each node's pressure at one frequency.</summary>
    private void Solve(double omega, Func<int, Complex> source, GraphMatrix<Complex> matrix, Line[] lines, Complex[] nodes)
    {
        matrix.Clear();
        Array.Clear(nodes);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            (double resistance, double inertance, double compliance) = member.Lumped.Elements(v);
            Complex series = new(resistance, omega * inertance),
                gamma = Complex.Sqrt(series * new Complex(0, omega * compliance)),
                perCell = Complex.Exp(-gamma / mesh.Cells[v]),
                whole = Complex.Exp(-gamma);
            Line line = lines[v] = new(gamma / series, perCell, whole, 1 / (1 - whole * whole));
            Complex scale = line.Admittance * line.Echo,
                mutual = -2 * scale * whole;
            matrix.AddEdge(v, mutual, mutual);
            for (int side = 0; side < 2; side++)
                matrix.AddDiagonal(mesh.NodeAt(v, side), scale * (1 + whole * whole));
        }
        for (int b = 0; b < member.Terminations.Length; b++)
        {
            Termination end = member.Terminations[b];
            int node = mesh.BoundaryNodes[b];
            if (end.Kind == NodeKind.Flow)
            {
                nodes[node] += source(b);
                continue;
            }
            // An imposed pressure is a source behind a resistance too small to matter.
            Complex load = 1 / (end.Impedance(omega) + 1e-9 / lines[mesh.BoundaryEnd(b).Vessel].Admittance.Magnitude);
            matrix.AddDiagonal(node, load);
            nodes[node] += load * source(b);
        }
        matrix.Factor();
        matrix.Solve(nodes);
    }

    /// <summary>Adds the two waves that give a vessel these pressures at its ends, each from the end where it starts.</summary>
    private void AddWaves(int v, Line line, Complex near, Complex far)
    {
        Complex forward = (near - line.Whole * far) * line.Echo,
            backward = (far - line.Whole * near) * line.Echo;
        for (int i = mesh.FirstPoint[v], j = mesh.FirstPoint[v + 1] - 1; i < mesh.FirstPoint[v + 1]; i++, j--)
        {
            pressure[i] += forward.Real;
            flow[i] += (line.Admittance * forward).Real;
            pressure[j] += backward.Real;
            flow[j] -= (line.Admittance * backward).Real;
            (forward, backward) = (forward * line.PerCell, backward * line.PerCell);
        }
    }

    /// <summary>A wave changes by the factor PerCell across a cell and Whole along the vessel. Echo is 1/(1 − Whole²).</summary>
    private readonly record struct Line(Complex Admittance, Complex PerCell, Complex Whole, Complex Echo);
}
