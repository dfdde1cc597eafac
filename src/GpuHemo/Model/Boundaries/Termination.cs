using System.Numerics;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>A resistor beside a capacitor, in Pa s/m³, with Time = RC.</summary>
internal readonly record struct Pole<T>(T Resistance, T Time)
    where T : unmanaged, IHostLane<T>
{
    public ComplexLane<T> Impedance(T omega) => Resistance * (ComplexLane<T>.One / new ComplexLane<T>(1, omega * Time));
}

/// <summary>What an inlet or an outlet needs to know of its vessel's end. Pressures are divided by the density.</summary>
/// <param name="Tube">The wall there.</param>
/// <param name="Blood">The blood.</param>
/// <param name="RestPressure">The pressure at which the wall has its rest area.</param>
/// <param name="Sign">+1 where flow along the vessel leaves it, and −1 at its start.</param>
/// <param name="Initial">The pressure above rest and the flow with which a duration starts; 0 in other runs.</param>
internal readonly record struct EndState<T>(TubeLaw<T> Tube, BloodLanes<T> Blood, T RestPressure, int Sign, (T Pressure, T Flow) Initial)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>ρc/A at rest, in Pa s/m³.</summary>
    public T Impedance => Blood.Impedance(Tube);

    /// <summary>The wall's invariant w at a pressure in Pa.</summary>
    public T Invariant(T pressure) => Tube.Invariant(pressure / Blood.Density - RestPressure);
}

/// <summary>
/// Any inlet or outlet in the one form that all methods use: an imposed inflow, or p = Bias + Gain·Signal(t) + Z·Q for the flow Q
/// that leaves, with Z a resistance and poles in series. For a wave or a ventricle that form is the small-signal equivalent.
/// </summary>
internal sealed record Termination<T>(NodeKind Kind, T Resistance, Pole<T>[] Poles, Signal<T> Signal)
    where T : unmanaged, IHostLane<T>
{
    public T Gain { get; init; } = 1;
    public T Bias { get; init; }

    /// <summary>The exact equations of an end of the kind <see cref="NodeKind.Wave"/> or <see cref="NodeKind.Ventricle"/>.</summary>
    public WaveCondition<T>? Wave { get; init; }
    public VentricleLanes<T>? Chamber { get; init; }

    /// <summary>Where the poles are only a fit: the exact impedance of one member of the lane at an angular frequency.</summary>
    public Func<int, double, Complex>? ExactImpedance { get; init; }

    /// <summary>The numbers that it remembers from step to step: one for each pole, or a ventricle's volume.</summary>
    public int StateCount => Chamber is null ? Poles.Length : 1;

    public T Source(T time) => Bias + Gain * Signal.At(time);

    public T MeanSource(T span) => Bias + Gain * Signal.Mean(span);

    public ComplexLane<T> Impedance(T omega)
    {
        var sum = new ComplexLane<T>(Resistance, 0);
        foreach (Pole<T> pole in Poles)
            sum += pole.Impedance(omega);
        return sum;
    }
}

/// <summary>The outward velocity is u = Gamma·w(p) − Incoming(t), with w the wall's invariant.</summary>
internal sealed record WaveCondition<T>(T Gamma, Func<T, T> Incoming)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>A second signal that the incoming wave depends on, and whose period therefore counts too.</summary>
    public Signal<T> Other { get; init; }
}
