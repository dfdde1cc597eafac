using GpuHemo.Compilation;
using GpuHemo.Studies.Designs;
using MathNet.Numerics.Statistics;

namespace GpuHemo.Tests.Studies;

public sealed class DesignTests : Scratch
{
    private const string Two = """
        parameters:
          - {name: a, scale: "vessels.*.length", uniform: [1, 2]}
          - {name: b, scale: blood.density, uniform: [1, 2]}

        """;

    [Theory]
    [InlineData("uniform: [1, 3]", 2, 0.57735)]
    [InlineData("log_uniform: [1, 7.389056]", 3.194528, 1.787324)]
    [InlineData("normal: {mean: 5, sd: 0.5}", 5, 0.5)]
    [InlineData("normal: {mean: 5, sd: 1}, min: 5", 5.797885, 0.602810)]
    [InlineData("lognormal: {median: 2, sigma: 0.25}", 2.063487, 0.524038)]
    [InlineData("triangular: [1, 2, 6]", 3, 1.080123)]
    public void ADistributionHasItsMoments(string distribution, double mean, double deviation) =>
        Assert.All((string[])["random", "latin-hypercube", "quasi-random"], kind =>
        {
            double[] values = Columns($"kind: {kind}, members: 16384", $"parameters: [{{name: a, scale: blood.density, {distribution}}}]")[
                0
            ];
            Expect.Within(mean, values.Mean(), 0.03 * deviation);
            Expect.Near(deviation, values.StandardDeviation(), 0.03);
        });

    [Theory, InlineData("latin-hypercube, members: 1000", ""), InlineData("quasi-random, members: 1024", "")]
    [InlineData("latin-hypercube, members: 1000", "correlations: [{between: [a, b], rho: 0.7}]")]
    public void EveryStratumIsUsedOnce(string design, string rest) =>
        Assert.All(Columns($"kind: {design}", Two + rest), values =>
            Assert.Equal(Enumerable.Range(0, values.Length), values.Select(value => (int)((value - 1) * values.Length)).Order())
        );

    [Theory, InlineData("random"), InlineData("latin-hypercube"), InlineData("quasi-random")]
    public void RankCorrelationsAreMet(string kind)
    {
        double[][] columns = Columns($"kind: {kind}, members: 8192", Two + "correlations: [{between: [a, b], rho: -0.6}]");
        Expect.Within(-0.6, Correlation.Spearman(columns[0], columns[1]), 0.025);
    }

    [Theory, InlineData("sobol, samples: 16"), InlineData("morris, trajectories: 4"), InlineData("grid")]
    public void CorrelationsAreRefusedWhereTheDesignAssumesIndependence(string design) =>
        Command("check", Study($"kind: {design}", Two + "correlations: [{between: [a, b], rho: 0.5}]"))
            .Exits(2)
            .Says("study.yaml:7", "independent");

    [Fact]
    public void TheSeedDecidesTheMembers()
    {
        Assert.Equal(Columns("kind: random, members: 9, seed: 4", Two), Columns("kind: random, members: 9, seed: 4", Two));
        Assert.Empty(Columns("kind: random, members: 9, seed: 4", Two)[0].Intersect(Columns("kind: random, members: 9, seed: 5", Two)[0]));
    }

    [Fact]
    public void AGridTakesEveryCombination()
    {
        double[][] columns = Columns(
            "kind: grid, levels: 3",
            Two.Replace("density, uniform: [1, 2]", "density, values: [4, 5]", StringComparison.Ordinal)
        );
        Assert.Equal(
            [
                [1, 1, 1.5, 1.5, 2, 2],
                [4, 5, 4, 5, 4, 5],
            ],
            columns
        );
    }

    [
        Theory,
        InlineData("B,a\n3,1\n4,2\n"),
        InlineData("1.00000000e+00 3.00000000e+00\n2.00000000e+00 4.00000000e+00\n"),
        InlineData(",a,b\n0,1,3\n1,2,4\n")
    ]
    public void ATableMayComeFromASpreadsheetSalibOrPandas(string table)
    {
        Write("members.csv", table);
        Assert.Equal(
            [
                [1, 2],
                [3, 4],
            ],
            Columns("kind: table, file: members.csv", Two)
        );
    }

    [Fact]
    public void EachGivesHundredsOfVesselsTheirOwnParameter()
    {
        string tree = Backends
            .CpuTests.Tree.Replace("1200", "301", StringComparison.Ordinal)
            .Replace("t_1199", "t_300", StringComparison.Ordinal);
        string file = Study(
            "kind: sobol, samples: 16",
            "parameters: [{name: r, scale: 'vessels.*.radius', each: true, uniform: [1, 2]}]",
            tree
        );
        var study = IO.Cases.Input.Load(file).Plan.Study;
        Assert.Equal((301, "r.t_300", 16 * 303), (study.Parameters.Count, study.Parameters[^1].Name, study.Design.Members));
        double[] values = study.Design.Values(7);
        Assert.Equal(
            study.Case.Vessels.Select((vessel, v) => vessel.Radius.End * values[v]),
            new SlotTable(study.Case, study.Parameters).Vary(study.Case, values).Vessels.Select(vessel => vessel.Radius.End)
        );
    }

    [Fact]
    public void SobolsSequenceIsStratifiedInEveryDimension()
    {
        var sequence = new SobolSequence(600);
        Assert.All(Enumerable.Range(0, 600), dimension =>
            Assert.Equal(64, Enumerable.Range(0, 64).Select(i => (int)(64 * sequence.Point(i, dimension, new Draws(3)))).Distinct().Count())
        );
    }

    private double[][] Columns(string design, string parameters)
    {
        var study = IO.Cases.Input.Load(Study(design, parameters)).Plan.Study;
        double[][] rows = [.. Enumerable.Range(0, study.Design.Members).Select(study.Design.Values)];
        return [.. study.Parameters.Select((_, p) => rows.Select(row => row[p]).ToArray())];
    }
}
