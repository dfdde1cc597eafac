using GpuHemo.IO.Cases;
using GpuHemo.IO.Documents;

namespace GpuHemo.IO;

/// <summary>Builds a case in code, in SI. It is checked as a file would be, and its result carries it as one.</summary>
/// <param name="name">The case's name.</param>
public sealed class NetworkBuilder(string name)
{
    private static readonly Place Here = new("network.yaml", 0);
    private readonly OrderedDictionary<string, List<DocumentValue>> lists = [];

    /// <summary>
    /// Adds a vessel between two nodes; its radius runs linearly from start to end. Its midpoint is recorded under its name.
    /// </summary>
    public NetworkBuilder AddVessel(
        string name,
        string from,
        string to,
        double length,
        double startRadius,
        double endRadius,
        double youngModulus,
        double thickness
    ) =>
        Add(
            "vessels",
            ("name", name),
            ("from", from),
            ("to", to),
            ("length", length),
            ("radius", new[] { startRadius, endRadius }),
            ("wall", DocumentValue.Map(Here, ("young_modulus", youngModulus), ("thickness", thickness)))
        );

    /// <summary>Drives an open end with a flow that is linear between the given times and repeats after the last.</summary>
    public NetworkBuilder AddInflow(string node, IEnumerable<(double Time, double Flow)> waveform) =>
        Add("inlets", ("node", node), ("flow", waveform.Select(row => new[] { row.Time, row.Flow })));

    /// <summary>Closes an open end with R1, then C beside R2.</summary>
    public NetworkBuilder AddWindkessel(string node, double r1, double c, double r2) =>
        Add("outlets", ("node", node), ("windkessel", DocumentValue.Map(Here, ("r1", r1), ("c", c), ("r2", r2))));

    /// <summary>Closes an open end with a resistance.</summary>
    public NetworkBuilder AddResistance(string node, double resistance) => Add("outlets", ("node", node), ("resistance", resistance));

    /// <summary>Checks the network.</summary>
    /// <param name="settings">Further keys as PATH=VALUE, such as blood.density=1040 or wall.reference_pressure=75mmHg.</param>
    /// <exception cref="InputException">The network cannot be run.</exception>
    public Simulation Build(params string[] settings)
    {
        DocumentValue document = DocumentValue.Map(
            Here,
            [("format", 1), ("name", name), .. lists.Select(list => (list.Key, (object?)list.Value))]
        );
        return new(new Input(new SourceFiles([KeyValuePair.Create(Here.File, YamlWriter.Write(document, []))]), settings));
    }

    private NetworkBuilder Add(string list, params ReadOnlySpan<(string, object?)> entry)
    {
        lists.TryAdd(list, []);
        lists[list].Add(DocumentValue.Map(Here, entry));
        return this;
    }
}
