using System.Text.RegularExpressions;
using GpuHemo.Backends;
using GpuHemo.Evaluation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Studies;

namespace GpuHemo.Tests.Backends;

/// <summary>Keeps one device open, so that each kernel is compiled once.</summary>
public sealed class OpenClDevice : IDisposable
{
    private readonly DeviceCatalog catalog = new();
    private KernelDevice? device;

    internal KernelDevice Get()
    {
        Needs.That(DeviceCatalog.List().Any(info => info.Name == "opencl:0"), "an OpenCL device, such as PoCL");
        return device ??= catalog.Open("opencl:0", Precision.Double)[0];
    }

    public void Dispose() => catalog.Dispose();
}

[Trait("Category", "Emulated")]
public sealed class DeviceTests(OpenClDevice openCl) : Scratch, IClassFixture<OpenClDevice>
{
    /// <summary>Every wall, loss, inlet and outlet of the default method in one network.</summary>
    internal const string Everything = """
        format: 1
        blood: {momentum_flux: 1.1, linear_friction: 0.2}
        wall: {wave_speed: 7, reference_pressure: 80 mmHg}
        vessels:
          - {name: a, from: heart, to: p, length: 10 cm, radius: 12 mm, wall: {retardation_time: 5 ms}}
          - {name: b, from: p, to: q, length: 8 cm, radius: [[0, 9 mm], [4 cm, 7 mm], [8 cm, 8 mm]], wall: {law: olufsen, olufsen: {}}}
          - {name: c, from: p, to: u, length: 6 cm, radius: 3 mm, stenosis: {severity: 0.7, length: 1 cm}, wall: {law: linear}}
          - {name: d, from: q, to: v, length: 6 cm, radius: 6 mm, entry_loss: 0.4, wall: {external_pressure: 10 mmHg}}
          - {name: e, from: q, to: w, length: 6 cm, radius: 2 mm}
          - {name: f, from: q, to: x, length: 6 cm, radius: 4 mm}
          - {name: g, from: q, to: y, length: 30 cm, radius: 1 mm}
          - {name: h, from: z, to: q, length: 6 cm, radius: 4 mm}
        nodes: [{name: p, junction: static}]
        inlets:
          - {node: heart, ventricle: {heart_rate: 70 bpm}}
          - {node: z, flow: {aortic: {heart_rate: 70 bpm, stroke_volume: 5 ml, ejection_time: 0.3}}}
        outlets:
          - {node: u, coronary: {ra1: 1e9, ca: 1e-11, ra2: 2e9, cim: 1e-10, rv: 1e9, myocardial_pressure: {sine: {amplitude: 3000, period: 0.857142857}}}}
          - {node: v, windkessel: {r1: matched, c: 1 ml/mmHg, total: 1.5 mmHg s/ml}}
          - {node: w, structured_tree: {min_radius: 0.2 mm}}
          - {node: x, windkessel: {c: 1e-10, r2: 1e9}}
          - {node: y, pressure: 70 mmHg}
        """;

    /// <summary>A binary tree whose vessels have so many cells each.</summary>
    internal static string Tree(int vessels, int cells)
    {
        IEnumerable<int> all = Enumerable.Range(1, vessels);
        string tubes = string.Join(
                ", ",
                all.Select(v => $"{{name: v{v}, from: n{v / 2}, to: n{v}, length: {40 + v % 7} mm, radius: 5 mm, cells: {cells}}}")
            ),
            outlets = string.Join(
                ", ",
                all.Where(v => 2 * v > vessels).Select(v => $"{{node: n{v}, windkessel: {{r1: 1e8, c: 1e-11, r2: 1e9}}}}")
            );
        return "format: 1\nwall: {wave_speed: 6}\ninlets: [{node: n0, flow: {sine: {amplitude: 30 ml/s, period: 0.1 s}}}]\n"
            + $"vessels: [{tubes}]\noutlets: [{outlets}]\nprobes: [{{name: a, vessel: v1}}, {{name: b, vessel: v{vessels}}}]\n";
    }

    [SkippableTheory, InlineData("double", 0.01), InlineData("single", 0.05)]
    public void Adan56AgreesWithTheCpu(string precision, double mmHg) =>
        Compare(Examples.Load("adan56", $"solver.precision={precision}").Plan, mmHg, taped: true);

