using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>The state just outside an end, of which the incoming wave is taken.</summary>
[Section("state", "The state just outside the end, whose incoming wave is taken.")]
public sealed record OuterState(
    string Node,
    [property: Key("Pa", Allowed.Any, "The pressure outside, as a signal.")] Waveform Pressure,
    [property: Key("m/s", Allowed.Any, "The velocity outside, along the vessel, as a signal.")] Waveform Velocity
) : Boundary(Node)
{
    internal override IEnumerable<Waveform> Signals => [Pressure, Velocity];
    internal override (Features, string)? Needs => (Features.OuterState, "a given state at an open end");

    internal override Termination<T> Terminate<T>(Binding<T> values, in EndState<T> end)
    {
        (Signal<T> pressure, Signal<T> velocity) = (
            Pressure.Bind(values.In(nameof(Pressure)), Path),
            Velocity.Bind(values.In(nameof(Velocity)), Path)
        );
        EndState<T> state = end;
        return new(NodeKind.Wave, end.Impedance, [], pressure)
        {
            Wave = new(1, time => state.Invariant(pressure.At(time)) - state.Sign * velocity.At(time)) { Other = velocity },
        };
    }
}
