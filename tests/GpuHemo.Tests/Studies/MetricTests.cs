using GpuHemo.Analysis;
using MathNet.Numerics.Statistics;

namespace GpuHemo.Tests.Studies;

public sealed class MetricTests : Scratch
{
    [Theory, InlineData(1), InlineData(-1)]
    public void ProbeMetricsOfSinesAreExact(int direction)
    {
        double[] found = new double[ProbeMetrics.Names.Length];
        ProbeMetrics.Measure(
            Cycle(t => 100 + 20 * double.SinPi(2 * t)),
            Cycle(t => direction * (4 + 6 * double.CosPi(2 * t))),
            Cycle(_ => 4 * Math.PI),
            shear: 3,
            periodic: true,
            found
        );
        Expect.Within([120, 80, 100, 40, 4 * direction, 10 * direction, 3, 1.2, 3 * 10 / (4 * Math.PI) / 2, 0], found, 1e-9);
    }

    /// <summary>The pressure rises to an early level, and then moves on to a late one.</summary>
    [Theory, InlineData(30, 40, 0.25), InlineData(40, 30, -0.25)]
    public void TheAugmentationIndexComparesTheTwoSystolicLevels(double early, double late, double expected)
    {
        double[] wave = Cycle(t => 80 + early * Ease(t / 0.1) + (late - early) * Ease((t - 0.1) / 0.15) - late * Ease((t - 0.25) / 0.6));
        Expect.Within(expected, new Signal(wave, periodic: true).AugmentationIndex(), 0.01);
    }

    [Fact]
    public void ARippleOnTheUpstrokeIsNoShoulder()
    {
        double[] wave = Cycle(t => Numerics.Interpolation.Linear([0, 0.03, 0.06, 0.09, 0.15, 0.25, 1], [0, 12, 20, 30, 30, 40, 0], t));
        Expect.Within(0.25, new Signal(wave, periodic: true).AugmentationIndex(), 0.01);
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
    public void SummariesMatchAnotherLibrary() =>
        Assert.All(
            Enumerable.Range(0, 200),
            seed =>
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
            }
        );

    private static double[] Cycle(Func<double, double> wave) => [.. Enumerable.Range(0, 200).Select(k => wave(k / 200.0))];

    private static double Ease(double x) => (1 - double.CosPi(Math.Clamp(x, 0, 1))) / 2;
}
