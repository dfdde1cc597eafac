namespace GpuHemo.Tests.Input;

/// <summary>What --set can do. The tube's mean pressure is its mean inflow times 1e9 Pa s/m³, since it is too wide for friction to count.</summary>
public sealed class OverrideTests : Scratch
{
    private const string Tube = """
        format: 1
        wall: {wave_speed: 6}
        vessels: [{name: a.b, from: heart, to: end, length: 10 cm, radius: 10 mm}]
        inlets: [{node: heart, flow: old.csv}]
        outlets: [{node: end, windkessel: {r1: 2e7, c: 1e-9, total: 1e9}}]
        error_check: false
        """;

    public OverrideTests()
    {
        Write("case/case.yaml", Tube);
        Write("case/old.csv", "time [s],flow [ml/s]\n0,8\n0.5,12\n1,8\n");
        Write("data/2nd.csv", "time [s],flow [ml/s]\n0,4\n0.5,8\n1,4\n");
        Write("data/bare.txt", "0 -2\n0.5 -4\n1 -2\n");
    }

    [Theory]
    [InlineData(6, "inlets.heart.flow=DATA/2nd.csv")]
    [InlineData(12, "inlets.*.flow=DATA/2nd.csv", "inlets.heart.flow*=2")]
    [InlineData(3, "inlets.heart.flow={table: 'DATA/bare.txt', unit: ml/s, scale: -1}")]
    [InlineData(7, "inlets.heart.flow=7ml/s")]
    [InlineData(9, "inlets.heart.flow={sine: {mean: 9 ml/s, amplitude: 1 ml/s, period: 1 s}}")]
    [InlineData(6, "inlets.*.flow=7ml/s", "inlets.heart.flow*=2", "inlets.heart.flow=DATA/2nd.csv")]
    [InlineData(20, "outlets.end.windkessel.total=5e8", "outlets.end={resistance: 2e9}")]
    [InlineData(5, "links.shunt={from: heart, to: out, resistance: 1e9}", "outlets.out={pressure: 0}")]
    [InlineData(5, "outlets.end.windkessel.total*=0.5")]
    [InlineData(10, "outlets.end.windkessel.r1=matched", "vessels.a.b.radius=[11 mm, 10 mm]")]
    public void ItSwapsScalesAndReplaces(double kPa, params string[] sets) =>
        Expect.Near(1000 * kPa, MeanPressure(At("case/case.yaml"), sets), 3e-3);

    [Fact]
    public void AResultCarriesTheFileThatWasSwappedInAndReadsANewOneAgain()
    {
        const string Swap = "inlets.heart.flow=DATA/2nd.csv";
        MeanPressure(At("case/case.yaml"), Swap);
        File.Move(At("out.h5"), At("first.h5"));
        Write("data/2nd.csv", "time [s],flow [ml/s]\n0,1\n0.5,3\n1,1\n");
        Expect.Near(6000, MeanPressure(At("first.h5")), 3e-3);
        Expect.Near(2000, MeanPressure(At("first.h5"), Swap), 3e-3);
        Command("run", At("case/case.yaml"), "--set", $"inlets.heart.flow={At("data/2nd.csv")}", "-o", At("data/2nd.csv"), "--force")
            .Exits(2)
            .Says("one of the inputs");
    }

    [Fact]
    public void AFileIsRelativeToTheCurrentFolder() =>
        Assert.Contains(
            "mean flow of 6 ml/s",
            Tool.Run("dotnet", [Tool.GpuHemo, "check", "../case/case.yaml", "--set", "inlets.heart.flow=2nd.csv"], At("data"))
                .Succeeds()
                .Output,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("vessels.a.b.stenosis.severity=80%", "vessels.a*.stenosis.length=2cm")]
    [InlineData("vessels.a.b.stenosis={severity: 0.4, length: 2 cm}", "vessels.a.b.stenosis.severity*=2")]
    public void ItAddsAStenosis(params string[] sets) =>
        Assert.Equal(new Stenosis(0.8, 0.02), Simulation.Load(At("case/case.yaml"), sets).Case.Vessels[0].Stenosis);

    [Theory]
    [InlineData("vessels.a.b.stenosis.severity=80%", "length")]
    [InlineData("vessels.a.b.stenosis.severity*=2", "'a.b' has no stenosis")]
    [InlineData("outlets.end.windkessel.r2*=2", "Its windkessel has c, r1, total")]
    [InlineData("inlets.heart.flow=missing.csv", "relative to the current folder")]
    [InlineData("probes.x.at=0.9", "To add one, write probes.x={")]
    [InlineData("inlets.hart.flow=missing.csv", "'heart'")]
    [InlineData("inlets.heart.flow={sine: ", "")]
    public void AMistakeIsNamed(string set, string words) =>
        Command("check", At("case/case.yaml"), "--set", set).Exits(2).Says($"--set {set}", words);

    [Fact]
    public void ItHasTheLastWordOverACasesChanges()
    {
        string fitted = Write("case/fitted.yaml", Tube + "\nchanges: [{set: wall.wave_speed, value: 9}, {scale: blood.density, value: 2}]");
        Case model = Simulation.Load(fitted, "wall.wave_speed=7", "blood.density=1000").Case;
        Assert.Equal((7, 1000), (model.Vessels[0].Wall.WaveSpeed!.Max, model.Blood.Density));
    }

    [Theory]
    [InlineData("{name: p, set: inlets.heart.period, values: [1 s, 2 s]}", "inlets.heart.period*=2", "sets this value anew")]
    [InlineData("{name: p, scale: outlets.*.windkessel.total, values: [1, 2]}", "peripheral_resistance=1e9", "scales the outlets back")]
    [InlineData("{name: p, set: outlets.end.windkessel.total, values: [7 mmHg s/ml, 8]}", "name=x", "8 has no unit")]
    [InlineData(
        "{name: p, scale: blood.density, values: [1]}]\naccept: [{probe: a.b, mean_pressure: [70, 90]}",
        "name=x",
        "70 has no unit"
    )]
    public void WhatWouldSilentlyDoNothingOrTheWrongThingIsWarnedOf(string parameter, string set, string words)
    {
        string study = Write("case/study.yaml", $"format: 1\ncase: case.yaml\ndesign: {{kind: grid}}\nparameters: [{parameter}]");
        Assert.Contains(IO.Cases.Input.Load(study, set).Warnings, warning => warning.Contains(words, StringComparison.Ordinal));
    }

    private double MeanPressure(string file, params string[] sets)
    {
        string[] options = [.. sets.SelectMany(set => (string[])["--set", set.Replace("DATA", At("data"), StringComparison.Ordinal)])];
        using Results result = Results.Open(Run(file, "out.h5", ["--force", .. options]));
        return result.Metric("mean_pressure", "a.b")[0];
    }
}
