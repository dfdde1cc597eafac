namespace GpuHemo.Tests.Backends;

/// <summary>The OpenCL kernels under Oclgrind, which reports every data race and every access outside a buffer.</summary>
[Trait("Category", "Emulated")]
public sealed class RaceTests : Scratch
{
    private const string Brief = "solver: {duration: 4 ms, samples: 3}";

    private static readonly string Bridged = Samples.Manifold(
        "flow: {sine: {amplitude: 20 ml/s, period: 0.02 s}}",
        "windkessel: {c: 1e-12, r2: 3e8}"
    );

    [SkippableFact]
    public void WholeMembersThatShareAGroupHaveNone() => Assert.Empty(Reports($"{Bridged}\nsolver: {{max_cycles: 2, cell_size: 4 cm}}"));

    [SkippableTheory, InlineData("OCLGRIND_LOCAL_MEM_SIZE=49152"), InlineData("OCLGRIND_LOCAL_MEM_SIZE=1024")]
    public void FullPhysicsHasNoneInSharedMemoryOrInFlatKernels(string memory) =>
        Assert.Empty(Reports($"{DeviceTests.Everything}\n{Brief}", memory));

    [SkippableFact]
    public void ThreadsWithSeveralPointsAndEndsHaveNone() =>
        Assert.Empty(
            Reports($"{DeviceTests.Tree(140, 3)}{Brief}\nsnapshots: [{{vessel: v1, times: [0]}}]", "OCLGRIND_LOCAL_MEM_SIZE=49152")
        );

    [SkippableTheory, InlineData("muscl"), InlineData("lax-friedrichs")]
    public void FiniteVolumesHaveNone(string method) =>
        Assert.Empty(Reports($"{Samples.Fork}\n{Brief.Replace("{", $"{{method: {method}, ", StringComparison.Ordinal)}"));

    [SkippableFact]
    public void WithoutBarriersThereAreRaces() =>
        Assert.Contains(
            "data race",
            Reports($"{DeviceTests.Everything}\n{Brief}", "OCLGRIND_BUILD_OPTIONS=-Dbarrier=(void)"),
            StringComparison.Ordinal
        );

    /// <summary>What Oclgrind has to say of a study of three members.</summary>
    private string Reports(string model, params string[] settings)
    {
        string library = Path.Combine(Path.GetDirectoryName(Needs.Program("oclgrind"))!, "..", "lib", "oclgrind", "liboclgrind-rt-icd.so");
        Needs.That(File.Exists(library), "Oclgrind's driver");
        Write("vendors/oclgrind.icd", library);
        string study = Study(
            "kind: random, members: 3",
            "parameters: [{name: size, scale: vessels.*.radius, uniform: [1, 1.02]}]",
            $"{model}\nerror_check: false\n"
        );
        string[] environment =
        [
            $"OCL_ICD_VENDORS={At("vendors")}",
            "OCLGRIND_DATA_RACES=1",
            "OCLGRIND_MAX_ERRORS=3",
            $"OCLGRIND_LOG={At("log")}",
            .. settings,
        ];
        Tool.Run("dotnet", [Tool.GpuHemo, "run", study, "--device", "opencl"], Folder, environment).Says("Oclgrind", "3 members");
        return File.ReadAllText(At("log"));
    }
}
