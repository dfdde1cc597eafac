namespace GpuHemo.Model;

/// <summary>A binary tree of vessels whose radii obey r^Exponent = r₁^Exponent + r₂^Exponent, with r₂ = Asymmetry·r₁.</summary>
[OneOf(nameof(Depth), nameof(Vessels))]
internal sealed record BranchingTree(
    [property: Key("The prefix of its vessels' names.")] string Name,
    [property: Key("The node at its root: an open end, or an inlet's node.")] string From,
    [property: Key("Pa s/m3", Allowed.Positive, "The resistance of all leaves in parallel.")] double Resistance
)
{
    [Key(1, 19, "Generations; n of them have 2ⁿ − 1 vessels.")]
    public int? Depth { get; init; }

    [Key(1, Limits.Vessels, "Or the number of vessels; the widest branch first.")]
    public int? Vessels { get; init; }

    [Key("m", Allowed.Positive, "The root's radius.", Default = "that of the vessel it continues")]
    public double? Radius { get; init; }

    [Key(1, 4, "Murray's exponent.")]
    public double Exponent { get; init; } = 3;

    [Key(0.05, 1, "The smaller daughter's radius over the larger one's.")]
    public double Asymmetry { get; init; } = 1;

    [Key("1", Allowed.Positive, "Length over radius.")]
    public double LengthRatio { get; init; } = 20;

    [Key("What differs from the case's wall.")]
    public Wall Wall { get; init; } = new();

    [Key("m3/Pa", Allowed.Positive, "The leaves' total compliance, which makes them matched Windkessels.")]
    public double? Compliance { get; init; }

    [Key("Pa", Allowed.Any, "The pressure beyond the leaves.")]
    public double OutflowPressure { get; init; }

    /// <summary>
    /// Adds the vessels Name_0, Name_1, …, each ending at a node of its own name, generation by generation or widest first.
    /// A leaf takes the share (r/Radius)^Exponent of the conductance and the compliance; those shares sum to 1.
    /// </summary>
    public void Grow(List<Vessel> vessels, List<Boundary> outlets, InitialState? initial)
    {
        (int first, int count) = (vessels.Count, Vessels ?? (1 << Depth!.Value) - 1);
        double root = Radius
            ?? vessels.Find(vessel => vessel.To == From)?.Radius.End
            ?? throw new CaseException(
                $"trees.{Name}.radius",
                $"no vessel ends at {Wording.Quote(From)}, so the root needs a radius. Add one."
            );
        if (first + count > Limits.Vessels)
            throw new CaseException($"trees.{Name}", $"the network would have over {Limits.Vessels:N0} vessels, the limit. Grow fewer.");
        var leaves = new PriorityQueue<Vessel, (double, int)>();
        void Add(string from, double radius)
        {
            string name = $"{Name}_{vessels.Count - first}";
            vessels.Add(new Vessel(name, from, name, LengthRatio * radius, radius) { Wall = Wall, Initial = initial });
            leaves.Enqueue(vessels[^1], (Vessels is null ? 0 : -radius, vessels.Count));
        }
        double larger = Math.Pow(1 + Math.Pow(Asymmetry, Exponent), -1 / Exponent);
        for (Add(From, root); vessels.Count - first < count;)
        {
            Vessel parent = leaves.Dequeue();
            // Forks add two vessels, so an even count ends with one plain continuation.
            bool fork = vessels.Count - first + 1 < count;
            Add(parent.To, parent.Radius.End * (fork ? larger : 1));
            if (fork)
                Add(parent.To, parent.Radius.End * larger * Asymmetry);
        }
        foreach ((Vessel leaf, _) in leaves.UnorderedItems.OrderBy(item => item.Priority.Item2))
        {
            double share = Math.Pow(leaf.Radius.End / root, Exponent);
            outlets.Add(
                Compliance is { } c
                    ? new Windkessel(leaf.To, c * share)
                    {
                        R1 = null,
                        Total = Resistance / share,
                        OutflowPressure = OutflowPressure,
                    }
                    : new Resistance(leaf.To, Resistance / share) { OutflowPressure = OutflowPressure }
            );
        }
    }
}
