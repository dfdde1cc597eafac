using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>
/// The elastance E = E_min + (E_max − E_min)·e(s) of an atrium or a ventricle, with s the time since its onset. The activation e rises
/// as a raised cosine over the contraction and falls as another over the relaxation (Liang et al. 2009), unless TwoHill is given.
/// </summary>
public sealed record Chamber(
    [property: Key("Pa/m3", Allowed.Positive, "E at rest.")] double MinElastance,
    [property: Key("Pa/m3", Allowed.Positive, "E at its peak.")] double MaxElastance
)
{
    /// <summary>The shares of the period in which E rises and falls by default.</summary>
    internal const double ContractionShare = 0.3,
        RelaxationShare = 0.15;

    [Key("s", Allowed.Any, "When E starts to rise. A negative time counts from the end of the beat, which suits an atrium.")]
    public double Onset { get; init; }

    [Key(
        "s",
        Allowed.Positive,
        "The time in which E rises as a raised cosine.",
        Default = "0.3 of the period",
        MayBeAdded = true,
        Without = nameof(TwoHill)
    )]
    public double? ContractionTime { get; init; }

    [Key(
        "s",
        Allowed.Positive,
        "The time in which it falls as another.",
        Default = "0.15 of the period",
        MayBeAdded = true,
        Without = nameof(TwoHill)
    )]
    public double? RelaxationTime { get; init; }

    [Key("Two Hill functions in place of the raised cosines.")]
    public TwoHill? TwoHill { get; init; }

    /// <summary>E(t), as a signal that drives the network.</summary>
    internal Waveform Beating(double heartRate) => new Elastance(this, 1 / heartRate);

    /// <summary><paramref name="key"/> names it in a fault.</summary>
    internal Beat<T> Bind<T>(Binding<T> values, T period, string key)
        where T : unmanaged, IHostLane<T>
    {
        (T least, T most, T onset) = (values.Of(MinElastance), values.Of(MaxElastance), values.Of(Onset));
        values.Fail(HostLane.Less(most, least), key, "max_elastance is below min_elastance. It is the peak, not the rise; raise it.");
        (Func<T, T> activation, T peak) = TwoHill?.Bind(values.In(nameof(TwoHill)), period, key) ?? Cosines(values, period, key);
        T At(T time) => Lane.Lerp(least, most, activation(time - onset - period * T.Floor((time - onset) / period)));
        return new(Signal<T>.Varying(period, At, _ => least), onset, peak, most);
    }

    private (Func<T, T> Activation, T Peak) Cosines<T>(Binding<T> values, T period, string key)
        where T : unmanaged, IHostLane<T>
    {
        (T rise, T fall) = (values.Of(ContractionTime, ContractionShare * period), values.Of(RelaxationTime, RelaxationShare * period));
        return (Ventricle.RaisedCosines(values, rise, fall, period, key), rise);
    }

    private sealed record Elastance(Chamber Chamber, double Period) : Waveform
    {
        internal override double Cycle => Period;

        private protected override Signal<T> Shape<T>(Binding<T> values, string key) =>
            Signal<T>.Varying(Period, time => Chamber.Bind<T>(default, Period, key).Elastance.At(time), _ => Chamber.MinElastance);
    }
}

/// <summary>A chamber's elastance for a lane of members, in SI. It is at its Most a time of Rise after the Onset.</summary>
internal sealed record Beat<T>(Signal<T> Elastance, T Onset, T Rise, T Most)
    where T : unmanaged, IHostLane<T>;