    /// <summary>A structured tree is fitted for each member, which keeps the stages on the host.</summary>
    [SkippableFact]
    public void EveryFeatureAgreesWithTheCpu()
    {
        Compare(Samples.Plan(Everything), 1e-6, taped: false);
        Compare(
            Samples.Plan(Everything.Replace("structured_tree: {min_radius: 0.2 mm}", "resistance: 2e9", StringComparison.Ordinal)),
            1e-6,
            taped: true
        );
    }

    [SkippableTheory]
    [InlineData(
        "flow: {pulse: {amplitude: 5 ml/s, width: 20 ms, time: 0.1 s, shape: gaussian}}, absorbing: true",
        "reflection: 0.3",
        "solver.duration=0.4"
    )]
    [InlineData(
        "pressure: {fourier: {period: 0.3 s, amplitudes: [500, 200], phases: [0, 1]}}, absorbing: true",
        "resistance: 2e8",
        "solver.samples=70"
    )]
    [InlineData("flow: {pulse: {amplitude: 5 ml/s, width: 0.1 s, period: 0.9 s}}", "windkessel: {c: 1e-10, r2: 3e8}", "solver.samples=500")]
    [InlineData("flow: {sine: {amplitude: 5 ml/s, period: 0.2 s}}", "pressure: 0", "solver.duration=0.7")]
    public void OtherSignalsEndsAndSamplesAgreeWithTheCpu(string inlet, string outlet, string setting) =>
        Compare(Samples.Plan(Samples.Tube(inlet, outlet), setting), 1e-6, taped: true);

    [SkippableFact]
    public void FullPhysicsWithoutStationsAgreesWithTheCpu() => Compare(Samples.Plan(Samples.Fork, "wall.retardation_time=5ms"), 1e-6);

    [SkippableTheory, InlineData("staggered"), InlineData("muscl"), InlineData("lax-friedrichs")]
    public void ALesionAgreesWithTheCpu(string method) =>
        Compare(Samples.Plan(Solvers.GeometryTests.Artery("lesion"), $"solver.method={method}"), 1e-6);

    [SkippableTheory, InlineData("staggered"), InlineData("muscl")]
    public void AStandingVeinAgreesWithTheCpu(string method) =>
        Compare(
            Samples.Plan(Solvers.VeinTests.Leg(), $"solver.method={method}", "solver.cell_size=4cm"),
            1e-6,
            taped: method == "staggered"
        );

    /// <summary>Each has several circuits, with inlets and outlets at their nodes, every kind of link, and gravity.</summary>
    [SkippableTheory, InlineData(0), InlineData(1), InlineData(2)]
    public void CircuitsAgreeWithTheCpu(int seed) =>
        Compare(Samples.Plan(RandomCircuits.Draw(seed, closed: seed == 0, driven: true), "solver.duration=0.3"), 1e-6, taped: false);

    /// <summary>The probe lies in a throat that is narrower than its station, where the wider members' flow passes and the others' is choked.</summary>
    [SkippableFact]
    public void AChokedProbeFailsItsMemberAsOnTheCpu()
    {
        const string Throat = """
            format: 1
            wall: {wave_speed: 4}
            vessels: [{name: v, from: a, to: b, length: 6 cm, radius: [[0, 3 mm], [25 mm, 3 mm], [3 cm, 1.5 mm], [35 mm, 3 mm], [6 cm, 3 mm]]}]
            inlets: [{node: a, flow: {sine: {mean: 6 ml/s, amplitude: 6 ml/s, period: 0.5 s}}}]
            outlets: [{node: b, resistance: 1e7}]
            solver: {method: staggered}
            """;
        var options = new EvaluatorOptions { Threads = 1 };
        EvaluationPlan plan = KernelChecks.Scaled(Samples.Plan(Throat).Study.Case, Precision.Double, ["vessels.*.radius"], options);
        using Evaluator onDevice = new(plan, options, new(Precision.Double, openCl.Get())),
            onCpu = new(plan, options, new(Precision.Double));
        double[][] rows = [.. Enumerable.Range(0, 6).Select(m => (double[])[0.8 + 0.012 * m])];
        string?[] expected = [.. onCpu.Evaluate(rows).Results.Select(result => result.Message)];
        Assert.Contains(expected, message => message?.StartsWith("at probe", StringComparison.Ordinal) == true);
        Assert.Equal(expected, onDevice.Evaluate(rows).Results.Select(result => result.Message));
    }

