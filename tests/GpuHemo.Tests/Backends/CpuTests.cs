using GpuHemo.Backends;
using GpuHemo.Solvers.Marching;
using GpuHemo.Studies;

namespace GpuHemo.Tests.Backends;

public sealed class CpuTests : Scratch
{
    /// <summary>Enough vessels for the lanes to hold vessels and not members.</summary>
    internal const string Tree = """
        format: 1
        wall: {wave_speed: 6 m/s}
        trees: [{name: t, from: heart, radius: 1 cm, asymmetry: 0.8, vessels: 1200, resistance: 0.3 mmHg s/ml, compliance: 0.3 ml/mmHg}]
        inlets: [{node: heart, flow: {pulse: {amplitude: 100 ml/s, width: 0.1 s}}}]
        solver: {duration: 0.3 s, samples: 31, cell_size: 4 mm}
        probes: [{name: root, vessel: t_0}, {name: twig, vessel: t_1199}]

        """;

    [
        Theory,
        InlineData("staggered", "single"),
        InlineData("staggered", "double"),
        InlineData("muscl", "single"),
        InlineData("lax-friedrichs", "single")
    ]
    public void AMemberDoesNotDependOnItsCompanionsOrTheThreads(string method, string precision)
    {
        string study = Study("kind: random, members: 40", Samples.Parameters + "error_check: false");
        string[] options = ["--method", method, "--precision", precision];
        using Results many = Results.Open(Run(study, "many.h5", [.. options, "--threads", "3"]));
        using Results few = Results.Open(Run(study, "few.h5", [.. options, "--threads", "1", "--members", "5"]));
        Assert.Equal(new double[5], few.Read("status"));
        Assert.All((string[])["pressure", "flow", "area", "cycles"], name =>
            Assert.Equal(few.Read(name), many.Read(name).Take(few.Read(name).Length))
        );
    }

    [Fact]
    public void SinglePrecisionAgreesWithDoubleOnAdan56()
    {
        Outcome single = new Rig().Run("adan56", "solver.precision=single"),
            twice = new Rig().Run("adan56");
        Assert.Equal((Precision.Single, Precision.Double), (single.Plan.Precision, twice.Plan.Precision));
        Assert.All(Enumerable.Range(0, 12), probe => Expect.Within(twice.Pressure(probe, MmHg), single.Pressure(probe, MmHg), 0.05));
    }

    /// <summary>512-bit lanes run on any processor, in software if need be.</summary>
    [Theory, InlineData("staggered"), InlineData("muscl"), InlineData("lax-friedrichs")]
    public void EveryVectorWidthAgreesWithScalars(string method)
    {
        var plan = Samples.Plan(Samples.Ring, $"solver.method={method}", "solver.duration=0.3");
        double[] Pressure(Precision precision, VectorWidth width) =>
            new Rig().Run(plan, new(precision) { Vectors = width }).Pressure(3, MmHg);
        foreach (VectorWidth width in (VectorWidth[])[VectorWidth.Preferred, VectorWidth.Wide])
        {
            Expect.Within(Pressure(Precision.Double, VectorWidth.Scalar), Pressure(Precision.Double, width), 1e-9);
            Expect.Within(Pressure(Precision.Double, VectorWidth.Scalar), Pressure(Precision.Single, width), 0.005);
        }
    }

    [Theory, InlineData("DOTNET_EnableAVX512=0"), InlineData("DOTNET_EnableHWIntrinsic=0")]
    public void FewerInstructionSetsGiveTheSameAnswer(string setting)
    {
        string study = Study("kind: random, members: 5", Samples.Parameters + "error_check: false");
        Tool.Run("dotnet", [Tool.GpuHemo, "run", study, "-o", "plain.h5"], Folder, setting).Succeeds();
        using Results plain = Results.Open(At("plain.h5")),
            usual = Results.Open(Run(study));
        Expect.Within(usual.Read("pressure"), plain.Read("pressure"), 0.01 * MmHg);
    }

    [
        Theory,
        InlineData("staggered"),
        InlineData("staggered", "wall.retardation_time=5ms"),
        InlineData("muscl"),
        InlineData("lax-friedrichs")
    ]
    [InlineData("staggered-implicit"), InlineData("characteristics")]
    public void SteppingAllocatesNothing(string method, params string[] settings)
    {
        var plan = Samples.Plan(Samples.Ring, [$"solver.method={method}", .. settings]);
        int steps = plan.Solver.Steps();
        using IBatch batch = ((MarchingSolver)plan.Solver).Start([plan.Typical], steps, new(plan.Precision));
        batch.Advance(0, steps / 4);
        long before = GC.GetAllocatedBytesForCurrentThread();
        batch.Advance(steps / 4, steps);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Theory, InlineData("wall.law=square-root"), InlineData("wall.retardation_time=2ms")]
    public void ALargeNetworkAgreesWithTheImplicitMethodOnAnyThreadCount(string setting)
    {
        string tree = Write("tree.yaml", Tree);
        Expect.SameResults(
            Run(tree, "one.h5", "--threads", "1", "--set", setting),
            Run(tree, "three.h5", "--threads", "3", "--set", setting)
        );
        using Results packed = Results.Open(At("one.h5"));
        Outcome expected = Samples.Solve(Tree, "solver.method=staggered-implicit", setting);
        Expect.Within(expected.Pressure(1), packed.Waveform("pressure", "twig"), 0.02 * expected.Pressure(1).Max());
    }

