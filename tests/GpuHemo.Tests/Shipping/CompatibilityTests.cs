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
        Assert.All(Expect.Datasets(Stored("result.h5")), path =>
            Assert.Equal(result.Shape(path).Aggregate((a, b) => a * b), result.Read(path).Length)
        );
        Command("report", Stored("result.h5"), "-o", At("report.html")).Succeeds();
        Assert.All((string[])["csv", "vtk"], format =>
            Command("export", Stored("result.h5"), "--format", format, "-o", At(format)).Succeeds()
        );
    }

    /// <summary>They lack the metrics that came later, which are measured from their waves.</summary>
    [Fact]
    public void ShardsOfFormatOneMerge()
    {
        Command("merge", Stored("shard-0.h5"), Stored("shard-1.h5"), "-o", At("out.h5")).Succeeds();
        using Results merged = Results.Open(At("out.h5")),
            first = Results.Open(Stored("shard-0.h5")),
            second = Results.Open(Stored("shard-1.h5"));
        Assert.Equal([.. first.Read("pressure"), .. second.Read("pressure")], merged.Read("pressure"));
        double[] velocities = [.. merged.Waveform("flow", "end").Zip(merged.Waveform("area", "end"), (flow, area) => flow / area)];
        Expect.Near(velocities.Average(), merged.Metric("mean_velocity", "end")[0], 1e-6);
    }

    /// <summary>These are the texts of a result whose case lay in a subfolder, and whose override named a file in the current one.</summary>
    [Fact]
    public void AFileThatAnOverrideOfFormatOneNamedIsFound()
    {
        var texts = new Dictionary<string, string>
        {
            ["case.yaml"] = Samples.Tube("flow: 1e-6", "resistance: 1e9"),
            ["../speed.csv"] = "0,4\n0.2,7\n",
        };
        var input = new IO.Cases.Input(new(texts), ["wall.wave_speed=speed.csv"]);
        Assert.Equal(7, input.Plan.Study.Case.Vessels[0].Wall.WaveSpeed!.Max);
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
