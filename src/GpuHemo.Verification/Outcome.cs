using System.Numerics;
using GpuHemo.Evaluation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.Model;
using GpuHemo.Numerics;
using GpuHemo.Solvers;
using GpuHemo.Studies;

namespace GpuHemo.Verification;

/// <summary>One member's result, by probe. All of it is NaN if the member failed, so that its checks fail too.</summary>
internal sealed record Outcome(RunPlan Plan, MemberResult Result, double[] Row)
{
    public double Interval => Result.Span / Plan.Problem.Intervals * Plan.Problem.Stride;

    public double[] Pressure(int probe, double unit = 1) => Wave("pressure", probe, unit);

    public double[] Flow(int probe, double unit = 1) => Wave("flow", probe, unit);

    public double[] Area(int probe, double unit = 1) => Wave("area", probe, unit);

    /// <summary>A wave or a metric of a compartment, a link or a chamber, by its dataset, such as links/flow.</summary>
    public double[] Element(string path, string name, double unit = 1) =>
        Wave(path, Array.IndexOf(Metric.Places(path.Split('/')[0], Plan.Study.Case), name), unit);

    /// <summary>X of X·exp(iωt).</summary>
    public static Complex FirstHarmonic(double[] cycle) => Spectrum.ToModes(k => cycle[k], cycle.Length, 1)[1];

    /// <summary>The top of the parabola through the largest sample and its neighbours, and its place in samples.</summary>
    public static (double Value, double At) Peak(double[] samples)
    {
        int i = Math.Clamp(Array.IndexOf(samples, samples.Max()), 1, samples.Length - 2);
        double slope = (samples[i + 1] - samples[i - 1]) / 2,
            shift = slope / (2 * samples[i] - samples[i - 1] - samples[i + 1]);
        return (samples[i] + slope * shift / 2, i + shift);
    }

    /// <summary>When a wave first rises through a level, in seconds.</summary>
    public double Crossing(double[] samples, double level) =>
        Array.FindIndex(samples, value => value >= level) is > 0 and var i
            ? Interval * (i - (samples[i] - level) / (samples[i] - samples[i - 1]))
            : double.NaN;

    /// <summary>When the foot of a half sine arrives: the delays at a level and at twice that, carried on to level 0.</summary>
    public double Foot(double[] samples, double amplitude, double width, double level)
    {
        double Delay(double share) => Crossing(samples, share * amplitude) - width / Math.PI * Math.Asin(share);
        return 2 * Delay(level) - Delay(2 * level);
    }

    /// <summary>When the crest of a half sine passes: the middle of the rise and the fall at two levels, carried on to the top.</summary>
    public double Crest(double[] samples, double amplitude)
    {
        double Middle(double share) =>
            (Crossing(samples, share * amplitude) + Result.Span - Crossing([.. samples.Reverse()], share * amplitude)) / 2;
        return 2 * Middle(0.9) - Middle(0.8);
    }

    /// <summary>The case's first snapshot: for each time, the state at each point.</summary>
    public IEnumerable<(double Time, (double X, double Pressure, double Flow, double Area)[] Points)> Frames()
    {
        Snapshot snapshot = Plan.Study.Case.Snapshots[0];
        int times = snapshot.Times.Count,
            points = Plan.Problem.Mesh.Cells[Plan.Problem.SnapshotVessels[0]] + 1;
        double At(int i) => Result.Snapshots is [var values, ..] ? values[i] : double.NaN;
        double State(int quantity, int t, int k) => At(times + points * (1 + quantity * times + t) + k);
        return Enumerable
            .Range(0, times)
            .Select(t =>
                (At(t), Enumerable.Range(0, points).Select(k => (At(times + k), State(0, t, k), State(1, t, k), State(2, t, k))).ToArray())
            );
    }

    private double[] Wave(string path, int place, double unit)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(place);
        Field field = Plan.Layout[path];
        int length = field.Size / field.Shape[0];
        return
        [
            .. Row.Skip(field.Offset + place * length)
                .Take(length)
                .Select(value => Result.Status == MemberStatus.Converged ? value / unit : double.NaN),
        ];
    }
}
