namespace GpuHemo.Model;

/// <summary>What happens at an open end of the network.</summary>
internal abstract record Boundary(string Node)
{
    public bool IsInlet { get; init; }

    public virtual IEnumerable<Waveform> Signals => [];

    /// <summary>Its place in a study's paths.</summary>
    public string Path => $"{(IsInlet ? "inlets" : "outlets")}.{Node}";
}

/// <summary>A flow or a pressure. If Absorbing, the signal is only the incoming wave, and outgoing waves leave.</summary>
internal sealed record Imposed(string Node, bool IsFlow, Waveform Signal, bool Absorbing = false) : Boundary(Node)
{
    public override IEnumerable<Waveform> Signals => [Signal];
}

/// <summary>The state just outside an end, of which the incoming wave is taken. Velocity is along the vessel.</summary>
internal sealed record OuterState(string Node, Waveform Pressure, Waveform Velocity) : Boundary(Node)
{
    public override IEnumerable<Waveform> Signals => [Pressure, Velocity];
}

/// <summary>A chamber p = E(t)·V, with V its stressed volume, filled through one valve and emptied through another.</summary>
internal sealed record Ventricle(string Node, Elastance Elastance, double FillingPressure, double FillingResistance, double ValveResistance)
    : Boundary(Node)
{
    public override IEnumerable<Waveform> Signals => [Elastance];
}

/// <summary>An outlet that ends at a given pressure.</summary>
internal abstract record DrainingOutlet(string Node) : Boundary(Node)
{
    public double OutflowPressure { get; init; }
}

/// <summary>R1, then C beside R2. A null R1 is matched to the vessel; with a Total, R2 is what R1 leaves of it.</summary>
internal sealed record Windkessel(string Node, double? R1, double C, double? R2, double? Total = null) : DrainingOutlet(Node);

internal sealed record Resistance(string Node, double Value) : DrainingOutlet(Node);

internal enum ReflectionStyle
{
    Characteristic,

    /// <summary>Finite volumes copy the neighbouring cell; other methods let waves leave.</summary>
    Transmissive,

    /// <summary>The vessel goes on for ever, friction included.</summary>
    SemiInfinite,
}

internal sealed record Reflection(string Node, double Coefficient, ReflectionStyle Style = ReflectionStyle.Characteristic) : Boundary(Node);

/// <summary>Ra1, Ca to ground, Ra2, Cim to the myocardium's pressure, then Rv to the veins (Kim et al. 2010).</summary>
internal sealed record Coronary(string Node, double Ra1, double Ca, double Ra2, double Cim, double Rv, Waveform Myocardium)
    : DrainingOutlet(Node)
{
    public override IEnumerable<Waveform> Signals => [Myocardium];
}

/// <summary>Olufsen's self-similar tree: daughters of Alpha and Beta times the radius, down to MinRadius.</summary>
internal sealed record StructuredTree(string Node, double MinRadius, double Alpha, double Beta, double LengthRatio) : DrainingOutlet(Node)
{
    public OlufsenRule Wall { get; init; } = new();
}
