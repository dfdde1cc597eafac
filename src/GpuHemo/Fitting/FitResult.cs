namespace GpuHemo.Fitting;

/// <summary>What a fit has found.</summary>
/// <param name="Best">The point of the best fit.</param>
/// <param name="Prediction">Its values of the observations.</param>
/// <param name="Sample">Points of the posterior: all its members if one was asked for, else the few that give the intervals.</param>
/// <param name="Misfit">What it was found with: the coordinates, the errors, and the counts of members.</param>
internal sealed record FitResult(double[] Best, Prediction Prediction, double[][] Sample, Misfit Misfit)
{
    /// <summary>The middle 90 % of the posterior of a function of a point. It is widened to a best fit that lies at a bound.</summary>
    public (double Value, double Low, double High) Interval(Func<double[], double> value)
    {
        double[] sorted = [.. Sample.Select(value).Order()];
        double best = value(Best);
        return (best, Math.Min(best, sorted[(int)(0.05 * sorted.Length)]), Math.Max(best, sorted[(int)(0.95 * sorted.Length)]));
    }
}
