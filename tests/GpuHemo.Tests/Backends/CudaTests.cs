using System.Globalization;

namespace GpuHemo.Tests.Backends;

/// <summary>Builds tests/cuda-stand-in once.</summary>
public sealed class CudaStandIn : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("gpuhemo-cuda-");

    /// <summary>A folder for LD_LIBRARY_PATH. Like a driver's own package, it has no libcuda.so.</summary>
    public string Get()
    {
        Needs.Linux();
        string library = Path.Combine(folder.FullName, "libcuda.so.1");
        string[] sources = Directory.GetFiles(Path.Combine(Tool.Checkout, "tests", "cuda-stand-in"), "*.c");
        if (!File.Exists(library))
            Tool.Run(
                    Needs.Program("cc"),
                    ["-O2", "-shared", "-fPIC", "-fno-math-errno", "-Wall", "-Werror", .. sources, "-o", library, "-lm"]
                )
                .Succeeds();
        return folder.FullName;
    }

    public void Dispose() => folder.Delete(recursive: true);
}

/// <summary>The CUDA path, executed through a stand-in for the driver.</summary>
[Trait("Category", "Emulated")]
public sealed class CudaTests(CudaStandIn standIn) : Scratch, IClassFixture<CudaStandIn>
{
    [SkippableTheory, InlineData("STAND_IN_DEVICES=1"), InlineData("STAND_IN_REVERSED=1")]
    public void EveryKernelAgreesWithTheCpuInEitherOrderOfThreads(string order)
    {
        Cuda([order], "verify", "kernels", "--device", "cuda").Succeeds();
        Assert.DoesNotContain(Log(), line => line[0] == "pageable");
    }

    [SkippableFact]
    public void OpenCircuitsAgreeWithTheCpu()
    {
        string study = Study(
            "kind: random, members: 5",
            "parameters: [{name: r, scale: links.*.resistance, uniform: [0.5, 2]}]",
            RandomCircuits.Draw(1, closed: false, driven: true) + "solver: {duration: 0.3}"
        );
        Cuda([], "run", study, "-o", "cuda.h5", "--device", "cuda").Succeeds();
        AgreesWithTheCpu(study, "cuda.h5");
    }

    [SkippableFact]
    public void TwoDevicesShareAStudy()
    {
        string study = Study("kind: random, members: 150");
        Cuda(["STAND_IN_DEVICES=2"], "run", study, "-o", "cuda.h5", "--device", "cuda").Succeeds().Says("cuda:0", "cuda:1");
        Assert.Equal(["0", "1"], Log().Where(line => line[0] == "down").Select(line => line[1]).Distinct().Order());
        AgreesWithTheCpu(study, "cuda.h5");
    }

    [SkippableTheory]
    [InlineData("cuInit:100:1", 2, "CUDA could not start"), InlineData("cuCtxCreate_v2:2:1", 1, "could not be opened")]
    [InlineData("cuModuleLoadDataEx:218:1", 1, "Its compiler said"), InlineData("cuMemAlloc_v2:2:1", 1, "OUT_OF_MEMORY")]
    [InlineData("cuLaunchKernel:719:2", 1, "LAUNCH_FAILED")]
    public void ANamedDeviceFailsInTheDriversWords(string failure, int status, string words)
    {
        Ending ending = Cuda([$"STAND_IN_FAIL={failure}"], "run", Write("case.yaml", Samples.Fork), "-o", "out.h5", "--device", "cuda");
        Assert.DoesNotContain("   at ", ending.Exits(status).Says(words).Messages, StringComparison.Ordinal);
        Assert.False(File.Exists(At("out.h5")));
    }

    [SkippableTheory]
    [InlineData("cuInit:100:1", "CUDA could not start"), InlineData("cuCtxCreate_v2:2:1", "It is not used")]
    [InlineData("cuModuleLoadDataEx:218:1", "The CPU takes over"), InlineData("cuMemAlloc_v2:2:1", "The CPU takes over")]
    [InlineData("cuLaunchKernel:719:1", "The CPU takes over")]
    public void AutoSaysWhyADriverFailedAndGoesOnWithTheCpu(string failure, string words)
    {
        Cuda([$"STAND_IN_FAIL={failure}"], "run", LargeStudy(), "-o", "auto.h5", "--threads", "1").Succeeds().Says(words);
        AgreesWithTheCpu(LargeStudy(), "auto.h5");
    }

