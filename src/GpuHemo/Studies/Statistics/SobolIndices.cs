using GpuHemo.Studies.Designs;

namespace GpuHemo.Studies.Statistics;

/// <summary>First-order indices by the estimator of Saltelli et al. (2010), total indices by Jansen's, and 95 % intervals.</summary>
internal static class SobolIndices
{
    public static readonly string[] Names =
    [
        "first_order",
        "total",
        "first_order_low",
        "first_order_high",
        "total_low",
        "total_high",
        "samples_used",
    ];

    private const int Replicates = SaltelliDesign.Replicates,
        Resamples = 200;

    /// <summary>An output that varies by less than this share of its mean varies by numerical error, and has no indices.</summary>
    private const double LeastVariation = 1e-4;

    /// <summary>Student's t for 7 degrees of freedom, times √(8/7) for the bootstrap's bias with 8 replicates.</summary>
    private const double HalfWidth = 2.3646 * 1.0690;

    private static readonly int[] Picks = [.. Enumerable.Range(0, Resamples * Replicates).Select(i => new Draws(0).Below(Replicates, i))];

    /// <summary>Writes [name, parameter]. A sample counts for a parameter only if all three of its members have a value.</summary>
    public static void Compute(SaltelliDesign design, ReadOnlySpan<double> outputs, Span<double> into)
    {
        int k = design.Parameters,
            valid = 0;
        double centre = 0;
        foreach (double output in outputs)
            (centre, valid) = double.IsFinite(output) ? (centre + output, valid + 1) : (centre, valid);
        Span<Sums> sums = stackalloc Sums[Replicates];
        for (int p = 0; p < k; p++)
        {
            sums.Clear();
            for (int sample = 0; sample < design.Samples; sample++)
            {
                ReadOnlySpan<double> row = outputs.Slice(sample * (k + 2), k + 2);
                double a = row[0] - centre / valid,
                    mixed = row[p + 1] - centre / valid,
                    b = row[k + 1] - centre / valid;
                if (double.IsFinite(a + mixed + b))
                    sums[sample % Replicates] += new Sums(
                        1,
                        (a + b) / 2,
                        (a * a + b * b) / 2,
                        b * (mixed - a),
                        (mixed - a) * (mixed - a) / 2
                    );
            }
            Sums all = default;
            foreach (Sums replicate in sums)
                all += replicate;
            // Points within a replicate are not independent, so the bootstrap draws whole replicates.
            double firstSpread = 0,
                totalSpread = 0;
            for (int resample = 0; resample < Resamples; resample++)
            {
                Sums drawn = default;
                foreach (int pick in Picks.AsSpan(resample * Replicates, Replicates))
                    drawn += sums[pick];
                firstSpread += Math.Pow(drawn.FirstOrder - all.FirstOrder, 2) / Resamples;
                totalSpread += Math.Pow(drawn.Total - all.Total, 2) / Resamples;
            }
            (double first, double total) = (HalfWidth * Math.Sqrt(firstSpread), HalfWidth * Math.Sqrt(totalSpread));
            ReadOnlySpan<double> values =
            [
                all.FirstOrder,
                all.Total,
                all.FirstOrder - first,
                all.FirstOrder + first,
                all.Total - total,
                all.Total + total,
                all.Count,
            ];
            bool constant = all.Deviation < LeastVariation * Math.Abs(centre / valid);
            for (int i = 0; i < values.Length; i++)
                into[i * k + p] = constant && i < values.Length - 1 ? double.NaN : values[i];
        }
    }

    private readonly record struct Sums(double Count, double Value, double Square, double Shared, double Apart)
    {
        public double FirstOrder => Shared / Variance;
        public double Total => Apart / Variance;
        public double Deviation => Math.Sqrt(Math.Max(0, Variance) / Count);
        private double Variance => Square - Value * Value / Count;

        public static Sums operator +(Sums a, Sums b) =>
            new(a.Count + b.Count, a.Value + b.Value, a.Square + b.Square, a.Shared + b.Shared, a.Apart + b.Apart);
    }
}
