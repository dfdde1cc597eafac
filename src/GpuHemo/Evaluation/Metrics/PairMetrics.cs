using GpuHemo.Compilation;
using GpuHemo.Model;

namespace GpuHemo.Evaluation.Metrics;

/// <summary>Compares the pulse at two probes.</summary>
internal sealed class PairMetrics(Problem problem)
{
    public static readonly (string Name, Quantity Quantity)[] Names =
    [
        ("pulse_wave_velocity", Quantity.Speed),
        ("pressure_ratio", Quantity.Number),
        ("amplification", Quantity.Number),
        ("mean_pressure_ratio", Quantity.Number),
    ];

    /// <summary>Rival feet agree if their delays differ by less than this share.</summary>
    private const double DelayTolerance = 0.01;

    /// <summary>A pressure below this share of the other probe's, or of its own wave, is too near zero to divide by.</summary>
    private const double NearZero = 1e-5;

    /// <summary>A wave whose mean is below this share of its range swings about zero.</summary>
    private const double NoMean = 0.01;

    private readonly (double Distance, int Vessel)[] routes = problem.Case.Pairs.Count > 0 ? ShortestRoutes(problem) : [];

    /// <summary>Writes [metric, pair].</summary>
    public void Measure(Case model, PulseSummary[] pulses, Span<double> into)
    {
        int count = model.Pairs.Count;
        foreach ((int i, ProbePair pair) in model.Pairs.Index())
        {
            (PulseSummary near, PulseSummary far) = (pulses[pair.From], pulses[pair.To]);
            double least =
                NearZero * Math.Max(Math.Abs(near.Systolic), Math.Max(near.Systolic - near.Diastolic, far.Systolic - far.Diastolic));
            double Ratio(double value, double basis) => Math.Abs(basis) > least ? value / basis : double.NaN;
            into[i] = Velocity(Route(model, model.Probes[pair.From]), Route(model, model.Probes[pair.To]), near, far);
            into[count + i] = Ratio(far.Systolic, near.Systolic);
            into[2 * count + i] = Ratio(far.Systolic - far.Diastolic, near.Systolic - near.Diastolic);
            into[3 * count + i] = Math.Abs(near.Mean) > NoMean * (near.Systolic - near.Diastolic) ? Ratio(far.Mean, near.Mean) : double.NaN;
        }
    }

    /// <summary>It is undefined unless the pulse reaches the farther probe later.</summary>
    private static double Velocity((double Length, double Time) from, (double Length, double Time) to, PulseSummary near, PulseSummary far)
    {
        // The two feet may belong to different beats. The beat is the one that brings the delay nearest to the walls' own.
        double expected = to.Time - from.Time;
        double Delay(double first, double second) => expected + Math.IEEERemainder(second - first - expected, near.Period);
        double delay = Delay(near.Foot.Time, far.Foot.Time),
            doubt = Math.Abs(Delay(near.Foot.Rival, far.Foot.Time) - delay) + Math.Abs(Delay(near.Foot.Time, far.Foot.Rival) - delay),
            velocity = (to.Length - from.Length) / delay;
        return velocity > 0 && doubt < DelayTolerance * Math.Abs(delay) ? velocity : double.NaN;
    }

    /// <summary>How far the pulse travels from the nearest inlet, with the member's own lengths, and how long it would take at rest.</summary>
    private (double Length, double Time) Route(Case model, Probe probe)
    {
        Mesh mesh = problem.Mesh;
        (double Length, double Time) Via(int side, bool timed)
        {
            (double length, double time, double share) = (0, 0, Math.Abs(probe.At - side));
            for (int v = probe.Vessel, node = mesh.NodeAt(v, side); ; node = mesh.NodeAt(v, 0) + mesh.NodeAt(v, 1) - node)
            {
                length += share * model.Vessels[v].Length;
                time += timed ? share * model.Vessels[v].Length / model.Vessels[v].RestSpeed(model.Blood.Density) : 0;
                if ((v = routes[node].Vessel) < 0)
                    return (length, time);
                share = 1;
            }
        }
        return Via(Via(0, timed: false).Length <= Via(1, timed: false).Length ? 0 : 1, timed: true);
    }

    /// <summary>For each node, the vessel by which the shortest route from an inlet reaches it (Dijkstra).</summary>
    private static (double Distance, int Vessel)[] ShortestRoutes(Problem problem)
    {
        Mesh mesh = problem.Mesh;
        var routes = new (double Distance, int Vessel)[mesh.Nodes.Length];
        Array.Fill(routes, (double.PositiveInfinity, -1));
        var queue = new PriorityQueue<(int Node, int Vessel), double>(
            mesh.BoundaryNodes.Where((_, b) => problem.Case.Boundaries[b].IsInlet).Select(node => ((node, -1), 0.0))
        );
        while (queue.TryDequeue(out var next, out double distance))
        {
            if (routes[next.Node].Distance <= distance)
                continue;
            routes[next.Node] = (distance, next.Vessel);
            foreach ((int v, int side) in mesh.Nodes[next.Node].Ends)
                queue.Enqueue((mesh.NodeAt(v, 1 - side), v), distance + problem.Case.Vessels[v].Length);
        }
        return routes;
    }
}
