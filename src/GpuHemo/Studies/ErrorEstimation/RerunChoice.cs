using GpuHemo.Compilation;
using GpuHemo.Evaluation;
using GpuHemo.Model;
using GpuHemo.Studies.Statistics;

namespace GpuHemo.Studies.ErrorEstimation;

/// <summary>Picks the members of a study that are likely to have the largest numerical errors.</summary>
internal sealed class RerunChoice(RunPlan plan, IColumns columns)
{
    private const int Reruns = 8;

    /// <summary>Only a member's own case shows how coarse its mesh is, so that is judged for this many, and for each parameter's extremes.</summary>
    private const int Candidates = 128,
        ExtremeParameters = 16;

    private readonly int members = columns.Members;

    /// <summary>
    /// Those whose waves are shortest beside their cells, those whose waves are roughest, and those with the largest pulses and
    /// velocities, which are the least linear. Members spread through the study make up the number. None has failed.
    /// </summary>
    public int[] Choose()
    {
        double[] status = Column(plan.Layout["status"], 0);
        int[] valid = [.. Enumerable.Range(0, members).Where(m => status[m] != (int)MemberStatus.Failed)];
        if (valid.Length <= Reruns)
            return valid;
        IEnumerable<int> Spread(int count) => Enumerable.Range(0, count).Select(i => valid[(int)((long)i * valid.Length / count)]);
        IEnumerable<int> Extremes(double[] values) => [valid.MinBy(m => values[m]), valid.MaxBy(m => values[m])];
        IEnumerable<int> Largest(double[] values, int count) => valid.OrderByDescending(m => values[m]).Take(count);
        int affordable = Math.Clamp(100_000 / (1 + plan.Problem.Mesh.VesselCount), 1, Candidates);
        IEnumerable<int> coarsest = plan
            .Layout.Fields.Where(field => field.Kind == FieldKind.Parameter)
            .Take(ExtremeParameters)
            .SelectMany(field => Extremes(Column(field, 0)))
            .Concat(Spread(affordable))
            .Distinct()
            .OrderByDescending(m => Resolution.Coarseness(plan.Study.Case, plan.CaseOf(m)));
        double[] pulse = Peak(["pulse_pressure", "systolic_pressure", "peak_flow"], out int liveliest);
        return
        [
            .. coarsest
                .Take(2)
                .Concat(Largest(Roughness(liveliest), 2))
                .Concat(Extremes(pulse))
                .Concat(Largest(Peak(["peak_velocity", "peak_flow", "systolic_pressure"], out _), 1))
                .Concat(Largest(Column(plan.Layout["cycles"], 0), 1))
                .Concat(Spread(Reruns))
                .Distinct()
                .Take(Reruns)
                .Order(),
        ];
    }

    private double[] Column(Field field, int column)
    {
        double[] values = new double[members];
        columns.Read(field, column, 1, values);
        return values;
    }

    /// <summary>Each member's largest size of a metric over the probes, and the probe at which the metric is largest on the whole.</summary>
    /// <remarks>It takes the first metric that the rows have; without vessels, that is one of compartments or links.</remarks>
    private double[] Peak(string[] metrics, out int where)
    {
        Field field = metrics
            .SelectMany(name => plan.Layout.Fields.Where(each => each.Kind == FieldKind.Metric && each.Name == name))
            .First();
        double[] peaks = new double[members];
        (where, double most) = (0, 0);
        for (int probe = 0; probe < field.Size; probe++)
        {
            double[] values = Column(field, probe);
            double sum = 0;
            for (int m = 0; m < members; m++)
            {
                if (double.IsFinite(values[m]))
                    (peaks[m], sum) = (Math.Max(peaks[m], Math.Abs(values[m])), sum + Math.Abs(values[m]));
            }
            if (sum > most)
                (where, most) = (probe, sum);
        }
        return peaks;
    }

    /// <summary>The summed second differences of each member's pressure at a probe, which steep fronts and ripples both raise.</summary>
    private double[] Roughness(int probe)
    {
        (Field field, int samples) = (plan.Layout.MainWave, plan.Problem.StoredSamples);
        (double[] sums, double[] before, double[] here, double[] after) = (
            new double[members],
            new double[members],
            new double[members],
            new double[members]
        );
        for (int sample = 0; sample < samples; sample++)
        {
            (before, here, after) = (here, after, before);
            columns.Read(field, probe * samples + sample, 1, after);
            for (int m = 0; sample >= 2 && m < members; m++)
                sums[m] += Math.Abs(before[m] - 2 * here[m] + after[m]);
        }
        return sums;
    }
}
