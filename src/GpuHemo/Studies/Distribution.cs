using MathNet.Numerics.Distributions;

namespace GpuHemo.Studies;

/// <summary>A distribution by its cumulative function and the inverse, cut to the probabilities between Low and High.</summary>
internal sealed record Distribution(Func<double, double> Cumulative, Func<double, double> Inverse, double Low = 0, double High = 1)
{
    /// <summary>Whether it favours no value within its range, on a linear or a logarithmic scale.</summary>
    public bool IsFlat { get; private init; }

    /// <summary>Whether both ends of its range are finite.</summary>
    public bool IsBounded => double.IsFinite(Quantile(0)) && double.IsFinite(Quantile(1));

    /// <summary>From end to end, or the middle 99 % where it has none.</summary>
    public (double Low, double High) Range =>
        (Quantile(double.IsFinite(Quantile(0)) && Quantile(0) != 0 ? 0 : 0.005), Quantile(double.IsFinite(Quantile(1)) ? 1 : 0.995));

    public static Distribution Uniform(double low, double high) =>
        new(x => (x - low) / (high - low), u => double.Lerp(low, high, u)) { IsFlat = true };

    public static Distribution LogUniform(double low, double high) =>
        new(x => x <= 0 ? 0 : Math.Log(x / low) / Math.Log(high / low), u => low * Math.Pow(high / low, u)) { IsFlat = true };

    public static Distribution Gaussian(double mean, double sd) => new(x => Normal.CDF(mean, sd, x), u => Normal.InvCDF(mean, sd, u));

    public static Distribution Lognormal(double median, double sigma) =>
        new(x => x <= 0 ? 0 : LogNormal.CDF(Math.Log(median), sigma, x), u => median * Math.Exp(Normal.InvCDF(0, sigma, u)));

    public static Distribution Triangle(double low, double mode, double high) =>
        new(x => Triangular.CDF(low, high, mode, x), u => Triangular.InvCDF(low, high, mode, u));

    /// <summary>Truncates, and does not clip: no probability piles up at a bound.</summary>
    public Distribution Within(double? min, double? max) =>
        this with
        {
            Low = min is { } a ? Math.Clamp(Cumulative(a), 0, 1) : 0,
            High = max is { } b ? Math.Clamp(Cumulative(b), 0, 1) : 1,
        };

    public double Quantile(double probability) => Inverse(double.Lerp(Low, High, probability));

    /// <summary>
    /// One of some evenly spread levels: from end to end if the range is finite, else the middles of equally likely slices.
    /// </summary>
    public double Level(int level, int levels) => Quantile(IsBounded && levels > 1 ? (double)level / (levels - 1) : (level + 0.5) / levels);
}
