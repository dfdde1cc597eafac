using GpuHemo.Kernels.Lanes;
using GpuHemo.Solvers;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Tests.Solvers;

public sealed class InvariantTests
{
    /// <summary>It brings 2/π ml.</summary>
    private const string Pulse = "flow: {pulse: {amplitude: 20 ml/s, width: 0.05 s}}";

    public static TheoryData<int, string> RandomRuns
    {
        get
        {
            TheoryData<int, string> runs = [];
            for (int seed = 0; seed < 12; seed++)
                runs.Add(seed, ((string[])["staggered", "muscl", "staggered-implicit"])[seed % 3]);
            return runs;
        }
    }

    [Theory]
    [InlineData("staggered", 0), InlineData("staggered", 90), InlineData("muscl", 0), InlineData("muscl", 90)]
    [InlineData("staggered-implicit", 0), InlineData("staggered-implicit", 90)]
    public void ATaperedStentedVesselStaysAtRest(string method, int mmHg)
    {
        const string Stent = "wave_speed: [[0, 5], [8 cm, 5], [8 cm, 25], [12 cm, 25], [12 cm, 6], [20 cm, 7]]";
        string tube = Samples
            .Tube("flow: 0", "reflection: 1", Stent)
            .Replace("radius: 4 mm", "radius: [6 mm, 3 mm]", StringComparison.Ordinal);
        Outcome run = Samples.Solve(tube, $"solver.method={method}", "solver.duration=0.1", $"initial.pressure={mmHg} mmHg");
        Assert.All(run.Pressure(1, MmHg), pressure => Expect.Within(mmHg, pressure, 1e-9));
        Assert.All(run.Flow(1, Ml), flow => Expect.Within(0, flow, 1e-9));
    }

    [Theory, MemberData(nameof(RandomRuns))]
    public void ARandomNetworkAtRestStaysAtRest(int seed, string method)
    {
        Outcome run = Samples.Solve(
            RandomNetwork(seed, "flow: 0", "reflection: 1"),
            $"solver.method={method}",
            "solver.duration=0.1",
            "initial.pressure=30mmHg"
        );
        Assert.All(Enumerable.Range(0, run.Plan.Study.Case.Probes.Count), probe =>
            Expect.Within(0, run.Flow(probe, Ml).Max(Math.Abs), 1e-8)
        );
    }

    [Theory, MemberData(nameof(RandomRuns))]
    public void AClosedRandomNetworkKeepsWhatEnters(int seed, string method) =>
        KeepsWhatEnters(RandomNetwork(seed, Pulse, "reflection: 1"), method);

    [Fact]
    public void BridgedVesselsKeepWhatEnters() => KeepsWhatEnters(Samples.Manifold(Pulse, "reflection: 1"), "staggered");

    [Theory]
    [
        InlineData("lax-friedrichs"),
        InlineData("muscl"),
        InlineData("staggered-implicit"),
        InlineData("characteristics"),
        InlineData("spectral")
    ]
    public void EveryMethodAgreesOnALoopWithTwoInlets(string method)
    {
        Outcome expected = Samples.Solve(Samples.Ring, "solver.tolerance=0.01mmHg");
        Outcome actual = Samples.Solve(Samples.Ring, $"solver.method={method}", "solver.tolerance=0.01mmHg", "solver.cell_size=4mm");
        Assert.All(Enumerable.Range(0, 8), probe => Expect.Within(expected.Pressure(probe, MmHg), actual.Pressure(probe, MmHg), 0.15));
    }

    /// <summary>RC is 60 periods, so a cycle changes the pressure by under 2 % of what is still to come. The mean is Q(R1 + R2).</summary>
    [Theory, InlineData("staggered"), InlineData("muscl"), InlineData("staggered-implicit"), InlineData("characteristics")]
    public void ASlowWindkesselIsWithinTheToleranceOfItsPeriodicState(string method)
    {
        string tube = Samples.Tube(
            "flow: {aortic: {heart_rate: 60 bpm, stroke_volume: 10 ml, ejection_time: 0.3}}",
            "windkessel: {r1: 1e8, c: 5e-8, r2: 1.2e9}"
        );
        Outcome run = Samples.Solve(tube, $"solver.method={method}", "solver.cell_size=4mm");
        Expect.Within(10 * Ml * 1.3e9, run.Pressure(2).Average(), 0.1 * MmHg);
    }

