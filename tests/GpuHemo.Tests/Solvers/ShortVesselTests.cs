using GpuHemo.Compilation;
using GpuHemo.Evaluation;
using GpuHemo.Solvers.Staggered;
using GpuHemo.Stages;

namespace GpuHemo.Tests.Solvers;

/// <summary>The default method takes steps that are too long for a short vessel, and that fall between samples.</summary>
public sealed class ShortVesselTests
{
    private const string Pulse = "flow: {pulse: {amplitude: 20 ml/s, width: 0.05 s}}";

    [Fact]
    public void ChainsOfTinyVesselsKeepTheStepOfOrdinaryOnes()
    {
        var plan = Samples.Plan(Samples.Manifold(Pulse, "reflection: 0"), "solver.duration=1", "solver.samples=11", "solver.cell_size=1cm");
        // 1 cm at 6 m/s takes 1/600 s, and 0.1 mm a hundredth of that.
        Assert.InRange(plan.Solver.Steps(), 600, 1200);
    }

    [Theory, InlineData("wall.law=square-root"), InlineData("wall.retardation_time=2ms"), InlineData("solver.precision=single")]
    public void TheyAgreeWithTheImplicitMethod(string setting)
    {
        string network = Samples.Manifold("flow: {sine: {mean: 10 ml/s, amplitude: 20 ml/s, period: 0.25 s}}", "resistance: 3e8");
        string[] settings = [setting, "solver.tolerance=0.005mmHg"];
        Outcome run = Samples.Solve(network, settings),
            expected = Samples.Solve(network, [.. settings, "solver.method=staggered-implicit", "solver.cell_size=2mm"]);
        for (int probe = 0; probe < run.Plan.Study.Case.Probes.Count; probe++)
        {
            Expect.Within(expected.Pressure(probe, MmHg), run.Pressure(probe, MmHg), 0.05);
            Expect.Within(expected.Flow(probe, Ml), run.Flow(probe, Ml), 0.1);
        }
    }

    /// <summary>The drop across each of these links is far from that of inertia alone.</summary>
    [Theory]
    [InlineData("total", "radius: 8 mm, stenosis: {severity: 90 %, length: 0.5 mm}")]
    [InlineData("total", "radius: 8 mm, entry_loss: 200")]
    [InlineData("total", "radius: 0.09 mm")]
    [InlineData("static", "radius: [6.5 mm, 8 mm]")]
    public void ALinkWithAnotherDropAgreesWithTheImplicitMethod(string junctions, string link)
    {
        string[] settings = [$"junctions={junctions}", "solver.tolerance=0.01mmHg"];
        Outcome run = Samples.Solve(Linked(link), settings),
            expected = Samples.Solve(Linked(link), [.. settings, "solver.method=staggered-implicit", "solver.cell_size=4mm"]);
        for (int probe = 0; probe < 3; probe++)
            Expect.Within(expected.Pressure(probe, MmHg), run.Pressure(probe, MmHg), 0.3);
    }

    [Fact]
    public void ALossThatOnlyMembersHaveIsNotBridged()
    {
        Case model = Samples.Plan(Linked("radius: 8 mm")).Study.Case;
        bool IsBridged(params ResolvedParameter[] parameters) =>
            new Bridges(Members.Of(new Problem(model, new(model, parameters)))).Spans(1);
        Assert.True(IsBridged());
        Assert.False(IsBridged(Parameter.Set("loss", "vessels.*.entry_loss").Resolve(model)));
    }

    /// <summary>Three parallel stubs close two loops, and twenty in a row are more than a cluster holds.</summary>
    [Theory, InlineData(3, 1), InlineData(1, 20)]
    public void LoopsAndLongChainsOfShortVesselsAreStable(int parallel, int inSeries)
    {
        IEnumerable<string> stubs = Enumerable
            .Range(0, parallel * inSeries)
            .Select(v => $"{{name: s{v}, from: n{v / parallel}, to: n{v / parallel + 1}, length: {1 + v % 3} mm, radius: 4 mm}}");
        string network = $$"""
            format: 1
            wall: {wave_speed: 6 m/s}
            vessels: [{name: a, from: heart, to: n0, length: 10 cm, radius: 4 mm}, {name: b, from: n{{inSeries}}, to: out, length: 10 cm, radius: 4 mm}, {{string.Join(
                ',',
                stubs
            )}}]
            inlets: [{node: heart, {{Pulse}} }]
            outlets: [{node: out, reflection: 0.5}]
            solver: {duration: 0.2 s, samples: 21, cell_size: 5 mm}
            """;
        var plan = Samples.Plan(network);
        // A fixed step is never retried with a shorter one.
        Outcome run = Samples.Solve(network, $"solver.time_step={0.2 / plan.Solver.Steps()}"),
            expected = Samples.Solve(network, "solver.method=staggered-implicit", "solver.time_step=0.05ms");
        Expect.Within(expected.Pressure(1), run.Pressure(1), 0.03 * expected.Pressure(1).Max());
    }

    /// <summary>A wave that is not reflected is Z·q·sin ω(t − x/c). Half a step's delay would be 1 % of its amplitude.</summary>
    [Fact]
    public void SamplesAndSnapshotsBetweenStepsAreOnTime()
    {
        const double Amplitude = 1e-8,
            Impedance = 1050 * 8 / (Math.PI * 16e-6);
        static double Wave(double x, double t) => Math.Sin(2 * Math.PI / 0.3 * (t - x / 8));
        Outcome run = Samples.Solve(
            Samples.Tube("flow: {sine: {amplitude: 0.01 ml/s, period: 0.3 s}}", "reflection: 0")
                + "snapshots: [{vessel: tube, times: [13.5 ms]}]",
            "blood.viscosity=1e-9",
            "solver.tolerance=1e-4"
        );
        Assert.NotEqual(0, run.Plan.Solver.Steps() * 9 % 200);
        double[] exact = [.. Enumerable.Range(0, 200).Select(k => Wave(0.1, k * run.Interval))];
        Expect.Within(exact, run.Pressure(1, Impedance * Amplitude), 0.002);
        Expect.Within(exact, run.Flow(1, Amplitude), 0.002);
        Assert.All(run.Frames().Single().Points, point =>
            Expect.Within(Wave(point.X, 0.0135), point.Pressure / (Impedance * Amplitude), 0.002)
        );
    }

    /// <summary>A link of 1 mm in the middle of a tube, beside a branch.</summary>
    private static string Linked(string link) =>
        $$"""
            format: 1
            wall: {wave_speed: 6 m/s, reference_pressure: 60 mmHg}
            vessels:
              - {name: before, from: heart, to: p, length: 20 cm, radius: 8 mm}
              - {name: link, from: p, to: q, length: 1 mm, {{link}} }
              - {name: after, from: q, to: x, length: 20 cm, radius: 8 mm}
              - {name: side, from: p, to: y, length: 10 cm, radius: 4 mm}
            inlets: [{node: heart, flow: {sine: {mean: 40 ml/s, amplitude: 80 ml/s, period: 0.4 s} } }]
            outlets: [{node: x, resistance: 2e8}, {node: y, resistance: 4e8}]

            """;
}
