using GpuHemo.IO.Storage;
using MathNet.Numerics.Statistics;

namespace GpuHemo.Tests.Studies;

/// <summary>Derived parameters, the keys that populations need, accepted members, and studies that grow.</summary>
public sealed class PopulationTests : Scratch
{
    private const double MmHg = 133.322387415;
    private const string Stiffness = "{name: stiffness, scale: wall.young_modulus, uniform: [0.7, 1.4]}",
        Tube =
            """
                format: 1
                error_check: false
                blood: {viscosity: 0.001 mPa s}
                vessels: [{name: tube, from: in, to: out, length: 40 cm, radius: 8 mm, wall: {wave_speed: 5 m/s}}]
                inlets: [{node: in, flow: {sine: {amplitude: 0.5 ml/s, period: 1 s}}}]
                outlets: [{node: out, reflection: 0.4}]

                """;

    [Theory]
    [
        InlineData("2 + 3 * x^2 / 4 - -1", 6),
        InlineData("-x^2", -4),
        InlineData("2^x^3", 256),
        InlineData("max(x, 1, 7) + min(abs(-x), 9)", 9)
    ]
    [
        InlineData("(100 - 5 * x) [mmHg] / 1 kPa", 90 * MmHg / 1000),
        InlineData("sqrt(8 [m2] * x) + 50 cm", 4.5),
        InlineData("10 % * exp(log(x))", 0.2)
    ]
    [InlineData("t.up * 1 bpm", 25.0 / 60), InlineData("wide.z", 0.35)]
    public void AFormulaGivesItsValueInSi(string formula, double expected) =>
        Expect.Near(expected, IO.Cases.Input.Load(WithFormula(formula)).Plan.Study.Design.Values(0)[^1], 1e-12);

    [Theory]
    [
        InlineData("2 +", "character 4", "is missing"),
        InlineData("(x + 1", "character 1", "not closed"),
        InlineData("x * xx", "character 5", "Did you mean 'x'?")
    ]
    [
        InlineData("1 mm + 1 ms", "character 6", "a length meets a time"),
        InlineData("exp(1 mm)", "exp", "Divide"),
        InlineData("system(x)", "no function", "sqrt")
    ]
    [
        InlineData("2 x", "character 3", "2 * x"),
        InlineData("5 m/s", "character 5", "[m/s]"),
        InlineData("1 + f", "depends on itself", "f, which needs f")
    ]
    [
        InlineData("(1 mm)^x", "character 7", "no unit"),
        InlineData("x; 1", "character 2", "cannot follow"),
        InlineData("t.down", "no parameter or column", "t.up")
    ]
    [InlineData("((((((((((((((((((((((((((((((((((1))))))))))))))))))))))))))))))))))", "nests", "Split it")]
    public void AFaultyFormulaIsLocated(string formula, string where, string words) =>
        Command("check", WithFormula(formula)).Exits(2).Says("study.yaml:10: parameters.f", where, words);

    [Fact]
    public void AMemberBeyondItsTableFailsAlone()
    {
        Write("ages.csv", "age [years];modulus [kPa]\n20;300\n60;700,5\n");
        const string Rest = """
            tables: [{name: ages, file: ages.csv, by: age}]
            parameters:
              - {name: age, unit: years, values: [40, 70]}
              - {name: modulus, set: wall.young_modulus, formula: ages.modulus}
            """;
        using var result = new ResultFile(Run(Study("kind: grid", Rest)));
        Assert.Equal([0, 2], result.Read("status"));
        Expect.Near(500_250, result.Read("parameters/modulus")[0], 1e-6);
        Assert.Equal("years", result.Attribute("parameters/age", "units"));
        Assert.Contains("outside: hold", result.Failures.Single().Message, StringComparison.Ordinal);
    }

