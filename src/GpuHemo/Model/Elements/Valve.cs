using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>
/// Without an Area, a diode: its link has the ReverseResistance for backward flow, or lets none pass. With one, the dynamic valve of
/// Mynard et al. (2012). Its opening ζ obeys dζ/dt = K_o(1 − ζ)Δp while Δp is positive and K_c·ζ·Δp while it is not, and gives the area
/// A = A_leak + (A_open − A_leak)ζ, which adds ρ/(2A²) to the link's B and ρl/A to its L.
/// </summary>
public sealed record Valve
{
    /// <summary>An area that counts as shut, in m². Under 100 mmHg it passes 0.005 µl/s, and its loss still fits a single.</summary>
    internal const double LeastArea = 1e-12;

    /// <summary>That of the aortic valve, in 1/(Pa s).</summary>
    private const double UsualRate = 0.12;

    [Key(
        "Pa s/m3",
        Allowed.Positive,
        "A diode's resistance to backward flow.",
        Default = "infinite",
        MayBeAdded = true,
        Without = nameof(Area)
    )]
    public double? ReverseResistance { get; init; }

    [Key("m2", Allowed.Positive, "The open area, which makes it a dynamic valve. A stenosis is a smaller one.")]
    public double? Area { get; init; }

    [Key("m2", Allowed.NotNegative, "The area that stays open when it is shut.", Default = "0", MayBeAdded = true, With = nameof(Area))]
    public double? LeakArea { get; init; }

    [Key("m", Allowed.Positive, "The length l of its jet.", Default = "the open diameter", MayBeAdded = true, With = nameof(Area))]
    public double? Length { get; init; }

    [Key("1/(Pa s)", Allowed.Positive, "K_o.", Default = "0.12", MayBeAdded = true, With = nameof(Area))]
    public double? OpeningRate { get; init; }

    [Key("1/(Pa s)", Allowed.Positive, "K_c.", Default = "0.12", MayBeAdded = true, With = nameof(Area))]
    public double? ClosingRate { get; init; }

    /// <summary>What is wrong with this combination of keys, if anything.</summary>
    internal string? Fault =>
        Area is null && (LeakArea ?? Length ?? OpeningRate ?? ClosingRate) is not null
            ? "leak_area, length and the rates belong to a dynamic valve. Give it its area, or remove them."
        : Area is not null && ReverseResistance is not null ? "reverse_resistance belongs to a diode. Give a dynamic valve a leak_area."
        : null;

    /// <summary>The resistance to backward flow, given that to forward flow.</summary>
    internal T Reverse<T>(Binding<T> values, T forward)
        where T : unmanaged, IHostLane<T> => Area is null ? values.Of(ReverseResistance, double.PositiveInfinity) : forward;

    /// <summary>Null for a diode. <paramref name="key"/> names it in a fault.</summary>
    internal Leaflets<T>? Bind<T>(Binding<T> values, string key)
        where T : unmanaged, IHostLane<T>
    {
        if (Area is null)
            return null;
        (T area, T leak) = (values.Of(Area, 0), values.Of(LeakArea, 0));
        values.Fail(HostLane.Less(area, leak), key, "leak_area is larger than area. Lower it.");
        return new(
            area,
            leak,
            values.Of(Length, 2 * T.Sqrt(area / Math.PI)),
            values.Of(OpeningRate, UsualRate),
            values.Of(ClosingRate, UsualRate)
        );
    }
}

/// <summary>The numbers of a dynamic <see cref="Valve"/> for a lane of members, in SI.</summary>
internal readonly record struct Leaflets<T>(T Area, T LeakArea, T Length, T OpeningRate, T ClosingRate)
    where T : unmanaged, IHostLane<T>;
