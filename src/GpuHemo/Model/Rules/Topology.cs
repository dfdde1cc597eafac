namespace GpuHemo.Model;

/// <summary>Checks that the vessels and links form one network whose every open end has exactly one inlet or outlet.</summary>
internal static class Topology
{
    /// <summary><paramref name="onJoining"/> tells how vessels are joined, in the words of the model's file.</summary>
    public static IEnumerable<(string Key, string Message)> Faults(Case model, string onJoining)
    {
        Edge[] edges = Edges(model);
        ILookup<string, Edge> at = edges
            .SelectMany(edge => ((string Node, Edge Edge)[])[(edge.From, edge), (edge.To, edge)])
            .ToLookup(end => end.Node, end => end.Edge);
        HashSet<string> compartments = [.. model.Compartments.Select(compartment => compartment.Name)],
            closed = [];
        IEnumerable<string> openEnds = at.Where(node => node.Count() == 1 && !compartments.Contains(node.Key)).Select(node => node.Key);
        string kinds = model.Links.Count > 0 ? "vessel or link" : "vessel";
        bool Exists(string node) => at.Contains(node) || compartments.Contains(node);
        foreach (Boundary boundary in model.Boundaries)
        {
            if (!closed.Add(boundary.Node))
                yield return (boundary.Path, "this node has another inlet or outlet already. Remove one.");
            else if (!Exists(boundary.Node))
                yield return (
                    boundary.Path,
                    $"no {kinds} starts or ends at this node. {Wording.Suggest(boundary.Node, openEnds.Concat(compartments))}"
                );
            else if (
                boundary.NeedsOneVessel && (compartments.Contains(boundary.Node) || at[boundary.Node].ToArray() is not [{ Link: null }])
            )
                yield return (
                    boundary.Path,
                    "it takes its impedance from one vessel, and this node is not the open end of one. Attach it through a vessel of its own."
                );
        }
        foreach (string node in model.Nodes.Select(options => options.Name).Where(node => !Exists(node)))
            yield return ($"nodes.{node}", $"no {kinds} starts or ends at this node. {Wording.Suggest(node, at.Select(n => n.Key))}");
        foreach (
            Compartment alone in model.Compartments.Where(c =>
                !at.Contains(c.Name) && (edges.Length > 0 || compartments.Count > 1 || !closed.Contains(c.Name))
            )
        )
            yield return (alone.Path, $"no vessel or link starts or ends at it, so it is cut off. {onJoining}");
        if (edges.Length == 0)
            yield break;

        Edge root = model.Boundaries.SelectMany(boundary => at[boundary.Node]).FirstOrDefault() ?? edges[0];
        HashSet<string> reached = Reach([root.From], node => at[node].Select(edge => edge.Across(node)));
        foreach (Edge edge in edges)
        {
            if (edge.From == edge.To)
                yield return (edge.Path, "it starts and ends at the same node. Correct from or to.");
            else if (!reached.Contains(edge.From))
                yield return (
                    edge.Path,
                    $"it is disconnected from the {(root.Link is null ? "vessel" : "link")} {Wording.Quote(root.Name)}. {onJoining}"
                );
        }
        foreach (string node in openEnds.Where(node => reached.Contains(node) && !closed.Contains(node)))
            yield return (
                at[node].First().Path,
                $"the node {Wording.Quote(node)} is an open end. Give it an inlet or an outlet, or join it to another {kinds}."
            );
    }

    /// <summary>
    /// In a state that repeats, blood must be able to get from every node to every other, with all inlets and outlets as one. Where it
    /// cannot, the valves around some part all let it in, or all let it out.
    /// </summary>
    public static IEnumerable<(string Key, string Message)> OfValves(Case model)
    {
        if (model.Links.All(link => link.Valve is null) || (model.Solver.Duration is not null && !model.HasChambers))
            yield break;
        Edge[] edges = Edges(model);
        HashSet<string> outside = [.. model.Boundaries.Select(boundary => boundary.Node)];
        ILookup<string, string> onward = edges
            .Where(edge => edge.Link?.OrificeArea != 0)
            .SelectMany(edge =>
                edge.Link?.Valve is null ? [(edge.From, edge.To), (edge.To, edge.From)] : ((string From, string To)[])[(edge.From, edge.To)]
            )
            .ToLookup(way => way.From, way => way.To);
        HashSet<string> Downstream(string start) =>
            Reach([start], node => outside.Contains(node) ? outside.Concat(onward[node]) : onward[node]);
        // The smallest part that blood cannot leave is the one at which a valve is most likely the wrong way round.
        (Link Valve, HashSet<string> Trap)[] traps =
        [
            .. model
                .Links.Where(link => link.Valve is not null)
                .Select(link => (Valve: link, Trap: Downstream(link.To)))
                .Where(found => !found.Trap.Contains(found.Valve.From)),
        ];
        if (traps.Length == 0)
            yield break;
        (Link first, HashSet<string> trap) = traps.MinBy(found => found.Trap.Count);
        string[] inward =
        [
            .. model.Links.Where(link => trap.Contains(link.To) && !trap.Contains(link.From)).Select(link => Wording.Quote(link.Name)),
        ];
        yield return (
            first.Path,
            inward.Length > 1
                ? $"the valves {string.Join(" and ", inward.Take(5))} oppose each other: they all lead towards {Wording.Quote(first.To)}, and "
                    + "nothing leads back. Swap from and to in one, or add the link that is missing."
                : $"blood that has passed this valve can never come back to {Wording.Quote(first.From)}, so the loop is cut. "
                    + "Add the vessel or link that is missing, or swap from and to."
        );
    }

    /// <summary>The inlets and outlets at nodes where several vessels meet.</summary>
    public static IEnumerable<Boundary> AtJunctions(Case model)
    {
        Dictionary<string, int> ends = model
            .Boundaries.DistinctBy(boundary => boundary.Node)
            .ToDictionary(boundary => boundary.Node, _ => 0);
        foreach (Vessel vessel in model.Vessels)
        {
            foreach (string node in (ReadOnlySpan<string>)[vessel.From, vessel.To])
            {
                if (ends.TryGetValue(node, out int count))
                    ends[node] = count + 1;
            }
        }
        return model.Boundaries.Where(boundary => ends[boundary.Node] > 1);
    }

    private static Edge[] Edges(Case model) =>
        [
            .. model.Vessels.Select(vessel => new Edge(vessel.Name, vessel.From, vessel.To, null)),
            .. model.Links.Select(link => new Edge(link.Name, link.From, link.To, link)),
        ];

    private static HashSet<string> Reach(HashSet<string> reached, Func<string, IEnumerable<string>> next)
    {
        for (Stack<string> open = new(reached); open.TryPop(out string? node);)
        {
            foreach (string neighbour in next(node).Where(reached.Add))
                open.Push(neighbour);
        }
        return reached;
    }

    /// <summary>A vessel, or a link.</summary>
    private sealed record Edge(string Name, string From, string To, Link? Link)
    {
        public string Path => Link?.Path ?? $"vessels.{Name}";

        public string Across(string node) => From == node ? To : From;
    }
}
