namespace GpuHemo.Analysis;

/// <summary>One sampled waveform: a cycle that wraps around, or a stretch of time with both its ends.</summary>
internal readonly ref struct Signal(ReadOnlySpan<double> samples, bool periodic)
{
    private readonly ReadOnlySpan<double> samples = samples;

    /// <summary>The trapezoidal mean.</summary>
    public double Mean
    {
        get
        {
            double sum = 0;
            foreach (double value in samples)
                sum += value;
            return periodic || samples.Length == 1 ? sum / samples.Length : (sum - (samples[0] + samples[^1]) / 2) / (samples.Length - 1);
        }
    }

    public (double Min, double Max) Range
    {
        get
        {
            double min = samples[0],
                max = min;
            foreach (double value in samples)
                (min, max) = (double.MinNative(min, value), double.MaxNative(max, value));
            return (min, max);
        }
    }

    private double this[int i] =>
        samples[
            (uint)i < samples.Length ? i
            : periodic ? (i % samples.Length + samples.Length) % samples.Length
            : Math.Clamp(i, 0, samples.Length - 1)
        ];

    /// <summary>The foot, in samples: where the tangent at the steepest rise meets the level of the trough before it.</summary>
    public double Foot()
    {
        int steepest = Steepest(1),
            trough = steepest;
        while (trough > steepest - samples.Length && this[trough - 1] < this[trough])
            trough--;
        return steepest - (this[steepest] - this[trough]) / Slope(steepest, 1);
    }

    /// <summary>
    /// (late − early systolic pressure)/pulse pressure, where one of the two is the peak and the other the shoulder:
    /// the first place after the steepest rise where the slope is least, and at most half of that rise.
    /// It is 0 without a shoulder in the next 35 % of the cycle.
    /// </summary>
    public double AugmentationIndex()
    {
        // Slopes span 2 % of the cycle, so that ripples are not taken for shoulders.
        int reach = Math.Max(1, samples.Length / 100),
            i = Steepest(reach),
            last = i + samples.Length * 35 / 100;
        (double min, double max) = Range;
        double steep = Slope(i, reach) / 2;
        while (i < last && (Slope(i, reach) > steep || Slope(i + 1, reach) <= Slope(i, reach)))
            i++;
        if (i == last || max == min)
            return 0;
        if (Slope(i, reach) > 0)
            return (max - this[i]) / (max - min);
        int early = i;
        while (early > i - samples.Length && this[early - 1] > this[early])
            early--;
        while (i < last && Slope(i + 1, reach) > Slope(i, reach))
            i++;
        if (i == last)
            return 0;
        while (i < last && this[i + 1] > this[i])
            i++;
        return (this[i] - this[early]) / (max - min);
    }

    private double Slope(int i, int reach) => (this[i + reach] - this[i - reach]) / (2 * reach);

    /// <summary>The steepest point on the way up to the peak. The rebound after the valve closes can be steeper, and is not it.</summary>
    private int Steepest(int reach)
    {
        (double min, double max) = Range;
        int peak = Math.Max(0, samples.IndexOf(max)),
            low = peak;
        while (low > peak - samples.Length && this[low] > min + 0.1 * (max - min))
            low--;
        (int Index, double Rise) best = (0, double.NegativeInfinity);
        for (int i = low; i <= peak; i++)
        {
            double rise = this[i + reach] - this[i - reach];
            if (rise > best.Rise)
                best = (i, rise);
        }
        return best.Index;
    }
}
