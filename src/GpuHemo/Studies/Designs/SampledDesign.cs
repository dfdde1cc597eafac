using GpuHemo.Model;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace GpuHemo.Studies.Designs;

/// <summary>Spearman's correlation between two parameters, by index.</summary>
internal readonly record struct RankCorrelation(int First, int Second, double Rho);

/// <summary>The random, latin-hypercube and quasi-random designs. Correlations come from a Gaussian copula.</summary>
internal sealed class SampledDesign : IDesign
{
    public const string Random = "random",
        LatinHypercube = "latin-hypercube",
        QuasiRandom = "quasi-random";

    private readonly IReadOnlyList<Distribution> distributions;
    private readonly Draws draws;
    private readonly SobolSequence? sequence;
    private readonly int[] correlated;
    private readonly Matrix<double>? factor;
    private readonly Dictionary<int, int[]> strata = [];

    public SampledDesign(
        string kind,
        int members,
        int seed,
        IReadOnlyList<Distribution> distributions,
        IReadOnlyList<RankCorrelation> correlations
    )
    {
        (Kind, Members, this.distributions, draws) = (kind, members, distributions, new Draws((ulong)seed));
        if (kind == QuasiRandom)
            sequence = new SobolSequence(distributions.Count);
        correlated = [.. correlations.SelectMany(c => (int[])[c.First, c.Second]).Distinct().Order()];
        if (correlated.Length == 0)
            return;
        factor = Factor(correlations);
        if (kind != LatinHypercube)
            return;
        // Iman and Conover: deal each parameter's strata out in the order of correlated scores, so every stratum is still used once.
        double[][] scores = [.. Enumerable.Range(0, members).Select(m => Correlate([.. correlated.Select(p => draws[-1 - p].Uniform(m))]))];
        foreach ((int c, int parameter) in correlated.Index())
        {
            strata[parameter] = new int[members];
            foreach ((int rank, int member) in Enumerable.Range(0, members).OrderBy(m => scores[m][c]).Index())
                strata[parameter][member] = rank;
        }
    }

    public string Kind { get; }
    public int Members { get; }

    public (double Low, double High) Range(int parameter) => distributions[parameter].Range;

    public double[] Values(int member)
    {
        double[] values = new double[distributions.Count];
        for (int p = 0; p < values.Length; p++)
        {
            values[p] = sequence?.Point(member, p, draws) ?? draws[p].Uniform(member);
            if (Kind == LatinHypercube)
                values[p] = ((strata.GetValueOrDefault(p)?[member] ?? draws[p][-1].Permute(member, Members)) + values[p]) / Members;
        }
        if (factor is not null && Kind != LatinHypercube)
        {
            foreach ((int parameter, double value) in correlated.Zip(Correlate([.. correlated.Select(p => values[p])])))
                values[parameter] = value;
        }
        for (int p = 0; p < values.Length; p++)
            values[p] = distributions[p].Quantile(values[p]);
        return values;
    }

    private double[] Correlate(double[] uniforms) =>
        [
            .. (factor! * Vector<double>.Build.Dense(uniforms).Map(u => Normal.InvCDF(0, 1, u), Zeros.Include)).Select(z =>
                Normal.CDF(0, 1, z)
            ),
        ];

    private Matrix<double> Factor(IReadOnlyList<RankCorrelation> correlations)
    {
        Matrix<double> matrix = Matrix<double>.Build.DenseIdentity(correlated.Length);
        foreach ((int first, int second, double rho) in correlations)
        {
            // Normal scores with this correlation have the rank correlation ρ.
            (int a, int b) = (Array.BinarySearch(correlated, first), Array.BinarySearch(correlated, second));
            matrix[a, b] = matrix[b, a] = 2 * Math.Sin(Math.PI * rho / 6);
        }
        try
        {
            return matrix.Cholesky().Factor;
        }
        catch (ArgumentException)
        {
            throw new CaseException(
                "correlations",
                "these correlations cannot hold together (their matrix is not positive definite). Weaken some of them."
            );
        }
    }
}
