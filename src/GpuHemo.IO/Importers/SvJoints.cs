using GpuHemo.IO.Documents;
using static GpuHemo.IO.Importers.SvCards;

namespace GpuHemo.IO.Importers;

/// <summary>Turns the joints of an svOneDSolver model into nodes.</summary>
internal sealed class SvJoints(SvCards cards, Findings findings)
{
    /// <summary>The node at each end of each segment. Only the joints say how segments connect.</summary>
    public string[,] Connect()
    {
        string[,] nodes = new string[cards.Segments.Length, 2];
        foreach (Card joint in cards["JOINT"])
        {
            foreach (
                (Card list, int side) in ((Card, int)[])[(cards.Find(joint, "JOINTINLET", 2), 1), (cards.Find(joint, "JOINTOUTLET", 3), 0)]
            )
            {
                if (cards.Number(list, 1) != list.Fields.Count - 2)
                    findings.Error(list.Place, list.Name, "its count is not the number of segments listed. Correct one of them.");
                foreach (int s in Enumerable.Range(2, list.Fields.Count - 2).Select(field => cards.Segment(list, field)))
                {
                    if (nodes[s, side] is not null)
                        findings.Error(list.Place, list.Name, $"this end of segment {s} is in another joint already. Remove it from one.");
                    nodes[s, side] = joint.Fields[0];
                }
            }
        }
        CheckJoints(nodes);
        for (int s = 0; s < cards.Segments.Length; s++)
        {
            nodes[s, 0] ??= s == 0 ? InletNode : $"{cards.Segments[s].Fields[0]}_start";
            nodes[s, 1] ??= $"{cards.Segments[s].Fields[0]}_end";
        }
        return nodes;
    }

    /// <summary>Every segment but the first must start at a joint, and each must end at a joint or at an outlet.</summary>
    private void CheckJoints(string[,] nodes)
    {
        bool Meet(int before, int after) =>
            before != after && cards.Segments[before].Fields[StartNode + 1] == cards.Segments[after].Fields[StartNode];
        IEnumerable<int> all = Enumerable.Range(0, cards.Segments.Length);
        foreach ((int s, Card segment) in cards.Segments.Index())
        {
            string name = segment.Fields[0];
            if (s > 0 && nodes[s, 0] is null)
            {
                findings.Error(
                    segment.Place,
                    "SEGMENT",
                    all.FirstOrDefault(before => Meet(before, s), -1) is >= 0 and var parent
                        ? $"no JOINT joins the segments {cards.Segments[parent].Fields[0]} and {name}, though both name node {segment.Fields[StartNode]}. Add a JOINT with its JOINTINLET and JOINTOUTLET."
                        : $"{name} is in no JOINTOUTLET, and only the first segment is an inlet. List it in one."
                );
            }
            if (nodes[s, 1] is null && !cards.IsBound(s) && !all.Any(after => after > 0 && nodes[after, 0] is null && Meet(s, after)))
                findings.Error(
                    segment.Place,
                    "SEGMENT",
                    $"{name} is NOBOUND and in no JOINTINLET, so nothing closes it. Give it an outlet type, or a JOINT."
                );
            if (nodes[s, 1] is { } joint && cards.IsBound(s))
                findings.Error(
                    segment.Place,
                    "SEGMENT",
                    $"{name} has a {segment.Fields[OutletType]} outlet, but ends at the JOINT {joint}. Make it NOBOUND, or take it out of the JOINTINLET."
                );
        }
    }
}
