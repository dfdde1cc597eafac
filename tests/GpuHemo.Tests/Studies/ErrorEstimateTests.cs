using GpuHemo.Evaluation.Metrics;
using MathNet.Numerics.Statistics;
using Xunit.Abstractions;

namespace GpuHemo.Tests.Studies;

public sealed class ErrorEstimateTests(ITestOutputHelper log) : Scratch
{
    private static readonly string[] Metrics =
    [
        .. ProbeMetrics.Names.Select(metric => $"metrics/{metric.Name}"),
        .. PairMetrics.Names.Select(metric => $"pairs/{metric.Name}"),
    ];

    /// <summary>Set GPUHEMO_NETWORKS to draw more, and run with --logger "console;verbosity=detailed" to see the figures.</summary>
    private static int Networks => int.TryParse(Environment.GetEnvironmentVariable("GPUHEMO_NETWORKS"), out int count) ? count : 3;

    [Fact]
    public void TheEstimateCoversTheErrorOfRandomNetworks()
    {
        List<(string Metric, double Estimate, double Error)> found = [];
        int failed = 0;
        for (int seed = 0; seed < Networks; seed++)
        {
            string file = Write("case.yaml", new RandomAnatomy(seed).Yaml);
            if (Command("run", file, "-o", At("usual.h5"), "--force").Status != 0)
            {
                failed++;
                continue;
            }
            using Results usual = Results.Open(At("usual.h5"));
            using Results converged = Converged(file, usual.Read("numerical_error/cell_size")[0] / 12);
            found.AddRange(Compare(usual, converged));
        }
        log.WriteLine($"{failed} of {Networks} networks gave no result.");
        Assert.InRange(failed, 0, Networks / 10);
        Judge(found);
    }

    [Fact]
    public void TheEstimateCoversTheErrorOfRandomSteadyLesions()
    {
        List<(string Metric, double Estimate, double Error)> found = [];
        for (int seed = 0; seed < Math.Max(24, Networks); seed++)
        {
            var random = new Random(seed);
            double Draw(double low, double high) => Math.Round(double.Lerp(low, high, random.NextDouble()), 3);
            (double start, double ramp, double throat, double speed, double at) = (
                Draw(3, 20),
                Draw(0.3, 8),
                Draw(0.5, 15),
                Draw(7, 14),
                Draw(0.1, 0.7)
            );
            double inside = seed % 4 == 0 ? Draw(2, 4) : Draw(0.6, 1.2);
            double[][] rows =
            [
                [0, 1.5],
                [start, 1.5],
                [start + ramp, inside],
                [start + ramp + throat, inside],
                [start + 2 * ramp + throat, 1.5],
                [55, 1.3],
            ];
            string file = Write(
                "case.yaml",
                $$"""
                format: 1
                wall: {wave_speed: {{speed}}, reference_pressure: 90 mmHg}
                vessels: [{name: a, from: in, to: out, length: 55 mm, radius: [{{string.Join(
                    ", ",
                    rows.Select(row => $"[{row[0]} mm, {row[1]} mm]")
                )}}]}]
                inlets: [{node: in, flow: 2.5 ml/s}]
                outlets: [{node: out, pressure: 70 mmHg}]
                probes: [{name: start, vessel: a, at: 0}, {name: inside, vessel: a, at: {{at}} }]
                """
            );
            using Results result = Results.Open(Run(file, "out.h5", "--force"));
            var ode = new SteadyFlow(0.055, SteadyFlow.Table(rows), _ => speed, 90 * MmHg);
            double[] errors =
            [
                .. result
                    .Read("metrics/mean_pressure")
                    .Zip([0, at], (p, x) => Math.Abs(p - ode.At(0.055 * x, 2.5 * Ml, 70 * MmHg).Pressure)),
            ];
            Expect.Within(0, errors.Max(), MmHg);
            found.AddRange(
                result.Read("numerical_error/estimate/mean_pressure").Zip(errors, (estimate, error) => ("mean_pressure", estimate, error))
            );
        }
        Judge(found);
    }

    /// <summary>Only eight members are rerun, and the estimate is of the largest error among all, which is a weaker promise.</summary>
    [Fact]
    public void TheEstimateCoversTheMembersOfAStudyThatWereNotRerun()
    {
        const string Parameters = """
            parameters:
              - {name: speed, scale: "vessels.*.wall.wave_speed", uniform: [0.8, 1.5]}
              - {name: radius, scale: "vessels.*.radius", uniform: [0.95, 1.2], each: true}
              - {name: resistance, scale: "outlets.*.windkessel.r2", uniform: [0.8, 1.3]}
            """;
        List<(string Metric, double Estimate, double Error)> found = [];
        for (int seed = 0; seed < Math.Max(1, Networks / 10); seed++)
        {
            string file = Study("kind: latin-hypercube, members: 16", Parameters, new RandomAnatomy(seed + 1).Yaml);
            using Results usual = Results.Open(Run(file, "usual.h5", "--force"));
            using Results converged = Converged(file, usual.Read("numerical_error/cell_size")[0] / 6);
            found.AddRange(Compare(usual, converged));
        }
        Judge(found, least: 0.9);
    }