    [Fact]
    public void GroupsAndEndsReachWhatACaseWouldGive()
    {
        string grouped =
            Samples
                .Fork.Replace("to: left_leg,", "to: left_leg, group: legs left,", StringComparison.Ordinal)
                .Replace("to: right_leg,", "to: right_leg, group: legs,", StringComparison.Ordinal)
            + "solver: {cell_size: 1 cm, precision: double, tolerance: 0.001 mmHg}\n";
        const string Rest = """
            parameters:
              - {name: tip, set: vessels.right.radius_out, values: [4.5 mm]}
              - {name: mouth, scale: groups.le*.radius_in, values: [1.1]}
            """;
        string plain = grouped
            .Replace("[6 mm, 5 mm]", "[6.6 mm, 5 mm]", StringComparison.Ordinal)
            .Replace("radius: 5 mm", "radius: [5.5 mm, 4.5 mm]", StringComparison.Ordinal);
        using ResultFile varied = new(Run(Study("kind: grid", Rest, grouped))),
            written = new(Run(Write("plain.yaml", plain), "plain.h5"));
        Expect.Within(written.Read("area"), varied.Read("area"), 1e-9);
        Expect.Within(written.Read("pressure"), varied.Read("pressure"), 2);
        Command("check", Study("kind: grid", Rest.Replace("radius_out", "radius", StringComparison.Ordinal), grouped))
            .Exits(2)
            .Says("whole radius");
    }

    [Fact]
    public void OutletsAreScaledToAPeripheralResistance()
    {
        const string Rest = "parameters: [{name: total, set: peripheral_resistance, values: [3e8, 9e8]}]";
        using var result = new ResultFile(Run(Study("kind: grid", Rest)));
        double[] means = result.Read("metrics/mean_pressure");
        Expect.Within([3e8 * 20e-6, 9e8 * 20e-6], [means[0], means[3]], 60);
    }

    /// <summary>A triangle that peaks a quarter of the way in, and a smaller one of reverse flow.</summary>
    [Fact]
    public void ATemplateIsStretchedPartByPart()
    {
        const string Flow = """
            {table: [[0, 0], [1, 8], [4, 0], [4.5, -1], [5, 0], [9, 0]],
             ejection: {heart_rate: 75 bpm, stroke_volume: 14 ml, ejection_time: 0.32 s, peak_time: 0.12 s, reverse_volume: 2 ml}}
            """;
        string model = Samples.Fork.Replace(
            "{sine: {mean: 20 ml/s, amplitude: 30 ml/s, period: 0.8 s}}",
            Flow.ReplaceLineEndings(" "),
            StringComparison.Ordinal
        );
        Waveform wave = ((Inflow)IO.Cases.Input.Load(Write("case.yaml", model)).Plan.Study.Case.Inlets[0]).Flow;
        Expect.Within(
            [50, 100, 50, -50, 0, 100],
            [.. ((double[])[0.06, 0.12, 0.22, 0.36, 0.5, 0.92]).Select(time => wave.At(time) / 1e-6)],
            1e-9
        );
    }

    [Fact]
    public void ATargetGivesTheWaveSpeedOfAUniformTube()
    {
        const string Rest =
                """
                    parameters:
                      - {name: speed, unit: m/s, values: [4, 9]}
                      - {name: factor, scale: vessels.tube.wall.wave_speed, target: {pair: along, wave_speed: speed}}
                    """,
            Probes = "probes: [{name: a, vessel: tube, at: 0.1}, {name: b, vessel: tube, at: 0.8}]\npairs: [{name: along, from: a, to: b}]";
        var design = IO.Cases.Input.Load(Study("kind: grid", Rest, Tube + Probes)).Plan.Study.Design;
        Expect.Within([0.8, 1.8], [design.Values(0)[1], design.Values(1)[1]], 1e-9);
    }

    [Fact]
    public void TheSeparatedWavesShowAnOutletsReflection()
    {
        using var result = new ResultFile(Run(Write("case.yaml", Tube + "outputs: {wave_separation: true}")));
        Expect.Near(0.4, result.Read("metrics/reflection_magnitude")[0], 0.01);
        Expect.Within(
            result.Read("pressure"),
            [.. result.Read("forward_pressure").Zip(result.Read("backward_pressure"), (a, b) => a + b)],
            1e-6
        );
    }

    /// <summary>Without r1, the rule for any probe is that of the Windkessel itself.</summary>
    [Fact]
    public void ThePhotoplethysmogramIsTheVolumeOfTheBed()
    {
        string model =
            Samples.Fork.Replace("r1: 1e8, ", "", StringComparison.Ordinal)
            + "outputs: {ppg: true}\nsolver: {tolerance: 0.001 mmHg}\nprobes: [{name: end, vessel: left, at: 1}, {name: near, vessel: left, at: 0.999}]";
        using var result = new ResultFile(Run(Write("case.yaml", model)));
        (double[] pressure, double[] ppg) = (result.Read("pressure")[..200], result.Read("ppg"));
        double[] expected = [.. pressure.Select(p => (p - pressure.Min()) / (pressure.Max() - pressure.Min()))];
        Expect.Within([.. expected, .. expected], ppg, 0.005);
    }

