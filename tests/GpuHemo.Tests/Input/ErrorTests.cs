using GpuHemo.IO.Running;

namespace GpuHemo.Tests.Input;

public sealed class ErrorTests : Scratch
{
    [Theory]
    [InlineData("length: 9 cm", "lenght: 9 cm", "case.yaml:6: vessels.left.lenght", "Did you mean 'length'?")]
    [InlineData("length: 9 cm", "length: 9 kPa", "case.yaml:6: vessels.left.length", "wrong unit")]
    [InlineData("length: 9 cm", "length: 0", "case.yaml:6: vessels.left.length", "positive")]
    [InlineData("name: right,", "name: left,", "case.yaml:7: vessels.left", "duplicate name")]
    [InlineData("right, from: fork", "right, from: frok", "case.yaml:7: vessels.right", "disconnected")]
    [InlineData("  - {node: right_leg, resistance: 1.2e9}", "", "case.yaml:7: vessels.right", "open end")]
    [InlineData(
        "{sine: {mean: 20 ml/s, amplitude: 30 ml/s, period: 0.8 s}}",
        "lost.csv",
        "case.yaml:9: inlets.heart.flow",
        "no file 'lost.csv'"
    )]
    [InlineData("resistance: 1.2e9", "resistance: 1.2e9, reflection: 0", "case.yaml:12: outlets.right_leg", "exactly one")]
    [InlineData(
        "resistance: 1.2e9",
        "reflection: 0, outflow_pressure: 5",
        "case.yaml:12: outlets.right_leg.outflow_pressure",
        "no meaning"
    )]
    [InlineData("format: 1", "format: 2", "case.yaml:1: format", "Give 1")]
    [InlineData("name: fork", "name: fork\nname: other", "case.yaml:3: name", "twice")]
    [InlineData("radius: 8 mm}", "radius: 8 mm", "case.yaml:", "not valid YAML")]
    [InlineData("name: fork", "solver: {cell_size: 1e-9}", "case.yaml:2: solver.cell_size", "limit")]
    [InlineData("name: fork", "solver: {duration: 1e9}", "case.yaml:2: solver", "limit")]
    public void BadCasesNameTheFileLineKeyAndRemedy(string sound, string broken, string place, string remedy)
    {
        string file = Write("case.yaml", Samples.Fork.Replace(sound, broken, StringComparison.Ordinal));
        Assert.DoesNotContain(
            "   at ",
            Command("run", file, "-o", At("out.h5")).Exits(2).Says(place, remedy).Messages,
            StringComparison.Ordinal
        );
        Assert.Single(Directory.GetFiles(Folder));
    }

    [Theory]
    [InlineData("young_modulus", "young_moduls", "study.yaml:5: parameters.stiffness", "matches nothing")]
    [InlineData("0.6 s", "0.6 m", "study.yaml:6: parameters.period", "wrong unit")]
    [InlineData("name: period", "name: stiffness", "study.yaml:6: parameters.stiffness", "duplicate")]
    [InlineData(", uniform: [0.6 s, 1.1 s]", "", "study.yaml:6: parameters.period", "needs a distribution")]
    [InlineData(
        "1.1 s]}",
        "1.1 s]}\n  - {name: rate, set: inlets.heart.heart_rate, uniform: [1, 2]}",
        "study.yaml:7",
        "undoes parameters.period"
    )]
    public void BadStudiesDoToo(string sound, string broken, string place, string remedy) =>
        Command("check", Study("kind: random, members: 4", Samples.Parameters.Replace(sound, broken, StringComparison.Ordinal)))
            .Exits(2)
            .Says(place, remedy);

    [Fact]
    public void AllErrorsOfAFileComeAtOnce() =>
        Command("check", Write("case.yaml", Samples.Fork.Replace(" cm", " parsec", StringComparison.Ordinal)))
            .Exits(2)
            .Says("yaml:5:", "yaml:6:", "yaml:7:");

    [Theory]
    [InlineData("muscl", "wall.retardation_time=1ms", "a viscous wall", "staggered")]
    [InlineData("lax-friedrichs", "wall.law=olufsen", "tube law", "muscl")]
    [InlineData("spectral", "solver.duration=1", "a duration", "characteristics")]
    [InlineData("staggered", "blood.axial_diffusion=true", "axial diffusion", "Use spectral")]
    public void AMethodRefusesAFeatureThatItLacks(string method, string setting, string feature, string other) =>
        Command("check", Write("case.yaml", Samples.Fork), "--method", method, "--set", setting).Exits(2).Says(feature, other);

