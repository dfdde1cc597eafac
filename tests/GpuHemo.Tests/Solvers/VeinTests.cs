using GpuHemo.Evaluation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using MathNet.Numerics;

namespace GpuHemo.Tests.Solvers;

/// <summary>The collapsible law and gravity. `gpuhemo verify` has their exact solutions in time.</summary>
public sealed class VeinTests : Scratch
{
    private const double Gravity = 9.81,
        Density = 1060;

    /// <summary>A0 = 1 and K/ρ = 1.</summary>
    private static readonly TubeLaw<DoubleLane> Unit = new(WallLaw.Collapsible, 1, 23);

    /// <summary>A leg's artery, a narrow link for its bed, and a vein that climbs back.</summary>
    internal static string Leg(string flow = "{sine: {mean: 5 ml/s, amplitude: 4 ml/s, period: 0.8 s}}") =>
        $$"""
            format: 1
            gravity: [0, 0, -9.81]
            wall: {wave_speed: 8, reference_pressure: 90 mmHg}
            nodes:
              - {name: hip, position: [0, 0, 0]}
              - {name: ankle, position: [0, 0, -60 cm]}
              - {name: foot, position: [5 cm, 0, -60 cm]}
              - {name: groin, position: [5 cm, 0, 0]}
            vessels:
              - {name: artery, from: hip, to: ankle, length: 60 cm, radius: [4 mm, 3 mm]}
              - {name: bed, from: ankle, to: foot, length: 20 cm, radius: 1.6 mm}
              - {name: vein, from: foot, to: groin, length: 60 cm, radius: 4 mm, wall: {law: collapsible, wave_speed: 2, reference_pressure: 0} }
            inlets: [{node: hip, flow: {{flow}} }]
            outlets: [{node: groin, windkessel: {r1: 1e8, c: 1e-10, r2: 2e8} }]
            probes: [{name: thigh, vessel: artery, at: 0.25}, {name: ankle, vessel: vein, at: 0}, {name: knee, vessel: vein}]

            """;

    [Theory, InlineData(0.01), InlineData(0.1), InlineData(0.718971), InlineData(1), InlineData(1.2), InlineData(3)]
    public void TheLawIsItsFormulaAndItsIntegrals(double a)
    {
        static double Pressure(double a) => Math.Pow(a, 10) - Math.Pow(a, -1.5);
        static double Speed(double a) => Math.Sqrt(10 * Math.Pow(a, 10) + 1.5 * Math.Pow(a, -1.5));
        double p = Pressure(a),
            invariant = Integrate.OnClosedInterval(x => Speed(Math.Exp(x)), 0, Math.Log(a));
        Expect.Within(p, Unit.Pressure(a - 1).Value, 1e-11 * (1 + Math.Abs(p)));
        Expect.Within(a, 1 + Unit.Excess(p).Value, 1e-12);
        Expect.Within(1, Unit.SpeedSquared(p).Value / (Speed(a) * Speed(a)), 1e-11);
        Expect.Within(1, Unit.Compliance(p).Value * Speed(a) * Speed(a) / a, 1e-11);
        Expect.Within(invariant, Unit.Invariant(p).Value, 1e-3 * Math.Abs(invariant) + 1e-12);
        Expect.Within(
            Integrate.OnClosedInterval(x => Speed(x) * Speed(x), a, 1.1) / (Pressure(1.1) - p),
            Unit.MeanArea(a, 1.1).Value,
            1e-8
        );
        Expect.Within(a, Unit.MeanArea(a, a).Value, 1e-13);
    }

    /// <summary>Each gives K = 100 Pa, and so a = 1.26748136 at 1 kPa.</summary>
    [Theory]
    [InlineData("stiffness: 100"), InlineData("wave_speed: 1.04158805"), InlineData("beta: 11283.7917")]
    [InlineData("young_modulus: 900 kPa, thickness: 0.5 mm")]
    public void EveryWayToGiveTheStiffnessMeansTheSameVein(string wall)
    {
        string vein =
            $"format: 1\nvessels: [{{name: v, from: a, to: b, length: 0.1, radius: 5 mm, wall: {{law: collapsible, {wall}}}}}]\n"
            + "inlets: [{node: a, flow: 0}]\noutlets: [{node: b, pressure: 1 kPa}]";
        Expect.Within(1.26748136, Samples.Solve(vein).Area(0, Math.PI * 25e-6)[0], 1e-7);
    }

