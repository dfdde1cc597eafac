using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>
/// The Windkessel of Westerhof et al. (1969): R1, then C beside R2, so that Z = R1 + R2/(1 + iωR2·C). Give either R2 or the Total.
/// </summary>
[OneOf(nameof(R2), nameof(Total))]
[Section("windkessel", "`r1`, then `c` beside `r2`.")]
public sealed record Windkessel(string Node, [property: Key("m3/Pa", Allowed.Positive, "The compliance.")] double C) : DrainingOutlet(Node)
{
    /// <summary>Null matches it to the vessel.</summary>
    [Key("Pa s/m3", Allowed.NotNegative, "The series resistance; `matched` is the vessel's ρc/A at rest.", Word = "matched")]
    public double? R1 { get; init; } = 0;

    [Key("Pa s/m3", Allowed.Positive, "The resistance beside the compliance.")]
    public double? R2 { get; init; }

    [Key("Pa s/m3", Allowed.Positive, "Or r1 + r2.")]
    public double? Total { get; init; }

    internal override bool NeedsOneVessel => R1 is null;

    internal override Termination<T> Terminate<T>(Binding<T> values, in EndState<T> end)
    {
        T r1 = values.Of(R1, end.Impedance),
            r2 = values.Of(R2, values.Of(Total, 0) - r1),
            negative = 1 - HostLane.Less(0, r2);
        if (HostLane.Any(negative))
            values.Fail(negative, Path, r1, static series =>
                $"the total resistance is below r1, {series:G4} Pa s/m3. Raise it, or give r1 and r2."
            );
        return Circuit(values, r1, new Pole<T>(r2, r2 * values.Of(C)));
    }
}
