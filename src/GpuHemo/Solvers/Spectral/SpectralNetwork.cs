using System.Numerics;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Numerics;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Spectral;

/// <summary>What the linear equations leave out, at one harmonic: in an element's mass and momentum, and of a node's total pressure.</summary>
internal readonly record struct PseudoForce(Complex Mass, Complex Momentum, Complex Kinetic);

/// <summary>Assembles the elements of any network and solves it, harmonic by harmonic. Pressures are divided by the density.</summary>
internal sealed class SpectralNetwork
{
    private const int MeanIterations = 100,
        SignalSamples = 8192;

    /// <summary>The mean mode divides by c2. Only the Newton step uses this floor, in 1/s, so it does not change the answer.</summary>
    private const double LeastDrag = 1e-3;

    private readonly Members<DoubleLane> member;
    private readonly Mesh mesh;
    private readonly ChainSystem<Complex> system;
    private readonly Complex[][] sources;
    private readonly Admittance[] matrices;
    private readonly double[] meanFlow;

    public SpectralNetwork(Members<DoubleLane> member, int harmonics)
    {
        (this.member, mesh, Harmonics, Losses) = (member, member.Mesh, harmonics, member.LossesByCell());
        int points = mesh.PointCount,
            samples = Math.Max(SignalSamples, (int)BitOperations.RoundUpToPowerOf2(8 * (uint)harmonics));
        (system, matrices, meanFlow, Coefficients) = (
            new(mesh),
            new Admittance[points],
            new double[points],
            new ElementCoefficients[points]
        );
        T[][] PerHarmonic<T>() => [.. Enumerable.Range(0, harmonics + 1).Select(_ => new T[points])];
        (Pressure, Flow, Forces) = (PerHarmonic<Complex>(), PerHarmonic<Complex>(), PerHarmonic<PseudoForce>());
        sources =
        [
            .. member.Terminations.Select(end =>
                end.Signal.IsConstant
                    ? [end.Source(0).Value, .. new Complex[harmonics]]
                    : Spectrum.ToModes(k => end.Source(k * member.Span / samples), samples, harmonics)
            ),
        ];
        Impedance = new Complex[member.Case.Boundaries.Count(boundary => boundary.IsInlet) * (harmonics + 1)];
    }

    public int Harmonics { get; }
    public LocalLoss<DoubleLane>[] Losses { get; }

    /// <summary>[harmonic][point]; an element has the index of the point before it.</summary>
    public Complex[][] Pressure { get; }
    public Complex[][] Flow { get; }
    public PseudoForce[][] Forces { get; }
    public ElementCoefficients[] Coefficients { get; }

    /// <summary>[inlet, harmonic], in Pa s/m³.</summary>
    public Complex[] Impedance { get; }

    public double Omega(int harmonic) => 2 * Math.PI * harmonic / member.Span;

    /// <summary>The elastic pressure above rest.</summary>
    public Complex Elastic(int harmonic, int vessel, Complex pressure) =>
        harmonic == 0
            ? pressure - member.RestPressure(vessel).Value
            : pressure / new Complex(1, Omega(harmonic) * member.Vessels[vessel].Retardation);

    /// <summary>The terms c2·q + c5 of the mean mode, with q measured from the flow that the element is linearised about.</summary>
    public double MeanLoss(int i, double flow) => Math.Max(Coefficients[i].C2, LeastDrag) * (flow - meanFlow[i]) + Coefficients[i].C5;