    /// <summary>A random network of arteries and veins with loops, tapers and lesions, closed and in any posture.</summary>
    [Theory, InlineData("staggered"), InlineData("muscl"), InlineData("staggered-implicit")]
    public void BloodAtRestStaysAtRest(string method) => Assert.All(Enumerable.Range(0, 6), seed =>
        {
            var random = new Random(seed);
            double[][] places =
            [
                .. Enumerable.Range(0, 7).Select(_ => (double[])[.. Enumerable.Range(0, 3).Select(_ => 0.1 * random.NextDouble())]),
            ];
            (int From, int To)[] ends = [(0, 1), (1, 2), (2, 3), (3, 1), (2, 4), (4, 3), (4, 5), (3, 6)];
            string[] radii = ["4 mm", "[5 mm, 4 mm]", "[[0, 4 mm], [0.1, 3 mm], [0.2, 4 mm]]"],
                walls = ["wave_speed: 6", "law: collapsible, wave_speed: 1.5", "law: linear, wave_speed: 5"];
            string network = $$"""
                format: 1
                gravity: [{{9 * random.NextDouble()}}, -3, -6]
                nodes: [{{string.Join(", ", places.Select((place, n) => $"{{name: n{n}, position: [{string.Join(", ", place)}]}}"))}}]
                vessels: [{{string.Join(
                    ", ",
                    ends.Select(
                        (end, v) =>
                            $"{{name: v{v}, from: n{end.From}, to: n{end.To}, length: 0.2, radius: {radii[random.Next(3)]}, wall: {{{walls[random.Next(3)]}}}}}"
                    )
                )}}]
                outlets: [{node: n0, reflection: 1}, {node: n5, reflection: 1}, {node: n6, reflection: 1}]
                solver: {method: {{method}}, duration: 0.1, samples: 11}
                """;
            Outcome outcome = Samples.Solve(network);
            Assert.All(Enumerable.Range(0, ends.Length), v => Assert.InRange(outcome.Flow(v).Max(Math.Abs), 0, 1e-16));
        });

    /// <summary>With no flow, the ankle lies ρgh·sin θ above the groin.</summary>
    [Fact]
    public void PostureIsAParameter()
    {
        Case model = Samples.Plan(Leg("0")).Study.Case;
        using var evaluator = new Evaluator(
            model,
            [Parameter.Set("tilt", "tilt"), Parameter.Scale("height", "nodes.*.position"), Parameter.Scale("g", "gravity")]
        );
        double[][] rows =
        [
            [0, 1, 1],
            [Math.PI / 6, 1, 2],
            [Math.PI / 2, 0.9, 1],
        ];
        ResultRows results = evaluator.Evaluate(rows);
        Assert.All(Enumerable.Range(0, rows.Length), m =>
            Expect.Within(Density * Gravity * 0.6 * Math.Sin(rows[m][0]) * rows[m][1] * rows[m][2], results[m, "mean_pressure"][1], 1e-3)
        );
    }

    [Theory, InlineData("muscl"), InlineData("staggered-implicit")]
    public void AStandingLegPulsesAlikeByThreeMethods(string method)
    {
        (Outcome usual, Outcome other) = (Samples.Solve(Leg()), Samples.Solve(Leg(), $"solver.method={method}"));
        Assert.All(Enumerable.Range(0, 3), probe => Expect.Within(other.Pressure(probe), usual.Pressure(probe), 0.15 * MmHg));
        // The outlet takes 1,500 Pa at the mean flow, and the vein's friction less than 200.
        Assert.InRange(usual.Pressure(1).Average() - Density * Gravity * 0.6 - 1500, 0, 200);
    }

    /// <summary>
    /// By linear theory, a tube whose ends are held at 0 has the pressure e(1 − cos(kx)/cos(kL/2)) at x from its middle, under an
    /// external pressure e of the wave number k.
    /// </summary>
    [Theory, InlineData("law: collapsible, "), InlineData(""), InlineData("retardation_time: 0.01 ms, ")]
    public void ASqueezeSendsTheWavesOfLinearTheory(string wall)
    {
        const double K = Math.Tau / 0.5 / 2;
        Outcome outcome = Samples.Solve(
            $$"""
            format: 1
            blood: {viscosity: 0, linear_friction: 0.3}
            vessels: [{name: v, from: a, to: b, length: 0.3, radius: 4 mm, wall: { {{wall}} wave_speed: 2, external_pressure: {sine: {amplitude: 2, period: 0.5} } } }]
            outlets: [{node: a, pressure: 0}, {node: b, pressure: 0}]
            solver: {tolerance: 0.002 Pa, max_cycles: 300}
            """
        );
        // Friction makes the wave number complex.
        System.Numerics.Complex k = K * System.Numerics.Complex.Sqrt(new(1, -0.3 * 0.5 / Math.Tau)),
            expected = new System.Numerics.Complex(0, -2) * (1 - 1 / System.Numerics.Complex.Cos(k * 0.15));
        Assert.InRange((Outcome.FirstHarmonic(outcome.Pressure(0)) / expected - 1).Magnitude, 0, 0.005);
    }