    /// <summary>A batch takes about ten launches, and so little memory holds only a few members.</summary>
    [SkippableFact]
    public void AutoKeepsTheMembersThatFinishedBeforeADriverFailed()
    {
        Cuda(["STAND_IN_FAIL=cuLaunchKernel:719:50", "STAND_IN_MEGABYTES=2"], "run", LargeStudy(), "-o", "auto.h5", "--threads", "1")
            .Succeeds()
            .Says("The CPU takes over");
        AgreesWithTheCpu(LargeStudy(), "auto.h5");
        using Results mixed = Results.Open(At("auto.h5")),
            cpu = Results.Open(At("cpu.h5"));
        // The device rounds in its own way, which shows who solved a member.
        int fromDevice = mixed
            .Read("pressure")
            .Chunk(cpu.Read("pressure").Length / 800)
            .Zip(cpu.Read("pressure").Chunk(cpu.Read("pressure").Length / 800))
            .Count(pair => !pair.First.SequenceEqual(pair.Second));
        Assert.InRange(fromDevice, 1, 100);
    }

    /// <summary>The tape and the links go up once, so the cost of a member is the difference between two studies.</summary>
    [SkippableFact]
    public void AnAdan56MemberMovesLittleMoreThanItsWaves()
    {
        string study = Path.Combine(Tool.Checkout, "cases", "adan56", "study.yaml");
        long Moved(int members)
        {
            File.Delete(At("log"));
            Cuda([], "run", study, "-o", "cuda.h5", "--force", "--device", "cuda", "--members", $"{members}", "--set", "error_check=false")
                .Succeeds();
            return Log()
                .Where(line => line[0] is "up" or "down" or "pageable")
                .Sum(line => long.Parse(line[2], CultureInfo.InvariantCulture));
        }
        const int Waves = 3 * 12 * 200 * sizeof(float);
        Assert.InRange((-Moved(4) + Moved(20)) / 16, Waves, 45_000);
        AgreesWithTheCpu(study, "cuda.h5", "--members", "20", "--set", "error_check=false");
    }

    [SkippableFact]
    public void AutoKeepsASmallRunOnTheCpuAndALargeOneOffAnIntegratedGpu()
    {
        Cuda([], "run", Write("small.yaml", Samples.Fork)).Succeeds().Says("on cpu");
        Cuda(["STAND_IN_INTEGRATED=1"], "run", LargeStudy(), "-o", "auto.h5", "--threads", "1").Succeeds().Says("on cpu");
        Assert.False(File.Exists(At("log")));
    }

    [SkippableTheory, InlineData("STAND_IN_DRIVER=6000", "needs a newer driver"), InlineData("STAND_IN_FAIL=cuInit:100:1", "NO_DEVICE")]
    public void DevicesSaysWhyOneWasLeftOut(string setting, string words)
    {
        Ending ending = Cuda([setting], "devices").Succeeds();
        Assert.Contains(words, ending.Output + ending.Messages, StringComparison.Ordinal);
        Assert.DoesNotContain("cuda:0", ending.Output, StringComparison.Ordinal);
    }

    private Ending Cuda(string[] settings, params string[] arguments) =>
        Tool.Run(
            "dotnet",
            [Tool.GpuHemo, .. arguments],
            Folder,
            [$"LD_LIBRARY_PATH={standIn.Get()}", $"STAND_IN_LOG={At("log")}", .. settings]
        );

    private IEnumerable<string[]> Log() => File.ReadLines(At("log")).Select(line => line.Split(' '));

    /// <summary>Enough for auto to want a GPU, if it has one thread of up to 16 lanes. Each member stops after one cycle.</summary>
    private string LargeStudy() =>
        Study(
            "kind: random, members: 800",
            "parameters: [{name: c, scale: outlets.left_leg.windkessel.c, uniform: [0.8, 1.2]}]",
            $"{Samples.Fork}\nsolver: {{cell_size: 0.5 mm, tolerance: 1e4 mmHg}}\nerror_check: false\n"
        );

    private void AgreesWithTheCpu(string study, string result, params string[] options)
    {
        using Results other = Results.Open(At(result)),
            cpu = Results.Open(Run(study, "cpu.h5", ["--device", "cpu", .. options]));
        Expect.Within(cpu.Read("pressure"), other.Read("pressure"), 0.05 * MmHg);
    }
}
