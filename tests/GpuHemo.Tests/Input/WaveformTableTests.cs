namespace GpuHemo.Tests.Input;

public sealed class WaveformTableTests : Scratch
{
    /// <summary>A half sine of 20 ml/s and 0.3 s above 1 ml/s, every 0.8 s.</summary>
    private const double Period = 0.8,
        MeanFlow = 1 + 20 * 2 / Math.PI * 0.3 / Period;

    [Fact]
    public void ThePeriodThatWasTakenIsSaid() =>
        Assert.DoesNotContain(
            "warning",
            Check(Rows(0, 0.01, 81)).Succeeds().Says("inflow.csv:82", "0.8 s, is taken as the period").Messages,
            StringComparison.Ordinal
        );

    [Fact]
    public void FramesLeaveOutTheLastInterval()
    {
        Check(Rows(0, 0.02, 40)).Succeeds().Says("0.78 s, is taken as the period", "it is 0.8 s", "kind: frames");
        Waveform flow = Signal("kind: frames");
        Expect.Near(Period, flow.Cycle, 1e-12);
        Expect.Near(MeanFlow, Mean(flow), 0.005);
    }

    [Theory, InlineData(0, 2.2, 1), InlineData(0.45, 10, 1), InlineData(13.1, 3.5, 1), InlineData(0.5, 4, -1)]
    public void SeveralBeatsAreNoticedAndCanBeChosenOrAveraged(double start, double beats, double sign)
    {
        var noise = new Random(1);
        string rows = Rows(start, 0.005, (int)(beats * 160), time => sign * Flow(time) + 0.4 * (noise.NextDouble() - 0.5));
        Check(rows).Says("warning: ", "several beats, 0.8 s apart", "beat: average");
        Assert.DoesNotContain("several beats", Check(rows, "{table: inflow.csv, kind: cycle}").Messages, StringComparison.Ordinal);
        Assert.All((string[])["beat: 1", "beat: average"], choice =>
        {
            Waveform flow = Signal(choice);
            Expect.Near(Period, flow.Cycle, 0.003);
            Expect.Near(sign * MeanFlow, Mean(flow), 0.01);
        });
        Check(rows, "{table: inflow.csv, beat: 12}").Exits(2).Says("case.yaml:5", "Choose from 1 to");
    }

    [Fact]
    public void TheChosenBeatIsTheOneThatRuns()
    {
        Check(Rows(0.6, 0.005, 700, time => Flow(time) * (time is > 1.4 and < 2.35 ? 1.2 : 1)));
        Expect.Within([21, 1.2 * 21, 21], [.. Enumerable.Range(1, 3).Select(beat => Signal($"beat: {beat}").At(0.2) / Ml)], 0.4);
    }

    [Fact]
    public void ABeatWithTwoPeaksIsOneBeat() =>
        Assert.DoesNotContain(
            "warning",
            Check(
                Rows(0, 0.01, 81, time => Flow(time) + (time is > 0.4 and < 0.5 ? 15 * Math.Sin(10 * Math.PI * (time - 0.4)) : 0))
            ).Messages,
            StringComparison.Ordinal
        );

    [Fact]
    public void ATableThatDoesNotCloseIsNoticed() =>
        Check(Rows(0, 0.01, 26)).Succeeds().Says("warning: ", "inflow.csv:27", "jumps at each repeat");

    [Fact]
    public void ARampIsNoticedAndCanBeHeld()
    {
        Check("time [s],flow [ml/s]\n0,0\n0.5,8\n3,8\n").Succeeds().Says("warning: ", "ramp", "kind: ramp");
        Assert.Equal(8 * Ml, Signal("kind: ramp").At(0), 1e-18);
        Waveform followed = Signal("kind: ramp", "solver.duration=5");
        Expect.Within([4, 8, 8], [followed.At(0.25) / Ml, followed.At(3.1) / Ml, followed.At(5) / Ml], 1e-12);
    }

    [Theory, InlineData(""), InlineData("3 10\n"), InlineData("# from the scanner\n3\n")]
    public void TheCaseGivesTheUnitsAndTheSignOfATableWithoutAHeader(string counts)
    {
        Ending bare = Check(counts + "0 -2e-6\n0.2 -10e-6\n0.8 -2e-6\n");
        Assert.DoesNotMatch("NaN|Infinity|∞", bare.Says("warning: ", "scale: -1").Messages + bare.Output);
        Check(counts + "0 -2\n200 -10\n800 -2\n").Exits(2).Says("units of the inflow");
        Waveform flow = Signal("unit: ml/s, time_unit: ms, scale: -1");
        Expect.Within([Period, 10, 6], [flow.Cycle, flow.At(0.2) / Ml, Mean(flow)], 1e-6);
    }

    [Theory]
    [InlineData("4 10\n0 2\n0.2 9\n0.8 2\n", "inflow.csv", "count 4 rows, but 3 follow")]
    [InlineData("time [s],flow [ml/s]\n0,2\n0.2,9\n0.8,2\n", "{table: inflow.csv, unit: l/min}", "the table says 'ml/s'")]
    [InlineData("time [s],velocity [cm/s]\n0,2\n0.2,9\n0.8,2\n", "inflow.csv", "names the velocity")]
    [InlineData("time [s],pressure\n0,2\n0.2,9\n0.8,2\n", "inflow.csv", "names the pressure")]
    public void AContradictionIsRefused(string table, string signal, string message) =>
        Check(table, signal).Exits(2).Says("inflow.csv:1", message);

    private static double Flow(double time) => 1 + (time % Period < 0.3 ? 20 * Math.Sin(Math.PI * (time % Period) / 0.3) : 0);

    private static double Mean(Waveform flow) => Enumerable.Range(0, 4000).Average(k => flow.At(flow.Cycle * k / 4000)) / Ml;

    private static string Rows(double start, double gap, int count, Func<double, double>? flow = null) =>
        "time [s],flow [ml/s]\n"
        + string.Concat(Enumerable.Range(0, count).Select(k => $"{start + k * gap:F4},{(flow ?? Flow)(start + k * gap):F5}\n"));

    private string Case(string signal) => Write("case.yaml", Samples.Tube($"flow: {signal}", "resistance: 2e9"));

    private Ending Check(string table, string signal = "inflow.csv")
    {
        Write("inflow.csv", table);
        return Command("check", Case(signal));
    }

    private Waveform Signal(string options, params string[] overrides) =>
        ((Inflow)IO.Cases.Input.Load(Case($"{{table: inflow.csv, {options}}}"), overrides).Plan.Study.Case.Boundaries[0]).Flow;
}
