using GpuHemo.Evaluation.Metrics;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Metrics;
using GpuHemo.Studies.Statistics;
using MathNet.Numerics.Statistics;

namespace GpuHemo.Tests.Studies;

public sealed class MetricTests : Scratch
{
    private static readonly string Sine = Samples.Tube("flow: {sine: {amplitude: 1 ml/s, period: 1 s}}", "resistance: 1e8");

    [Theory, InlineData(1), InlineData(-1)]
    public void ProbeMetricsOfSinesAreExactBetweenSamples(int direction)
    {
        Dictionary<string, double> found = Measure(
            t => 100 + 20 * double.SinPi(2 * t + 0.013),
            t => direction * (4 + 6 * double.CosPi(2 * t + 0.017))
        );
        // The area is 4π, so the radius is 2; the shear stress is μ(ζ + 2)u/r.
        double peak = 10 / (4 * Math.PI);
        Expect.Within(
            [120, 80, 100, 40, 4 * direction, 10 * direction, 3, 1.2, 4e-3 * 4 * peak / 2, 0.4 * peak * direction, peak * direction],
            [.. found.Where(metric => metric.Key != "augmentation_index").Select(metric => metric.Value)],
            1e-4
        );
        Assert.Equal(double.NaN, found["augmentation_index"]);
    }

    /// <summary>No extreme of the samples' interpolant can move much faster than the samples do, whichever of them is the highest.</summary>
    [Theory, InlineData(true), InlineData(false)]
    public void ExtremesAreContinuousInTheSamples(bool periodic)
    {
        var random = new Random(3);
        for (int wave = 0; wave < 30; wave++)
        {
            (double From, double To)[] samples = [.. Enumerable.Range(0, 12).Select(_ => (random.NextDouble(), random.NextDouble()))];
            (double Min, double Max) Range(int step)
            {
                DoubleLane[] blend = [.. samples.Select(sample => (DoubleLane)double.Lerp(sample.From, sample.To, step / 2000.0))];
                new SampledWave<DoubleLane, ArrayTable<DoubleLane>>(Series(blend), blend.Length, periodic).Range(
                    out DoubleLane min,
                    out DoubleLane max
                );
                return (min.Value, max.Value);
            }
            (double Min, double Max)[] ranges = [.. Enumerable.Range(0, 2001).Select(Range)];
            Assert.InRange(ranges.Zip(ranges[1..], (a, b) => Math.Max(Math.Abs(a.Min - b.Min), Math.Abs(a.Max - b.Max))).Max(), 0, 1e-3);
        }
    }

    [Fact]
    public void WhatNeedsADirectionOrAPulseIsUndefinedWithoutOne() =>
        Assert.Equal(
            ["peak_flow", "pulsatility_index", "resistance_index", "augmentation_index", "peak_velocity"],
            Measure(_ => 100, t => double.SinPi(2 * t)).Where(metric => double.IsNaN(metric.Value)).Select(metric => metric.Key)
        );

    /// <summary>The pressure levels off once, at a known height, on its way to the peak or down from it.</summary>
    [Theory, InlineData(30, 40, 0.25), InlineData(40, 30, -0.25)]
    public void TheAugmentationIndexDependsOnNeitherTheSamplesNorTheStartNorNoise(double early, double late, double expected)
    {
        double Wave(double t) =>
            80
            + early * Ease(t / 0.12)
            + (Math.Max(early, late) - early) * Ease((t - 0.18) / 0.1)
            - (Math.Max(early, late) - late) * Ease((t - 0.14) / 0.1)
            - late * Ease((t - 0.34) / 0.2);
        var random = new Random(1);
        double[] found =
        [
            .. from samples in (int[])[200, 333, 1000]
            from start in (double[])[0, 0.2137, 0.5, 0.93]
            select Measure(t => Wave((t + start) % 1) + 0.005 * random.NextDouble(), _ => 1, samples)["augmentation_index"],
        ];
        Assert.All(found, index => Expect.Within(expected, index, 0.02));
        Expect.Within(found.Min(), found.Max(), 0.002);
    }

