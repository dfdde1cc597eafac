using GpuHemo.Fitting;
using GpuHemo.IO.Storage;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace GpuHemo.Tests.Studies;

/// <summary>Fits whose answers are known: to a Windkessel's exact pressure, to synthetic waves, and to a measured mouse.</summary>
public sealed class FitTests : Scratch
{
    private const double MmHg = 133.322387415;

    /// <summary>With Q = 80 + 60·sin(ωt) ml/s, its pressure is R·80 + 60·R/√(1 + (ωRC)²)·sin(ωt − atan(ωRC)).</summary>
    private const string Bag =
            """
                format: 1
                error_check: false
                compartments: [{name: bag, compliance: 0.3 ml/mmHg}]
                links: [{name: drain, from: bag, to: vein, resistance: 1 mmHg s/ml}]
                inlets: [{node: bag, flow: {sine: {mean: 80 ml/s, amplitude: 60 ml/s, period: 1 s}}}]
                outlets: [{node: vein, pressure: 0}]
                """,
        BagParameters =
            """
                parameters:
                  - {name: r, scale: links.drain.resistance, log_uniform: [0.3, 3]}
                  - {name: c, scale: compartments.bag.compliance, log_uniform: [0.2, 5]}

                """,
        Wave = "observations: [{compartment: bag, pressure: wave.csv, sd: 1 mmHg}]\n";

    [Fact]
    public void AnExactWaveGivesItsParametersAndItsShift()
    {
        WriteWave(1.2, 0.7, _ => 0, delay: 0.3);
        using var result = Fit(BagParameters + Wave.Replace("sd:", "shift: true, sd:", StringComparison.Ordinal));
        Expect.Near(1.2, result.Read("fit/r/value")[0], 1e-3);
        Expect.Near(0.7, result.Read("fit/c/value")[0], 3e-3);
        Expect.Within(0.3, result.Read("observations/0/shift")[0], 1e-3);
        Assert.Empty(result.Texts("findings/text"));
    }

    [Theory, InlineData(0), InlineData(0.04)]
    public void TheIntervalsCoverTheTruthNineTimesInTen(double correlationTime)
    {
        string file = FitFile(BagParameters + Wave);
        int[] covered = new int[2];
        for (int repeat = 0; repeat < 100; repeat++)
        {
            (var random, double rho, double error) = (new Random(repeat), Math.Exp(-0.01 / correlationTime), 0);
            WriteWave(1.2, 0.7, i =>
                error = i == 0 ? Normal.Sample(random, 0, 1) : rho * error + Normal.Sample(random, 0, Math.Sqrt(1 - rho * rho))
            );
            var input = IO.Cases.Input.Load(file, $"seed={repeat}", "starts=2");
            FitResult found = new Fitter(input.Plan.Study, input.Fit!, new() { Device = "cpu", Threads = 1 }, (_, _) => { }, default).Run();
            foreach ((int p, double truth) in ((double[])[1.2, 0.7]).Index())
            {
                (_, double low, double high) = found.Interval(point => found.Misfit.Coordinates.Value(p, point[p]));
                covered[p] += low <= truth && truth <= high ? 1 : 0;
            }
        }
        Assert.All(covered, count => Assert.InRange(count, 83, 97));
    }

    /// <summary>The mean pressure is 80 r, so a normal prior on r and a normal error give a normal posterior, of mean 1.16 and sd 0.0447.</summary>
    [Fact]
    public void ThePosteriorOfALinearModelIsTheExactOneAndItsFilesRun()
    {
        const string Linear = """
            parameters: [{name: r, scale: links.drain.resistance, normal: {mean: 1, sd: 0.1}}]
            observations:
              - {compartment: bag, mean_pressure: 96 mmHg, sd: 4 mmHg}
              - {link: drain, mean_flow: 20 ml/s, sd: 5 %, fit: false}
            posterior: {members: 2000, seed: 3}
            """;
        using var result = Fit(Linear);
        Expect.Within(1.16, result.Read("fit/r/value")[0], 0.002);
        Expect.Within(1.16, result.Read("parameters/r").Mean(), 0.005);
        Expect.Near(0.04472, result.Read("parameters/r").StandardDeviation(), 0.07);
        Expect.Within(1.16 + 1.645 * 0.04472, result.Read("fit/r/high")[0], 0.01);
        Assert.Contains(
            "misses the predicted mean_flow at drain by 60.0 times",
            Assert.Single(result.Texts("findings/text")),
            StringComparison.Ordinal
        );

        Command("fit", At("fit.yaml"), "-o", At("again.h5"), "--threads", "1", "--report").Succeeds();
        Expect.SameResults(At("fit.h5"), At("again.h5"));
        File.Delete(At("case.yaml"));
        using ResultFile fitted = new(Run(At("fit.fitted.yaml"), "fitted.h5")),
            predicted = new(Run(At("fit.posterior.yaml"), "predicted.h5", "--set", "inlets.bag.flow*=2"));
        Expect.Near(80 * 1.16 * MmHg, fitted.Read("compartments/mean_pressure")[0], 3e-3);
        Expect.Near(160 * 1.16 * MmHg, predicted.Read("statistics/compartments/mean_pressure/p50")[0], 0.01);
        foreach (string format in (string[])["csv", "octave"])
            Command("export", At("fit.h5"), "--format", format, "-o", At(format)).Succeeds();
    }

