namespace GpuHemo.Model;

/// <summary>A binary tree of vessels whose radii obey r^Exponent = r₁^Exponent + r₂^Exponent, with r₂ = Asymmetry·r₁.</summary>
internal sealed record BranchingTree(string Name, string From, double Radius, Wall Wall, double Resistance)
{
    public double Exponent { get; init; }
    public double Asymmetry { get; init; }
    public double LengthRatio { get; init; }
    public double? Compliance { get; init; }
    public double OutflowPressure { get; init; }
    public InitialState? Initial { get; init; }

    /// <summary>
    /// Adds the vessels Name_0, Name_1, …, each ending at a node of its own name, generation by generation or widest first.
    /// A leaf takes the share (r/Radius)^Exponent of the conductance and the compliance; those shares sum to 1.
    /// </summary>
    public void Grow(int count, bool widestFirst, List<Vessel> vessels, List<Boundary> outlets)
    {
        int first = vessels.Count;
        var leaves = new PriorityQueue<Vessel, (double, int)>();
        void Add(string from, double radius)
        {
            string name = $"{Name}_{vessels.Count - first}";
            vessels.Add(new Vessel(name, from, name, LengthRatio * radius, AxialProfile.Uniform(radius), Wall) { Initial = Initial });
            leaves.Enqueue(vessels[^1], (widestFirst ? -radius : 0, vessels.Count));
        }
        double larger = Math.Pow(1 + Math.Pow(Asymmetry, Exponent), -1 / Exponent);
        for (Add(From, Radius); vessels.Count - first < count; )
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
            double share = Math.Pow(leaf.Radius.End / Radius, Exponent);
            DrainingOutlet outlet = Compliance is { } c
                ? new Windkessel(leaf.To, null, c * share, null, Resistance / share)
                : new Resistance(leaf.To, Resistance / share);
            outlets.Add(outlet with { OutflowPressure = OutflowPressure });
        }
    }
}
