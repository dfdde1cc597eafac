using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Circuits;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>Measures the compartments, the links and the chambers.</summary>
internal static class ElementMetrics
{
    public static readonly Metric[] All =
    [
        new(Metric.Compartments, "systolic_pressure", Quantity.Pressure),
        new(Metric.Compartments, "diastolic_pressure", Quantity.Pressure),
        new(Metric.Compartments, "mean_pressure", Quantity.Pressure),
        new(Metric.Compartments, "mean_volume", Quantity.Volume),
        new(Metric.Links, "mean_flow", Quantity.Flow),
        new(Metric.Links, "peak_flow", Quantity.Flow),
        new(Metric.Chambers, "end_diastolic_volume", Quantity.Volume),
        new(Metric.Chambers, "end_systolic_volume", Quantity.Volume),
        new(Metric.Chambers, "stroke_volume", Quantity.Volume),
        new(Metric.Chambers, "ejection_fraction", Quantity.Number),
        new(Metric.Chambers, "output", Quantity.Flow),
    ];

    /// <summary>Writes [metric, place], in the order of <see cref="All"/>.</summary>
    public static void Measure<T>(Members<T> members, T[] waves, Span<T> into)
        where T : unmanaged, IHostLane<T>
    {
        (Problem problem, int compartments, int links) = (members.Problem, members.Compartments.Length, members.Links.Length);
        Span<T> Of(int element, int field) => Wave.OfElement<T>(waves, problem, element, field);
        for (int c = 0; c < compartments; c++)
        {
            (into[compartments + c], into[c]) = Range<T>(Of(c, ElementSample.Pressure), 0);
            (into[2 * compartments + c], into[3 * compartments + c]) = (
                Mean<T>(Of(c, ElementSample.Pressure), problem),
                Mean<T>(Of(c, ElementSample.Volume), problem)
            );
        }
        into = into[(4 * compartments)..];
        for (int k = 0; k < links; k++)
        {
            (T least, T most) = Range<T>(Of(compartments + k, ElementSample.Flow), 0);
            into[k] = problem.Regime == Regime.Steady ? most : MeanFlow<T>(Of(compartments + k, ElementSample.Passed), members, 0);
            into[links + k] = T.IfLess(into[k], 0, least, most);
        }
        into = into[(2 * links)..];
        for (int c = 0, at = 0, count = into.Length / 5; c < compartments; c++)
        {
            if (members.Compartments[c].Beat is not { Elastance.Period: var period })
                continue;
            // A duration is measured over its last beat.
            T first = problem.Regime == Regime.Transient ? Lane.Max(problem.Intervals * (1 - period / members.Span), 0) : 0,
                output = 0;
            (T least, T most) = Range<T>(Of(c, ElementSample.Volume), first);
            int[] outlets = [.. Enumerable.Range(0, links).Where(k => problem.Mesh.LinkNodes[k].From == problem.Mesh.CompartmentNodes[c])];
            foreach (int k in outlets)
                output += MeanFlow<T>(Of(compartments + k, ElementSample.Passed), members, first);
            (into[at], into[count + at], into[2 * count + at], into[3 * count + at]) = (most, least, most - least, (most - least) / most);
            into[4 * count + at++] = outlets.Length > 0 ? output : (most - least) / period;
        }
    }

    /// <summary>The least and the largest of the samples from a first one on.</summary>
    private static (T Least, T Most) Range<T>(ReadOnlySpan<T> wave, T first)
        where T : unmanaged, IHostLane<T>
    {
        (T least, T most) = (wave[^1], wave[^1]);
        for (int sample = 0; sample < wave.Length; sample++)
        {
            T value = T.IfLess(sample, first, wave[^1], wave[sample]);
            (least, most) = (Lane.Min(least, value), Lane.Max(most, value));
        }
        return (least, most);
    }

    /// <summary>By the trapezoidal rule.</summary>
    private static T Mean<T>(ReadOnlySpan<T> wave, Problem problem)
        where T : unmanaged, IHostLane<T>
    {
        T sum = problem.Regime == Regime.Transient ? -(wave[0] + wave[^1]) / 2 : 0;
        foreach (T value in wave)
            sum += value;
        return sum / problem.Intervals;
    }

    /// <summary>From the volumes that have passed since a first sample, or a place between two. They miss nothing of a valve's sharp wave.</summary>
    private static T MeanFlow<T>(ReadOnlySpan<T> passed, Members<T> members, T first)
        where T : unmanaged, IHostLane<T>
    {
        T sum = members.Problem.Regime == Regime.Periodic ? passed[0] : 0;
        for (int sample = 1; sample < passed.Length; sample++)
            sum += Lane.Min(Lane.Max(sample - first, 0), 1) * passed[sample];
        return sum / (members.Span * (1 - first / members.Problem.Intervals));
    }
}