    [Fact]
    public void TwoEqualUpstrokesAreTooCloseToCall()
    {
        static double Twice(double t, double second) =>
            40 * Ease(t / 0.1) - 40 * Ease((t - 0.2) / 0.2) + second * (Ease((t - 0.5) / 0.1) - Ease((t - 0.7) / 0.2));
        Foot Of(double second)
        {
            var grid = new WaveGrid(200, Origin: 0, Spacing: 1, Wraps: true, IsCycle: true);
            DoubleLane[] samples = [.. Enumerable.Range(0, 200).Select(k => Twice(k / 200.0, second))];
            var filter = new SmoothWave<DoubleLane, ArrayTable<DoubleLane>>(grid, 200, Series(new DoubleLane[SmoothWave.Scratch(200)]));
            filter.Prepare();
            filter.Smooth(Series(samples));
            return new PulseContour<ArrayTable<DoubleLane>>(filter.Padded, filter.Raw, grid, step: 1 / 200.0).Foot;
        }
        Expect.Within(0.5, Math.Abs(Of(39.8).Time - Of(39.8).Rival), 0.001);
        Assert.Equal(Of(30).Time, Of(30).Rival);
        // The tangent at the middle of a raised cosine of length L meets its base at L(1/2 − 1/π).
        Expect.Within(0.1 * (0.5 - 1 / Math.PI), Of(30).Time, 0.007);
    }

    [Fact]
    public void FewStoredSamplesChangeNoMetric()
    {
        string fork = Write("case.yaml", Samples.Fork + "pairs: [{name: along, from: aorta, to: left}]");
        using Results few = Results.Open(Run(fork, "few.h5", "--set", "solver.samples=8")),
            usual = Results.Open(Run(fork));
        Assert.Equal(usual.Read("pressure").Where((_, i) => i % 25 == 0), few.Read("pressure"));
        Assert.Equal(usual.Read("time").Where((_, i) => i % 25 == 0), few.Read("time"));
        Assert.All(Expect.Datasets(At("out.h5")).Where(path => path.Split('/')[0] is "metrics" or "pairs"), path =>
            Assert.Equal(usual.Read(path), few.Read(path))
        );
    }

    /// <summary>A jump would keep its size as the sweep is refined, so each of the largest steps is swept again eight times finer.
    /// That sweep has the same ends, and so the same mesh.</summary>
    [Theory]
    [InlineData("scale: \"vessels.*.wall.young_modulus\"", 0.7, 1.5), InlineData("set: inlets.heart.heart_rate", 40.0 / 60, 3)]
    public void MetricsAreSmoothAlongASweepOfAWholeBody(string path, double low, double high)
    {
        Command("new", "adan56", Folder).Succeeds();
        Results Sweep(IEnumerable<double> values, string name, int samples = 200)
        {
            string study =
                $"format: 1\ncase: case.yaml\nerror_check: false\ndesign: {{kind: grid}}\nparameters: [{{name: x, {path}, values: [{string.Join(", ", values)}]}}]";
            return Results.Open(Run(Write("fine.yaml", study), name, "--set", $"solver.samples={samples}"));
        }
        double[] levels = MathNet.Numerics.Generate.LinearSpaced(121, low, high);
        using Results sweep = Sweep(levels, "sweep.h5"),
            dense = Sweep(levels, "dense.h5", samples: 1000);
        Assert.All(sweep.Read("pairs/pulse_wave_velocity"), velocity => Assert.InRange(velocity, 3, 9));
        Assert.All((string[])["AorticArchI", "RightCCA"], probe =>
        {
            double[] indices = sweep.Metric("augmentation_index", probe);
            Assert.InRange(indices.Count(double.IsFinite), 0.9 * levels.Length, levels.Length);
            Expect.Within(
                0,
                indices.Zip(dense.Metric("augmentation_index", probe), (a, b) => Math.Abs(a - b)).Aggregate(double.MaxNumber),
                0.02
            );
        });

        string[] metrics = [.. Expect.Datasets(At("sweep.h5")).Where(name => name.Split('/')[0] is "metrics" or "pairs")];
        (double Size, int After) LargestStep(Results result, string metric, Func<int, bool> counts)
        {
            (double[] values, int width) = (result.Read(metric), result.Shape(metric)[1]);
            double Step(int i) =>
                Math.Abs(values[i + width] - values[i])
                / (metric.EndsWith("augmentation_index", StringComparison.Ordinal) ? 1 : Math.Abs(values[i]));
            return Enumerable.Range(0, values.Length - width).Where(i => counts(i / width)).Select(i => (Step(i), i / width)).Max();
        }
        int[] steps = [.. metrics.Select(metric => LargestStep(sweep, metric, _ => true).After).Distinct()];
        using Results refined = Sweep(
            steps.SelectMany(step => MathNet.Numerics.Generate.LinearSpaced(9, levels[step], levels[step + 1])).Concat([low, high]),
            "refined.h5"
        );
        Assert.All(metrics, metric =>
            Expect.Within(0, LargestStep(refined, metric, member => member % 9 < 8 && member < 9 * steps.Length).Size, 0.02)
        );
    }

