using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>A flow, a pressure or a velocity in time, in SI. A plain number converts to a constant one.</summary>
public abstract record Waveform
{
    /// <summary>The forms that a case file gives by their keys. A table and a number have a syntax of their own.</summary>
    internal static readonly Type[] Forms = [typeof(Sine), typeof(Fourier), typeof(Pulse), typeof(AorticWave)];

    /// <summary>A factor on the whole signal.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>The time after which it repeats: 0 for a constant, and infinite if it never does.</summary>
    internal abstract double Cycle { get; }

    /// <summary>The time in which a wave should cross a cell at most, for the cells to carry this signal.</summary>
    internal virtual double Resolution => Cycle / 200;

    /// <summary>A constant signal.</summary>
    public static implicit operator Waveform(double value) => new Constant(value);

    /// <summary>Its value at a time in seconds.</summary>
    public double At(double time) => Bind<DoubleLane>(default, "").At(time);

    /// <summary>The signal for a lane of members. <paramref name="key"/> names its inlet or outlet in a fault.</summary>
    internal Signal<T> Bind<T>(Binding<T> values, string key)
        where T : unmanaged, IHostLane<T> => Shape(values, key).Scaled(values.Of(Scale));

    private protected abstract Signal<T> Shape<T>(Binding<T> values, string key)
        where T : unmanaged, IHostLane<T>;
}

/// <summary>A signal that does not vary in time.</summary>
public sealed record Constant([property: Key("", Allowed.Any, "The value.")] double Value) : Waveform
{
    internal override double Cycle => 0;

    private protected override Signal<T> Shape<T>(Binding<T> values, string key) => Signal<T>.Steady(values.Of(Value));
}
