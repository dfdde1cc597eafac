using System.Numerics;

namespace GpuHemo.Verification;

internal enum Rule
{
    Within,
    AtMost,
    AtLeast,
}

/// <summary>One computed number against what a paper, an exact solution or an independent method says it should be.</summary>
internal sealed record Check(string Quantity, string Source, double Expected, double Computed, double Tolerance, Rule Rule = Rule.Within)
{
    public bool Passes =>
        Rule switch
        {
            Rule.AtMost => Computed <= Expected,
            Rule.AtLeast => Computed >= Expected,
            Rule.Within or _ => Math.Abs(Computed - Expected) <= Tolerance,
        };

    public static Check Relative(string quantity, string source, double expected, double computed, double share) =>
        new(quantity, source, expected, computed, share * Math.Abs(expected));

    public static Check AtMost(string quantity, string source, double bound, double computed) =>
        new(quantity, source, bound, computed, 0, Rule.AtMost);

    public static Check AtLeast(string quantity, string source, double bound, double computed) =>
        new(quantity, source, bound, computed, 0, Rule.AtLeast);

    /// <summary>An amplitude within a share, and a phase within some degrees.</summary>
    public static Check[] Phasor(
        string quantity,
        string source,
        (double Amplitude, double Degrees) expected,
        Complex computed,
        double share,
        double degrees
    ) =>
        [
            Relative($"{quantity}, amplitude", source, expected.Amplitude, computed.Magnitude, share),
            new($"{quantity}, phase in degrees", source, expected.Degrees, double.RadiansToDegrees(computed.Phase), degrees),
        ];
}
