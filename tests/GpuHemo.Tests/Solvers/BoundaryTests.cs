using System.Numerics;

namespace GpuHemo.Tests.Solvers;

public sealed class BoundaryTests : Scratch
{
    private const double Characteristic = 1050 * 8 / (Math.PI * 16e-6);
    private const string Sine = "flow: {sine: {amplitude: 0.2 ml/s, period: 0.5 s}}";
    private const string Coronary = "coronary: {ra1: 3e8, ca: 1e-10, ra2: 5e8, cim: 8e-10, rv: 2e8, myocardial_pressure: ";
    private static readonly Complex S = new(0, 4 * Math.PI);

    public static TheoryData<string> Methods => ["staggered", "muscl", "staggered-implicit", "characteristics", "spectral"];

    [Theory, MemberData(nameof(Methods))]
    public void EachOutletHasItsAnalyticImpedance(string method)
    {
        (string Outlet, Complex Impedance)[] outlets =
        [
            ("resistance: 3e8", 3e8),
            ("windkessel: {c: 3e-10, r2: 6e8}", Beside(6e8, 3e-10)),
            ("windkessel: {r1: 1e8, c: 3e-10, r2: 6e8}", 1e8 + Beside(6e8, 3e-10)),
            ("windkessel: {r1: matched, c: 3e-10, total: 6e8}", Characteristic + Beside(6e8 - Characteristic, 3e-10)),
            ("reflection: 0.5", 3 * Characteristic),
            (Coronary + "0}", 3e8 + Beside(5e8 + Beside(2e8, 8e-10), 1e-10)),
        ];
        Assert.All(outlets, outlet => Expect.Within(0, (AtOutlet(outlet.Outlet, method) / outlet.Impedance - 1).Magnitude, 0.015));
    }

    /// <summary>Against the transmission-line formula, applied to every vessel of the tree.</summary>
    [Theory, InlineData("staggered", 0.05), InlineData("spectral", 0.001)]
    public void AStructuredTreeHasTheImpedanceOfItsBranches(string method, double share)
    {
        static Complex Branch(double radius)
        {
            double area = Math.PI * radius * radius,
                compliance = 1.5 * area / (2e6 * Math.Exp(-2253 * radius) + 8.65e4);
            Complex series = S * 1050 / area + 8 * Math.PI * 4e-3 / (area * area),
                wave = Complex.Sqrt(series / (S * compliance));
            Complex load = radius < 5e-4 ? 0 : 1 / (1 / Branch(0.9 * radius) + 1 / Branch(0.6 * radius)),
                tanh = Complex.Tanh(series / wave * 50 * radius);
            return wave * (load + wave * tanh) / (wave + load * tanh);
        }
        Expect.Within(0, (AtOutlet("structured_tree: {min_radius: 0.5 mm}", method) / Branch(4e-3) - 1).Magnitude, share);
    }

    /// <summary>By Kirchhoff's laws, with the vessel's end as a given pressure.</summary>
    [Theory, MemberData(nameof(Methods))]
    public void TheMyocardiumSqueezesACoronaryBed(string method)
    {
        Outcome run = Solve("pressure: 0", Coronary + "{sine: {amplitude: 100, period: 0.5, phase: 90 deg}}}", method);
        Complex flow = Outcome.FirstHarmonic(run.Flow(2)),
            arterial = Outcome.FirstHarmonic(run.Pressure(2)) - 3e8 * flow;
        Complex onward = flow - S * 1e-10 * arterial,
            inner = arterial - 5e8 * onward,
            squeeze = inner - (onward - inner / 2e8) / (S * 8e-10);
        Expect.Within(0, (squeeze / 100 - 1).Magnitude, 0.015);
    }

    [Theory, MemberData(nameof(Methods))]
    public void AnOutletFollowsATableOfPressures(string method)
    {
        Outcome run = Solve("absorbing: true, pressure: 0", "pressure: [[0, 0], [0.25, 1000], [1, 0]]", method);
        Expect.Within(400, run.Pressure(2)[20], 10);
        Expect.Within(500, run.Pressure(2)[125], 10);
    }

    [Fact]
    public void TheAorticWaveEjectsItsStrokeVolumeInItsEjectionTime()
    {
        Outcome run = Solve(
            "flow: {aortic: {heart_rate: 75 bpm, stroke_volume: 8 ml, ejection_time: 0.3 s}}",
            "resistance: 2e8",
            "staggered"
        );
        Expect.Near(0.8, run.Result.Span, 1e-12);
        Expect.Near(8, run.Flow(0, Ml).Sum() * run.Interval, 0.005);
        Expect.Within(0, run.Flow(0, Ml)[80..198].Max(Math.Abs), 0.1);
    }

    /// <summary>
    /// With easy valves, the chamber fills to p_fill/E_min and empties to the largest volume that it then stops at, min p/E.
    /// </summary>
    [Theory, InlineData("staggered"), InlineData("muscl"), InlineData("staggered-implicit"), InlineData("characteristics")]
    public void TheVentricleEjectsWhatItHolds(string method)
    {
        const string Heart = "ventricle: {heart_rate: 60 bpm, filling_resistance: 0.001 mmHg s/ml, valve_resistance: 0.005 mmHg s/ml}";
        string tube = Samples.Tube(
            Heart,
            "windkessel: {r1: matched, c: 1.5 ml/mmHg, total: 1 mmHg s/ml}",
            "wave_speed: 5, reference_pressure: 80 mmHg"
        );
        Outcome run = Samples.Solve(
            tube,
            "vessels.tube.radius=14mm",
            "solver.samples=1000",
            $"solver.method={method}",
            "solver.cell_size=5mm"
        );
        double[] flow = run.Flow(0, Ml),
            pressure = run.Pressure(0, MmHg);
        double Elastance(double t) => 0.06 + 2.24 * (1 - double.CosPi(t < 0.3 ? t / 0.3 : 1 + Math.Min(1, (t - 0.3) / 0.15))) / 2;
        double stroke = flow.Sum() * run.Interval;
        Expect.Near(8 / 0.06 - pressure.Select((p, k) => (p + 0.005 * flow[k]) / Elastance(k * run.Interval)).Min(), stroke, 0.01);
        Expect.Near(stroke, run.Flow(2, Ml).Sum() * run.Interval, 0.005);
        Expect.Within(0, flow[450..].Max(Math.Abs), 0.01 * flow.Max());
    }

    /// <summary>A lossless line that ends in its own impedance shows that impedance at every frequency.</summary>
    [Fact]
    public void TheSpectralMethodWritesTheInputImpedance()
    {
        string tube = Write("case.yaml", Samples.Tube(Sine, "reflection: 0"));
        using Results result = Results.Open(Run(tube, "out.h5", "--method", "spectral", "--set", "blood.viscosity=0"));
        Assert.Equal([0, 2, 4], result.Read("impedance/frequency")[..3]);
        Assert.All(result.Read("impedance/modulus"), modulus => Expect.Near(Characteristic, modulus, 1e-4));
    }

    private static Complex Beside(Complex load, double compliance) => 1 / (1 / load + S * compliance);

    private static Outcome Solve(string inlet, string outlet, string method) =>
        Samples.Solve(Samples.Tube(inlet, outlet), $"solver.method={method}", "solver.tolerance=0.02", "solver.cell_size=5mm");

    private static Complex AtOutlet(string outlet, string method)
    {
        Outcome run = Solve(Sine, outlet, method);
        return Outcome.FirstHarmonic(run.Pressure(2)) / Outcome.FirstHarmonic(run.Flow(2));
    }
}
