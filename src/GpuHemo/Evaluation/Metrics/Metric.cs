using GpuHemo.Model;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>A number that is measured at each place of one kind. Group is where a result keeps those, such as metrics for the probes.</summary>
internal sealed record Metric(string Group, string Name, Quantity Quantity)
{
    public const string Probes = "metrics",
        Pairs = "pairs",
        Compartments = "compartments",
        Links = "links",
        Chambers = "chambers";

    /// <summary>It is measured only with <see cref="OptionalOutputs.WaveSeparation"/>.</summary>
    public static readonly Metric ReflectionMagnitude = new(Probes, "reflection_magnitude", Quantity.Number);

    /// <summary>In the order of a row.</summary>
    public static readonly Metric[] All =
    [
        .. ProbeMetrics.Names.Select(metric => new Metric(Probes, metric.Name, metric.Quantity)),
        .. PairMetrics.Names.Select(metric => new Metric(Pairs, metric.Name, metric.Quantity)),
        .. ElementMetrics.All,
        ReflectionMagnitude,
    ];

    public string Path => $"{Group}/{Name}";

    /// <summary>Its name under statistics, sensitivity and numerical_error.</summary>
    public string Key => KeyOf(Path);

    /// <summary>The places at which a case has it.</summary>
    public string[] PlacesIn(Case model) => this == ReflectionMagnitude && !model.Outputs.WaveSeparation ? [] : Places(Group, model);

    /// <summary>The groups of probes and pairs are left out of a key.</summary>
    public static string KeyOf(string path) => path.Split('/') is [Probes or Pairs, var name] ? name : path;

    /// <summary>What one place of a group is called, which is also the name of its axis.</summary>
    public static string Place(string group) => group == Probes ? "probe" : group[..^1];

    /// <summary>The dataset that names the places of a group.</summary>
    public static string NamesPath(string group) => $"{Place(group)}s/name";

    /// <summary>Those names in a case.</summary>
    public static string[] Places(string group, Case model) =>
        group switch
        {
            Probes => [.. model.Probes.Select(probe => probe.Name)],
            Pairs => [.. model.Pairs.Select(pair => pair.Name)],
            Links => [.. model.Links.Select(link => link.Name)],
            _ => [.. model.Compartments.Where(part => group == Compartments || part.Chamber is not null).Select(part => part.Name)],
        };
}
