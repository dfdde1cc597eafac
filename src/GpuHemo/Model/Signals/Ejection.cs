using GpuHemo.Kernels.Lanes;
using GpuHemo.Numerics;

namespace GpuHemo.Model;

/// <summary>
/// An inflow with the shape of a template, as in Charlton et al. (2019). The rise, the fall and the reverse flow are each stretched to
/// their own times and scaled to their own volumes, and there is no flow after them.
/// </summary>
[Section("ejection", "It is the template of one ejection, to be stretched to these times and scaled to these volumes.")]
internal sealed record Ejection(
    [property: Key("1/s", Allowed.HeartRate, "Such as 70 bpm.")] double HeartRate,
    [property: Key("m3", Allowed.Positive, "The forward volume less the reverse one.")] double StrokeVolume,
    [property: Key("s", Allowed.Positive, "When the forward flow ends.")] double EjectionTime
) : Waveform
{
    [Key("s", Allowed.Positive, "When the flow peaks.", Default = "the template's share of the ejection", MayBeAdded = true)]
    public double? PeakTime { get; init; }

    [Key("m3", Allowed.NotNegative, "What flows back as the valve shuts.", Default = "the template's share", MayBeAdded = true)]
    public double? ReverseVolume { get; init; }

    public EjectionTemplate? Template { get; init; }

    internal override double Cycle => 1 / HeartRate;

    private protected override Signal<T> Shape<T>(Binding<T> values, string key)
    {
        EjectionTemplate shape = Template!;
        (T period, T volume, T ejection) = (1 / values.Of(HeartRate), values.Of(StrokeVolume), values.Of(EjectionTime));
        T peak = values.Of(PeakTime, shape.Peak * ejection),
            reverse = values.Of(ReverseVolume, volume * shape.Reverse / (shape.Rise + shape.Fall - shape.Reverse));
        values.Fail(
            HostLane.Less(period, shape.End * ejection),
            key,
            "the ejection is longer than the heart's period. Shorten ejection_time."
        );
        values.Fail(1 - HostLane.Less(peak, ejection), key, "the flow peaks after the ejection has ended. Shorten peak_time.");
        if (shape.Reverse == 0)
            values.Fail(HostLane.Less(0, reverse), key, "the template has no reverse flow to scale. Remove reverse_volume.");
        // Seconds for each unit of the template's time, before and after its peak.
        (T rising, T falling) = (peak / shape.Peak, (ejection - peak) / (1 - shape.Peak));
        T forward = (volume + reverse) / (rising * shape.Rise + falling * shape.Fall),
            backward = shape.Reverse == 0 ? 0 : reverse / (ejection * shape.Reverse);
        T At(T time) =>
            T.IfLess(time, ejection, forward, backward)
            * shape.At(
                T.IfLess(time, peak, time / rising, T.IfLess(time, ejection, shape.Peak + (time - peak) / falling, time / ejection))
            );
        return Signal<T>.Varying(period, At, _ => volume / period);
    }
}

/// <summary>The shape of one ejection, in a time that runs from 0 at its first row to 1 where its forward flow ends.</summary>
internal sealed class EjectionTemplate
{
    private readonly double[] times,
        flows;

    private EjectionTemplate(double[] times, double[] flows, int peak)
    {
        (this.times, this.flows, Peak) = (times, flows, times[peak]);
        double Volume(double to) => Interpolation.Integral<DoubleLane>(times, flows, to);
        (Rise, Fall, Reverse) = (Volume(Peak), Volume(1) - Volume(Peak), Volume(1) - Volume(End));
    }

    public double Peak { get; }

    /// <summary>When the reverse flow ends; 1 if there is none.</summary>
    public double End => times[^1];

    /// <summary>The volumes of its three parts, all positive.</summary>
    public double Rise { get; }
    public double Fall { get; }
    public double Reverse { get; }

    /// <summary>Null unless the flow rises to a peak and falls to 0. What follows its reverse flow is left out.</summary>
    public static EjectionTemplate? Of(double[] times, double[] flows)
    {
        int peak = Array.IndexOf(flows, flows.Max()),
            shut = Array.FindIndex(flows, peak, flow => flow <= 0);
        if (shut <= peak || times[peak] == times[0] || times[shut] == times[peak])
            return null;
        double Zero(int after) => double.Lerp(times[after - 1], times[after], flows[after - 1] / (flows[after - 1] - flows[after]));
        int from = flows[shut] == 0 ? shut + 1 : shut,
            to = Array.FindIndex(flows, from, flow => flow >= 0) is >= 0 and var found ? found : flows.Length;
        double[] closing = to == from ? [] : [to < flows.Length ? Zero(to) : times[^1]],
            rows = [.. times[..shut], Zero(shut), .. times[from..to], .. closing];
        var template = new EjectionTemplate(
            [.. rows.Select(time => (time - times[0]) / (Zero(shut) - times[0]))],
            [.. flows[..shut], 0, .. flows[from..to], .. new double[closing.Length]],
            peak
        );
        return template.Rise > 0 && template.Rise + template.Fall > template.Reverse ? template : null;
    }

    public T At<T>(T time)
        where T : unmanaged, IHostLane<T> => Interpolation.Linear(times, flows, time);
}
