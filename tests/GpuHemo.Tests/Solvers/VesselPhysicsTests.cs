using GpuHemo.Solvers;

namespace GpuHemo.Tests.Solvers;

/// <summary>Each runs twice where it can: solved directly as a steady state, and marched there by the default method.</summary>
public sealed class VesselPhysicsTests
{
    private const double Density = 1050,
        Viscosity = 4e-3,
        Radius = 4e-3,
        Area = Math.PI * Radius * Radius,
        Length = 0.2;
    private const string Matched = "resistance: 1.7e8";
    private static readonly string[][] Ways =
    [
        [],
        ["solver.duration=1.5"],
    ];

    /// <summary>The areas follow from each law at the mean pressure, with K = 2ρc².</summary>
    [Theory, InlineData("square-root"), InlineData("olufsen"), InlineData("linear")]
    public void EveryWallLawGivesItsAreaAndPoiseuillesDrop(string law) => Assert.All(Ways, way =>
        {
            Outcome run = Samples.Solve(
                Samples.Tube("flow: 5 ml/s", $"{Matched}, outflow_pressure: 10 kPa", $"wave_speed: 8, law: {law}"),
                way
            );
            double strain = run.Pressure(1)[^1] / (2 * Density * 64);
            double area =
                Area
                * (
                    law == "linear" ? 1 + 2 * strain
                    : law == "olufsen" ? Math.Pow(1 - strain, -2)
                    : Math.Pow(1 + strain, 2)
                );
            Expect.Near(area, run.Area(1)[^1], 1e-6);
            Expect.Near(8 * Math.PI * Viscosity * Length * 5 * Ml / (area * area), Drop(run), 0.005);
        });

    [Fact]
    public void OlufsensRuleSetsTheStiffnessFromTheRadius()
    {
        double stiffness = 4.0 / 3 * (2e6 * Math.Exp(-2253 * Radius) + 8.65e4);
        Outcome run = Samples.Solve(Samples.Tube("flow: 0", "pressure: 10 kPa", "law: olufsen, olufsen: {}"));
        Expect.Near(Area / Math.Pow(1 - 1e4 / stiffness, 2), run.Area(1)[0], 1e-9);
    }

    [Fact]
    public void ExternalPressureActsAgainstTheBlood() => Assert.All(Ways, way =>
        {
            Outcome run = Samples.Solve(
                Samples.Tube("flow: 0", $"{Matched}, outflow_pressure: 5 kPa", "stiffness: 100 kPa, external_pressure: 8 kPa"),
                way
            );
            Expect.Near(Area * 0.97 * 0.97, run.Area(1)[^1], 1e-4);
        });

    [Theory, InlineData(0.5, 4), InlineData(0.75, 4), InlineData(0.75, -4), InlineData(0.95, 1), InlineData(0.95, -1)]
    public void AStenosisFollowsYoungAndTsai(double severity, double flow) => Assert.All(Ways, way =>
        {
            const double Narrowed = 0.02,
                Diameter = 2 * Radius;
            string tube = Samples.Tube(
                $"flow: {flow} ml/s",
                "resistance: 5e8",
                "wave_speed: 25",
                $"stenosis: {{severity: {severity}, length: {Narrowed}}}"
            );
            double u = flow * Ml / Area,
                contraction = 1 / (1 - severity);
            double viscous = 32 * (0.83 * Narrowed + 1.64 * Diameter * Math.Sqrt(1 - severity)) / Diameter * contraction * contraction;
            double drop =
                viscous * Viscosity * u / Diameter
                + 1.52 * Math.Pow(contraction - 1, 2) * Density * u * Math.Abs(u) / 2
                + 8 * Math.PI * Viscosity * (Length - Narrowed) * u / Area;
            Expect.Near(drop, Drop(Samples.Solve(tube, way)), 0.01);
        });