    /// <summary>Lesions at four places, so that some vessels share a lane and others of the same length cannot.</summary>
    [Fact]
    public void ALargeNetworkWithLesionsAgreesWithScalars()
    {
        var plain = Samples.Plan(Tree).Study;
        Vessel Narrowed(Vessel vessel, int v) =>
            vessel with
            {
                Radius = AxialProfile.Table([0, 0.2 + v % 4 * 0.1, 0.7, 1], [1, 0.6, 1, 1]).Map(share => share * vessel.Radius.Start),
            };
        Vessel[] vessels = [.. plain.Case.Vessels.Select((vessel, v) => v % 7 == 2 ? Narrowed(vessel, v) : vessel)];
        var plan = new RunPlan(plain with { Case = plain.Case with { Vessels = vessels } });
        double[] Pressure(VectorWidth width) => new Rig().Run(plan, new(Precision.Double) { Vectors = width }).Pressure(1, MmHg);
        Expect.Within(Pressure(VectorWidth.Scalar), Pressure(VectorWidth.Preferred), 1e-8);
    }

    /// <summary>Equal vessels share a lane whatever their outlets, and stubs of 0.2 mm between the junctions are bridged.</summary>
    [Fact]
    public void ALargeNetworkWithMixedOutletsAndStubsAgreesWithTheImplicitMethodAndWithScalars()
    {
        string[] outlets =
        [
            "resistance: 4e10",
            "windkessel: {r1: 2e9, c: 1e-12, r2: 4e10}",
            "reflection: 0.9",
            "windkessel: {c: 2e-12, r2: 3e10}",
            "reflection: 1",
        ];
        IEnumerable<int> teeth = Enumerable.Range(0, 501);
        IEnumerable<string> vessels = teeth.Select(n =>
            $"{{name: s{n}, from: n{n}, to: n{n + 1}, length: {(n % 4 == 2 ? 0.2 : 4)} mm, radius: 15 mm}}, "
            + $"{{name: t{n}, from: n{n + 1}, to: o{n}, length: 2 cm, radius: 1 mm}}"
        );
        string comb = $$"""
            format: 1
            wall: {wave_speed: 6 m/s}
            vessels: [{{string.Join(',', vessels)}}]
            inlets: [{node: n0, flow: {pulse: {amplitude: 100 ml/s, width: 0.1 s} } }]
            outlets: [{{string.Join(',', teeth.Select(n => $"{{node: o{n}, {outlets[n % 5]}}}"))}}]
            probes: [{{string.Join(',', teeth.Take(5).Select(n => $"{{name: p{n}, vessel: t{n + 20}}}"))}}]
            solver: {duration: 0.15 s, samples: 16, cell_size: 4 mm}
            """;
        Outcome run = Samples.Solve(comb),
            expected = Samples.Solve(comb, "solver.method=staggered-implicit", "solver.time_step=0.25ms");
        Assert.InRange(run.Plan.Solver.Steps(), 225, 600);
        Assert.All(teeth.Take(5), probe =>
            Expect.Within(expected.Pressure(probe), run.Pressure(probe), 0.01 * expected.Pressure(probe).Max())
        );
        var scalars = new Backend(Precision.Double) { Vectors = VectorWidth.Scalar };
        var alone = new Rig().Run(run.Plan, scalars);
        Assert.All(teeth.Take(5), probe => Expect.Within(alone.Flow(probe, Ml), run.Flow(probe, Ml), 1e-9));
    }

    [Theory, InlineData(0, 2), InlineData(5, 4), InlineData(1000, 1), InlineData(1000, 3)]
    public void AThreadThatIsLeftAloneTakesEveryRowOnce(int rows, int threads)
    {
        var shares = new WorkShares(rows, threads, row => row * row, row => row % 2 == 0);
        List<int> taken = [];
        while (shares.Take(threads - 1) is var (from, to))
        {
            Assert.True(from % 2 == 0 || from == rows);
            taken.AddRange(Enumerable.Range(from, to - from));
        }
        Assert.Equal(Enumerable.Range(0, rows), taken.Order());
    }

    [Fact]
    public void AGeneratedTreeObeysItsRules()
    {
        Case model = Samples
            .Plan(
                Tree.Replace("vessels: 1200", "depth: 4, exponent: 2.5, length_ratio: 12", StringComparison.Ordinal)
                    .Replace("t_1199", "t_14", StringComparison.Ordinal)
            )
            .Study.Case;
        Assert.Equal(15, model.Vessels.Count);
        double[] radii = [.. model.Vessels.Where(vessel => vessel.From == "t_0").Select(vessel => vessel.Radius.End)];
        Expect.Near(Math.Pow(0.01, 2.5), radii.Sum(radius => Math.Pow(radius, 2.5)), 1e-12);
        Expect.Near(0.8, radii.Min() / radii.Max(), 1e-12);
        Assert.All(model.Vessels, vessel => Expect.Near(12 * vessel.Radius.End, vessel.Length, 1e-12));
        Expect.Near(0.3 * MmHg / Ml, 1 / model.Boundaries.OfType<Windkessel>().Sum(outlet => 1 / outlet.Total!.Value), 1e-12);
    }

    [Fact]
    public void ATreeCanContinueAVessel()
    {
        string grown = Samples.Fork.Replace(
            "  - {node: right_leg, resistance: 1.2e9}",
            "trees: [{name: t, from: right_leg, depth: 3, resistance: 1.2e9}]",
            StringComparison.Ordinal
        );
        Outcome run = Samples.Solve(grown);
        Assert.Equal(10, run.Plan.Study.Case.Vessels.Count);
        Expect.Near(run.Flow(2).Average(), Enumerable.Range(6, 4).Sum(leaf => run.Flow(leaf).Average()), 0.005);
    }
}
