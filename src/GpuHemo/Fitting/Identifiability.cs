using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace GpuHemo.Fitting;

/// <summary>Puts into words what a fit's numbers cannot be trusted for.</summary>
internal static class Identifiability
{
    /// <summary>A parameter is not determined if its posterior is still this share of its prior's width.</summary>
    private const double Undetermined = 0.7;

    /// <summary>Two parameters trade off if they are this correlated, or this correlated once all others are held.</summary>
    private const double Correlated = 0.9,
        PartlyCorrelated = 0.98;

    /// <param name="fit">What was asked.</param>
    /// <param name="result">What was found.</param>
    /// <param name="names">The free parameters' names.</param>
    public static IEnumerable<string> Findings(Fit fit, FitResult result, string[] names)
    {
        (Misfit misfit, Coordinates coordinates) = (result.Misfit, result.Misfit.Coordinates);
        foreach ((int o, Observation observation) in fit.Observations.Index().Where(each => misfit.Errors[each.Index].Mismatches))
        {
            double miss = observation.Rms(result.Prediction.Values[o]) / observation.Sd;
            yield return "The model cannot match the data: "
                + $"it misses the {(observation.IsFitted ? "" : "predicted ")}{observation.Name} by {miss:F1} times its sd. "
                + (observation is { IsWave: true, IsFitted: true } ? "The intervals take that as its error. " : "")
                + $"Check the units{(observation is { IsWave: true, Clock: null } ? ", the period and the timing (shift: true)" : "")}, "
                + "and fit further parameters or widen their priors.";
        }
        double[][] columns = [.. Enumerable.Range(0, names.Length).Select(p => result.Sample.Select(point => point[p]).ToArray())];
        for (int p = 0; p < names.Length; p++)
        {
            double prior = Enumerable.Range(0, 200).Select(k => coordinates.At(p, (k + 0.5) / 200)).StandardDeviation();
            bool low = result.Best[p] <= coordinates.Low[p],
                atBound = low || result.Best[p] >= coordinates.High[p];
            if (atBound)
                yield return $"{names[p]} lies at its {(low ? "lower" : "upper")} bound. Widen its prior, "
                    + "or see whether the model lacks something that it makes up for.";
            if (columns[p].StandardDeviation() > Undetermined * prior)
                yield return $"The data do not determine {names[p]}{(atBound ? " closely" : "")}: its interval is mostly its prior's. "
                    + "Fix it, or measure something that depends on it.";
        }
        Matrix<double> correlation = Correlation.PearsonMatrix(columns),
            precision = (correlation + 1e-9 * Matrix<double>.Build.DenseIdentity(names.Length)).Inverse();
        for (int p = 0; p < names.Length; p++)
        {
            for (int q = p + 1; q < names.Length; q++)
            {
                double partial = -precision[p, q] / Math.Sqrt(precision[p, p] * precision[q, q]);
                if (Math.Abs(correlation[p, q]) > Correlated)
                    yield return $"{names[p]} and {names[q]} trade off against each other (correlation {correlation[p, q]:F2}), "
                        + "so the data hardly tell them apart.";
                else if (Math.Abs(partial) > PartlyCorrelated)
                    yield return $"{names[p]} and {names[q]} trade off against each other, "
                        + $"along with further parameters (partial correlation {partial:F2}).";
            }
        }
        if (misfit.Failed > 0)
            yield return $"{misfit.Failed:N0} of the {misfit.Solved:N0} members that were tried failed, and have no weight. The first: "
                + $"{misfit.FirstFailure}";
    }
}
