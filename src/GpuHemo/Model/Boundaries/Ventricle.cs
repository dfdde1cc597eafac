using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>
/// A chamber p = E(t)·V, with V its stressed volume, filled through one valve and emptied through another. The elastance E rises as
/// a raised cosine over the contraction, and falls as another over the relaxation. Those two times default to shares of the period
/// that the ventricle is made with, and keep their lengths if a study then changes the heart rate.
/// </summary>
[Section("ventricle", "A ventricle p = E(t)·V between two valves. E rises and falls as raised cosines.")]
public sealed record Ventricle(string Node, [property: Key("1/s", Allowed.HeartRate, "Such as 70 bpm.")] double HeartRate) : Boundary(Node)
{
    [Key("Pa/m3", Allowed.Positive, "E at the end of the contraction.")]
    public double MaxElastance { get; init; } = 2.3 * Clinical.MmHgPerMl;

    [Key("Pa/m3", Allowed.Positive, "E in diastole.")]
    public double MinElastance { get; init; } = 0.06 * Clinical.MmHgPerMl;

    [Key("s", Allowed.Positive, "The time in which E rises.", Default = "0.3 of the period")]
    public double ContractionTime { get; init; } = Chamber.ContractionShare / HeartRate;

    [Key("s", Allowed.Positive, "The time in which E falls.", Default = "0.15 of the period")]
    public double RelaxationTime { get; init; } = Chamber.RelaxationShare / HeartRate;

    [Key("Pa", Allowed.Positive, "The pressure in the atrium.")]
    public double FillingPressure { get; init; } = 8 * Clinical.MmHg;

    [Key("Pa s/m3", Allowed.Positive, "Of the open mitral valve.")]
    public double FillingResistance { get; init; } = 0.005 * Clinical.MmHgPerMl;

    [Key("Pa s/m3", Allowed.Positive, "Of the open aortic valve.")]
    public double ValveResistance { get; init; } = 0.005 * Clinical.MmHgPerMl;

    internal override IEnumerable<Waveform> Signals => [new Elastance(this)];
    internal override (Features, string)? Needs => (Features.Ventricle, "a ventricle");
    internal override bool NeedsOneVessel => false;

    /// <summary>The activation, from 0 to 1, at a time since its onset. <paramref name="key"/> names the chamber in a fault.</summary>
    internal static Func<T, T> RaisedCosines<T>(Binding<T> values, T rise, T fall, T period, string key)
        where T : unmanaged, IHostLane<T>
    {
        values.Fail(
            HostLane.Less(period, rise + fall),
            key,
            "contraction and relaxation are longer than the heart's period. Shorten them."
        );
        return time => (1 - LaneMath.Turn(T.IfLess(time, rise, time / rise, 1 + Lane.Min(1, (time - rise) / fall)) / 2).Real) / 2;
    }

    /// <summary>The stroke volume is p_fill/E_min − p/E_max, so on average the heart is a source behind a resistance E_max·T.</summary>
    internal override Termination<T> Terminate<T>(Binding<T> values, in EndState<T> end)
    {
        var chamber = new VentricleLanes<T>(
            values.Of(MinElastance),
            values.Of(MaxElastance),
            values.Of(FillingPressure),
            values.Of(FillingResistance),
            values.Of(ValveResistance)
        );
        Signal<T> elastance = Activate(values);
        return new(NodeKind.Ventricle, chamber.MaxElastance * elastance.Period, [], elastance)
        {
            Gain = 0,
            Bias = chamber.FillingPressure * chamber.MaxElastance / chamber.MinElastance,
            Chamber = chamber,
        };
    }

    private Signal<T> Activate<T>(Binding<T> values)
        where T : unmanaged, IHostLane<T>
    {
        (T least, T most, T period) = (values.Of(MinElastance), values.Of(MaxElastance), 1 / values.Of(HeartRate));
        (T rise, T fall) = (values.Of(ContractionTime), values.Of(RelaxationTime));
        Func<T, T> activation = RaisedCosines(values, rise, fall, period, Path);
        values.Fail(1 - HostLane.Less(least, most), Path, "max_elastance is not above min_elastance. Raise it.");
        return Signal<T>.Varying(
            period,
            time => Lane.Lerp(least, most, activation(time)),
            _ => Lane.Lerp(least, most, (rise + fall) / (2 * period))
        );
    }

    /// <summary>E(t), as the signal that drives the network.</summary>
    private sealed record Elastance(Ventricle Heart) : Waveform
    {
        internal override double Cycle => 1 / Heart.HeartRate;

        private protected override Signal<T> Shape<T>(Binding<T> values, string key) => Heart.Activate(values);
    }
}

/// <summary>The numbers of a <see cref="Ventricle"/> for a lane of members, in SI.</summary>
internal sealed record VentricleLanes<T>(T MinElastance, T MaxElastance, T FillingPressure, T FillingResistance, T ValveResistance)
    where T : unmanaged, IHostLane<T>;