    /// <summary>A small wave in a matched, lossless tube keeps its shape and travels at the wave speed.</summary>
    [Theory, InlineData("solver.samples=200"), InlineData("solver.duration=0.66")]
    public void PairMetricsOfATravellingWaveAreExact(string setting)
    {
        string tube =
            Samples.Tube("flow: {pulse: {amplitude: 0.1 ml/s, width: 0.2, time: 0.05, period: 0.5}}", "reflection: 0", "wave_speed: 4")
            + "pairs: [{name: along, from: start, to: end}]";
        using Results result = Results.Open(
            Run(Write("case.yaml", tube), "out.h5", "--set", "blood.viscosity=0", "--set", "solver.cell_size=1mm", "--set", setting)
        );
        Expect.Near(4, result.Read("pairs/pulse_wave_velocity")[0], 0.02);
        Expect.Near(1, result.Read("pairs/pressure_ratio")[0], 0.005);
        Expect.Near(1, result.Read("pairs/amplification")[0], 0.02);
    }

    /// <summary>Before a closed end, a standing wave has the amplitude cos kx.</summary>
    [Fact]
    public void AStandingWaveIsAmplified()
    {
        string tube =
            Samples.Tube("pressure: {sine: {mean: 100, amplitude: 10, period: 0.25}}", "reflection: 1")
            + "pairs: [{name: along, from: start, to: end}]";
        using Results result = Results.Open(
            Run(Write("case.yaml", tube), "out.h5", "--method", "spectral", "--set", "blood.viscosity=1e-6")
        );
        double gain = 1 / Math.Cos(8 * Math.PI * 0.2 / 8);
        Expect.Near(gain, result.Read("pairs/amplification")[0], 0.001);
        Expect.Near((100 + 10 * gain) / 110, result.Read("pairs/pressure_ratio")[0], 0.001);
    }

    [Fact]
    public void SummariesMatchAnotherLibrary() => Assert.All(Enumerable.Range(0, 200), seed =>
        {
            var random = new Random(seed);
            double[] values =

                [
                    .. Enumerable
                        .Range(0, random.Next(2, seed < 100 ? 30 : 5000))
                        .Select(_ => seed % 3 == 0 ? random.Next(4) : Math.Exp(8 * random.NextDouble() * (seed % 3))),
                ],
                found = new double[5];
            ColumnSummary.Compute([double.NaN, .. values], found);
            double[] expected =
            [
                values.Mean(),
                values.StandardDeviation(),
                .. ((double[])[0.05, 0.5, 0.95]).Select(p => values.QuantileCustom(p, QuantileDefinition.R7)),
            ];
            Expect.Within(expected, found, 1e-9 * (1 + values.Max()));
        });

    /// <summary>The metrics of a cycle of one second, in a lumen of area 4π.</summary>
    private static Dictionary<string, double> Measure(Func<double, double> pressure, Func<double, double> flow, int samples = 200)
    {
        var plan = Samples.Plan(Sine, $"solver.samples={samples}");
        Func<double, double>[] waves = [pressure, flow, _ => 4 * Math.PI];
        DoubleLane[] recorded =
            [.. waves.SelectMany(wave => Enumerable.Range(0, 3 * samples).Select(k => (DoubleLane)wave((double)(k % samples) / samples)))],
            found = ProbeMetrics.Measure<DoubleLane>(plan.Typical, recorded, 1);
        return ProbeMetrics.Names.Index().ToDictionary(metric => metric.Item.Name, metric => found[3 * metric.Index].Value);
    }

    private static Series<DoubleLane, ArrayTable<DoubleLane>> Series(DoubleLane[] values) => new(new(values, 0));

    private static double Ease(double x) => (1 - double.CosPi(Math.Clamp(x, 0, 1))) / 2;
}
