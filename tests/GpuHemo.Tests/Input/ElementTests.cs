using GpuHemo.IO.Storage;

namespace GpuHemo.Tests.Input;

/// <summary>Compartments, links and beds as users write them, and what becomes of their results.</summary>
public sealed class ElementTests : Scratch
{
    private static readonly string Loop = Examples.Files("small-loop")["case.yaml"];

    [Theory]
    [InlineData("from: LV, to: root", "from: root, to: LV", "case.yaml:23: links.mitral", "'mitral' and 'aortic' oppose each other")]
    [InlineData("{name: lungs, from: PA, to: PV,", "{name: lungs, from: LA, to: PV,", "links.pulmonary", "the loop is cut")]
    [InlineData("from: cava, to: RA", "from: cava, to: RAA", "links.caval", "'RAA' is an open end")]
    [InlineData("links:", "  - {name: spare, compliance: 1e-9}\nlinks:", "case.yaml:22: compartments.spare", "cut off")]
    [InlineData("4000 ml", "2600 ml", "case.yaml:5: circulation.blood_volume", "below the 2763.6 ml")]
    [InlineData(", blood_volume: 4000 ml", "", "case.yaml:5: circulation", "Add blood_volume")]
    [InlineData("heart_rate: 60 bpm, ", "", "compartments.LA.chamber", "no heart rate")]
    [InlineData("links:", "outlets: [{node: PA, resistance: 1e9}]\nlinks:", "circulation.blood_volume", "outlets.PA opens")]
    [InlineData("60 bpm", "200 bpm", "compartments.LA.chamber", "longer than the heart's period")]
    [InlineData("2.83 mmHg/ml", "0.02 mmHg/ml", "compartments.LV.chamber", "the peak, not the rise")]
    [InlineData("area: 6.8 cm2, ", "", "links.aortic.valve", "Give it its area")]
    [InlineData("area: 6.8 cm2,", "area: 6.8 cm2, leak_area: 7 cm2,", "links.aortic.valve", "larger than area")]
    [InlineData("name: PA,", "name: PA, initial_pressure: 1000,", "compartments.PA.initial_pressure", "already fills")]
    [InlineData("name: lungs,", "name: lungs, initial_flow: 1e-5,", "links.lungs.initial_flow", "solver.duration")]
    [InlineData("name: lungs,", "name: body_r2,", "links.body_r2", "a second time")]
    [InlineData(" r3: 0.05 mmHg s/ml,", "", "case.yaml:11: beds.body", "belong together")]
    [InlineData("name: body, from: arteriole", "name: b*, from: tip*", "beds.b*.from", "no open end")]
    [InlineData("format: 1", "format: 1\nsolver: {method: muscl}", "links", "muscl does not have links. Use staggered.")]
    [InlineData("format: 1", "format: 1\nsolver: {method: staggered-implicit}", "links", "Use staggered.")]
    public void AMistakeIsNamed(string text, string mistake, string where, string words) =>
        Command("check", Write("case.yaml", Loop.Replace(text, mistake, StringComparison.Ordinal))).Exits(2).Says(where, words);

    [Theory]
    [InlineData("compliance: 4 ml/mmHg", "compliance: 4", "compartments.PA.compliance")]
    [InlineData("resistance: 0.07 mmHg s/ml", "resistance: 0.07", "links.lungs.resistance")]
    [InlineData("area: 6.8 cm2", "area: 6.8", "links.aortic")]
    [InlineData(", resistance: 0.07 mmHg s/ml, inertance: 0.0005 mmHg s2/ml", "", "links.lungs")]
    public void AMissingUnitDrawsAWarning(string text, string mistake, string key) =>
        Command("check", Write("case.yaml", Loop.Replace(text, mistake, StringComparison.Ordinal))).Says("warning", key);

    [Fact]
    public void AShutShuntIsNoWayOut()
    {
        string trapped = Loop.Replace("from: LV, to: root", "from: root, to: LV", StringComparison.Ordinal)
            .Replace("links:", "links:\n  - {name: hole, from: LV, to: RV, orifice_area: 0}", StringComparison.Ordinal);
        Command("check", Write("case.yaml", trapped)).Exits(2).Says("oppose each other");
    }

    [Fact]
    public void ALongDurationEndsOnThePeriodicBeat()
    {
        string loop = Write("case.yaml", Examples.Files("lumped-loop")["case.yaml"]);
        using ResultFile periodic = new(Run(loop, "periodic.h5")),
            lasting = new(Run(loop, "lasting.h5", "--set", "solver.duration=100.3 s", "--set", "error_check=false"));
        foreach (string metric in (string[])["chambers/output", "chambers/stroke_volume"])
            Expect.Within(periodic.Read(metric), lasting.Read(metric), 0.005 * periodic.Read(metric).Max());
    }

    [Fact]
    public void ANegativeVolumeDrawsAWarning()
    {
        const string Sucked = """
            format: 1
            compartments: [{name: bag, compliance: 1 ml/mmHg}]
            links: [{name: neck, from: mouth, to: bag, resistance: 1 mmHg s/ml}]
            inlets: [{node: mouth, pressure: -10 mmHg}]
            """;
        Command("run", Write("case.yaml", Sucked), "-o", At("out.h5")).Succeeds().Says("'bag' has a negative mean volume");
    }

