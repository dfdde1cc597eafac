namespace GpuHemo.Model;

/// <summary>Checks that the vessels form one network whose every open end has exactly one inlet or outlet.</summary>
internal static class Topology
{
    /// <summary><paramref name="onJoining"/> tells how vessels are joined, in the words of the model's file.</summary>
    public static IEnumerable<(string Key, string Message)> Faults(Case model, string onJoining)
    {
        if (model.Vessels.Count == 0)
            yield break;
        ILookup<string, Vessel> at = model
            .Vessels.SelectMany(v => ((string Node, Vessel Vessel)[])[(v.From, v), (v.To, v)])
            .ToLookup(e => e.Node, e => e.Vessel);
        IEnumerable<string> openEnds = at.Where(node => node.Count() == 1).Select(node => node.Key);
        HashSet<string> closed = [];
        foreach (Boundary boundary in model.Boundaries)
        {
            int vessels = at[boundary.Node].Count();
            if (!closed.Add(boundary.Node))
                yield return (boundary.Path, "this node has another inlet or outlet already. Remove one.");
            else if (vessels == 0)
                yield return (boundary.Path, $"no vessel starts or ends at this node. {Wording.Suggest(boundary.Node, openEnds)}");
            else if (vessels > 1)
                yield return (
                    boundary.Path,
                    $"{vessels} vessels meet at this node, so it is not an open end. Attach it through a vessel of its own."
                );
        }
        foreach (string node in model.Nodes.Select(options => options.Name).Where(node => !at.Contains(node)))
            yield return ($"nodes.{node}", $"no vessel starts or ends at this node. {Wording.Suggest(node, at.Select(n => n.Key))}");

        Vessel root = model.Boundaries.SelectMany(boundary => at[boundary.Node]).FirstOrDefault() ?? model.Vessels[0];
        HashSet<string> reached = [root.From];
        for (Stack<string> open = new(reached); open.TryPop(out string? node);)
        {
            foreach (string next in at[node].Select(vessel => vessel.From == node ? vessel.To : vessel.From).Where(reached.Add))
                open.Push(next);
        }
        foreach (Vessel vessel in model.Vessels)
        {
            if (vessel.From == vessel.To)
                yield return ($"vessels.{vessel.Name}", "it starts and ends at the same node. Correct from or to.");
            else if (!reached.Contains(vessel.From))
                yield return ($"vessels.{vessel.Name}", $"it is disconnected from the vessel {Wording.Quote(root.Name)}. {onJoining}");
        }
        foreach (string node in openEnds.Where(node => reached.Contains(node) && !closed.Contains(node)))
            yield return (
                $"vessels.{at[node].First().Name}",
                $"the node {Wording.Quote(node)} is an open end. Give it an inlet or an outlet, or join it to another vessel."
            );
    }
}