    /// <summary>Its blood cannot leave, so the pressure follows the squeeze, also at a probe in a lesion and in a snapshot.</summary>
    [Fact]
    public void AClosedVesselPassesASqueezeOnToItsBlood()
    {
        Outcome outcome = Samples.Solve(
            """
            format: 1
            wall: {law: collapsible, wave_speed: 2, external_pressure: [[0, 0], [0.1, 4000], [0.2, 1000], [0.3, 0]]}
            vessels:
              - {name: v, from: a, to: m, length: 0.1, radius: [[0, 4 mm], [0.05, 3 mm], [0.1, 4 mm]]}
              - {name: w, from: m, to: b, length: 0.1, radius: 3 mm}
            outlets: [{node: a, reflection: 1}, {node: b, reflection: 1}]
            snapshots: [{vessel: v, times: [0.05]}]
            solver: {duration: 0.2, samples: 5}
            """
        );
        Assert.All((int[])[0, 1], probe => Expect.Within([0, 2000, 4000, 2500, 1000], outcome.Pressure(probe), 1e-6));
        Expect.Within(1, outcome.Area(0, Math.PI * 9e-6)[2], 1e-9);
        Assert.All(outcome.Frames().Single().Points, point => Expect.Within(2000, point.Pressure, 1e-6));
    }

    [Theory]
    [InlineData("  - {name: foot, position: [5 cm, 0, -60 cm]}\n", "", "case.yaml:2: gravity", "none for 'foot'")]
    [InlineData("[0, 0, -9.81]", "[0, -9.81]", "case.yaml:2: gravity", "Give x, y and z")]
    [InlineData("gravity: [0, 0, -9.81]", "tilt: 30 deg", "case.yaml:2: tilt", "no gravity")]
    [InlineData(
        "wave_speed: 2,",
        "wave_speed: 2, external_pressure: {sine: {amplitude: 9, period: 2}},",
        "wall.external_pressure",
        "Give both the same period"
    )]
    [InlineData("wave_speed: 2,", "olufsen: {},", "vessels.vein", "for arteries")]
    [InlineData(
        "format: 1",
        "format: 1\nsolver: {method: spectral}",
        "spectral does not have the collapsible tube law",
        "staggered or muscl"
    )]
    public void AMistakeIsNamed(string text, string mistake, string where, string words) =>
        Command("check", Write("case.yaml", Leg().Replace(text, mistake, StringComparison.Ordinal))).Exits(2).Says(where, words);

    /// <summary>
    /// A vessel at rest opens into a wide one at a far lower pressure. The rarefaction is sonic at the junction, where c = 0.8·c0 and
    /// A = 0.8⁴·A0, however low that pressure is.
    /// </summary>
    [Theory, InlineData(-25_000), InlineData(-40_000)]
    public void AJunctionChokesAtTheWaveSpeed(double suction)
    {
        Outcome outcome = Samples.Solve(
            $$"""
            format: 1
            blood: {viscosity: 0}
            vessels:
              - {name: soft, from: a, to: m, length: 0.3, cells: 300, radius: 3 mm, wall: {wave_speed: 4} }
              - {name: wide, from: m, to: b, length: 0.3, radius: 3 cm, wall: {wave_speed: 10}, initial: {pressure: {{suction}} } }
            outlets: [{node: a, reflection: 0}, {node: b, reflection: 0}]
            probes: [{name: exit, vessel: soft, at: 1}]
            solver: {method: muscl, duration: 0.05, samples: 11}
            """
        );
        Expect.Within(Math.Pow(0.8, 5), outcome.Flow(0, Math.PI * 9e-6 * 4)[^1], 0.002);
    }

    /// <summary>The top of a standing vein that starts full collapses, and its blood outruns the waves as it falls.</summary>
    [Fact]
    public void ASupercriticalMemberIsRerunWithMusclUnlessAMethodIsNamed()
    {
        const string Column = """
            format: 1
            gravity: [0, 0, -9.81]
            nodes: [{name: a, position: [0, 0, 0]}, {name: b, position: [0, 0, 40 cm]}]
            vessels: [{name: v, from: a, to: b, length: 40 cm, cells: 100, radius: 5 mm, wall: {law: collapsible, stiffness: 100}, initial: {radius: 5.3 mm}}]
            outlets: [{node: a, reflection: 1}, {node: b, reflection: 1}]
            solver: {duration: 0.5, samples: 51}
            error_check: false
            """;
        string study = Study("kind: grid", "parameters: [{name: tilt, set: tilt, values: [3 deg, 90 deg]}]", Column);
        Command("run", study, "-o", At("free.h5")).Succeeds().Says("1 of 2 members turned supercritical");
        using Results free = Results.Open(At("free.h5")),
            muscl = Results.Open(Run(study, "muscl.h5", "--method", "muscl")),
            staggered = Results.Open(Run(study, "staggered.h5", "--method", "staggered"));
        Assert.Equal([0, 1], free.Read("rerun_with_muscl"));
        Assert.Equal(muscl.Read("pressure")[51..], free.Read("pressure")[51..]);
        Assert.Equal(staggered.Read("pressure")[..51], free.Read("pressure")[..51]);
        Assert.Equal([0, (int)MemberStatus.Failed], staggered.Read("status"));
    }
}