    [Fact]
    public void TablesGiveWhatListsDo()
    {
        Write(
            "parts.csv",
            "Name;Compliance [ml/mmHg];min_elastance_mmHg_ml;chamber.max_elastance (mmHg/ml);notes\nLV;;0,08;2,5;pump\nveins;40;;;\n"
        );
        Write("links.csv", "name,from,to,resistance [mmHg s/ml],valve,area [cm2]\nin,veins,LV,0.005,diode,\nout,LV,veins,1,,4\n");
        Command(
                "check",
                Write(
                    "case.yaml",
                    "format: 1\ncirculation: {heart_rate: 1, blood_volume: 500 ml}\ncompartments: parts.csv\nlinks: links.csv"
                )
            )
            .Succeeds();
        Case model = IO.Cases.Input.Load(At("case.yaml")).Plan.Study.Case;
        Expect.Near(2.5 * MmHg / Ml, model.Compartments[0].Chamber!.MaxElastance, 1e-12);
        Expect.Near(40 * Ml / MmHg, model.Compartments[1].Compliance!.Value, 1e-12);
        Assert.Equal(new Valve(), model.Links[0].Valve);
        Expect.Near(4e-4, model.Links[1].Valve!.Area!.Value, 1e-12);
        Write("links.csv", "name,from,to,resistence\nin,veins,LV,1e6\n");
        Command("check", At("case.yaml")).Exits(2).Says("links.csv:1", "Did you mean 'resistance'");
    }

    /// <summary>The radii are 6 mm and 3 mm, so the beds take 8/9 and 1/9.</summary>
    [Fact]
    public void ASetOfBedsSharesItsTotalsByTheCubeOfTheRadius()
    {
        Outcome run = Samples.Solve(
            """
            format: 1
            blood: {viscosity: 0}
            junctions: static
            wall: {wave_speed: 50}
            vessels: [{name: a, from: in, to: a_tip, length: 0.1, radius: 6 mm}, {name: b, from: in, to: b_tip, length: 0.1, radius: 3 mm}]
            beds: [{name: "*", from: "*_tip", to: out, r1: 1e8, c1: 9e-10, c2: 9e-9, r3: 1e8, total: 1e9, unstressed_volume: 90 ml}]
            inlets: [{node: in, flow: 9 ml/s}]
            outlets: [{node: out, pressure: 0}]
            """
        );
        Expect.Near(9000, run.Pressure(0)[0], 1e-4);
        Expect.Near(8, run.Element("links/flow", "a_r2", Ml)[0], 1e-4);
        Expect.Near(10 + 1e-9 * 900 / Ml, run.Element("compartments/volume", "b_c2", Ml)[0], 1e-4);
    }

    [Fact]
    public void ALumpedStudyIsShardedMergedAndExported()
    {
        string study = Study(
            "kind: morris, trajectories: 3",
            "parameters: [{name: volume, scale: circulation.blood_volume, uniform: [0.9, 1.1]}, {name: rate, set: circulation.heart_rate, uniform: [1, 1.5]}]",
            Examples.Files("lumped-loop")["case.yaml"].Replace("name: mitral", "name: =mitral", StringComparison.Ordinal)
        );
        Command("run", study, "-o", At("whole.h5"))
            .Succeeds()
            .Prints("What drives the output at LA", "ejection fraction")
            .Says("Estimated numerical error");
        Command("merge", Run(study, "0.h5", "--shard", "0/2"), Run(study, "1.h5", "--shard", "1/2"), "-o", At("merged.h5")).Succeeds();
        Expect.SameResults(At("whole.h5"), At("merged.h5"));
        using (Results result = Results.Open(At("whole.h5")))
            Assert.Equal(
                [
                    [9, 8, 200],
                    [9, 8, 200],
                    [9, 4],
                    [4],
                ],
                ((string[])["compartments/volume", "links/flow", "chambers/output", "numerical_error/estimate/chambers/output"]).Select(
                    result.Shape
                )
            );
        Command("export", At("whole.h5"), "--format", "csv", "-o", At("csv")).Succeeds();
        Assert.StartsWith(
            "member,link,time [s],flow [m3/s]\n0,'=mitral,0,",
            File.ReadAllText(At("csv/link_waveforms.csv")).ReplaceLineEndings("\n"),
            StringComparison.Ordinal
        );
        Assert.Equal(1 + 9 * 4, File.ReadLines(At("csv/chambers.csv")).Count());
        Command("export", At("whole.h5"), "--format", "vtk", "-o", At("vtk")).Exits(2).Says("no vessels");
    }

    [Fact]
    public void AMemberWithTooLittleBloodFailsAlone()
    {
        string study = Study("kind: grid", "parameters: [{name: v, set: circulation.blood_volume, values: [4000 ml, 2000 ml]}]", Loop);
        Command("run", study, "-o", At("out.h5"))
            .Succeeds()
            .Says("member 1: circulation.blood_volume: it is below", "1 of 2 members converged");
    }

    [Theory, InlineData("characteristics"), InlineData("spectral"), InlineData("muscl"), InlineData("staggered-implicit")]
    public void AMethodWithoutCircuitsRefusesACompartment(string method) =>
        Command("check", Write("case.yaml", Samples.Fork + "compartments: [{name: fork, compliance: 1e-9}]"), "--method", method)
            .Exits(2)
            .Says("staggered");
}
