using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>
/// A volume V at the node of its name, with the pressure p = p_ext + (V − V0)/C. In a chamber, 1/C is an elastance that varies in time.
/// Give either the Compliance or the Chamber.
/// </summary>
[OneOf(nameof(Compliance), nameof(Chamber))]
public sealed record Compartment([property: Key("A name of its own, which is also that of its node.")] string Name)
{
    private static readonly Waveform NoPressure = 0;

    [Key("m3/Pa", Allowed.Positive, "C of p = p_ext + (V − V0)/C.")]
    public double? Compliance { get; init; }

    [Key("Or an elastance E(t) in place of 1/C, which beats at `circulation.heart_rate`.")]
    public Chamber? Chamber { get; init; }

    [Key("m3", Allowed.NotNegative, "V0.")]
    public double UnstressedVolume { get; init; }

    [Key("Pa", Allowed.Any, "p_ext. It may be a signal, such as the pressure in the chest.", Default = "0")]
    public Waveform ExternalPressure { get; init; } = NoPressure;

    [Key("m3", Allowed.NotNegative, "V at the start of a duration. In a closed loop without a `blood_volume`, it counts towards that.")]
    public double? InitialVolume { get; init; }

    [Key("Pa", Allowed.Any, "Or p then.")]
    public double? InitialPressure { get; init; }

    internal string Path => $"compartments.{Name}";
    internal bool HasInitialState => (InitialVolume ?? InitialPressure) is not null;

    /// <summary>Those of its signals that vary in time.</summary>
    internal IEnumerable<(string Path, Waveform Signal)> Drivers(Circulation circulation)
    {
        if (Chamber is not null)
            yield return ("circulation.heart_rate", Chamber.Beating(circulation.HeartRate!.Value));
        if (ExternalPressure is not Constant)
            yield return ($"{Path}.external_pressure", ExternalPressure);
    }

    /// <param name="values">Its binding.</param>
    /// <param name="period">That of the heart, which only a chamber needs.</param>
    internal CompartmentLanes<T> Bind<T>(Binding<T> values, T period)
        where T : unmanaged, IHostLane<T>
    {
        Beat<T>? beat = Chamber?.Bind(values.In(nameof(Chamber)), period, $"{Path}.chamber");
        Signal<T> elastance = beat?.Elastance ?? Signal<T>.Steady(1 / values.Of(Compliance, 0)),
            external = ExternalPressure.Bind(values.In(nameof(ExternalPressure)), $"{Path}.external_pressure");
        T unstressed = values.Of(UnstressedVolume);
        T? initial = null;
        if (HasInitialState)
            initial = values.Of(InitialPressure, external.At(0) + elastance.At(0) * (values.Of(InitialVolume, 0) - unstressed));
        return new(elastance, external, unstressed, initial, beat);
    }
}

/// <summary>The numbers of a <see cref="Compartment"/> for a lane of members, in SI. Beat is null unless it is a chamber.</summary>
internal sealed record CompartmentLanes<T>(Signal<T> Elastance, Signal<T> External, T UnstressedVolume, T? InitialPressure, Beat<T>? Beat)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>That at time 0, at which every cycle starts and ends.</summary>
    public T Compliance { get; } = 1 / Elastance.At(0);

    /// <summary>V − V0 under a pressure at that time.</summary>
    public T StressedVolume(T pressure) => Compliance * (pressure - External.At(0));
}