    /// <summary>A fixed step is never retried, so this is the first choice.</summary>
    [Theory, InlineData(2), InlineData(10), InlineData(50), InlineData(100)]
    public void TheChosenStepIsStableInFastFlowOnAFineMesh(int mlPerSecond)
    {
        string tube = Samples.Tube(
            $"flow: {{sine: {{mean: {mlPerSecond} ml/s, amplitude: 0.5 ml/s, period: 0.2}}}}",
            $"resistance: 1.7e8, outflow_pressure: {-170 * mlPerSecond}"
        );
        string[] settings = ["blood.viscosity=1e-4", "solver.cell_size=0.5mm"];
        var plan = Samples.Plan(tube, settings);
        double step = ((MarchingSolver)plan.Solver).StepLimit(plan.Typical).Step;
        Outcome run = Samples.Solve(tube, [.. settings, $"solver.time_step={step}"]),
            expected = Samples.Solve(tube, "blood.viscosity=1e-4", "solver.method=muscl");
        Expect.Within([expected.Pressure(1).Min(), expected.Pressure(1).Max()], [run.Pressure(1).Min(), run.Pressure(1).Max()], 5);
    }

    [Fact]
    public void TooFewCyclesAreReportedAsNotConverged()
    {
        MemberResult result = Samples.Solve(Samples.Fork, "solver.max_cycles=1", "solver.tolerance=0.001mmHg").Result;
        Assert.Equal(MemberStatus.NotConverged, result.Status);
        Assert.Contains("max_cycles", result.Message, StringComparison.Ordinal);
    }

    private static void KeepsWhatEnters(string network, string method)
    {
        var plan = Samples.Plan(network, $"solver.method={method}", "solver.duration=0.2");
        int steps = plan.Solver.Steps();
        using var batch = ((MarchingSolver)plan.Solver).Start([plan.Typical], steps, new(Precision.Double));
        double Volume()
        {
            var state = new NetworkState<DoubleLane>(plan.Typical);
            batch.Read(0, state);
            return Enumerable
                .Range(0, plan.Problem.Mesh.VesselCount)
                .Sum(v =>
                {
                    double[] areas =
                    [
                        .. state.Area[plan.Problem.Mesh.FirstPoint[v]..plan.Problem.Mesh.FirstPoint[v + 1]].Select(area => area.Value),
                    ];
                    return plan.Typical.CellLength(v).Value * (areas.Sum() - (areas[0] + areas[^1]) / 2);
                });
        }
        double before = Volume();
        batch.Advance(0, steps);
        Expect.Near(2 / Math.PI, (Volume() - before) / Ml, 1e-3);
    }

    /// <summary>A random tree with tapers, mixed directions and two cross-links.</summary>
    private static string RandomNetwork(int seed, string inlet, string outlet)
    {
        var random = new Random(seed);
        List<(int A, int B)> edges = [(0, 1), .. Enumerable.Range(2, 8).Select(node => (random.Next(1, node), node))];
        edges.AddRange([(1, 8), (2, 9)]);
        IEnumerable<string> vessels = edges
            .Select(edge => random.Next(2) == 0 ? edge : (A: edge.B, B: edge.A))
            .Select(
                (edge, v) =>
                    $"{{name: v{v}, from: n{edge.A}, to: n{edge.B}, length: {random.Next(20, 120)} mm, "
                    + $"radius: [{random.Next(4, 7)} mm, {random.Next(4, 7)} mm], wall: {{wave_speed: {random.Next(4, 9)}}}}}"
            );
        IEnumerable<string> outlets = Enumerable
            .Range(1, 9)
            .Where(node => edges.Count(edge => edge.A == node || edge.B == node) == 1)
            .Select(node => $"{{node: n{node}, {outlet}}}");
        return $"format: 1\nvessels: [{string.Join(',', vessels)}]\ninlets: [{{node: n0, {inlet}}}]\noutlets: [{string.Join(',', outlets)}]\n";
    }
}
