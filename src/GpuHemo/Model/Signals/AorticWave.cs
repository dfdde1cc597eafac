using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>Ejection Q = 12·SV/t_e·x(1 − x)² with x = t/t_e, which peaks a third of the way in, and no flow in diastole.</summary>
[Section("aortic", "A flow ∝ x(1 − x)² over the ejection, and none after it.")]
public sealed record AorticWave(
    [property: Key("1/s", Allowed.HeartRate, "Such as 70 bpm.")] double HeartRate,
    [property: Key("m3", Allowed.Positive, "Such as 70 ml.")] double StrokeVolume,
    [property: Key("s", Allowed.Positive, "Such as 0.3 s.")] double EjectionTime
) : Waveform
{
    internal override double Cycle => 1 / HeartRate;

    private protected override Signal<T> Shape<T>(Binding<T> values, string key)
    {
        (T period, T volume, T ejection) = (1 / values.Of(HeartRate), values.Of(StrokeVolume), values.Of(EjectionTime));
        values.Fail(HostLane.Less(period, ejection), key, "the ejection is longer than the heart's period. Shorten ejection_time.");
        T At(T time)
        {
            T x = time / ejection;
            return T.IfLess(x, 1, 12 * volume / ejection * x * (1 - x) * (1 - x), 0);
        }
        return Signal<T>.Varying(period, At, _ => volume / period);
    }
}
