using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace GpuHemo.Numerics;

/// <summary>An impedance as Series + Σ Resistances[k]/(1 + iω·Times[k]), which a method that steps in time can use.</summary>
internal sealed record PoleFit(double Series, double[] Resistances)
{
    private const int Frequencies = 40;

    /// <summary>The poles' time constants, from 3 ms to 1 s.</summary>
    public static readonly double[] Times = Generate.LogSpaced(10, -2.5, 0);

    /// <summary>Keeps the exact resistance, and meets an impedance, given by angular frequency, in the least squares up to 20 Hz.</summary>
    public static PoleFit Of(Func<double, Complex> impedance)
    {
        double steady = impedance(0).Real;
        // Z = Z(0) + Σ R_k·(1/(1 + iωτ_k) − 1), in relative error, with more weight on the low harmonics that carry the pulse.
        Matrix<double> basis = Matrix<double>.Build.Dense(2 * Frequencies, Times.Length);
        var target = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(2 * Frequencies);
        foreach ((int f, double omega) in Generate.LogSpaced(Frequencies, -1, Math.Log10(20)).Select(hertz => Math.Tau * hertz).Index())
        {
            Complex exact = impedance(omega);
            double weight = 1 / (exact.Magnitude * (1 + omega / 30));
            (target[2 * f], target[2 * f + 1]) = (weight * (exact.Real - steady), weight * exact.Imaginary);
            for (int k = 0; k < Times.Length; k++)
            {
                Complex term = weight * steady * (1 / new Complex(1, omega * Times[k]) - 1);
                (basis[2 * f, k], basis[2 * f + 1, k]) = (term.Real, term.Imaginary);
            }
        }
        // A fit whose real part goes negative would feed energy in; the ridge grows until it does not, and ends at a plain resistance.
        for (double ridge = 1e-4; ridge < 1e12 && target.All(double.IsFinite); ridge *= 3)
        {
            var shares = (basis.TransposeThisAndMultiply(basis) + ridge * Matrix<double>.Build.DenseIdentity(Times.Length))
                .Cholesky()
                .Solve(basis.TransposeThisAndMultiply(target));
            var fit = new PoleFit(steady * (1 - shares.Sum()), [.. steady * shares]);
            if (Generate.LogSpaced(80, -1, 6).All(omega => fit.RealPart(omega) > 1e-3 * steady))
                return fit;
        }
        return new(steady, new double[Times.Length]);
    }

    private double RealPart(double omega) =>
        Series + Resistances.Zip(Times, (resistance, time) => resistance / (1 + Math.Pow(omega * time, 2))).Sum();
}
