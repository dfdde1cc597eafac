using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>A flow or a pressure that is imposed at an open end.</summary>
public abstract record Imposed(string Node) : Boundary(Node)
{
    [Key("The flow or pressure is only the incoming wave, and outgoing waves leave.")]
    public bool Absorbing { get; init; }

    internal override bool NeedsOneVessel => Absorbing;
}

/// <summary>A given flow into the network.</summary>
public sealed record Inflow(string Node, [property: Key("m3/s", Allowed.Any, "The inflow, as a signal.")] Waveform Flow) : Imposed(Node)
{
    internal override IEnumerable<Waveform> Signals => [Flow];

    internal override Termination<T> Terminate<T>(Binding<T> values, in EndState<T> end)
    {
        Signal<T> flow = Flow.Bind(values.In(nameof(Flow)), Path);
        if (!Absorbing)
            return new(NodeKind.Flow, 0, [], flow);
        TubeLaw<T> tube = end.Tube;
        return new(NodeKind.Wave, end.Impedance, [], flow)
        {
            Gain = 2 * end.Impedance,
            Bias = end.RestPressure * end.Blood.Density,
            Wave = new(1, time => 2 * SimpleWaveVelocity(tube, flow.At(time))),
        };
    }

    /// <summary>The velocity of a wave that runs into a vessel at rest with this flow, by Newton's method on Q = A(p)·w(p).</summary>
    private static T SimpleWaveVelocity<T>(TubeLaw<T> tube, T flow)
        where T : unmanaged, IHostLane<T>
    {
        T pressure = 0;
        for (int i = 0; i < 6; i++)
        {
            T area = tube.Area(tube.Excess(pressure)),
                u = tube.Invariant(pressure),
                squared = tube.SpeedSquared(pressure);
            pressure += (flow - area * u) * squared / (area * (T.Sqrt(squared) + u));
        }
        return tube.Invariant(pressure);
    }
}

/// <summary>A given pressure, at an inlet or an outlet.</summary>
public sealed record ImposedPressure(string Node, [property: Key("Pa", Allowed.Any, "The pressure, as a signal.")] Waveform Pressure)
    : Imposed(Node)
{
    internal override IEnumerable<Waveform> Signals => [Pressure];

    internal override Termination<T> Terminate<T>(Binding<T> values, in EndState<T> end)
    {
        Signal<T> pressure = Pressure.Bind(values.In(nameof(Pressure)), Path);
        if (!Absorbing)
            return new(NodeKind.Circuit, 0, [], pressure);
        EndState<T> state = end;
        return new(NodeKind.Wave, end.Impedance, [], pressure)
        {
            Gain = 2,
            Bias = -end.RestPressure * end.Blood.Density,
            Wave = new(1, time => 2 * state.Invariant(pressure.At(time))),
        };
    }
}
