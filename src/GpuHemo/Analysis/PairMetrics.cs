using GpuHemo.Solvers;

namespace GpuHemo.Analysis;

/// <summary>Compares the pulse at two probes.</summary>
internal sealed class PairMetrics(Problem problem)
{
    public static readonly (string Name, Quantity Quantity)[] Names =
    [
        ("pulse_wave_velocity", Quantity.Speed),
        ("pressure_ratio", Quantity.Number),
        ("amplification", Quantity.Number),
    ];

    private readonly (double Distance, int Vessel)[] routes = problem.Case.Pairs.Count > 0 ? ShortestRoutes(problem) : [];

    /// <summary>Writes [metric, pair] and returns how many numbers that is.</summary>
    public int Measure(Case model, MemberResult result, Span<double> into)
    {
        int count = model.Pairs.Count;
        bool periodic = problem.Regime == Regime.Periodic;
        double beat = count == 0 ? 0 : model.Drivers.Select(driver => driver.Signal.Period).DefaultIfEmpty(double.PositiveInfinity).Min();
        foreach ((int i, ProbePair pair) in model.Pairs.Index())
        {
            Signal near = new(result.Wave(problem, MemberResult.Pressure, pair.From), periodic);
            Signal far = new(result.Wave(problem, MemberResult.Pressure, pair.To), periodic);
            // The two feet may belong to different beats.
            double delay = Math.IEEERemainder((far.Foot() - near.Foot()) * result.Span / problem.Intervals, beat);
            into[i] = (Distance(model, model.Probes[pair.To]) - Distance(model, model.Probes[pair.From])) / delay;
            into[count + i] = far.Range.Max / near.Range.Max;
            into[2 * count + i] = (far.Range.Max - far.Range.Min) / (near.Range.Max - near.Range.Min);
        }
        return Names.Length * count;
    }

    /// <summary>How far the pulse travels from the nearest inlet, with the member's own lengths.</summary>
    private double Distance(Case model, Probe probe)
    {
        Mesh mesh = problem.Mesh;
        double Via(int side)
        {
            double distance = Math.Abs(probe.At - side) * model.Vessels[probe.Vessel].Length;
            for (
                int joint = mesh.JointAt(probe.Vessel, side), v;
                (v = routes[joint].Vessel) >= 0;
                joint = mesh.JointAt(v, 0) + mesh.JointAt(v, 1) - joint
            )
                distance += model.Vessels[v].Length;
            return distance;
        }
        return Math.Min(Via(0), Via(1));
    }

    /// <summary>For each joint, the vessel by which the shortest route from an inlet reaches it (Dijkstra).</summary>
    private static (double Distance, int Vessel)[] ShortestRoutes(Problem problem)
    {
        Mesh mesh = problem.Mesh;
        var routes = new (double Distance, int Vessel)[mesh.Joints.Length];
        Array.Fill(routes, (double.PositiveInfinity, -1));
        var queue = new PriorityQueue<(int Joint, int Vessel), double>(
            mesh.BoundaryJoints.Where((_, b) => problem.Case.Boundaries[b].IsInlet).Select(joint => ((joint, -1), 0.0))
        );
        while (queue.TryDequeue(out var next, out double distance))
        {
            if (routes[next.Joint].Distance <= distance)
                continue;
            routes[next.Joint] = (distance, next.Vessel);
            foreach ((int v, int side) in mesh.Joints[next.Joint].Ends)
                queue.Enqueue((mesh.JointAt(v, 1 - side), v), distance + problem.Case.Vessels[v].Length);
        }
        return routes;
    }
}
