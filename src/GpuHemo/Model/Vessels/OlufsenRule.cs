using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>A wall that stiffens as its vessel narrows: Eh/r = K1·exp(K2·r) + K3. The defaults are the fit of Olufsen (1999).</summary>
public sealed record OlufsenRule
{
    internal const string NotPositive = "k1·exp(k2·r) + k3 is not a positive stiffness. Check the signs and units of the rule.";

    [Key("Pa", Allowed.Any, "What the narrowest vessels add to Eh/r.")]
    public double K1 { get; init; } = 2e6;

    [Key("1/m", Allowed.Any, "How fast that falls off with the radius.")]
    public double K2 { get; init; } = -2253;

    [Key("Pa", Allowed.Any, "Eh/r of wide vessels.")]
    public double K3 { get; init; } = 8.65e4;

    internal OlufsenLanes<T> Bind<T>(Binding<T> values)
        where T : unmanaged, IHostLane<T> => new(values.Of(K1), values.Of(K2), values.Of(K3));
}

/// <summary>An <see cref="OlufsenRule"/> for a lane of members.</summary>
internal readonly record struct OlufsenLanes<T>(T K1, T K2, T K3)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>K of the tube law, in Pa.</summary>
    public T Stiffness(T radius) => 4.0 / 3 * (K1 * LaneMath.Exp(K2 * radius) + K3);
}
