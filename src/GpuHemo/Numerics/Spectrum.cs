using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace GpuHemo.Numerics;

/// <summary>Between a cycle's samples and the amplitudes Xₙ of x(t) = Re Σ Xₙ·exp(iωₙt).</summary>
internal static class Spectrum
{
    public static double[] ToTime(Func<int, Complex> mode, int harmonics, int samples)
    {
        var bins = new Complex[samples];
        for (int n = 0; n <= harmonics; n++)
            bins[n % samples] += mode(n);
        MathNet.Numerics.IntegralTransforms.Fourier.Inverse(bins, FourierOptions.NoScaling);
        return Array.ConvertAll(bins, bin => bin.Real);
    }

    public static Complex[] ToModes(Func<int, double> sample, int samples, int harmonics)
    {
        var bins = new Complex[samples];
        for (int k = 0; k < samples; k++)
            bins[k] = 2 * sample(k) / samples;
        MathNet.Numerics.IntegralTransforms.Fourier.Forward(bins, FourierOptions.NoScaling);
        bins[0] /= 2;
        return bins[..(harmonics + 1)];
    }
}
