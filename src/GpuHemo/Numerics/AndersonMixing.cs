using MathNet.Numerics.LinearAlgebra;

namespace GpuHemo.Numerics;

/// <summary>Solves x = g(x) where plain iteration would not: each guess is the mix of recent ones whose residual is least.</summary>
internal sealed class AndersonMixing(int depth, double relaxation)
{
    private readonly List<(Vector<double> Step, Vector<double> Residual)> history = [];
    private Matrix<double> products = Matrix<double>.Build.Dense(0, 0);

    public double[] Next(double[] guess, double[] image)
    {
        Vector<double> x = Vector<double>.Build.Dense(guess),
            residual = Vector<double>.Build.Dense(image) - x;
        int dropped = history.Count == depth ? 1 : 0;
        history.RemoveRange(0, dropped);
        history.Add((x + relaxation * residual, residual));
        int last = history.Count - 1;
        double[] newest = [.. history.Select(entry => entry.Residual * residual)];
        Matrix<double> earlier = products;
        products = Matrix<double>.Build.Dense(
            last + 1,
            last + 1,
            (i, j) => Math.Max(i, j) == last ? newest[Math.Min(i, j)] : earlier[i + dropped, j + dropped]
        );
        // The weights sum to 1; the small ridge keeps nearly parallel residuals from making the system singular.
        Matrix<double> ridge = Matrix<double>.Build.DenseOfDiagonalVector(1e-10 * products.Diagonal() + 1e-300);
        Vector<double> weights = (products + ridge).LU().Solve(Vector<double>.Build.Dense(last + 1, 1));
        return history.Select((entry, i) => entry.Step * (weights[i] / weights.Sum())).Aggregate((sum, term) => sum + term).AsArray();
    }
}
