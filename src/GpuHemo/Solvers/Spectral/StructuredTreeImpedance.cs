using System.Collections.Concurrent;
using System.Numerics;
using GpuHemo.Model;
using GpuHemo.Stages;
using MathNet.Numerics.LinearAlgebra;

namespace GpuHemo.Solvers.Spectral;

/// <summary>The input impedance of a structured tree from spectral elements, and a fit to it that the time domain can use.</summary>
internal static class StructuredTreeImpedance
{
    private const int PoleCount = 10,
        FitFrequencies = 40,
        CacheSize = 4096,
        Generations = 400;
    private static readonly ConcurrentDictionary<(StructuredTree, double, Blood), (double, Pole[])> Fits = [];

    /// <summary>Each vessel has a parabolic profile, and the leaves end at the outflow pressure.</summary>
    public static Complex At(StructuredTree tree, double rootRadius, Blood blood, double omega)
    {
        if (Math.Log(tree.MinRadius / rootRadius) / Math.Log(Math.Max(tree.Alpha, tree.Beta)) > Generations)
            throw new CaseException(
                tree.Path,
                $"the structured tree would have over {Generations} generations. Raise min_radius, or lower alpha and beta."
            );
        // The radius depends only on how many turns went each way, so the 2ⁿ vessels have n² distinct impedances.
        Dictionary<(int, int), Complex> known = [];
        return Branch(0, 0);

        Complex Branch(int alphas, int betas)
        {
            if (known.TryGetValue((alphas, betas), out Complex impedance))
                return impedance;
            double radius = rootRadius * Math.Pow(tree.Alpha, alphas) * Math.Pow(tree.Beta, betas);
            double area = Math.PI * radius * radius,
                length = tree.LengthRatio * radius;
            Complex load = radius < tree.MinRadius ? 0 : 1 / (1 / Branch(alphas + 1, betas) + 1 / Branch(alphas, betas + 1));
            var c = new ElementCoefficients(
                area / blood.Density,
                2 * area / tree.Wall.Stiffness(radius),
                8 * Math.PI * blood.Viscosity / blood.Density / area,
                0,
                0,
                0
            );
            if (omega == 0)
                return known[(alphas, betas)] = load + length * c.C2 / c.C0;
            Admittance y = new SpectralElement(c, length, omega).Matrix;
            return known[(alphas, betas)] = 1 / (y.Y11 - y.Y12 * y.Y21 * load / (1 + y.Y22 * load));
        }
    }

    /// <summary>A resistance and poles with the tree's exact resistance, and its impedance in the least squares up to 20 Hz.</summary>
    public static (double Series, Pole[] Poles) Fit(StructuredTree tree, double rootRadius, Blood blood)
    {
        if (Fits.Count > CacheSize)
            Fits.Clear();
        return Fits.GetOrAdd((tree, rootRadius, blood), _ => FitAnew(tree, rootRadius, blood));
    }

    private static (double Series, Pole[] Poles) FitAnew(StructuredTree tree, double rootRadius, Blood blood)
    {
        double steady = At(tree, rootRadius, blood, 0).Real;
        double[] times = MathNet.Numerics.Generate.LogSpaced(PoleCount, -2.5, 0);
        double[] omegas = [.. MathNet.Numerics.Generate.LogSpaced(FitFrequencies, -1, Math.Log10(20)).Select(f => 2 * Math.PI * f)];
        // Z = Z(0) + Σ R_k·(1/(1 + iωτ_k) − 1), in relative error, with more weight on the low harmonics that carry the pulse.
        Matrix<double> basis = Matrix<double>.Build.Dense(2 * FitFrequencies, PoleCount);
        var target = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(2 * FitFrequencies);
        foreach ((int f, double omega) in omegas.Index())
        {
            Complex exact = At(tree, rootRadius, blood, omega);
            double weight = 1 / (exact.Magnitude * (1 + omega / 30));
            (target[2 * f], target[2 * f + 1]) = (weight * (exact.Real - steady), weight * exact.Imaginary);
            for (int k = 0; k < PoleCount; k++)
            {
                Complex term = weight * steady * (1 / new Complex(1, omega * times[k]) - 1);
                (basis[2 * f, k], basis[2 * f + 1, k]) = (term.Real, term.Imaginary);
            }
        }
        // A fit whose real part goes negative would feed energy in; the ridge grows until it does not, and ends at a plain resistance.
        for (double ridge = 1e-4; ; ridge *= 3)
        {
            var shares = (basis.TransposeThisAndMultiply(basis) + ridge * Matrix<double>.Build.DenseIdentity(PoleCount))
                .Cholesky()
                .Solve(basis.TransposeThisAndMultiply(target));
            Pole[] poles = [.. times.Select((time, k) => new Pole(steady * shares[k], time))];
            double series = steady * (1 - shares.Sum());
            bool passive = MathNet
                .Numerics.Generate.LogSpaced(80, -1, 6)
                .All(omega => series + poles.Sum(pole => pole.Resistance / (1 + Math.Pow(omega * pole.Time, 2))) > 1e-3 * steady);
            if (passive)
                return (series, poles);
        }
    }
}
