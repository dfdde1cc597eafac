using System.Numerics;
using GpuHemo.Studies;

namespace GpuHemo.Tests.Solvers;

/// <summary>Compartments and links against exact solutions, and what must hold in any network of them.</summary>
public sealed class CircuitTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 6)];

    [Theory, MemberData(nameof(Seeds))]
    public void BloodAtRestStaysAtRest(int seed)
    {
        Outcome run = Samples.Solve(RandomCircuits.Draw(seed, closed: true, driven: false), "solver.duration=0.2");
        Assert.All(run.Plan.Study.Case.Links, link => Expect.Within(0, run.Element("links/flow", link.Name, Ml).Max(Math.Abs), 1e-8));
        Expect.Near(450, Volume(run)[^1], 1e-11);
    }

    /// <summary>The half cells at the nodes hold up to a millionth of the blood on account, which the areas do not show yet.</summary>
    [Theory, MemberData(nameof(Seeds))]
    public void AClosedLoopKeepsItsBlood(int seed)
    {
        string loop = RandomCircuits.Draw(seed, closed: true, driven: true);
        Assert.All(Volume(Samples.Solve(loop, "solver.time_step=0.5ms")), volume => Expect.Near(450, volume, 1e-6));
        Expect.Near(450, Volume(Samples.Solve(loop, "solver.duration=10", "solver.precision=single", "solver.time_step=0.5ms"))[^1], 1e-5);
    }

    [Theory, InlineData("double", 1e-13), InlineData("single", 2e-7)]
    public void ALumpedLoopKeepsItToRoundingOverAHundredBeats(string precision, double share)
    {
        Outcome run = new Rig().Run("lumped-loop", "solver.duration=69", $"solver.precision={precision}");
        Assert.All(Volume(run), volume => Expect.Near(1390.785, volume, share));
    }

    /// <summary>The shifts between cycles must lead to the state that plain cycling reaches, here with a quarter of the step.</summary>
    [Theory, MemberData(nameof(Seeds))]
    public void ThePeriodicStateIsThatOfPlainCycling(int seed)
    {
        string network = RandomCircuits.Draw(seed, closed: seed % 2 == 0, driven: true);
        Outcome periodic = Samples.Solve(network, "solver.tolerance=1Pa", "solver.max_cycles=400"),
            plain = Samples.Solve(network, "solver.duration=150", "solver.samples=60001", "solver.time_step=0.5ms");
        Assert.All(periodic.Plan.Study.Case.Compartments, part =>
            Expect.Within(
                plain.Element("compartments/pressure", part.Name, MmHg)[^201..^1],
                periodic.Element("compartments/pressure", part.Name, MmHg),
                0.1
            )
        );
    }

    [Theory, MemberData(nameof(Seeds))]
    public void TheSteadyStateIsThatOfALongRun(int seed)
    {
        string network = RandomCircuits.Draw(seed, closed: false, driven: false);
        (Outcome steady, Outcome run) = (Samples.Solve(network), Samples.Solve(network, "solver.duration=400"));
        Assert.All(steady.Plan.Study.Case.Links, link =>
            Expect.Within(run.Element("links/flow", link.Name, Ml)[^1], steady.Element("links/mean_flow", link.Name, Ml)[0], 0.02)
        );
    }

    /// <summary>A flow into C, drained through L and R in series, against its impedance. The error is a quarter at half the step.</summary>
    [Fact]
    public void ALumpedCircuitConvergesAtSecondOrder()
    {
        var series = new Complex(1e8, Math.Tau * 2e7);
        Complex exact = new Complex(0, -1e-5) / (1 / series + new Complex(0, Math.Tau * 1e-9));
        double Error(double step)
        {
            Outcome run = Samples.Solve(
                $$"""
                format: 1
                compartments: [{name: c, compliance: 1e-9}]
                links: [{name: l, from: c, to: m, inertance: 2e7}, {name: r, from: m, to: out, resistance: 1e8}]
                inlets: [{node: c, flow: {sine: {amplitude: 1e-5, period: 1} } }]
                outlets: [{node: out, pressure: 0}]
                solver: {time_step: {{step}}, tolerance: 1e-5}
                """
            );
            return (Outcome.FirstHarmonic(run.Element("compartments/pressure", "c")) / exact - 1).Magnitude;
        }
        Assert.InRange(Error(0.005), 0, 2e-3);
        Assert.InRange(Error(0.005) / Error(0.0025), 3.7, 4.3);
    }

    /// <summary>A tank that empties through a hole has √p falling linearly (Torricelli), and one behind a resistance decays by e^(−t/RC).</summary>
    [Theory, InlineData("orifice_area: 0.1 cm2"), InlineData("resistance: 5e7, valve: diode")]
    public void ACompartmentEmptiesAsItMust(string link)
    {
        Outcome run = Samples.Solve(
            $$"""
            format: 1
            blood: {density: 1000}
            compartments: [{name: tank, compliance: 1e-8, initial_pressure: 8000}]
            links: [{name: l, from: tank, to: out, {{link}} }]
            outlets: [{node: out, pressure: 0}]
            solver: {duration: 1}
            """
        );
        double Exact(double t) =>
            link.StartsWith('o') ? Math.Pow(Math.Sqrt(8000) - 1e-5 * Math.Sqrt(2 / 1000.0) / 2e-8 * t, 2) : 8000 * Math.Exp(-2 * t);
        Expect.Within([.. Enumerable.Range(0, 1001).Select(k => Exact(k / 1000.0))], run.Element("compartments/pressure", "tank"), 0.05);
    }

    /// <summary>A bed of links and a compartment is a Windkessel, which the terminals solve in another way.</summary>
    [Fact]
    public void ABedThatDrainsToAPressureIsAWindkessel()
    {
        const string Inlet = "flow: {aortic: {heart_rate: 70 bpm, stroke_volume: 6 ml, ejection_time: 0.3}}";
        string[] settings = ["solver.tolerance=1Pa", "solver.cell_size=5mm"];
        string bed =
            Samples.Tube(Inlet, "pressure: 400").Replace("node: end", "node: vein", StringComparison.Ordinal)
            + "beds: [{name: b, from: end, to: vein, c1: 3e-10, total: 1.5e9}]";
        Outcome windkessel = Samples.Solve(
            Samples.Tube(Inlet, "windkessel: {r1: matched, c: 3e-10, total: 1.5e9}, outflow_pressure: 400"),
            settings
        );
        Expect.Within(windkessel.Pressure(1, MmHg), Samples.Solve(bed, settings).Pressure(1, MmHg), 0.05);
    }

    /// <summary>The inlet is the same heart, written as one entry.</summary>
    [Fact]
    public void AChamberBetweenDiodesIsAVentricleInlet()
    {
        string tube = Samples
            .Tube("ventricle: {heart_rate: 60 bpm}", "windkessel: {r1: 1e7, c: 1e-8, r2: 1.5e8}")
            .Replace("4 mm", "12 mm", StringComparison.Ordinal);
        string chamber =
            tube.Replace("node: start, ventricle: {heart_rate: 60 bpm}", "node: atrium, pressure: 8 mmHg", StringComparison.Ordinal)
            + """
                circulation: {heart_rate: 60 bpm}
                compartments: [{name: LV, chamber: {min_elastance: 0.06 mmHg/ml, max_elastance: 2.3 mmHg/ml}}]
                links:
                  - {name: mitral, from: atrium, to: LV, resistance: 0.005 mmHg s/ml, valve: diode}
                  - {name: aortic, from: LV, to: start, resistance: 0.005 mmHg s/ml, valve: diode}
                """;
        Outcome run = Samples.Solve(chamber);
        Expect.Within(Samples.Solve(tube).Pressure(1, MmHg), run.Pressure(1, MmHg), 0.3);
        Expect.Near(run.Flow(1).Average(), run.Element("chambers/output", "LV")[0], 3e-3);
        Expect.Near(run.Element("chambers/output", "LV")[0], run.Element("chambers/stroke_volume", "LV")[0], 3e-3);
    }

    /// <summary>An ideal diode between two half cells would overshoot in every step, if it were explicit.</summary>
    [Fact]
    public void AnIdealDiodeNeitherChattersNorShortensTheStep()
    {
        const string Vein = """
            format: 1
            wall: {wave_speed: 4}
            vessels: [{name: a, from: in, to: m, length: 0.1, radius: 4 mm}, {name: b, from: m, to: out, length: 0.1, radius: 4 mm}]
            inlets: [{node: in, absorbing: true, pressure: {sine: {amplitude: 200, period: 1}}}]
            outlets: [{node: out, reflection: 0}]

            """;
        string valved = Vein.Replace("from: m", "from: n", StringComparison.Ordinal) + "links: [{name: v, from: m, to: n, valve: diode}]";
        Assert.InRange(Samples.Plan(valved).Solver.Steps(), 1, Samples.Plan(Vein).Solver.Steps());
        double[] flow = Samples.Solve(valved, "solver.samples=2000").Element("links/flow", "v");
        Assert.Equal((0, 2), (flow.Min(), flow.Zip(flow.Skip(1)).Count(pair => pair.First > 0 != pair.Second > 0)));
    }

    /// <summary>From 1,000 vessels on, the lanes hold vessels and threads share the network. Equal beds in parallel act as one.</summary>
    [Fact]
    public void ALargeNetworkHasTheBedsOfASmallOne()
    {
        static RunPlan Star(int arms) =>
            Samples.Plan(
                $$"""
                format: 1
                wall: {wave_speed: 5}
                blood: {viscosity: 0}
                vessels: [{{string.Join(
                    ", ",
                    Enumerable.Range(0, arms).Select(v =>
                        $"{{name: v{v}, from: hub, to: tip{v}, length: 0.05, radius: {0.01 / Math.Sqrt(arms)}, cells: 3}}"
                    )
                )}}]
                beds: [{name: "b*", from: "tip*", to: vein, total: 2e8, c1: 1e-9}]
                compartments: [{name: hub, compliance: 1e-10}]
                inlets: [{node: hub, flow: {sine: {mean: 20 ml/s, amplitude: 20 ml/s, period: 0.2} } }]
                outlets: [{node: vein, resistance: 1e7}]
                probes: [{name: p, vessel: v1}]
                solver: {duration: 0.2, samples: 21, time_step: 1 ms}
                """
            );
        Outcome large = new Rig().Run(Star(1100), new GpuHemo.Backends.Backend(Precision.Double) { Threads = 2 });
        Expect.Within(new Rig().Run(Star(2)).Pressure(0), large.Pressure(0), 1e-4);
    }

    /// <summary>In ml at each sample, from the compartments and the areas at every point.</summary>
    private static double[] Volume(Outcome run)
    {
        Case model = run.Plan.Study.Case;
        IEnumerable<double[]> parts = model
            .Compartments.Select(part => run.Element("compartments/volume", part.Name, Ml))
            .Concat(
                model.Probes.Select(
                    (probe, p) =>
                        run.Area(
                            p,
                            Ml
                                * RandomCircuits.Cells
                                * (probe.At is 0 or 1 ? 2 : 1)
                                / model.Vessels.Single(vessel => vessel.Name == probe.Vessel).Length
                        )
                )
            );
        return parts.Aggregate((sum, part) => [.. sum.Zip(part, (a, b) => a + b)]);
    }
}
