namespace GpuHemo.Model;

/// <summary>
/// A capillary bed, or a set of them: the links R1, R2 and perhaps R3 in series, with a compartment between each two. Each part is named
/// after its bed and its key, as in kidney_r2. In a set, each bed takes the share r³/Σr³ of the conductances and the volumes, with r
/// the radius of the artery that feeds it (Murray's law).
/// </summary>
[OneOf(nameof(R2), nameof(Total))]
internal sealed record Bed(
    [property: Key("The prefix of its parts' names. In a set, its `*` stands for the same text as in `from`.")] string Name,
    [property: Key("The node where an artery feeds it. With one `*`, a set of beds, at each open end of a vessel that matches.")]
        string From,
    [property: Key("The node that it drains into. A `*` stands for the same text as in `from`.")] string To,
    [property: Key("m3/Pa", Allowed.Positive, "The arterial compliance, between `r1` and `r2`.")] double C1
)
{
    [Key(
        "Pa s/m3",
        Allowed.NotNegative,
        "The first resistance. `matched` is the artery's ρc/A, without which it rings.",
        Word = "matched",
        Default = "`matched`"
    )]
    public double? R1 { get; init; }

    [Key("Pa s/m3", Allowed.Positive, "The resistance of the arterioles.")]
    public double? R2 { get; init; }

    [Key("Pa s/m3", Allowed.Positive, "Or r1 + r2 + r3.")]
    public double? Total { get; init; }

    [Key("m3/Pa", Allowed.Positive, "The compliance of the venules, between `r2` and `r3`.")]
    public double? C2 { get; init; }

    [Key("Pa s/m3", Allowed.Positive, "The resistance after it.")]
    public double? R3 { get; init; }

    [Key("m3", Allowed.NotNegative, "That of its last compartment.")]
    public double UnstressedVolume { get; init; }

    /// <summary>Adds its parts to a case's.</summary>
    public void Expand(Case model, List<Compartment> compartments, List<Link> links)
    {
        string key = $"beds.{Name}";
        if (C2 is null != R3 is null)
            throw new CaseException(key, "c2 and r3 belong together. Give both, or neither.");
        if (From.Count(c => c == '*') is var stars && (stars > 1 || stars != Name.Count(c => c == '*') || (stars == 0 && To.Contains('*'))))
            throw new CaseException(key, "a set of beds has one * in its name and one in from, and a single bed has none.");
        ILookup<string, (Vessel Vessel, int Side)> ends = model
            .Vessels.SelectMany(vessel => ((string Node, Vessel Vessel, int Side)[])[(vessel.From, vessel, 0), (vessel.To, vessel, 1)])
            .Where(end => Match(end.Node) is not null)
            .ToLookup(end => end.Node, end => (end.Vessel, end.Side));
        HashSet<string> taken =
        [
            .. model.Boundaries.Select(boundary => boundary.Node),
            .. links.SelectMany(link => (string[])[link.From, link.To]),
        ];
        string[] nodes =
            stars == 0 ? [From] : [.. ends.Where(node => node.Count() == 1 && !taken.Contains(node.Key)).Select(node => node.Key)];
        if (nodes.Length == 0)
            throw new CaseException($"{key}.from", $"no open end of a vessel matches {Wording.Quote(From)}. Check its spelling.");
        double Weight(string node) => stars == 0 ? 1 : Math.Pow(ends[node].Sum(end => end.Vessel.Radius.At(end.Side)), 3);
        double whole = nodes.Sum(Weight);
        foreach (string node in nodes)
        {
            double share = Weight(node) / whole,
                first = R1 / share ?? Matched(model.Blood, node, [.. ends[node]]),
                second = R2 / share ?? (Total!.Value - (R3 ?? 0)) / share - first;
            if (!(second > 0))
                throw new CaseException(
                    key,
                    $"at {Wording.Quote(node)}, r1 is {first:G4} Pa s/m3 and leaves nothing of the total for r2. Raise the total, or give r1."
                );
            string Named(string pattern) => pattern.Replace("*", Match(node), StringComparison.Ordinal);
            (string name, string to) = (Named(Name), Named(To));
            compartments.Add(new($"{name}_c1") { Compliance = share * C1, UnstressedVolume = C2 is null ? share * UnstressedVolume : 0 });
            links.Add(new($"{name}_r1", node, $"{name}_c1") { Resistance = first });
            links.Add(new($"{name}_r2", $"{name}_c1", C2 is null ? to : $"{name}_c2") { Resistance = second });
            if (C2 is null)
                continue;
            compartments.Add(new($"{name}_c2") { Compliance = share * C2, UnstressedVolume = share * UnstressedVolume });
            links.Add(new($"{name}_r3", $"{name}_c2", to) { Resistance = R3!.Value / share });
        }
    }

    private double Matched(Blood blood, string node, (Vessel Vessel, int Side)[] ends) =>
        ends is [var (vessel, side)] && vessel.Shape(blood).TubeAt(side) is var tube
            ? blood.Density * Math.Sqrt(tube.RestSpeedSquared.Value) / tube.Area(0).Value
            : throw new CaseException(
                $"beds.{Name}.from",
                $"{ends.Length} vessels end at {Wording.Quote(node)}, so r1 cannot be matched to one. Check its spelling, or give r1."
            );

    /// <summary>The text that the star of From stands for in a node's name; null if the name does not match.</summary>
    private string? Match(string node) =>
        From.Split('*') is not [var head, var tail] ? (node == From ? "" : null)
        : node.Length >= head.Length + tail.Length
        && node.StartsWith(head, StringComparison.Ordinal)
        && node.EndsWith(tail, StringComparison.Ordinal)
            ? node[head.Length..^tail.Length]
        : null;
}
