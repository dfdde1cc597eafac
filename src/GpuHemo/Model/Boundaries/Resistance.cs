namespace GpuHemo.Model;

/// <summary>A plain resistance: p = OutflowPressure + Value·Q.</summary>
public sealed record Resistance(
    string Node,
    [property: Key("Pa s/m3", Allowed.NotNegative, "A plain resistance.", Name = "resistance")] double Value
) : DrainingOutlet(Node)
{
    internal override Termination<T> Terminate<T>(Binding<T> values, in EndState<T> end) => Circuit(values, values.Of(Value));
}
