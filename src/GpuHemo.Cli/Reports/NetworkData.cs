using System.Numerics;
using GpuHemo.Compilation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Exports;
using GpuHemo.IO.Storage;
using GpuHemo.Model;
using GpuHemo.Studies.Statistics;
using static GpuHemo.Cli.Reports.ReportData;

namespace GpuHemo.Cli.Reports;

/// <summary>The drawing of the network, and the values by which its vessels are coloured.</summary>
internal sealed class NetworkData
{
    private const int FewCompartments = 16;
    private readonly ResultFile result;
    private readonly Problem problem;
    private readonly NetworkDrawing drawing;

    /// <summary>The indices of the vessels that are drawn.</summary>
    private readonly int[] vessels;

    public NetworkData(ResultFile result, Problem problem)
    {
        (this.result, this.problem) = (result, problem);
        HashSet<string> widest =
        [
            .. Model.Vessels.OrderByDescending(vessel => vessel.Radius.Max).Take(Midpoints.MostVessels).Select(vessel => vessel.Name),
        ];
        drawing = new(Model, vessel => widest.Contains(vessel.Name));
        vessels = [.. Enumerable.Range(0, Model.Vessels.Count).Where(v => drawing.Lines[v].Length > 0)];
    }

    private Case Model => problem.Case;

    /// <summary><paramref name="probes"/> are those that the page shows.</summary>
    public object Build(int[] probes)
    {
        Vector3[] all = [.. drawing.Nodes.Values];
        // Coordinates are seen along the axis in which the network is thinnest, and the later of the two others points up.
        int[] axes = drawing.HasCoordinates
            ? [.. Enumerable.Range(0, 3).OrderByDescending(a => all.Max(p => p[a]) - all.Min(p => p[a])).Take(2).Order()]
            : [0, 1];
        double?[] Along(int axis, params IEnumerable<Vector3> points) => Rounded(points.Select(point => (double)point[axes[axis]]));
        ILookup<int, int> probesIn = probes.Index().ToLookup(p => problem.Probes[p.Item].Vessel, p => p.Index);
        HashSet<string> ends = [.. Model.Outlets.Select(outlet => outlet.Node)];
        // Where compartments are many, as with the beds of a body, those that the case does not place recede, and so do their links.
        HashSet<string> minor =
        [
            .. Model
                .Compartments.Where(part => Model.Compartments.Count > FewCompartments && part.Chamber is null)
                .Select(part => part.Name)
                .Except(Model.Nodes.Where(node => node.Position is not null).Select(node => node.Name)),
        ];
        return new
        {
            drawing.HasCoordinates,
            drawing.Rows,
            Members = result.Has(Midpoints.Group) ? result.Shape($"{Midpoints.Group}/members")[0] : 0,
            Vessels = from v in vessels
                      let vessel = Model.Vessels[v]
                      select new
                      {
                          Name = Shortened(vessel.Name),
                          Radius = Rounded([vessel.Radius.At(0.5)])[0],
                          X = Along(0, drawing.Lines[v]),
                          Y = Along(1, drawing.Lines[v]),
                          Probes = probesIn[v].Select(p => new { Index = p, problem.Probes[probes[p]].At }),
                          IsLeaf = ends.Contains(vessel.To),
                          IsVein = vessel.Wall.Law == Kernels.Physics.WallLaw.Collapsible,
                      },
            Links = from link in Model.Links.Take(Midpoints.MostVessels)
                    where drawing.Nodes.ContainsKey(link.From) && drawing.Nodes.ContainsKey(link.To)
                    select new
                    {
                        Name = Shortened(link.Name),
                        X = Along(0, drawing.Nodes[link.From], drawing.Nodes[link.To]),
                        Y = Along(1, drawing.Nodes[link.From], drawing.Nodes[link.To]),
                        IsValve = link.Valve is not null,
                        IsMinor = minor.Contains(link.From) || minor.Contains(link.To) || link.OrificeArea == 0,
                    },
            Compartments = from part in Model.Compartments.Take(Midpoints.MostVessels)
                           where drawing.Nodes.ContainsKey(part.Name)
                           select new
                           {
                               Name = Shortened(part.Name),
                               X = Along(0, drawing.Nodes[part.Name]),
                               Y = Along(1, drawing.Nodes[part.Name]),
                               IsChamber = part.Chamber is not null,
                               IsMinor = minor.Contains(part.Name),
                           },
        };
    }

    /// <summary>A metric of probes in each vessel that is drawn: at its midpoint if the result has that, or else at the probe nearest to it.</summary>
    public double?[] Colours(Metric metric, double[] atProbes, double unit)
    {
        string path = $"{Midpoints.Group}/{metric.Name}";
        Dictionary<string, double> values = result.Has(path)
            ? result.Texts($"{Midpoints.Group}/name").Zip(result.Read(path)).ToDictionary()
            : [];
        foreach ((Probe probe, double value) in Model.Probes.Zip(atProbes).OrderBy(each => Math.Abs(each.First.At - 0.5)))
        {
            if (!values.TryGetValue(probe.Vessel, out double known) || double.IsNaN(known))
                values[probe.Vessel] = value;
        }
        return Rounded(vessels.Select(v => values.GetValueOrDefault(Model.Vessels[v].Name, double.NaN)), unit);
    }
}