    /// <summary>In a stiff tube without friction, the drop is iωρ(L + (K_u − 1)L_s)Q/A.</summary>
    [Theory, InlineData("staggered"), InlineData("staggered-implicit"), InlineData("characteristics"), InlineData("spectral")]
    public void AStenosisAddsItsInertia(string method)
    {
        string tube = Samples.Tube(
            "flow: {sine: {amplitude: 1 ml/s, period: 1}}",
            "resistance: 1e8",
            "wave_speed: 25",
            "stenosis: {severity: 0, length: 5 cm, ku: 3}"
        );
        Outcome run = Samples.Solve(tube, "blood.viscosity=0", "solver.tolerance=0.01", $"solver.method={method}");
        double drop = Outcome.FirstHarmonic([.. run.Pressure(0).Zip(run.Pressure(2), (a, b) => a - b)]).Magnitude;
        Expect.Near(2 * Math.PI * Density * (Length + 2 * 0.05) * Ml / Area, drop, 0.02);
    }

    [Theory, InlineData("total", 0), InlineData("static", 0), InlineData("total", 0.5)]
    public void AJunctionKeepsThePressureThatItIsToldTo(string kind, double loss) => Assert.All(Ways, way =>
        {
            Outcome run = Samples.Solve(
                $$"""
                format: 1
                blood: {density: 1000, viscosity: 0}
                wall: {wave_speed: 20}
                junctions: {{kind}}
                vessels:
                  - {name: wide, from: start, to: step, length: 10 cm, radius: 6 mm}
                  - {name: narrow, from: step, to: end, length: 10 cm, radius: 3 mm, entry_loss: {{loss}} }
                inlets: [{node: start, flow: 10 ml/s}]
                outlets: [{node: end, resistance: 1.4e8, outflow_pressure: -1400}]
                """,
                way
            );
            double Dynamic(double radius) => 1000 * Math.Pow(10 * Ml / (Math.PI * radius * radius), 2) / 2;
            double expected = (kind == "total" ? Dynamic(3e-3) - Dynamic(6e-3) : 0) + loss * Dynamic(3e-3);
            Expect.Within(expected, run.Pressure(0)[^1] - run.Pressure(1)[^1], 0.01 * Dynamic(3e-3));
        });

    [Fact]
    public void WallViscosityKeepsTheTimeStep()
    {
        var (elastic, viscous) = (Examples.Load("adan56").Plan, Examples.Load("adan56", "wall.viscosity=3 kPa s").Plan);
        Assert.InRange(viscous.Solver.Steps(), 1, 1.5 * elastic.Solver.Steps());
        Outcome expected = new Rig().Run("adan56", "wall.viscosity=3 kPa s", "solver.method=staggered-implicit"),
            actual = new Rig().Run(viscous);
        Assert.All(Enumerable.Range(0, 12), probe => Expect.Within(expected.Pressure(probe, MmHg), actual.Pressure(probe, MmHg), 1));
    }

    [Fact]
    public void AConstantInflowTakesNoCyclesAndHasOneSample()
    {
        Outcome run = Samples.Solve(Samples.Tube("flow: 5 ml/s", "windkessel: {r1: 1e8, c: 1e-6, r2: 1e9}"));
        Assert.Equal((0, 0.0), (run.Result.Cycles, run.Result.Span));
        Expect.Near(5 * Ml * 1.1e9, Assert.Single(run.Pressure(2)), 1e-6);
    }

    [Theory]
    [InlineData("flow: {pulse: {amplitude: -8 ml/s, width: 4 s}}", "reflection: 1", "collapsed")]
    [InlineData("flow: {pulse: {amplitude: 900 ml/s, width: 4 s}}", "pressure: 0", "supercritical")]
    public void ABreakdownNamesItsPlaceTimeAndCause(string inlet, string outlet, string cause)
    {
        MemberResult result = Samples
            .Solve(Samples.Tube(inlet, outlet, "wave_speed: 4"), "solver.duration=4", "solver.method=staggered")
            .Result;
        Assert.Equal(MemberStatus.Failed, result.Status);
        Assert.Matches($@"in vessel tube, [\d.]+ cm from its start, at t = [\d.]+ s: .*{cause}", result.Message);
    }

    private static double Drop(Outcome run) => run.Pressure(0)[^1] - run.Pressure(2)[^1];
}
