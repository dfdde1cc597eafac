namespace GpuHemo.Tests.Solvers;

/// <summary>The inputs under faults/numbers of the data folder, at default settings, against the right values that come with them.</summary>
public sealed class KnownAnswerTests : Scratch
{
    [SkippableTheory]
    [InlineData("aneurysm-shear-stress", "peak_wall_shear_stress", 0.87, 0.05 * 0.87)]
    [InlineData("lesion-lost-in-default-cells", "mean_pressure", 69.2 * MmHg, MmHg)]
    [InlineData("lesion-lost-in-default-cells", "mean_flow", 2.31 * Ml, 0.015 * 2.31 * Ml)]
    [InlineData("narrowing-between-cells", "mean_pressure", 84.69 * MmHg, 0.05 * MmHg)]
    [InlineData("short-taper-in-one-cell", "mean_pressure", 84.58 * MmHg, 0.05 * MmHg)]
    [InlineData("short-taper-is-one-cell", "mean_pressure", 67.7 * MmHg, MmHg)]
    [InlineData("short-taper-is-one-cell", "mean_flow", 2.255 * Ml, 0.015 * 2.255 * Ml)]
    [InlineData("stated-error-misses-lesion", "mean_pressure", 81.0 * MmHg, MmHg)]
    public void ALesionOrATaperGivesItsValue(string input, string metric, double expected, double tolerance)
    {
        using Results result = Open(input, "case.yaml");
        Expect.Within(expected, result.Read($"metrics/{metric}")[0], tolerance);
    }

    [SkippableFact]
    public void AStudyOfAWebSeesIt()
    {
        using Results result = Open("stated-error-misses-lesion", "study.yaml");
        double[] pressures = result.Metric("mean_pressure", "distal");
        Expect.Within([78.5 * MmHg, 83.3 * MmHg], [pressures.Min(), pressures.Max()], MmHg);
    }

    /// <summary>The method is named, since the mesh in question is its own, and not that of a rerun with muscl.</summary>
    [SkippableFact]
    public void AWideStudyGetsAMeshForItsFastestHeartAndSoftestWall()
    {
        using Results result = Open("stated-error-wide-study", "study.yaml", "--set", "error_check=false", "--method", "staggered");
        Expect.Within(118.6 * MmHg, result.Metric("systolic_pressure", "RightAntTibial")[33], MmHg);
        double[] velocities = [.. result.Read("pairs/pulse_wave_velocity").Where((_, i) => i % 3 == 0).Where(double.IsFinite)];
        Assert.InRange(velocities.Length, 95, 128);
        Assert.All(velocities, velocity => Assert.InRange(velocity, 1, 20));
    }

    [SkippableFact]
    public void RoundingIsNoShoulder()
    {
        using Results result = Open("augmentation-index-rounding", "study.yaml");
        Assert.All(result.Read("metrics/augmentation_index"), index => Expect.Within(-0.090, index, 0.005));
    }

    [SkippableTheory, InlineData(200), InlineData(2000)]
    public void CloseProbesGiveTheWaveSpeed(int samples)
    {
        using Results result = Open("wave-velocity-close-probes", "study.yaml", "--set", $"solver.samples={samples}");
        Assert.All(result.Read("parameters/c").Zip(result.Read("pairs/pulse_wave_velocity")), c => Expect.Near(c.First, c.Second, 0.05));
    }

    [SkippableTheory]
    [InlineData("wave-velocity-more-samples", "study.yaml", "solver.samples=1000", 4.2)]
    [InlineData("wave-velocity-wrong-foot", "case.yaml", "inlets.heart.heart_rate=180bpm", 4.96)]
    public void TheFootIsThatOfTheMainUpstroke(string input, string file, string setting, double expected)
    {
        using Results result = Open(input, file, "--set", setting);
        Expect.Near(expected, result.Read("pairs/pulse_wave_velocity")[0], 0.05);
    }

    private Results Open(string input, string file, params string[] options) =>
        Results.Open(Run(Path.Combine(Needs.Data($"faults/numbers/{input}"), file), "out.h5", options));
}