    [Fact]
    public void WhatTheDataCannotTellIsSaidInWords()
    {
        const string Doubtful = """
            parameters:
              - {name: r, scale: links.drain.resistance, log_uniform: [0.3, 3]}
              - {name: inflow, scale: inlets.bag.flow, log_uniform: [0.3, 3]}
              - {name: density, set: blood.density, uniform: [900, 1200]}
            observations: [{compartment: bag, mean_pressure: 100 mmHg, sd: 2 mmHg}]
            """;
        Command("fit", FitFile(Doubtful), "-o", At("fit.h5")).Succeeds().Says("r and inflow trade off", "do not determine density");
        WriteWave(4, 0.7, _ => 0);
        Command("fit", FitFile(BagParameters + Wave), "-o", At("far.h5"))
            .Succeeds()
            .Says("r lies at its upper bound", "cannot match the data");
    }

    /// <summary>
    /// Only a·b = 1.5 is known. With both uniform on [0.5, 3], a has the density 1/a there, so its 5 and 95 % points are 0.5·6^0.05 and 0.5·6^0.95.
    /// </summary>
    [Fact]
    public void TheIntervalsFollowARidgeThatBends()
    {
        Write(
            "case.yaml",
            "format: 1\ncompartments: [{name: c, compliance: 1e-8}]\ninlets: [{node: c, flow: 1e-4}]\n"
                + "links: [{name: l, from: c, to: out, resistance: 1e8}]\noutlets: [{node: out, pressure: 0}]"
        );
        const string Text = """
            format: 1
            case: case.yaml
            parameters: [{name: a, scale: inlets.c.flow, uniform: [0.5, 3]}, {name: b, scale: links.l.resistance, uniform: [0.5, 3]}]
            observations: [{compartment: c, mean_pressure: 15 kPa, sd: 50 Pa}]
            """;
        Command("fit", Write("fit.yaml", Text), "-o", At("fit.h5")).Succeeds().Says("trade off");
        using Results result = Results.Open(At("fit.h5"));
        Expect.Near(0.5 * Math.Pow(6, 0.05), result.Read("fit/a/low")[0], 0.1);
        Expect.Near(0.5 * Math.Pow(6, 0.95), result.Read("fit/a/high")[0], 0.1);
        Command("export", At("fit.h5"), "--format", "csv", "--units", "clinical", "-o", At("csv")).Succeeds();
        Assert.Matches(@"^mean_pressure at c,mmHg,,112\.509\d+,112\.", File.ReadAllLines(At("csv/observations.csv"))[1]);
        Assert.Matches(@"^a,1,[\d.]+,0\.[56]", File.ReadAllLines(At("csv/fit.csv"))[1]);
    }

    [Fact]
    public void AFailedMemberHasNoWeightAndIsCounted()
    {
        const string Partly = """
            parameters: [{name: r, scale: links.drain.resistance, uniform: [-1, 1]}]
            observations: [{compartment: bag, mean_pressure: 4 mmHg, sd: 8 mmHg}]
            posterior: {members: 300}
            """;
        using var result = Fit(Partly);
        Assert.All(result.Read("parameters/r"), r => Assert.InRange(r, 0, 1));
        Assert.InRange(result.Read("findings/members_failed")[0], 100, result.Read("findings/members_tried")[0]);
        Assert.Contains(result.Texts("findings/text"), finding => finding.Contains("have no weight", StringComparison.Ordinal));
    }

    [Fact]
    public void TheWholeBodyExampleFindsItsTruthAndItsFittedCaseNeedsNoOtherFile()
    {
        Command("new", "adan56", At("in")).Succeeds();
        Ending ending = Command("fit", At("in/fit.yaml"), "-o", At("fit.h5"), "--set", "error_check=false").Succeeds();
        Assert.DoesNotContain("warning", ending.Messages, StringComparison.Ordinal);
        Directory.Delete(At("in"), recursive: true);
        using ResultFile result = new(At("fit.h5")),
            fitted = new(Run(At("fit.fitted.yaml"), "fitted.h5", "--set", "error_check=false"));
        foreach ((string name, double truth) in result.Parameters.Zip([1.3, 0.95, 0.85, 0.7, 1.1]))
            Assert.InRange(truth, result.Read($"fit/{name}/low")[0], result.Read($"fit/{name}/high")[0]);
        Expect.Within(result.Read("metrics/systolic_pressure"), fitted.Read("metrics/systolic_pressure"), 0.5 * MmHg);
    }

