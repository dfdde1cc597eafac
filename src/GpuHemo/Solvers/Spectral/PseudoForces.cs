using System.Numerics;
using System.Runtime.InteropServices;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Numerics;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Spectral;

/// <summary>
/// The nonlinear correction: what the linear equations leave out is evaluated in time from the last solution,
/// and put back as forces that are uniform over each element, until the solution stops changing.
/// </summary>
internal sealed class PseudoForces(SpectralNetwork network, Members<DoubleLane> member)
{
    private const double Relaxation = 0.6;
    private const int History = 30;

    private readonly double[] impedance =
    [
        .. Enumerable
            .Range(0, member.Mesh.VesselCount)
            .SelectMany(v =>
                Enumerable
                    .Range(member.Mesh.FirstPoint[v], member.Mesh.Cells[v] + 1)
                    .Select(i => member.Blood.Impedance(member.Tube(v, i)).Value)
            ),
    ];

    /// <summary>Three samples a harmonic keep products from aliasing.</summary>
    private readonly int samples = (int)BitOperations.RoundUpToPowerOf2(3 * (uint)network.Harmonics + 1);

    public (bool Settled, int Iterations) Iterate(CancellationToken cancel)
    {
        var mixing = new AndersonMixing(History, Relaxation);
        for (int iteration = 1; ; iteration++)
        {
            cancel.ThrowIfCancellationRequested();
            double[] guess = Pack();
            for (int v = 0; v < member.Mesh.VesselCount; v++)
                Update(v);
            for (int n = 0; n <= network.Harmonics; n++)
                network.Solve(n);
            double[] image = Pack(),
                moved = new double[2 * member.Mesh.PointCount];
            for (int k = 0; k < guess.Length; k += 2)
                moved[k / 2 % moved.Length] += double.Hypot(image[k] - guess[k], image[k + 1] - guess[k + 1]);
            double change = moved.Aggregate(Math.Max),
                tolerance = member.Case.Solver.Tolerance;
            if (!(change > tolerance) || iteration == member.Case.Solver.MaxCycles)
                return (change <= tolerance, iteration);
            Unpack(mixing.Next(guess, image));
        }
    }

    /// <summary>All pressures, and all flows times the local impedance, in Pa.</summary>
    private double[] Pack()
    {
        var values = new Complex[2 * impedance.Length * (network.Harmonics + 1)];
        for (int n = 0, k = 0; n <= network.Harmonics; n++)
        {
            for (int i = 0; i < impedance.Length; i++)
                (values[k++], values[k++]) = (member.Density.Value * network.Pressure[n][i], impedance[i] * network.Flow[n][i]);
        }
        return MemoryMarshal.Cast<Complex, double>(values).ToArray();
    }

    private void Unpack(ReadOnlySpan<double> packed)
    {
        ReadOnlySpan<Complex> values = MemoryMarshal.Cast<double, Complex>(packed);
        for (int n = 0, k = 0; n <= network.Harmonics; n++)
        {
            for (int i = 0; i < impedance.Length; i++)
                (network.Pressure[n][i], network.Flow[n][i]) = (values[k++] / member.Density.Value, values[k++] / impedance[i]);
        }
    }

    private void Update(int v)
    {
        VesselLanes<DoubleLane> vessel = member.Vessels[v];
        double length = member.CellLength(v).Value,
            alpha = vessel.MomentumFlux;
        int first = member.Mesh.FirstPoint[v],
            cells = member.Mesh.Cells[v];
        NodeWaves b = Node(v, first);
        for (int i = first; i < first + cells; i++)
        {
            NodeWaves a = b;
            b = Node(v, i + 1);
            (ElementCoefficients c, LocalLoss<DoubleLane> loss) = (network.Coefficients[i], network.Losses[i]);
            var middle = member.CellTube(v, i);
            double[] elastic = [.. a.Elastic.Zip(b.Elastic, (x, y) => (x + y) / 2)],
                area = [.. elastic.Select(p => middle.Area(middle.Excess(p)).Value)];
            Complex[] swelling = Spectrum.ToModes(k => area[k] - c.C1 * elastic[k], samples, network.Harmonics);
            Complex[] momentum = Spectrum.ToModes(
                k =>
                {
                    double q = (a.Flow[k] + b.Flow[k]) / 2,
                        dq = b.Flow[k] - a.Flow[k],
                        inverse = 1 / area[k],
                        inverseSquared = inverse * inverse,
                        convection = alpha * (b.Flow[k] * b.Flow[k] / b.Area[k] - a.Flow[k] * a.Flow[k] / a.Area[k]);
                    if (member.Mesh.IsIntegrated(v))
                    {
                        double before = alpha / 2 * Math.Pow(a.Flow[k] / a.Area[k], 2),
                            after = alpha / 2 * Math.Pow(b.Flow[k] / b.Area[k], 2);
                        (inverse, inverseSquared) = member.Integrals.GuessMeans(v, i, a.Elastic[k] + before, b.Elastic[k] + after, q);
                        convection = (after - before) / inverse + alpha * q / area[k] * dq;
                    }
                    double drop = loss.Drop(q) / inverse + (1 / inverse - c.C0) * (b.Pressure[k] - a.Pressure[k]);
                    return (convection + drop - 2 * c.C3 * dq) / length + vessel.Drag(inverse, inverseSquared) / inverse * q;
                },
                samples,
                network.Harmonics
            );
            for (int n = 0; n <= network.Harmonics; n++)
            {
                Complex q = (network.Flow[n][i] + network.Flow[n][i + 1]) / 2,
                    linear = n == 0 ? network.MeanLoss(i, q.Real) : c.C2 * q;
                ref PseudoForce force = ref network.Forces[n][i];
                force = force with { Mass = new Complex(0, network.Omega(n)) * swelling[n], Momentum = momentum[n] - linear };
            }
        }
    }

    /// <summary>A node's waveforms. At a junction this also updates the kinetic part of its total pressure.</summary>
    private NodeWaves Node(int v, int i)
    {
        double[] Series(Func<int, Complex> mode) => Spectrum.ToTime(mode, network.Harmonics, samples);
        var tube = member.Tube(v, i);
        double[] elastic = Series(n => network.Elastic(n, v, network.Pressure[n][i]));
        var node = new NodeWaves(
            Series(n => network.Pressure[n][i]),
            elastic,
            Series(n => network.Flow[n][i]),
            [.. elastic.Select(p => tube.Area(tube.Excess(p)).Value)]
        );
        if (member.Mesh.KineticAt(v, i) is null or 0)
            return node;
        Complex[] kinetic = Spectrum.ToModes(k => Math.Pow(node.Flow[k] / node.Area[k], 2) / 2, samples, network.Harmonics);
        for (int n = 0; n <= network.Harmonics; n++)
            network.Forces[n][i] = network.Forces[n][i] with { Kinetic = kinetic[n] };
        return node;
    }

    private sealed record NodeWaves(double[] Pressure, double[] Elastic, double[] Flow, double[] Area);
}
