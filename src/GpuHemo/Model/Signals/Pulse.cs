using GpuHemo.Kernels.Lanes;
using MathNet.Numerics;

namespace GpuHemo.Model;

/// <summary>The form of a <see cref="Pulse"/>.</summary>
public enum PulseShape
{
    /// <summary>One lobe of a sine.</summary>
    HalfSine,

    /// <summary>One whole sine.</summary>
    Sine,

    /// <summary>exp(−((t − Time)/Width)²).</summary>
    Gaussian,
}

/// <summary>One pulse on a baseline, once or in every period.</summary>
[Section("pulse", "A single or repeated pulse.")]
public sealed record Pulse(
    [property: Key("", Allowed.Any, "The height above the baseline.")] double Amplitude,
    [property: Key("s", Allowed.Positive, "Its length, or w of exp(−(t/w)²).")] double Width
) : Waveform
{
    [Key("One lobe of a sine, a whole sine, or a Gaussian.", Name = "shape")]
    public PulseShape Form { get; init; }

    [Key("s", Allowed.NotNegative, "Its start, or a Gaussian's centre.")]
    public double Time { get; init; }

    [Key("", Allowed.Any, "The value outside the pulse.")]
    public double Baseline { get; init; }

    [Key("s", Allowed.Positive, "Repeats it.")]
    public double? Period { get; init; }

    internal override double Cycle => Period ?? double.PositiveInfinity;
    internal override double Resolution => Width / (Form == PulseShape.Gaussian ? 30 : 100);

    private protected override Signal<T> Shape<T>(Binding<T> values, string key)
    {
        (T height, T width, T start, T baseline) = (values.Of(Amplitude), values.Of(Width), values.Of(Time), values.Of(Baseline));
        T period = values.Of(Period, double.PositiveInfinity),
            turns = Form == PulseShape.Sine ? 1 : 0.5;
        bool gaussian = Form == PulseShape.Gaussian;
        if (!gaussian)
            values.Fail(HostLane.Less(period * (1 + 1e-9), start + width), key, "the pulse ends after its period. Shorten it.");
        T At(T time)
        {
            T phase = (time - start) / width;
            return baseline
                + height
                    * (
                        gaussian
                            ? LaneMath.Exp(-phase * phase)
                            : T.IfLess(T.Abs(phase - 0.5), 0.5, LaneMath.Turn(turns * phase).Imaginary, 0)
                    );
        }
        // The integral of the form up to a time, in widths.
        T Integral(T time)
        {
            T phase = (time - start) / width;
            if (!gaussian)
                return -LaneMath.Turn(turns * LaneMath.Clamp(phase, 0, 1)).Real / (Math.Tau * turns);
            for (int member = 0; member < HostLane.Count<T>(); member++)
                HostLane.Element(ref phase, member) = Math.Sqrt(Math.PI) / 2 * SpecialFunctions.Erf(phase.Of(member));
            return phase;
        }
        // A short pulse stands for a systole, which is about a third of a beat. A Gaussian is about three widths long.
        return Signal<T>.Varying(
            Period is null ? null : period,
            At,
            length => baseline + height * width * (Integral(length) - Integral(0)) / length,
            Lane.Min(period, width * (gaussian ? 10 : 3))
        );
    }
}
