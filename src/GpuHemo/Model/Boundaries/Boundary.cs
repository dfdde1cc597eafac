using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>An inlet or an outlet: what happens at an open end of the network.</summary>
public abstract record Boundary([property: Key("Its node, which is usually the open end of a vessel.")] string Node)
{
    /// <summary>Every kind is registered here, as an inlet, an outlet or both.</summary>
    internal static readonly Type[] InletKinds = [typeof(Inflow), typeof(ImposedPressure), typeof(Ventricle), typeof(OuterState)],
        OutletKinds =

        [
            typeof(Windkessel),
            typeof(Resistance),
            typeof(Reflection),
            typeof(ImposedPressure),
            typeof(Coronary),
            typeof(StructuredTree),
            typeof(OpenEnd),
            typeof(OuterState),
        ];

    internal bool IsInlet { get; init; }

    /// <summary>Its place in a study's paths.</summary>
    internal string Path => $"{(IsInlet ? "inlets" : "outlets")}.{Node}";

    internal virtual IEnumerable<Waveform> Signals => [];

    /// <summary>What a method must have for it, if not every method has that, and how a refusal names it.</summary>
    internal virtual (Features Feature, string Name)? Needs => null;

    /// <summary>Whether its equations use the wall of the vessel that ends there.</summary>
    internal virtual bool NeedsOneVessel => true;

    /// <summary>Its equations for a lane of members, in the form that every method and back end can use.</summary>
    internal abstract Termination<T> Terminate<T>(Binding<T> values, in EndState<T> end)
        where T : unmanaged, IHostLane<T>;
}

/// <summary>An outlet that ends at a given pressure.</summary>
public abstract record DrainingOutlet(string Node) : Boundary(Node)
{
    [Key("Pa", Allowed.Any, "The pressure beyond a windkessel, resistance, coronary or structured_tree.")]
    public double OutflowPressure { get; init; }

    internal override bool NeedsOneVessel => false;

    /// <summary>A resistance and poles in series, which end at the outflow pressure.</summary>
    private protected Termination<T> Circuit<T>(Binding<T> values, T resistance, params Pole<T>[] poles)
        where T : unmanaged, IHostLane<T> => new(NodeKind.Circuit, resistance, poles, Signal<T>.Steady(values.Of(OutflowPressure)));
}
