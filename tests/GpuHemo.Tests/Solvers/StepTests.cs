using GpuHemo.Backends;

namespace GpuHemo.Tests.Solvers;

/// <summary>A member that breaks down is run again with half the step, which hides a wrong step limit behind a run five times as slow.</summary>
public sealed class StepTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(12, 8)];

    /// <summary>Short waves need many cells to grow in, and a fast flow.</summary>
    [Theory, MemberData(nameof(Seeds))]
    public void TheChosenStepIsStableOnAFineMeshOfARandomTree(int seed)
    {
        var random = new Random(seed);
        double Draw(double low, double high) => Math.Round(double.Lerp(low, high, random.NextDouble()), 2);
        var plan = Samples.Plan(
            $$$"""
            format: 1
            wall: {wave_speed: {{{Draw(4.5, 12)}}} m/s, reference_pressure: 80 mmHg}
            trees:
              - {name: t, from: heart, radius: {{{Draw(9, 15)}}} mm, asymmetry: {{{Draw(0.5, 1)}}}, length_ratio: {{{Draw(15, 40)}}},
                 vessels: 7, resistance: {{{Draw(0.7, 1.3)}}} mmHg s/ml, compliance: {{{Draw(0.2, 2)}}} ml/mmHg}
            inlets:
              - node: heart
                flow: {aortic: {heart_rate: {{{Draw(55, 90)}}} bpm, stroke_volume: {{{Draw(50, 85)}}} ml, ejection_time: 0.3 s} }
            solver: {cell_size: 1.5 mm, precision: single}
            """
        );
        var backend = new Backend(plan.Precision);
        Assert.Equal(MemberStatus.Converged, new Rig().Run(plan, backend).Result.Status);
        Assert.Equal(0, backend.Timings.Retries);
    }
}
