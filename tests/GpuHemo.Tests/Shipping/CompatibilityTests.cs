namespace GpuHemo.Tests.Shipping;

/// <summary>The files under Fixtures/ were stored by a release, and are never rewritten.</summary>
public sealed class CompatibilityTests : Scratch
{
    private static string Stored(string name) => Path.Combine(Tool.Checkout, "tests", "GpuHemo.Tests", "Fixtures", "format-1", name);

    /// <summary>The members scale a mean inflow of 6 ml/s by 0.8 and 1.2, into 2e9 Pa s/m³.</summary>
    [Theory, InlineData("study.yaml"), InlineData("result.h5")]
    public void AStudyOfFormatOneRuns(string name)
    {
        using Results result = Results.Open(Run(Stored(name)));
        Expect.Within([9600, 14400], result.Metric("mean_pressure", "end"), 0.2 * MmHg);
        Assert.Empty(Expect.Datasets(Stored("result.h5")).Except(Expect.Datasets(At("out.h5"))));
    }

    [Fact]
    public void AResultOfFormatOneOpensWhole()
    {
        using Results result = Results.Open(Stored("result.h5"));
        Expect.Within([9600, 14400], result.Metric("mean_pressure", "end"), 0.2 * MmHg);
        Assert.All(
            Expect.Datasets(Stored("result.h5")),
            path => Assert.Equal(result.Shape(path).Aggregate((a, b) => a * b), result.Read(path).Length)
        );
        Command("report", Stored("result.h5"), "-o", At("report.html")).Succeeds();
        Assert.All(
            (string[])["csv", "vtk"],
            format => Command("export", Stored("result.h5"), "--format", format, "-o", At(format)).Succeeds()
        );
    }

    [Fact]
    public void ALibraryRunReportsProgressAndCanBeCancelled()
    {
        Simulation study = Simulation.Load(Study("kind: random, members: 1000000"));
        using var stop = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() =>
            study.Run(At("out.h5"), null, new Progress<int>(_ => stop.Cancel()), stop.Token)
        );
        Assert.False(File.Exists(At("out.h5")));
    }
}
