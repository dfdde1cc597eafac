namespace GpuHemo.Tests.Input;

/// <summary>Other solvers' files with the slips and the habits that their users have.</summary>
public sealed class ForeignFaultTests : Scratch
{
    private const string Bed = "R1: 1.e8, R2: 1.9e9, Cc: 1.e-10";

    [Fact]
    public void AnEndWithoutAnOutletIsNamed() =>
        Command("check", OpenBf(("trunk", 1, 2, ""), ("left", 2, 3, Bed), ("right", 2, 4, "")))
            .Succeeds()
            .Says("warning: ", "model.yaml:6: right", "no outlet");

    [Fact]
    public void AnOutletOnAnInnerVesselIsNamed() =>
        Command("check", OpenBf(("trunk", 1, 2, Bed), ("twig", 2, 3, Bed)))
            .Succeeds()
            .Says("warning: ", "model.yaml:4: trunk", "twig", "node 2");

    /// <summary>Equal branches share the mean inflow of 5 ml/s.</summary>
    [Fact]
    public void OutletsMayShareANode()
    {
        using Results result = Results.Open(Run(OpenBf(("trunk", 1, 2, ""), ("left", 2, 9, Bed), ("right", 2, 9, Bed))));
        Expect.Near(2.5 * Ml, result.Metric("mean_flow", "left")[0], 0.005);
        Expect.Near(2.5 * Ml * 2e9, result.Metric("mean_pressure", "right")[0], 0.02);
    }

    /// <summary>A third of the flow takes the way that is twice as long.</summary>
    [Fact]
    public void VesselsThatMeetHeadOnAreJoined()
    {
        string model = OpenBf(("trunk", 1, 2, ""), ("direct", 2, 3, ""), ("a", 2, 5, ""), ("b", 3, 5, ""), ("end", 3, 4, Bed));
        Command("run", model, "-o", At("out.h5")).Succeeds().Says("a and b end at node 5");
        using Results result = Results.Open(At("out.h5"));
        Expect.Within([5.0 / 3, -5.0 / 3], [result.Metric("mean_flow", "a")[0] / Ml, result.Metric("mean_flow", "b")[0] / Ml], 0.03);
    }

    [Theory, InlineData("subject: {age: 61}", 0, "ignores it"), InlineData("inlet_fle: x.dat", 2, "Did you mean 'inlet_file'?")]
    public void AKeyOfTheAuthorsOwnPassesAndAMisspeltOneDoesNot(string line, int status, string message)
    {
        Write("tube_inlet.dat", ForeignSamples.Inflow);
        Command("check", Write("model.yaml", $"{line}\n{ForeignSamples.OpenBf2}")).Exits(status).Says("model.yaml:1", message);
    }

    [Fact]
    public void ATimeFarOutOfOrderIsRefusedAtItsOwnLine()
    {
        Write("tube_inlet.dat", "0 2e-6\n0.1 9e-6\n2.2 6e-6\n0.3 3e-6\n0.5 2e-6\n1 2e-6\n");
        Command("check", Write("model.yaml", ForeignSamples.OpenBf2)).Exits(2).Says("tube_inlet.dat:3", "out of order");
    }

    [Fact]
    public void ADeckThatEndsWithinItsTableIsFollowed()
    {
        using Results held = Results.Open(Run(Deck("0.0 4.0\n0.5 6.0\n1.0 4.0", "0 0\n0.2 6\n3 6")));
        Expect.Near(6 * Ml * 1e9, held.Metric("diastolic_pressure", "tube")[0], 0.01);
        using Results rising = Results.Open(Run(Deck("0.0 4.0\n0.5 6.0\n1.0 4.0", "0 0\n4 8"), "rising.h5"));
        Expect.Near(1, rising.Read("time")[^1], 1e-9);
        Expect.Near(2 * Ml, rising.Waveform("flow", "tube")[^1], 0.1);
    }

    [Theory]
    [InlineData("1.0 1.0 0.0 WALL", "1.0 1.0 3.0 WALL", "initial flow")]
    [InlineData("0.04 0.0 2.0", "0.04 1.3e8 2.0", "reference pressure of tube is 1.3E+08 dyn/cm2")]
    [InlineData("0.0 9000.0", "0.0 9.0e9", "cgs")]
    public void ADeckIsSpokenOfInItsOwnTerms(string usual, string changed, string message) =>
        Assert.DoesNotContain(
            "bare number is SI",
            Command("check", Deck(usual, changed)).Succeeds().Says(message).Messages,
            StringComparison.Ordinal
        );

    [Fact]
    public void SegmentsWithoutAJointAreNamed() =>
        Command("check", Deck("RCR BED", "NOBOUND NONE\nNODE 2 0 0 20\nSEGMENT next 1 10 20 1 2 1 1 0 WALL NONE 0 0 0 RCR BED"))
            .Exits(2)
            .Says("no JOINT joins the segments tube and next");

    [Theory]
    [InlineData("{\"simulation_parameters\": {}, \"vessels\": [], \"boundary_conditions\": []}", "svZeroDSolver")]
    [InlineData("[network]\nedges = 3\n", "an INI file")]
    [InlineData("<?xml version=\"1.0\"?>\n<network/>", "XML")]
    [InlineData("name,from,to\na,1,2\n", "under vessels:")]
    [InlineData("elements: 3\ngrid: fine\n", "not known")]
    public void AnotherFormatGetsOneMessageThatNamesIt(string text, string name) =>
        Assert.Single(Command("check", Write("model", text)).Exits(2).Says(name, "openBF and svOneDSolver").Messages.Trim().Split('\n'));

    [Fact]
    public void OnlyANearKeyIsSuggested()
    {
        Command("check", Write("case.yaml", Samples.Fork + "solvr: {}")).Exits(2).Says("Did you mean 'solver'?");
        Assert.DoesNotMatch("Did you mean|nearest", Command("check", Write("case.yaml", Samples.Fork + "subject: 7")).Exits(2).Messages);
    }

    [Fact]
    public void ATabIsFoundOnItsOwnLine() =>
        Command("check", Write("case.yaml", "format: 1\n# a\ttab in a comment\nwall:\n\twave_speed: 5\n"))
            .Exits(2)
            .Says("case.yaml:4", "tab");

    private string Deck(string usual, string changed) =>
        Write("model.in", ForeignSamples.Cards.Replace(usual, changed, StringComparison.Ordinal));

    private string OpenBf(params (string Label, int From, int To, string Outlet)[] vessels)
    {
        Write("tube_inlet.dat", ForeignSamples.Inflow);
        return Write(
            "model.yaml",
            "project_name: tube\nblood: {rho: 1060.0, mu: 4.e-3}\nnetwork:\n"
                + string.Concat(
                    vessels.Select(v => $"  - {{label: {v.Label}, sn: {v.From}, tn: {v.To}, L: 0.1, R0: 4.e-3, E: 4.e5, {v.Outlet}}}\n")
                )
        );
    }
}
