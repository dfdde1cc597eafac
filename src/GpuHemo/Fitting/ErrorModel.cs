using MathNet.Numerics.Distributions;

namespace GpuHemo.Fitting;

/// <summary>The errors of one observation: their standard deviation, and the number of independent values that they are worth.</summary>
internal sealed record ErrorModel(double Sd, double Independent)
{
    /// <summary>What a wave is worth until its residuals say otherwise. Those of measured pressures have been found to be worth about 9.</summary>
    private const double UsualIndependent = 10;

    /// <summary>Residuals are too large if errors of the stated size would give them less often than this, and are over 1.2 times that size.</summary>
    private const double Unlikely = 0.003;

    /// <summary>The residuals are larger than the stated error allows.</summary>
    public bool Mismatches { get; init; }

    public static ErrorModel Presumed(Observation observation)
    {
        int count = observation.Values.Length;
        if (observation.CorrelationTime is not { } time)
            return new(observation.Sd, Math.Min(count, UsualIndependent));
        // n(1 − ρ)/(1 + ρ), where neighbours have the correlation ρ = exp(−Δt/τ).
        double gap = (observation.Times[^1] - observation.Times[0]) / (count - 1);
        return new(observation.Sd, Math.Max(1, count * Math.Tanh(gap / (2 * time))));
    }

    /// <summary>What the residuals of a best fit show. A wave that the model cannot match gets their size as its error.</summary>
    /// <param name="observation">What was measured.</param>
    /// <param name="predicted">The best fit's values.</param>
    /// <param name="fitted">The number of parameters that this observation can be said to have determined.</param>
    public static ErrorModel Of(Observation observation, double[] predicted, double fitted)
    {
        double[] residuals = [.. observation.Values.Zip(predicted, (measured, own) => measured - own)];
        double ratio = observation.Rms(predicted) / observation.Sd;
        ErrorModel model = Presumed(observation);
        // Residuals far below the stated error are not that error, and say nothing of its correlation.
        if (observation is { IsWave: true, CorrelationTime: null } && ratio > 0.5)
            model = model with { Independent = CountIndependent(residuals, fitted) };
        bool mismatches = ratio > 1.2 && 1 - ChiSquared.CDF(model.Independent, model.Independent * ratio * ratio) < Unlikely;
        return model with { Sd = mismatches && observation.IsWave ? ratio * observation.Sd : observation.Sd, Mismatches = mismatches };
    }

    /// <summary>
    /// The count over the integrated autocorrelation time, summed up to the first lag without correlation (Geyer 1992). A fit takes the
    /// slowest parts out of the errors, which makes the rest seem more independent by about two values for each parameter.
    /// </summary>
    private static double CountIndependent(double[] residuals, double fitted)
    {
        int count = residuals.Length;
        double Covariance(int lag)
        {
            double sum = 0;
            for (int i = lag; i < count; i++)
                sum += residuals[i] * residuals[i - lag];
            return sum;
        }
        (double variance, double time) = (Covariance(0), 1);
        if (Covariance(1) < 2 / Math.Sqrt(count) * variance)
            return count;
        for (int lag = 1; lag < count && Covariance(lag) is > 0 and var covariance; lag++)
            time += 2 * covariance / variance;
        return Math.Max(Math.Max(1, count / time / 2), count / time - 2 * fitted);
    }
}
