using GpuHemo.Cli.Commands;
using GpuHemo.Cli.Terminal;

namespace GpuHemo.Tests.Solvers;

public sealed class VerifyTests
{
    private static readonly string[] Long = ["stent", "55-artery", "55-artery, short lobe"];

    public static TheoryData<string> Suites => [.. Suite.All.Select(suite => suite.Name).Except(Long)];
    public static TheoryData<string> LongSuites => [.. Long];

    [Theory, MemberData(nameof(LongSuites)), Trait("Category", "Slow")]
    public void EveryCheckValueOnAFineMeshIsMet(string name) => EveryCheckValueIsMet(name);

    [Theory, MemberData(nameof(Suites))]
    public void EveryCheckValueIsMet(string name) => Expect.Met(Suite.All.Single(suite => suite.Name == name).Run(new Rig()));

    [Fact]
    public void TheCommandPrintsEachCheck() =>
        Assert.Matches(
            @"Mid: peak p in kPa +Boileau et al., FVM +16.562 +16.5\d+ +±0.0828 +pass",
            Scratch.Command("verify", "carotid").Succeeds().Output
        );

    [Theory, InlineData(1.2), InlineData(double.NaN)]
    public void AMissedCheckFailsTheCommand(double computed)
    {
        using var output = new StringWriter();
        Assert.Equal(
            1,
            VerifyCommand.Report([("suite", [new Check("p", "paper", 1, computed, 0.1)])], new Shell(output, output, false, default))
        );
        Assert.Contains("FAIL", output.ToString(), StringComparison.Ordinal);
    }
}