    [Fact]
    public void AcceptedMembersAndLevelsHaveStatisticsOfTheirOwn()
    {
        const string Rest = $$"""
            group_by: size
            parameters:
              - {{Stiffness}}
              - {name: inflow, scale: inlets.heart.flow, uniform: [0.8, 1.2]}
              - {name: size, formula: floor(inflow)}
            accept: [{probe: aorta, mean_pressure: [80 mmHg, .inf], pulse_pressure: [0, (30 + 20 * size) * 1 mmHg]}]
            """;
        using var result = ResultFile.OpenVerified(Run(Study("kind: sobol, samples: 16", Rest)));
        double[] Of(string metric) => [.. result.Read($"metrics/{metric}").Where((_, i) => i % 3 == 0)];
        (double[] mean, double[] pulse, double[] size) = (Of("mean_pressure"), Of("pulse_pressure"), result.Read("parameters/size"));
        int[] passing = [.. Enumerable.Range(0, 64).Where(m => mean[m] >= 80 * MmHg && pulse[m] <= (30 + 20 * size[m]) * MmHg)];
        Assert.InRange(passing.Length, 5, 59);
        Assert.Equal(passing, Enumerable.Range(0, 64).Where(m => result.Read("accepted")[m] == 1));
        Expect.Near(passing.Average(m => mean[m]), result.Read("accepted_statistics/mean_pressure/mean")[0], 1e-9);
        Expect.Near(mean.Where((_, m) => size[m] == 1).Median(), result.Read("levels/statistics/mean_pressure/p50")[3], 1e-9);
        Assert.Equal(passing.Count(m => size[m] == 1), result.Read("levels/accepted")[1]);
        Assert.Equal([2, 3], result.Shape("sensitivity/mean_pressure/total"));
        Command("export", result.Path, "--format", "csv", "-o", At("csv")).Succeeds();
        Assert.StartsWith("size [1],metric", File.ReadAllText(At("csv/levels_accepted_statistics.csv")), StringComparison.Ordinal);
        Command("report", result.Path, "-o", At("out.html")).Succeeds();
    }

    [Theory, InlineData("random"), InlineData("quasi-random")]
    public void AnExtendedStudyIsTheLargerOne(string kind)
    {
        string study = Study($"kind: {kind}, members: 20", $"parameters: [{Stiffness}]");
        Command("run", Run(study, "few.h5"), "--extend", "--members", "50", "-o", At("grown.h5")).Succeeds().Says("20 members are taken");
        Expect.SameResults(Run(study, "whole.h5", "--members", "50"), At("grown.h5"));
        Command("run", At("few.h5"), "--extend", "--members", "10", "-o", At("no.h5")).Exits(2).Says("20 members already");
        string stratified = Run(Study("kind: latin-hypercube, members: 9", $"parameters: [{Stiffness}]"), "strata.h5");
        Command("run", stratified, "--extend", "--members", "50", "-o", At("no.h5")).Exits(2).Says("only a random or quasi-random");
    }

    [Fact]
    public void AStudyWithoutItsWavesGrowsToo()
    {
        string study = Study("kind: random, members: 20", $"keep: summary\nparameters: [{Stiffness}]");
        Command("run", Run(study, "few.h5"), "--extend", "--members", "50", "-o", At("grown.h5")).Succeeds().Says("new members alone");
        using ResultFile grown = new(At("grown.h5")),
            whole = new(Run(study, "whole.h5", "--members", "50"));
        Assert.Equal(whole.Read("statistics/pulse_pressure/p95"), grown.Read("statistics/pulse_pressure/p95"));
    }

    private string WithFormula(string formula)
    {
        Write("t.csv", "x,up\n1,20\n3,30\n");
        Write("wide.csv", "x,y [mm],z [%]\n0,1,10\n0,2,20\n1,1,20\n1,2,30\n");
        return Study(
            "kind: grid",
            $$"""
            tables:
              - {name: t, file: t.csv, by: x}
              - {name: wide, file: wide.csv, by: [x, y], outside: extrapolate}
            parameters:
              - {name: x, values: [2]}
              - {name: y, unit: mm, values: [1.5]}
              - {name: f, formula: "{{formula}}"}
            """
        );
    }
}
