using System.Numerics;
using GpuHemo.Numerics;

namespace GpuHemo.Model;

/// <summary>A signal in time. Period is 0 for a constant and infinite for one that does not repeat.</summary>
internal abstract record Waveform(double Period)
{
    public double Scale { get; init; } = 1;

    public double At(double time) =>
        Scale * Shape(Period is > 0 and < double.PositiveInfinity ? time - Period * Math.Floor(time / Period) : time);

    /// <summary>The mean over one period, or over the first <paramref name="span"/> seconds of a signal that does not repeat.</summary>
    public virtual double Mean(double span)
    {
        const int Points = 4096;
        double sum = 0,
            length = double.IsFinite(Period) ? Period : span;
        for (int i = 0; i < Points; i++)
            sum += At((i + 0.5) * length / Points);
        return sum / Points;
    }

    /// <summary>The periodic answer of τy′ + y = this signal, at equally spaced times that include both ends of the period.</summary>
    public double[] LowPass(double tau, int intervals)
    {
        double[] filtered = new double[intervals + 1];
        double dt = Period / intervals,
            decay = Math.Exp(-dt / tau),
            gain = -double.ExpM1(-dt / tau);
        for (int i = 0; i < intervals; i++)
            filtered[i + 1] = decay * filtered[i] + gain * At((i + 0.5) * dt);
        double start = filtered[^1] / -double.ExpM1(-Period / tau);
        for (int i = 0; i <= intervals; i++, start *= decay)
            filtered[i] += start;
        return filtered;
    }

    protected abstract double Shape(double time);
}

internal sealed record Constant(double Value) : Waveform(0)
{
    public override double Mean(double span) => Scale * Value;

    protected override double Shape(double time) => Value;
}

/// <summary>Linear between rows. Phases are fractions of the period, from 0 to 1, so a new period stretches the wave.</summary>
internal sealed record Tabulated(double[] Phases, double[] Values, double Period) : Waveform(Period)
{
    public override double Mean(double span)
    {
        double sum = 0;
        for (int i = 1; i < Phases.Length; i++)
            sum += (Phases[i] - Phases[i - 1]) * (Values[i] + Values[i - 1]) / 2;
        return Scale * sum;
    }

    protected override double Shape(double time) => Interpolation.Linear(Phases, Values, time / Period);
}

/// <summary>Linear between rows, and held before the first and after the last.</summary>
internal sealed record Ramp(double[] Times, double[] Values) : Waveform(double.PositiveInfinity)
{
    protected override double Shape(double time) => Interpolation.Linear(Times, Values, time);
}

/// <summary>Offset + Σ aₙ·sin(2πnt/T + φₙ), with Harmonics[n − 1] = aₙ·exp(iφₙ).</summary>
internal sealed record Fourier(double Offset, Complex[] Harmonics, double Period) : Waveform(Period)
{
    public override double Mean(double span) => Scale * Offset;

    protected override double Shape(double time)
    {
        Complex turn = Complex.FromPolarCoordinates(1, 2 * Math.PI * time / Period),
            sum = 0;
        for (int n = Harmonics.Length - 1; n >= 0; n--)
            sum = (sum + Harmonics[n]) * turn;
        return Offset + sum.Imaginary;
    }
}

internal enum PulseShape
{
    HalfSine,
    Sine,
    Gaussian,
}

/// <summary>One lobe or one whole sine of length Width from Time, or exp(−((t − Time)/Width)²).</summary>
internal sealed record Pulse(PulseShape Form, double Amplitude, double Width, double Time, double Baseline, double Period)
    : Waveform(Period)
{
    protected override double Shape(double time)
    {
        double phase = (time - Time) / Width;
        if (Form == PulseShape.Gaussian)
            return Baseline + Amplitude * Math.Exp(-phase * phase);
        return phase is < 0 or > 1 ? Baseline : Baseline + Amplitude * double.SinPi(Form == PulseShape.Sine ? 2 * phase : phase);
    }
}

/// <summary>Ejection Q = 12·SV/t_e·x(1 − x)² with x = t/t_e, which peaks a third of the way in, and no flow in diastole.</summary>
internal sealed record AorticWave(double StrokeVolume, double EjectionTime, double Period) : Waveform(Period)
{
    public override double Mean(double span) => Scale * StrokeVolume / Period;

    protected override double Shape(double time)
    {
        double x = time / EjectionTime;
        return x < 1 ? 12 * StrokeVolume / EjectionTime * x * (1 - x) * (1 - x) : 0;
    }
}

/// <summary>A raised cosine from Min to Max over Contraction, back over Relaxation, then Min.</summary>
internal sealed record Elastance(double Min, double Max, double Contraction, double Relaxation, double Period) : Waveform(Period)
{
    protected override double Shape(double time)
    {
        double turn = time < Contraction ? time / Contraction : 1 + Math.Min(1, (time - Contraction) / Relaxation);
        return Min + (Max - Min) * (1 - double.CosPi(turn)) / 2;
    }
}