    [SkippableTheory, InlineData(""), InlineData("snapshots: [{vessel: vein, times: [0.3]}]")]
    public void ASqueezedVeinAgreesWithTheCpu(string more)
    {
        string leg = Solvers
            .VeinTests.Leg()
            .Replace(
                "wave_speed: 2,",
                "wave_speed: 2, external_pressure: {pulse: {amplitude: 500, width: 0.4, period: 0.8}},",
                StringComparison.Ordinal
            );
        Compare(Samples.Plan(leg + more, "solver.cell_size=4cm"), 1e-6, taped: more == "");
    }

    /// <summary>An ejection's template, outlets scaled to a resistance, and a viscosity that follows the radius.</summary>
    [SkippableFact]
    public void ASubjectOfThePulseWaveDatabaseAgreesWithTheCpu() =>
        Compare(Examples.Load("pwdb", "solver.cell_size=3cm").Plan, 1e-5, taped: true);

    [SkippableFact]
    public void BridgesAgreeWithTheCpu() =>
        Compare(Samples.Plan(Samples.Manifold("flow: {sine: {amplitude: 20 ml/s, period: 0.3 s}}", "resistance: 3e8")), 1e-6);

    [SkippableFact]
    public void FlatKernelsAgreeWithTheCpu()
    {
        Compare(Samples.Plan(CpuTests.Tree, "solver.duration=0.1"), 1e-6);
        Compare(Samples.Plan(Everything, "solver.duration=0.3"), 1e-6, flat: true);
    }

    /// <summary>A step takes two launches, and one copy of the vessel ends each way.</summary>
    [SkippableTheory, InlineData("muscl"), InlineData("lax-friedrichs")]
    public void FiniteVolumesAgreeWithTheCpuAndCopyTwiceAStep(string method)
    {
        RunPlan plan = Samples.Plan(Samples.Ring, $"solver.method={method}", "solver.duration=0.3", "solver.samples=201");
        (Timings timings, _) = Compare(plan, 1e-6);
        int steps = plan.Solver.Steps() + 1;
        Assert.Equal(2 * steps + 201, timings.Launches);
        Assert.InRange(timings.Transfers, 2 * steps, 2 * steps + 4);
    }

    /// <summary>Snapshots keep the stages on the host.</summary>
    [SkippableFact]
    public void WithItsStagesOnTheHostACycleIsOneCopyEachWayAndOneLaunchUnlessItIsLong()
    {
        string ring = $"{Samples.Ring}\nsnapshots: [{{vessel: {Samples.Plan(Samples.Ring).Study.Case.Vessels[0].Name}, times: [0]}}]";
        (Timings timings, int cycles) = Compare(Samples.Plan(ring), 1e-6);
        // The samples come down once, when they are wanted.
        Assert.Equal((cycles, 2L * cycles + 1), (timings.Launches, timings.Transfers));
        // The start on a coarse mesh is one cycle more. A fine cycle has over two million point updates, so it takes two launches.
        (timings, cycles) = Compare(Samples.Plan(ring, "solver.cell_size=2mm"), 1e-6);
        Assert.Equal((2L * cycles + 1, 2L * cycles + 3), (timings.Launches, timings.Transfers));
    }

    /// <summary>Each has its own size, bridges, lesions, outlets and signals.</summary>
    [SkippableFact]
    public void RandomNetworksAgreeWithTheCpu() =>
        Assert.All(Enumerable.Range(0, 12), seed => Compare(Samples.Plan(new RandomAnatomy(seed).Yaml), 1e-5, taped: true));

