using GpuHemo.Studies;
using MathNet.Numerics.Distributions;

namespace GpuHemo.Fitting;

/// <summary>
/// The coordinates in which a fit moves. Each prior has a standard deviation of about 1 in them: a flat one fills a box, and any other is
/// a standard normal, cut where its parameter is bounded. A log-uniform or lognormal parameter is so fitted in its logarithm.
/// </summary>
internal sealed class Coordinates(IReadOnlyList<Distribution> priors)
{
    /// <summary>Half the width of a flat distribution with a standard deviation of 1.</summary>
    private static readonly double Half = Math.Sqrt(3);

    /// <summary>Where an unbounded prior is cut, in its standard deviations.</summary>
    private const double Farthest = 5;

    public int Count => priors.Count;
    public double[] Low { get; } = [.. priors.Select(prior => prior.IsFlat ? -Half : Score(prior.Low))];
    public double[] High { get; } = [.. priors.Select(prior => prior.IsFlat ? Half : Score(prior.High))];

    /// <summary>The second derivative of the prior's negative logarithm: 0 or 1.</summary>
    public double Curvature(int p) => priors[p].IsFlat ? 0 : 1;

    /// <summary>The place below which a share of a prior lies.</summary>
    public double At(int p, double probability) =>
        priors[p].IsFlat ? Half * (2 * probability - 1) : Score(double.Lerp(priors[p].Low, priors[p].High, probability));

    public double[] At(Func<int, double> probability) => [.. Enumerable.Range(0, Count).Select(p => At(p, probability(p)))];

    public double Value(int p, double x) =>
        priors[p].IsFlat ? priors[p].Quantile((x / Half + 1) / 2) : priors[p].Inverse(Normal.CDF(0, 1, x));

    /// <summary>Where a positive parameter with a uniform prior would be 0, which lies below its box. Null for any other.</summary>
    public double? Zero(int p) =>
        (priors[p].Quantile(0), priors[p].Quantile(1)) is ( > 0 and var low, var high)
        && priors[p].IsFlat
        && Math.Abs(priors[p].Quantile(0.5) - (low + high) / 2) < 1e-9 * high
            ? Low[p] - (High[p] - Low[p]) * low / (high - low)
            : null;

    /// <summary>The free parameters at a point, in SI.</summary>
    public double[] Values(double[] point) => [.. point.Select((x, p) => Value(p, x))];

    public double[] Clamp(IEnumerable<double> point) => [.. point.Select((x, p) => Math.Clamp(x, Low[p], High[p]))];

    public bool Contains(double[] point) => point.Index().All(x => x.Item >= Low[x.Index] && x.Item <= High[x.Index]);

    /// <summary>−2 times the logarithm of the prior's density, less a constant.</summary>
    public double Penalty(double[] point) => point.Select((x, p) => Curvature(p) * x * x).Sum();

    private static double Score(double probability) => Math.Clamp(Normal.InvCDF(0, 1, probability), -Farthest, Farthest);
}
