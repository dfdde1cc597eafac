using GpuHemo.Studies;
using GpuHemo.Studies.Designs;
using GpuHemo.Studies.Statistics;

namespace GpuHemo.Tests.Studies;

public sealed class SensitivityTests : Scratch
{
    private static readonly double[] G = [0, 1, 4.5, 9, 99, 99, 99, 99];

    /// <summary>The first-order indices, then the total ones.</summary>
    private static readonly double[] IshigamiIndices = [0.3139, 0.4424, 0, 0.5576, 0.4424, 0.2437];

    [Fact]
    public void IshigamisIndicesAreFound() => Expect.Within(IshigamiIndices, Ishigami(8192, seed: 1)[..6], 0.02);

    [Fact]
    public void TheGFunctionsIndicesAreFound()
    {
        double[] parts = [.. G.Select(a => 1 / (3 * (1 + a) * (1 + a)))];
        double product = parts.Aggregate(1.0, (all, part) => all * (1 + part));
        double[] expected =
        [
            .. parts.Select(part => part / (product - 1)),
            .. parts.Select(part => part * product / (1 + part) / (product - 1)),
        ];
        double[] found = Indices(new SaltelliDesign(8192, 1, [.. G.Select(_ => Distribution.Uniform(0, 1))]), x =>
            x.Zip(G, (value, a) => (Math.Abs(4 * value - 2) + a) / (1 + a)).Aggregate((a, b) => a * b)
        );
        Expect.Within(expected, found[..16], 0.02);
    }

    [Fact]
    public void TheIntervalsCoverAtAboutTheirRate()
    {
        double covered = Enumerable
            .Range(1, 100)
            .Select(seed => Ishigami(512, seed))
            .SelectMany(found =>
                IshigamiIndices.Select(
                    (exact, i) => found[6 + 6 * (i / 3) + i % 3] <= exact && exact <= found[9 + 6 * (i / 3) + i % 3] ? 1.0 : 0
                )
            )
            .Average();
        Assert.InRange(covered, 0.91, 0.99);
    }

    [Fact]
    public void SamplesWithAFailedMemberAreLeftOutAndCounted()
    {
        var design = new SaltelliDesign(64, 1, [Distribution.Uniform(0, 1)]);
        double[] outputs = [.. Enumerable.Range(0, design.Members).Select(m => m is 4 or 30 ? double.NaN : design.Values(m)[0])],
            found = new double[7];
        SobolIndices.Compute(design, outputs, found);
        Assert.Equal(62, found[6]);
        Expect.Within(1, found[1], 0.2);
    }

    /// <summary>For 3a − 2b + cd, the effects of a and b are their slopes times their ranges, and only c and d vary.</summary>
    [Fact]
    public void MorrisSeparatesSlopesFromInteractions()
    {
        var design = new MorrisDesign(400, 4, 1, [Distribution.Uniform(0, 2), .. Enumerable.Repeat(Distribution.Uniform(0, 1), 3)]);
        double[] found = new double[16];
        MorrisEffects.Compute(
            design,
            [.. Enumerable.Range(0, design.Members).Select(design.Values).Select(x => 3 * x[0] - 2 * x[1] + x[2] * x[3])],
            found
        );
        Expect.Within([6, 2, 0, 0, 6, -2], [found[0], found[1], found[4], found[5], found[8], found[9]], 1e-9);
        Expect.Within([0.5, Math.Sqrt(5.0 / 36)], [found[2], found[6]], 0.05);
    }

    /// <summary>Mean pressure is QR. For independent factors of mean 1, the variance is v₁ + v₂ + v₁v₂.</summary>
    [Fact]
    public void TheSolverGivesTheIndicesOfFlowTimesResistance()
    {
        string study = Study(
            "kind: sobol, samples: 512",
            """
            keep: summary
            parameters:
              - {name: stiffness, scale: wall.wave_speed, uniform: [0.9, 1.1]}
              - {name: flow, scale: inlets.start.flow, uniform: [0.7, 1.3]}
              - {name: resistance, scale: outlets.end.resistance, uniform: [0.4, 1.6]}
            """,
            Samples.Tube("flow: {sine: {mean: 6 ml/s, amplitude: 3 ml/s, period: 1}}", "resistance: 5e8")
        );
        Ending run = Command("run", study, "-o", At("out.h5"), "--set", "solver.cell_size=4cm").Succeeds();
        using Results result = Results.Open(At("out.h5"));
        double[] AtOutlet(string index) => [.. result.Read($"sensitivity/mean_pressure/{index}").Chunk(3).Select(probes => probes[2])];
        const double Flow = 0.03,
            Resistance = 0.12,
            Both = Flow * Resistance,
            All = Flow + Resistance + Both;
        Expect.Within([0, Flow / All, Resistance / All], AtOutlet("first_order"), 0.03);
        Expect.Within([0, (Flow + Both) / All, (Resistance + Both) / All], AtOutlet("total"), 0.03);
        Assert.Matches(@"(?s)What drives.*resistance.*flow.*stiffness", run.Output);
    }

    [Fact]
    public void ASteadyStudyRanksTheMeanPressureAndGivesAFixedFlowNoIndices()
    {
        string study = Study(
            "kind: sobol, samples: 16",
            "parameters: [{name: r, scale: outlets.end.resistance, uniform: [0.5, 1.5]}]",
            Samples.Tube("flow: 6 ml/s", "resistance: 5e8")
        );
        Command("run", study, "-o", At("out.h5"), "--method", "muscl")
            .Succeeds()
            .Prints("What drives the mean pressure")
            .Says("staggered-implicit");
        using Results result = Results.Open(At("out.h5"));
        Assert.Equal([double.NaN, double.NaN, double.NaN], result.Read("sensitivity/mean_flow/total"));
    }

    private static double[] Ishigami(int samples, int seed) =>
        Indices(new SaltelliDesign(samples, seed, [.. Enumerable.Repeat(Distribution.Uniform(-Math.PI, Math.PI), 3)]), x =>
            Math.Sin(x[0]) + 7 * Math.Pow(Math.Sin(x[1]), 2) + 0.1 * Math.Pow(x[2], 4) * Math.Sin(x[0])
        );

    private static double[] Indices(SaltelliDesign design, Func<double[], double> function)
    {
        double[] found = new double[SobolIndices.Names.Length * design.Parameters];
        SobolIndices.Compute(design, [.. Enumerable.Range(0, design.Members).Select(m => function(design.Values(m)))], found);
        return found;
    }
}