    /// <summary>The trees need from one point and one end for each thread to six points and two ends.</summary>
    [SkippableTheory, InlineData(15, 7), InlineData(63, 7), InlineData(100, 6), InlineData(200, 4), InlineData(200, 6)]
    public void EveryRoomAgreesWithTheCpu(int vessels, int cells) =>
        Assert.InRange(
            Compare(
                Samples.Plan(Tree(vessels, cells), "solver.duration=0.15", "solver.samples=76", "solver.precision=single"),
                0.01
            ).Timings.Launches,
            1,
            20
        );

    [SkippableFact]
    public void AMemberDependsOnNeitherItsPlaceNorItsCompanions()
    {
        var options = new EvaluatorOptions { Threads = 1 };
        EvaluationPlan plan = KernelChecks.Scaled(
            Samples.Plan(Samples.Fork).Study.Case,
            Precision.Single,
            ["outlets.*.*.c", "vessels.*.radius"],
            options
        );
        using var evaluator = new Evaluator(plan, options, new(Precision.Single, openCl.Get()));
        double[][] rows = [.. Enumerable.Range(0, 75).Select(m => (double[])[0.7 + 0.01 * m])];
        ResultRows all = evaluator.Evaluate(rows);
        Assert.All((int[])[0, 9, 74], m => Assert.Equal(evaluator.Evaluate([rows[m]]).Row(0).ToArray(), all.Row(m).ToArray()));
    }

    /// <summary>One radius is out of range, one is too narrow for its flow, and none of the others can converge in one cycle.</summary>
    [SkippableFact]
    public void MembersThatFailOrDoNotConvergeEndAsOnTheCpu()
    {
        var options = new EvaluatorOptions { Threads = 1 };
        Case model = Samples.Plan(Samples.Fork, "solver.max_cycles=1").Study.Case;
        EvaluationPlan plan = KernelChecks.Scaled(model, Precision.Double, ["vessels.*.radius"], options);
        using Evaluator onDevice = new(plan, options, new(Precision.Double, openCl.Get())),
            onCpu = new(plan, options, new(Precision.Double));
        double[][] rows =
        [
            [1],
            [-1],
            [0.1],
            [double.NaN],
            [1.1],
        ];
        (ResultRows device, ResultRows cpu) = (onDevice.Evaluate(rows), onCpu.Evaluate(rows));
        Assert.Equal(
            [MemberStatus.NotConverged, MemberStatus.Failed, MemberStatus.Failed, MemberStatus.Failed, MemberStatus.NotConverged],
            device.Results.Select(result => result.Status)
        );
        Assert.Equal(cpu.Results.Select(result => result.Message), device.Results.Select(result => result.Message));
    }

    [SkippableFact]
    public void AStudyRunsOnANamedDeviceAndAutoAvoidsOneThatIsNoGpu()
    {
        openCl.Get();
        string study = Study("kind: random, members: 37");
        Command("run", study, "-o", At("device.h5"), "--device", "opencl").Succeeds().Says("on opencl:0");
        using Results device = Results.Open(At("device.h5")),
            cpu = Results.Open(Run(study, "cpu.h5", "--device", "cpu"));
        Expect.Within(cpu.Read("pressure"), device.Read("pressure"), 0.05 * MmHg);
        string listing = Command("devices").Succeeds().Output;
        Assert.Contains("opencl:0", listing, StringComparison.Ordinal);
        if (!listing.Contains(" GPU ", StringComparison.Ordinal))
            Command("run", At("case.yaml"), "-o", At("auto.h5")).Succeeds().Says("on cpu");
    }

    /// <summary>The loader finds its platforms in the folder that OCL_ICD_VENDORS names, so an empty one hides them all.</summary>
    [SkippableFact]
    public void AMachineWithNoOpenClPlatformListsAndUsesOnlyTheCpu()
    {
        Needs.Linux();
        string[] bare = [$"OCL_ICD_VENDORS={Directory.CreateDirectory(At("vendors")).FullName}", "CUDA_VISIBLE_DEVICES=-1"];
        Ending Bare(params string[] arguments) => Tool.Run("dotnet", [Tool.GpuHemo, .. arguments], Folder, bare);
        Assert.DoesNotMatch("(opencl|cuda):[0-9]|CPUAccelerator", Bare("devices").Succeeds().Output);
        Bare("run", Write("case.yaml", Samples.Fork), "--device", "auto").Succeeds().Says("on cpu");
        Bare("run", "case.yaml", "-o", "other.h5", "--device", "opencl").Exits(2).Says("this machine has cpu.");
    }

