using MathNet.Numerics.Statistics;

namespace GpuHemo.Tests.Studies;

public sealed class StudyTests : Scratch
{
    private const string Flow = "parameters: [{name: flow, scale: inlets.heart.flow}]\n";

    [Fact]
    public void ScaleAndSetGiveTheCaseThatOneWouldWriteByHand()
    {
        Write("members.csv", "stiffness,period [ms]\n1.5,700\n");
        using Results member = Results.Open(
            Run(Study("kind: table, file: members.csv"), "member.h5", "--precision", "double", "--set", "solver.cell_size=1cm")
        );
        Outcome byHand = Samples.Solve(
            Samples.Fork.Replace("400 kPa", "600 kPa", StringComparison.Ordinal).Replace("0.8 s", "0.7 s", StringComparison.Ordinal),
            "solver.cell_size=1cm"
        );
        Expect.Within(byHand.Pressure(1), member.Waveform("pressure", "left"), 1e-6);
        Expect.Near(0.7 * 199 / 200, member.Read("time")[^1], 1e-12);
    }

    [Fact]
    public void AFailedMemberIsMarkedAndLeavesTheOthersAlone()
    {
        Write("sound.csv", "flow\n1\n1.1\n");
        Write("mixed.csv", "flow\n1\n-40\n1.1\n");
        using Results sound = Results.Open(Run(Study("kind: table, file: sound.csv", Flow), "sound.h5"));
        Command("run", Study("kind: table, file: mixed.csv", Flow), "-o", At("mixed.h5"))
            .Succeeds()
            .Says("member 1: in vessel", "at t =", "1 of 3 members failed");
        using Results mixed = Results.Open(At("mixed.h5"));
        Assert.Equal([0, 2, 0], mixed.Read("status"));
        Assert.All(mixed.Waveform("pressure", "aorta", 1), pressure => Assert.True(double.IsNaN(pressure)));
        Assert.Equal(sound.Waveform("pressure", "aorta", 1), mixed.Waveform("pressure", "aorta", 2));
        Assert.Equal(sound.Read("statistics/pressure/mean"), mixed.Read("statistics/pressure/mean"));
    }

    [Fact]
    public void WithNoValidMemberTheStatusIsOne()
    {
        Write("members.csv", "flow\n-40\n-50\n");
        Command("run", Study("kind: table, file: members.csv", Flow), "-o", At("out.h5"), "--report")
            .Exits(1)
            .Says("2 of 2 members failed");
    }

    [
        Theory,
        InlineData("lax-friedrichs"),
        InlineData("muscl"),
        InlineData("staggered-implicit"),
        InlineData("characteristics"),
        InlineData("spectral")
    ]
    public void EveryMethodRunsAStudyIntoTheSameLayout(string method)
    {
        string study = Study(
            "kind: random, members: 3",
            "parameters: [{name: flow, scale: inlets.one.flow, uniform: [0.8, 1.2]}]",
            Samples.Ring
        );
        string usual = Run(study, "usual.h5"),
            other = Run(study, "other.h5", "--method", method);
        Assert.Equal(Expect.Datasets(usual), Expect.Datasets(other).Where(path => !path.StartsWith("impedance", StringComparison.Ordinal)));
        using Results expected = Results.Open(usual),
            actual = Results.Open(other);
        Expect.Within(expected.Read("metrics/mean_pressure"), actual.Read("metrics/mean_pressure"), 0.2 * MmHg);
    }

    [Fact]
    public void ASummaryKeepsTheBandsOfTheWaveformsThatItDrops()
    {
        string all = Run(Study("kind: latin-hypercube, members: 50"), "all.h5"),
            brief = Run(At("study.yaml"), "brief.h5", "--set", "keep=summary");
        Assert.Equal(["area", "flow", "pressure", "time"], Expect.Datasets(all).Except(Expect.Datasets(brief)));
        using Results full = Results.Open(all),
            summary = Results.Open(brief);
        double[] atOneTime = [.. Enumerable.Range(0, 50).Select(member => full.Waveform("flow", "left", member)[17])];
        Expect.Near(atOneTime.QuantileCustom(0.95, QuantileDefinition.R7), summary.Read("statistics/flow/p95")[217], 1e-12);
        Expect.Near(full.Metric("pulse_pressure", "right").StandardDeviation(), summary.Read("statistics/pulse_pressure/sd")[2], 1e-9);
    }

    [Fact]
    public void AStudyRerunsItsExtremesAndWarnsOfACoarseMesh()
    {
        string tube = Samples.Tube("flow: {pulse: {amplitude: 9 ml/s, width: 0.08, period: 0.5}}", "resistance: 4e8", "wave_speed: 4");
        string study = Study(
            "kind: latin-hypercube, members: 30",
            "parameters: [{name: flow, scale: inlets.start.flow, uniform: [0.9, 1.1]}]\n",
            tube
        );
        Command("run", study, "-o", At("coarse.h5"), "--set", "solver.cell_size=5cm").Succeeds().Says("numerical error matters");
        using Results coarse = Results.Open(At("coarse.h5"));
        using Results halved = Results.Open(
            Run(study, "halved.h5", "--set", "solver.cell_size=2.5cm", "--set", "error_check=false", "--set", "solver.time_step=1.25ms")
        );
        double[] flows = coarse.Read("parameters/flow"),
            rerun = coarse.Read("numerical_error/members");
        Assert.Subset(rerun.ToHashSet(), new HashSet<double> { Array.IndexOf(flows, flows.Min()), Array.IndexOf(flows, flows.Max()) });
        double difference =
            halved.Metric("systolic_pressure", "start")[(int)rerun[0]] - coarse.Metric("systolic_pressure", "start")[(int)rerun[0]];
        Expect.Near(difference, coarse.Read("numerical_error/systolic_pressure")[0], 0.02);
        Assert.Throws<ArgumentException>(() => halved.Read("numerical_error/members"));
    }

    [Fact]
    public void AResultCarriesAllThatRepeatsIt()
    {
        string first = Run(Study("kind: morris, trajectories: 3"), "first.h5", "--set", "blood.viscosity=3cP");
        File.Delete(At("case.yaml"));
        File.Delete(At("study.yaml"));
        Expect.SameResults(first, Run(first, "second.h5"));
    }

    [Fact]
    public void AResultIsReplacedOnlyByForceAndAnInputNever()
    {
        string model = Write("case.yaml", Samples.Fork),
            precious = Write("out.h5", "precious");
        Command("run", model, "-o", precious).Exits(2).Says("--force");
        Command("run", model, "-o", model, "--force").Exits(2).Says("one of the inputs");
        Assert.Equal(("precious", Samples.Fork), (File.ReadAllText(precious), File.ReadAllText(model)));
        using Results result = Results.Open(Run(model, "out.h5", "--force"));
        Assert.Equal(1, result.Members);
    }
}