    /// <summary>Finds the mean state by Newton's method, then the harmonics about it. False if the mean does not settle.</summary>
    public bool SolveLinear()
    {
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            for (int k = 0, i = mesh.FirstPoint[v]; k <= mesh.Cells[v]; k++, i++)
                (Pressure[0][i], Flow[0][i]) = (
                    member.Lumped.MeanPressure(v, (double)k / mesh.Cells[v]).Value / member.Density.Value,
                    member.Lumped.MeanFlow(v).Value
                );
        }
        bool settled = false;
        for (int iteration = 0; iteration < MeanIterations && !settled; iteration++)
        {
            Complex[] before = [.. Pressure[0]];
            for (int v = 0; v < mesh.VesselCount; v++)
                Linearise(v);
            Solve(0);
            settled = iteration > 0 && before.Zip(Pressure[0]).All(p => (p.First - p.Second).Magnitude <= 1e-7 * (1 + p.Second.Magnitude));
        }
        for (int n = 0; n <= Harmonics; n++)
        {
            Solve(n);
            for (int inlet = 0; inlet < Impedance.Length / (Harmonics + 1); inlet++)
                Impedance[inlet * (Harmonics + 1) + n] = InputImpedance(n, inlet);
        }
        return settled;
    }

    public void Solve(int n)
    {
        system.Clear();
        ForEachElement(
            (v, i) =>
            {
                Admittance y = matrices[i] = Matrix(n, v, i);
                (Complex start, Complex end) = Inflows(n, i, y, -Forces[n][i].Kinetic, -Forces[n][i + 1].Kinetic);
                system.AddCell(i, y.Y11, y.Y12, -start, y.Y21, y.Y22, -end);
            }
        );
        for (int b = 0; b < sources.Length; b++)
        {
            Complex load = Load(n, b);
            system.AddPoint(
                mesh.Point(mesh.BoundaryEnd(b)),
                load,
                member.Terminations[b].Kind == NodeKind.Flow ? sources[b][n] : load * sources[b][n] / member.Density.Value
            );
        }
        system.Solve();
        for (int i = 0; i < mesh.PointCount; i++)
            Pressure[n][i] = system.Values[i] - Forces[n][i].Kinetic;
        ForEachElement(
            (_, i) =>
            {
                (Complex start, Complex end) = Inflows(n, i, matrices[i], Pressure[n][i], Pressure[n][i + 1]);
                (Flow[n][i], Flow[n][i + 1]) = (start, -end);
            }
        );
    }

    /// <summary>The exact solution inside an element; the mean is linear there.</summary>
    public (Complex Pressure, Complex Flow) Inside(int n, int vessel, double at)
    {
        (int cell, double weight) = mesh.Locate(new(vessel, at));
        int i = mesh.FirstPoint[vessel] + cell;
        if (n == 0)
            return (Pressure[0][i] + weight * (Pressure[0][i + 1] - Pressure[0][i]), Flow[0][i]);
        (Complex pressure, Complex flow) = Particular(n, i);
        double length = member.CellLength(vessel).Value;
        var wave = new SpectralElement(Coefficients[i], length, Omega(n)).Inside(
            weight * length,
            Pressure[n][i] - pressure,
            Pressure[n][i + 1] - pressure
        );
        return (pressure + wave.Pressure, flow + wave.Flow);
    }

    private void ForEachElement(Action<int, int> action)
    {
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            for (int i = mesh.FirstPoint[v]; i < mesh.FirstPoint[v + 1] - 1; i++)
                action(v, i);
        }
    }

    private Admittance Matrix(int n, int v, int i)
    {
        if (n > 0)
            return new SpectralElement(Coefficients[i], member.CellLength(v).Value, Omega(n)).Matrix;
        double conductance = Coefficients[i].C0 / (member.CellLength(v).Value * Math.Max(Coefficients[i].C2, LeastDrag));
        return new(conductance, -conductance, -conductance, conductance);
    }

    /// <summary>The uniform pressure and flow that answer an element's uniform forces; c5 belongs to the mean alone.</summary>
    private (Complex Pressure, Complex Flow) Particular(int n, int i)
    {
        (ElementCoefficients c, PseudoForce force, double omega) = (Coefficients[i], Forces[n][i], Omega(n));
        return n == 0 ? (0, meanFlow[i] - (c.C5 + force.Momentum) / Math.Max(c.C2, LeastDrag))
            : force == default ? default
            : (-force.Mass / (Complex.ImaginaryOne * omega * c.Compliance(omega)), -force.Momentum / c.Drag(omega));
    }

    private (Complex Start, Complex End) Inflows(int n, int i, Admittance y, Complex first, Complex second)
    {
        (Complex pressure, Complex flow) = Particular(n, i);
        return (
            y.Y11 * (first - pressure) + y.Y12 * (second - pressure) + flow,
            y.Y21 * (first - pressure) + y.Y22 * (second - pressure) - flow
        );
    }

    /// <summary>A terminal's admittance. An imposed pressure has a huge one, and an imposed flow none.</summary>
    private Complex Load(int n, int b)
    {
        VesselEnd end = mesh.BoundaryEnd(b);
        TubeLaw<DoubleLane> tube = member.Tube(end);
        if (member.Terminations[b].Kind == NodeKind.Flow)
            return 0;
        if (n > 0 && member.Case.Boundaries[b] is OpenEnd { Kind: OpenEndKind.SemiInfinite })
        {
            var beyond = new SpectralElement(Coefficients[mesh.Point(end) - end.Side], 1, Omega(n));
            return end.Side == 1 ? beyond.Y1 : -beyond.Y2;
        }
        Complex impedance = member.Terminations[b].ExactImpedance?.Invoke(0, Omega(n)) ?? member.Terminations[b].Impedance(Omega(n)).Of(0);
        return member.Density.Value / (impedance + 1e-12 * member.Blood.Impedance(tube).Value);
    }

    /// <summary>The pressure that a unit flow into one inlet raises there, with all other sources off.</summary>
    private Complex InputImpedance(int n, int inlet)
    {
        system.Clear();
        ForEachElement((_, i) => system.AddCell(i, matrices[i].Y11, matrices[i].Y12, 0, matrices[i].Y21, matrices[i].Y22, 0));
        for (int b = 0; b < sources.Length; b++)
            system.AddPoint(mesh.Point(mesh.BoundaryEnd(b)), b == inlet ? 0 : Load(n, b), b == inlet ? 1 : 0);
        system.Solve();
        return member.Density.Value * system.Values[mesh.Point(mesh.BoundaryEnd(inlet))];
    }

    private void Linearise(int v)
    {
        (Case model, VesselLanes<DoubleLane> vessel) = (member.Case, member.Vessels[v]);
        bool atRest = model.Solver.Linearization == Linearization.Rest;
        double length = member.CellLength(v).Value,
            alpha = vessel.MomentumFlux;
        double Level(int i) => atRest ? 0 : Pressure[0][i].Real - member.RestPressure(v).Value;
        static double Area(TubeLaw<DoubleLane> tube, double level) => tube.Area(tube.Excess(level)).Value;
        for (int k = 0, i = mesh.FirstPoint[v]; k <= mesh.Cells[v]; k++, i++)
        {
            double q = meanFlow[i] = Flow[0][i].Real,
                inlet = Area(member.Tube(v, i), Level(i));
            Forces[0][i] = new(0, 0, (mesh.KineticAt(v, i) ?? 0) * q * q / (inlet * inlet));
            if (k == mesh.Cells[v])
                break;
            TubeLaw<DoubleLane> middle = member.CellTube(v, i);
            double level = (Level(i) + Level(i + 1)) / 2,
                area = atRest ? inlet : Area(middle, level);
            double outlet = Area(member.Tube(v, i + 1), Level(i + 1)),
                taper = (inlet - outlet) / (area * length),
                braking = vessel.BrakingRate(area),
                compliance = area / middle.SpeedSquared(level).Value;
            if (mesh.IsIntegrated(v))
            {
                double TotalPressure(int node, double lumen) => Level(node) + (atRest ? 0 : alpha / 2 * q * q / (lumen * lumen));
                (double inverse, double inverseSquared) = member.Integrals.GuessMeans(
                    v,
                    i,
                    TotalPressure(i, inlet),
                    TotalPressure(i + 1, outlet),
                    atRest ? 0 : q
                );
                (area, compliance) = (1 / inverse, middle.Compliance(level).Value);
                // This makes the convective drop exactly that of αu²/2 between the nodes.
                taper = area * area / (2 * length) * (1 / (outlet * outlet) - 1 / (inlet * inlet));
                braking = vessel.Drag(inverse, inverseSquared) * area;
            }
            double linear = braking + Losses[i].Drag * area / length;
            double quadratic = alpha * taper * q / area + Losses[i].Turbulence * Math.Abs(q) * area / length;
            Coefficients[i] = new(
                area,
                compliance,
                linear + 2 * quadratic,
                alpha * q / area,
                model.Blood.AxialDiffusion ? member.Blood.Viscosity / member.Density.Value : 0,
                (linear + quadratic) * q
            )
            {
                Retardation = vessel.Retardation,
                ExtraInertia = Losses[i].Inertia * area / length,
            };
        }
    }
}