    /// <summary>PoCL would give the right answer without the fence; a GPU might not.</summary>
    [SkippableFact]
    public void EveryBarrierFencesSharedMemory()
    {
        var entry = ResidentKernels<SingleLane, PlainPhysics>.All.First().Entry.Method;
        MatchCollection barriers = Regex.Matches(
            ((ILGPU.Backends.OpenCL.CLCompiledKernel)openCl.Get().Compile(entry)).Source,
            @"barrier *\(.*\)"
        );
        Assert.NotEmpty(barriers);
        Assert.All(barriers, barrier => Assert.Contains("CLK_LOCAL_MEM_FENCE", barrier.Value, StringComparison.Ordinal));
    }

    [SkippableTheory, InlineData(2, 2), InlineData(30, 10)]
    public void AllThreadsFeedTheDevicesAndEachGetsAtLeastTwo(int threads, int each)
    {
        KernelDevice[] devices = [.. Enumerable.Range(0, 3).Select(_ => new KernelDevice(openCl.Get().Info, openCl.Get().Accelerator))];
        Backend[] workers = Samples
            .Plan(Samples.Fork)
            .Workers([.. devices.Select(device => new Backend(Precision.Single, device))], threads, members: 100);
        Assert.All(devices, device => Assert.Equal(each, workers.Count(worker => worker.Device == device)));
        Assert.InRange(each * workers[0].Capacity(1 << 20)!.Value, 1, 1024);
    }

    [Theory, InlineData("cuda:99", "there is no device"), InlineData("tpu", "is not a device")]
    public void AMissingDeviceIsAClearError(string name, string message) =>
        Command("run", Write("case.yaml", Samples.Fork), "-o", At("out.h5"), "--device", name).Exits(2).Says(name, message, "cpu");

    /// <summary>Five members that differ in nearly every table share a batch, so that reading another's values would show.</summary>
    private (Timings Timings, int Cycles) Compare(RunPlan plan, double mmHg, bool flat = false, bool? taped = null)
    {
        string[] paths = ["blood.density", "blood.viscosity", "vessels.*.length", "vessels.*.radius", "inlets.*.flow", "outlets.*.*.c"];
        var options = new EvaluatorOptions { Steps = plan.Solver.Steps(), Threads = 1 };
        EvaluationPlan varied = KernelChecks.Scaled(plan.Study.Case, plan.Precision, paths, options);
        var backend = new Backend(plan.Precision, openCl.Get()) { ForcesFlatKernels = flat };
        Assert.True(taped is null || taped == varied.TapeFor(backend) is not null);
        using Evaluator onDevice = new(varied, options, backend),
            onCpu = new(varied, options, new(plan.Precision));
        double[][] rows =
        [
            [1.03],
            [1],
            [1.06],
            [1.01],
            [1.05],
        ];
        (ResultRows device, ResultRows cpu) = (onDevice.Evaluate(rows), onCpu.Evaluate(rows));
        Assert.All(Enumerable.Range(0, rows.Length), m =>
            Expect.Within(cpu[m, "pressure"].ToArray(), device[m, "pressure"].ToArray(), mmHg * MmHg)
        );
        foreach (var output in plan.Precision == Precision.Double ? onCpu.Outputs : [])
        {
            double[] All(ResultRows results) => [.. Enumerable.Range(0, rows.Length).SelectMany(m => results[m, output.Name].ToArray())];
            (double[] expected, double[] found) = (All(cpu), All(device));
            double tolerance = 1e-6 * expected.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
            Assert.Empty(
                expected
                    .Zip(found, (a, b) => (output.Name, a, b))
                    .Where(pair => !pair.a.Equals(pair.b) && !(Math.Abs(pair.a - pair.b) <= tolerance))
                    .Take(3)
                    .ToArray()
            );
        }
        Assert.NotEqual(0, backend.Timings.Launches);
        Assert.Equal(0, backend.Timings.Retries);
        return (backend.Timings, device.Results.Max(result => result.Cycles));
    }
}
