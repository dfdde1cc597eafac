using System.Globalization;

namespace GpuHemo.Tests.Solvers;

/// <summary>Closed loops against other solvers' stored results, and the example of a whole body.</summary>
public sealed class WholeBodyTests : Scratch
{
    [SkippableFact]
    public void TheLumpedLoopFollowsSvZeroDSolverThroughItsThirdCycle()
    {
        Outcome run = new Rig().Run("lumped-loop", LoopChecks.StoredStart);
        string[] heads = File.ReadLines(Data("lumped-loop/third-cycle")).First().Split(',');
        foreach ((int c, string head) in heads.Index().Where(column => column.Item.Split(' ') is [_, "volume" or "pressure", _]))
        {
            double[] stored = [.. Rows("lumped-loop/third-cycle").Select(row => Number(row[c]))];
            double[] ours = run.Element(
                $"compartments/{head.Split(' ')[1]}",
                head[..2],
                head.Contains("ml", StringComparison.Ordinal) ? Ml : MmHg
            );
            Expect.Within(stored, [.. stored.Select((_, k) => ours[2 * 688 + 2 * k])], 0.002 * stored.Max());
        }
    }

    /// <summary>77 arteries, 65 veins and 23 beds with stiff walls, between the source's mean pressures.</summary>
    [SkippableFact]
    public void ARigidBodyHasTheStoredFlowInEveryBed()
    {
        Outcome run = Samples.Solve(
            Body(row => "wave_speed: 1000")
                + "inlets: [{node: aortic_root, pressure: 105.398 mmHg}]\n"
                + "outlets: [{node: svc_end, pressure: 3.446 mmHg}, {node: ivc_end, pressure: 3.446 mmHg}, {node: RA, pressure: 3.446 mmHg}]"
        );
        Assert.All(Rows("whole-body/mean-flows"), row =>
            Expect.Near(Number(row[1]), run.Element("links/flow", $"{row[0]}_r2", Ml)[0], 0.01)
        );
    }

    /// <summary>The same body with a heart, against another staggered code that needed 70 cycles.</summary>
    [SkippableFact]
    public void ABodyWithAHeartHasItsCheckValuesWithinTenCycles()
    {
        string example = Examples.Files("small-loop")["case.yaml"];
        string heart = example[example.IndexOf("compartments:", StringComparison.Ordinal)..]
            .Replace("to: root", "to: aortic_root", StringComparison.Ordinal)
            .Replace("from: cava", "from: svc_end", StringComparison.Ordinal);
        Outcome run = Samples.Solve(
            Body(row => $"law: {row[5]}, stiffness: {row[6]} kPa, reference_pressure: {row[7]} mmHg")
                + $"circulation: {{heart_rate: 60 bpm, blood_volume: 5200 ml}}\n{heart}"
                + "  - {name: ivc, from: ivc_end, to: RA, resistance: 0.005 mmHg s/ml, inertance: 0.0005 mmHg s2/ml}\n"
        );
        Case model = run.Plan.Study.Case;
        int Probe(string name) => model.Probes.Index().Single(probe => probe.Item.Name == name).Index;
        double Of(string path, string name, double unit) => run.Element(path, name, unit)[0];
        double Held(bool veins) =>
            model
                .Vessels.Where(vessel => vessel.Wall.Law == Kernels.Physics.WallLaw.Collapsible == veins)
                .Sum(vessel => vessel.Length * run.Area(Probe(vessel.Name), Ml).Average());
        double[] aorta = run.Pressure(Probe("ascending_aorta_A"), MmHg);
        Assert.All(
            ((double, double)[])
                [
                    (91.1, Of("chambers/output", "LV", Ml)),
                    (136.6, Of("chambers/end_diastolic_volume", "LV", Ml)),
                    (41.0, Of("chambers/end_systolic_volume", "LV", Ml)),
                    (143.3, Of("chambers/end_diastolic_volume", "RV", Ml)),
                    (47.8, Of("chambers/end_systolic_volume", "RV", Ml)),
                    (94.9, aorta.Average()),
                    (5.27, Of("compartments/mean_pressure", "RA", MmHg)),
                    (15.52, Of("compartments/mean_pressure", "PA", MmHg)),
                    (8.24, Of("compartments/mean_pressure", "LA", MmHg)),
                    (19.44, run.Flow(Probe("superior_vena_cava_C88"), Ml).Average()),
                    (57.17, run.Flow(Probe("inferior_vena_cava_C12"), Ml).Average()),
                    (270, Held(veins: false)),
                    (1011, Held(veins: true)),
                ],
            pair => Expect.Near(pair.Item1, pair.Item2, 0.01)
        );
        Expect.Within([118.6, 74.5], [aorta.Max(), aorta.Min()], 2);
        Assert.InRange(run.Result.Cycles, 1, 10);
    }

    /// <summary>The ranges are those of a resting adult.</summary>
    [Fact]
    public void TheExampleIsNormalAndItsStudyConverges()
    {
        Outcome run = new Rig().Run("whole-body");
        Assert.InRange(run.Element("chambers/output", "LV", 1000 * Ml / 60)[0], 4.5, 6.5);
        Assert.InRange(run.Element("chambers/ejection_fraction", "LV")[0], 0.55, 0.7);
        Assert.InRange(run.Pressure(2, MmHg).Max(), 105, 130);
        Assert.InRange(run.Pressure(2, MmHg).Min(), 65, 85);
        Assert.InRange(run.Element("compartments/mean_pressure", "RA", MmHg)[0], 2, 8);
        Command("new", "whole-body", Folder).Succeeds();
        using Results study = Results.Open(Run(At("study.yaml"), "out.h5", "--members", "16", "--set", "error_check=false"));
        Assert.Equal(0, study.Read("status").Max());
        Assert.InRange(study.Read("cycles").Max(), 1, 10);
    }

    /// <summary>Without a pump, the ankle bears the 32 mmHg at the groin and a column of 70 cm, which make 87 mmHg.</summary>
    [Fact]
    public void TheCalfPumpLowersThePressureAtTheAnkleUnlessItsValvesLeak()
    {
        double Ankle(params string[] changes) => new Rig().Run("leg-vein", changes).Pressure(0, MmHg).Average();
        Assert.InRange(Ankle(), 15, 35);
        Assert.InRange(Ankle("links.*.valve.leak_area=20mm2"), 75, 95);
    }

    private static string Data(string table) => Path.Combine(Needs.Data("circulation"), "data", $"{table}.csv");

    private static IEnumerable<string[]> Rows(string table) => File.ReadLines(Data(table)).Skip(1).Select(line => line.Split(','));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string Body(Func<string[], string> wall) =>
        "format: 1\nblood: {density: 1050, viscosity: 4 mPa s, profile: 2}\nvessels:\n"
        + string.Concat(
            Rows("whole-body/vessels")
                .Select(row =>
                    $"  - {{name: {row[0]}, from: {row[1]}, to: {row[2]}, length: {row[3]} cm, radius: {row[4]} mm, wall: {{{wall(row)}}}}}\n"
                )
        )
        + "beds:\n"
        + string.Concat(
            Rows("whole-body/beds")
                .Select(row =>
                    $"  - {{name: {row[0]}, from: {row[1]}, to: {row[2]}, r1: {row[3]} mmHg s/ml, c1: {row[4]} ml/mmHg, r2: {row[5]} mmHg s/ml, "
                    + $"c2: {row[6]} ml/mmHg, r3: {row[7]} mmHg s/ml, unstressed_volume: {row[8]} ml}}\n"
                )
        );
}
