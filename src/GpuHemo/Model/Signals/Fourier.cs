using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>Mean + Amplitude·sin(2πt/Period + Phase).</summary>
[Section("sine", "mean + amplitude·sin(2πt/period + phase).")]
public sealed record Sine(
    [property: Key("", Allowed.Any, "The height above the mean.")] double Amplitude,
    [property: Key("s", Allowed.Positive, "The period.")] double Period
) : Waveform
{
    [Key("", Allowed.Any, "The mean.")]
    public double Mean { get; init; }

    [Key("1", Allowed.Any, "In radians, or with deg.")]
    public double Phase { get; init; }

    internal override double Cycle => Period;

    private protected override Signal<T> Shape<T>(Binding<T> values, string key) =>
        Fourier.Series(values.Of(Period), values.Of(Mean), [(values.Of(Amplitude), values.Of(Phase))]);
}

/// <summary>Mean + Σ aₙ·sin(2πnt/Period + φₙ).</summary>
[Section("fourier", "mean + Σ aₙ·sin(2πnt/period + φₙ).")]
public sealed record Fourier(
    [property: Key("s", Allowed.Positive, "The period.")] double Period,
    IReadOnlyList<double> Amplitudes,
    IReadOnlyList<double> Phases
) : Waveform
{
    [Key("", Allowed.Any, "aₙ for n = 1, 2, …")]
    public IReadOnlyList<double> Amplitudes
    {
        get;
        init => field = [.. value];
    } = [.. Amplitudes ?? []];

    [Key("1", Allowed.Any, "φₙ, in radians.")]
    public IReadOnlyList<double> Phases
    {
        get;
        init => field = [.. value];
    } = [.. Phases ?? []];

    [Key("", Allowed.Any, "The mean.")]
    public double Mean { get; init; }

    internal override double Cycle => Period;

    /// <summary>Sums the harmonics by Horner's rule in exp(2πit/period).</summary>
    internal static Signal<T> Series<T>(T period, T mean, (T Amplitude, T Phase)[] harmonics)
        where T : unmanaged, IHostLane<T>
    {
        ComplexLane<T>[] terms = Array.ConvertAll(harmonics, harmonic => harmonic.Amplitude * LaneMath.Turn(harmonic.Phase / Math.Tau));
        T At(T time)
        {
            ComplexLane<T> turn = LaneMath.Turn(time / period),
                sum = default;
            for (int n = terms.Length - 1; n >= 0; n--)
                sum = (sum + terms[n]) * turn;
            return mean + sum.Imaginary;
        }
        return Signal<T>.Varying(period, At, _ => mean);
    }

    private protected override Signal<T> Shape<T>(Binding<T> values, string key)
    {
        if (Amplitudes.Count != Phases.Count)
            throw new CaseException($"{key}.fourier", "amplitudes and phases differ in length. Give one phase for each amplitude.");
        Rescaling<T> heights = Rescaling<T>.Of(values.In(nameof(Amplitudes))),
            angles = Rescaling<T>.Of(values.In(nameof(Phases)));
        var harmonics = new (T, T)[Amplitudes.Count];
        for (int n = 0; n < harmonics.Length; n++)
            harmonics[n] = (heights.Apply(Amplitudes[n]), angles.Apply(Phases[n]));
        return Series(values.Of(Period), values.Of(Mean), harmonics);
    }
}