    /// <summary>A tube that ends in its own impedance passes a small sine on unchanged, so every pulse pressure is 2ρcQ/A.</summary>
    [Theory, InlineData("staggered", 2), InlineData("muscl", 2), InlineData("lax-friedrichs", 1), InlineData("characteristics", 1)]
    public void TheEstimateCoversTheErrorOfAnExactWaveAtTheMethodsOrder(string method, int order)
    {
        string tube = Samples.Tube("flow: {sine: {amplitude: 0.01 ml/s, period: 0.2 s}}", "reflection: 0", "wave_speed: 5");
        string[] settings = ["blood.viscosity=0", "solver.cell_size=1cm", "solver.tolerance=0.001 Pa"];
        using Results result = Results.Open(
            Run(Write("case.yaml", tube), "out.h5", ["--method", method, .. settings.SelectMany(s => (string[])["--set", s])])
        );
        double error = Math.Abs(result.Read("metrics/pulse_pressure")[2] - 2 * 1050 * 5 * 0.01 * Ml / (Math.PI * 16e-6));
        Assert.InRange(result.Read("numerical_error/estimate/pulse_pressure")[2], error, 5 * error);
        Expect.Within(order, result.Read("numerical_error/order")[0], 0.4);
    }

    [Fact]
    public void ALooseToleranceIsNamedAsTheCause()
    {
        string tube = Samples.Tube(
            "ventricle: {heart_rate: 70 bpm}",
            "windkessel: {r1: 0.1 mmHg s/ml, c: 1.5 ml/mmHg, r2: 1 mmHg s/ml}",
            "wave_speed: 10"
        );
        Command(
                "run",
                Write("case.yaml", tube),
                "-o",
                At("out.h5"),
                "--set",
                "solver.tolerance=100mmHg",
                "--set",
                "solver.cell_size=2mm",
                "--set",
                "blood.viscosity=0.5cP"
            )
            .Succeeds()
            .Says("numerical error matters", "lower solver.tolerance");
    }

    [Fact]
    public void TheCellSizeThatAWarningAdvisesEndsIt()
    {
        string file = Write(
            "case.yaml",
            Samples.Tube("flow: {pulse: {amplitude: 2 ml/s, width: 0.12, period: 0.5}}", "resistance: 2e8", "wave_speed: 4")
        );
        string said = Command("run", file, "-o", At("coarse.h5"), "--set", "solver.cell_size=4cm")
            .Succeeds()
            .Says("numerical error matters")
            .Messages;
        string size = System.Text.RegularExpressions.Regex.Match(said, @"cell_size to ([\d.]+) mm").Groups[1].Value;
        Ending again = Command("run", file, "-o", At("fine.h5"), "--set", $"solver.cell_size={size}mm", "--set", "solver.samples=400")
            .Succeeds();
        Assert.DoesNotContain("warning", again.Says("Estimated numerical error").Messages, StringComparison.Ordinal);
    }

    [Fact]
    public void ACaseOrItsStudyCanTurnTheEstimateOff()
    {
        bool Has(string file, params string[] options) =>
            Expect.Datasets(Run(file, "out.h5", ["--force", .. options])).Contains("numerical_error/estimate/mean_flow");
        string study = Study("kind: random, members: 2", model: Samples.Fork + "error_check: false"),
            plain = Write("plain.yaml", Samples.Fork);
        Assert.Equal(
            [true, false, false, false, true],
            [
                Has(plain),
                Has(plain, "--set", "error_check=false"),
                Has(At("case.yaml")),
                Has(study),
                Has(study, "--set", "error_check=true"),
            ]
        );
    }

    /// <summary>Each metric at each probe or pair, with its largest error over the members in which both runs define it.</summary>
    private static IEnumerable<(string, double, double)> Compare(Results usual, Results converged) =>
        Metrics
            .SelectMany(path =>
            {
                double[] estimates = usual.Read($"numerical_error/estimate/{path.Split('/')[1]}"),
                    errors = [.. usual.Read(path).Zip(converged.Read(path), (a, b) => Math.Abs(a - b))];
                return estimates.Select(
                    (estimate, place) => (path, estimate, errors.Where((_, i) => i % estimates.Length == place).Aggregate(double.MaxNumber))
                );
            })
            .Where(value => double.IsFinite(value.Item3));

    private Results Converged(string file, double cellSize)
    {
        string[] settings =
        [
            "error_check=false",
            "solver.precision=double",
            $"solver.cell_size={cellSize}",
            "solver.samples=2000",
            "solver.tolerance=0.0005mmHg",
        ];
        return Results.Open(Run(file, "converged.h5", ["--force", .. settings.SelectMany(setting => (string[])["--set", setting])]));
    }

    private void Judge(List<(string Metric, double Estimate, double Error)> found, double least = 0.95)
    {
        (double Covered, double Median) Score(IEnumerable<(string Metric, double Estimate, double Error)> values) =>
            (
                values.Average(value => value.Estimate >= value.Error ? 1.0 : 0),
                values.Select(value => value.Estimate / value.Error).Where(ratio => ratio >= 0).Median()
            );
        foreach (var metric in found.GroupBy(value => value.Metric))
            log.WriteLine(
                $"{metric.Key}: {metric.Count()} values, (covered, median estimate/error) = {Score(metric)}, largest error {metric.Max(value => value.Error):G3}"
            );
        (double covered, double median) = Score(found);
        log.WriteLine($"All {found.Count} values: {covered:P1} covered, median estimate/error {median:F2}");
        Assert.InRange(covered, least, 1);
        Assert.InRange(median, 1, 3);
    }
}