    /// <summary>The data are those of Qureshi et al. (2019), and the expected values those of a separate fit by another optimiser.</summary>
    [SkippableFact]
    public void TheControlMouseIsFittedWithR1AtItsBound()
    {
        string data = Path.GetFullPath(Needs.Data("population/data")),
            model =
                $$"""
                    format: 1
                    physiological: false
                    blood: {density: 1055, viscosity: 4.9 mPa s, profile: 2}
                    junctions: static
                    wall: {stiffness: 10 kPa}
                    vessels: {{data}}/mouse_control_vessels.csv
                    inlets: [{node: n0, flow: {{data}}/mouse_control_flow.csv}]
                    probes: [{name: main, vessel: v1, at: 0}]
                    solver: {cell_size: 0.5 mm, tolerance: 0.002 mmHg}
                    error_check: false
                    """,
            rest =
                $$"""
                    starts: 3
                    parameters:
                      - {name: stiffness, set: wall.stiffness, log_uniform: [2 kPa, 30 kPa]}
                      - {name: r1, scale: outlets.*.windkessel.r1, log_uniform: [0.001, 10]}
                      - {name: r2, scale: outlets.*.windkessel.r2, log_uniform: [0.2, 5]}
                      - {name: c, scale: outlets.*.windkessel.c, log_uniform: [0.1, 20]}
                    observations: [{probe: main, pressure: {{data}}/mouse_control_pressure.csv, sd: 0.35 mmHg}]
                    """;
        using var result = Fit(rest, model);
        Assert.InRange(result.Read("observations/0/rms")[0] / MmHg, 0, 0.36);
        Expect.Near(6120, result.Read("fit/stiffness/value")[0], 0.05);
        Assert.InRange(result.Read("observations/0/independent_values")[0], 2, 15);
        Assert.Contains(result.Texts("findings/text"), finding =>
            finding.StartsWith("r1 lies at its lower bound", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("compartment: bag", "compartment: bags", "fit.yaml:6: observations.compartment", "Did you mean 'bag'?")]
    [InlineData("pressure: wave.csv", "stroke_volume: 5 ml", "fit.yaml:6: observations.stroke_volume", "Name a chamber")]
    [InlineData("pressure: wave.csv", "area: wave.csv", "wave.csv:1", "pressure")]
    [InlineData("pressure: wave.csv", "pressure: wave.csv, mean_pressure: 9", "fit.yaml:6: observations", "an entry of its own")]
    [InlineData("pressure: wave.csv", "mean_pressure: 9, shift: true", "observations.shift", "for a wave")]
    [InlineData("sd: 1 mmHg", "sd: 1 ml", "fit.yaml:6: observations.sd", "wrong unit")]
    [InlineData(", sd: 1 mmHg", "", "observations.sd", "missing")]
    [InlineData("sd:", "shift: 20 ms, sd:", "observations.shift", "found, not given")]
    [InlineData("sd:", "fit: false, sd:", "observations", "nothing to fit")]
    [InlineData("log_uniform: [0.3, 3]", "values: [1, 2]", "fit.yaml:4: parameters.r", "needs a prior")]
    public void AMistakeIsNamed(string text, string mistake, string where, string words)
    {
        WriteWave(1, 1, _ => 0);
        Command("fit", FitFile((BagParameters + Wave).Replace(text, mistake, StringComparison.Ordinal)), "-o", At("fit.h5"))
            .Exits(2)
            .Says(where, words);
    }

    [Fact]
    public void AFitIsNotRunAndACaseIsNotFitted()
    {
        WriteWave(1, 1, _ => 0);
        Command("run", FitFile(BagParameters + Wave), "-o", At("out.h5")).Exits(2).Says("gpuhemo fit");
        Command("fit", At("case.yaml"), "-o", At("out.h5")).Exits(2).Says("no observations");
    }

    private string FitFile(string rest, string model = Bag)
    {
        Write("case.yaml", model);
        return Write("fit.yaml", $"format: 1\ncase: case.yaml\n{rest}");
    }

    private ResultFile Fit(string rest, string model = Bag)
    {
        Command("fit", FitFile(rest, model), "-o", At("fit.h5")).Succeeds();
        return ResultFile.OpenVerified(At("fit.h5"));
    }

    private void WriteWave(double r, double c, Func<int, double> error, double delay = 0)
    {
        double lag = Math.Tau * r * 0.3 * c;
        double Pressure(double time) => r * (80 + 60 / Math.Sqrt(1 + lag * lag) * Math.Sin(Math.Tau * (time - delay) - Math.Atan(lag)));
        Write(
            "wave.csv",
            "time [ms],pressure [mmHg]\n"
                + string.Concat(Enumerable.Range(0, 100).Select(i => $"{10 * i},{Pressure(0.01 * i) + error(i)}\n"))
        );
    }
}
