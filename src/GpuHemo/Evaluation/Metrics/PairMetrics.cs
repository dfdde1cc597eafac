using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Metrics;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>Compares the pulse at two probes.</summary>
internal sealed class PairMetrics(Problem problem)
{
    public static readonly (string Name, Quantity Quantity)[] Names =
    [
        ("pulse_wave_velocity", Quantity.Speed),
        ("pressure_ratio", Quantity.Number),
        ("amplification", Quantity.Number),
        ("mean_pressure_ratio", Quantity.Number),
    ];

    /// <summary>Rival feet agree if their delays differ by less than this share.</summary>
    private const double DelayTolerance = 0.01;

    /// <summary>A pressure below this share of the other probe's, or of its own wave, is too near zero to divide by.</summary>
    private const double NearZero = 1e-5;

    /// <summary>A wave whose mean is below this share of its range swings about zero.</summary>
    private const double NoMean = 0.01;

    private readonly PulseRoutes? routes = problem.Case.Pairs.Count > 0 ? new(problem) : null;

    private readonly (int From, int To)[] pairs = IndexPairs(problem.Case);

    /// <summary>Writes [metric, pair], from [<see cref="ProbeField"/>, probe].</summary>
    public void Measure<T>(Members<T> members, T[] probes, Span<T> into)
        where T : unmanaged, IHostLane<T>
    {
        PulseSummary<T> Pulse(int probe)
        {
            T Field(int field) => probes[field * problem.Probes.Length + probe];
            return new(
                Field(ProbeField.Systolic),
                Field(ProbeField.Diastolic),
                Field(ProbeField.MeanPressure),
                Field(ProbeField.Foot),
                Field(ProbeField.RivalFoot),
                Field(ProbeField.Period)
            );
        }
        for (int i = 0; i < pairs.Length; i++)
        {
            (PulseSummary<T> near, PulseSummary<T> far) = (Pulse(pairs[i].From), Pulse(pairs[i].To));
            T nearPulse = near.Systolic - near.Diastolic,
                farPulse = far.Systolic - far.Diastolic,
                least = NearZero * Lane.Max(T.Abs(near.Systolic), Lane.Max(nearPulse, farPulse));
            T Ratio(T value, T basis) => T.IfLess(least, T.Abs(basis), value / basis, double.NaN);
            into[i] = Velocity(Route(members, problem.Probes[pairs[i].From]), Route(members, problem.Probes[pairs[i].To]), near, far);
            into[pairs.Length + i] = Ratio(far.Systolic, near.Systolic);
            into[2 * pairs.Length + i] = Ratio(farPulse, nearPulse);
            into[3 * pairs.Length + i] = T.IfLess(NoMean * nearPulse, T.Abs(near.Mean), Ratio(far.Mean, near.Mean), double.NaN);
        }
    }

    private static (int, int)[] IndexPairs(Case model)
    {
        var probes = model.Probes.Index().Where(_ => model.Pairs.Count > 0).ToDictionary(probe => probe.Item.Name, probe => probe.Index);
        return [.. model.Pairs.Select(pair => (probes[pair.From], probes[pair.To]))];
    }

    /// <summary>It is undefined unless the pulse reaches the farther probe later.</summary>
    private static T Velocity<T>((T Length, T Time) from, (T Length, T Time) to, PulseSummary<T> near, PulseSummary<T> far)
        where T : unmanaged, IHostLane<T>
    {
        // The two feet may belong to different beats. The beat is the one that brings the delay nearest to the walls' own.
        T expected = to.Time - from.Time;
        T Delay(T first, T second) =>
            second
            - first
            - T.IfLess(near.Period, double.PositiveInfinity, near.Period * T.Floor((second - first - expected) / near.Period + 0.5), 0);
        T delay = Delay(near.Foot, far.Foot),
            doubt = T.Abs(Delay(near.RivalFoot, far.Foot) - delay) + T.Abs(Delay(near.Foot, far.RivalFoot) - delay),
            velocity = (to.Length - from.Length) / delay;
        return HostLane.Select(HostLane.Less(0, velocity) * HostLane.Less(doubt, DelayTolerance * T.Abs(delay)), velocity, double.NaN);
    }

    /// <summary>How far the pulse travels from the nearest inlet, with each member's own lengths, and how long it would take at rest.</summary>
    private (T Length, T Time) Route<T>(Members<T> members, Site probe)
        where T : unmanaged, IHostLane<T>
    {
        Mesh mesh = problem.Mesh;
        (T Length, T Time) Via(int side)
        {
            (T length, T time) = (0, 0);
            foreach ((int v, double from, double to) in routes!.To(probe, side))
            {
                T part = Math.Abs(to - from) * members.Vessels[v].Length;
                length += part;
                time += part / T.Sqrt(members.Tube(v, mesh.FirstPoint[v] + mesh.Cells[v] / 2).RestSpeedSquared);
            }
            return (length, time);
        }
        ((T length, T time), (T otherLength, T otherTime)) = (Via(0), Via(1));
        return (Lane.Min(otherLength, length), T.IfLess(otherLength, length, otherTime, time));
    }

    /// <summary>The pressure wave at a probe, as a pair compares it. Its foot comes again after each Period.</summary>
    private readonly record struct PulseSummary<T>(T Systolic, T Diastolic, T Mean, T Foot, T RivalFoot, T Period);
}