    [Theory]
    [InlineData("radius: 8 mm", "radius: 3", "case.yaml:5: vessels.aorta.radius")]
    [InlineData("mean: 20 ml/s", "mean: -2 ml/s", "mean inflow is negative")]
    [InlineData("mean: 20 ml/s", "mean: 1100 ml/s", "mean pressure would be about")]
    [InlineData("resistance: 1.2e9", "resistance: 9", "outlets.right_leg: its resistance is 9 Pa")]
    [InlineData("radius: 5 mm}", "radius: 5 mm, stenosis: {severity: 0.5, length: 1 cm}}", "inside the stenosis")]
    public void LikelyMistakesOfUnitOrSignAreWarnedOf(string sound, string doubtful, string warning)
    {
        Assert.Empty(Command("check", Write("case.yaml", Samples.Fork)).Succeeds().Messages);
        Command("check", Write("case.yaml", Samples.Fork.Replace(sound, doubtful, StringComparison.Ordinal)))
            .Succeeds()
            .Says("warning:", warning);
    }

    [Theory]
    [InlineData("set: wall.young_modulus, uniform: [300, 500]", "in the first member, vessels.aorta.wall")]
    [InlineData("scale: wall.young_modulus, uniform: [-2, -1]", "the first member will fail")]
    [InlineData("set: wall.young_modulus, uniform: [3e5, 5e5]", "the parameter e sets this value anew")]
    public void DoubtsAboutAStudyComeBeforeItRuns(string parameter, string message) =>
        Command("check", Study("kind: random, members: 4", $"parameters: [{{name: e, {parameter}}}]"), "--set", "wall.young_modulus=450kPa")
            .Succeeds()
            .Says(message);

    [Fact]
    public void ReportMayComeBeforeTheFile() =>
        Command("run", "--report", Write("case.yaml", Samples.Fork), "-o", At("out.h5")).Succeeds().Says("out.html");

    /// <summary>20 ml/s through two outlets of 1.2e9 Pa s/m³ is 90.0 mmHg, and friction adds 0.3.</summary>
    [Fact]
    public void CheckSaysWhatARunWouldDo() =>
        Assert.Matches(
            @"(?s)vessels +3,.*cells +29\s.*limited by (right|left).*mean pressure +90\.[1-4] mmHg",
            Command("check", Write("case.yaml", Samples.Fork), "--set", "solver.cell_size=1cm").Succeeds().Output
        );

    [Fact]
    public void AStiffWallTakesTheImplicitMethodUnlessOneIsNamed()
    {
        string stiff = Write("case.yaml", Samples.Fork.Replace("400 kPa", "1e12", StringComparison.Ordinal));
        Command("check", stiff).Succeeds().Says("staggered-implicit is used");
        Assert.Matches("method +staggered,", Command("check", stiff, "--method", "staggered").Succeeds().Output);
    }

    [Fact]
    public void ALongRunSaysSoInItsFirstSeconds()
    {
        using var stop = new CancellationTokenSource();
        var input = IO.Cases.Input.Load(Study("kind: random, members: 5000000"), "solver.method=staggered-implicit");
        void StopOnWarning(string message) => stop.CancelAfter(message.Contains("hours", StringComparison.Ordinal) ? 0 : 60_000);
        List<string> said = [];
        Assert.ThrowsAny<OperationCanceledException>(() =>
            new StudyRun(input, At("out.h5")) { FreeSpace = _ => long.MaxValue, Say = (Action<string>)said.Add + StopOnWarning }.Run(
                stop.Token
            )
        );
        Assert.Contains(said, message => message.Contains("long run", StringComparison.Ordinal));
    }

    [Fact]
    public void InputPastALimitIsRefused()
    {
        string bomb = "a0: &a0 [x, x]\n" + string.Concat(Enumerable.Range(1, 40).Select(n => $"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n"));
        Command("check", Write("bomb.yaml", bomb)).Exits(2).Says("aliases expand");
        Command("check", Write("deep.yaml", "a: " + new string('[', 200_000))).Exits(2).Says("nesting");
        Command("check", Study("kind: grid, levels: 100000")).Exits(2).Says("limit");
        Command("run", Study("kind: random, members: 20000000"), "-o", At("out.h5"), "--set", "solver.samples=100000")
            .Exits(2)
            .Says("GB", "limit");
        using (FileStream huge = File.Create(At("huge.yaml")))
            huge.SetLength(Limits.FileBytes + 1L);
        Command("check", At("huge.yaml")).Exits(2).Says("limit");
    }
}
