using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>
/// Leapfrog is stable for ωΔt &lt; 2, and ω² is at most the largest sum, over the two points of a face, of
/// (conductance of the point's faces)/(its capacity). A junction's capacity includes all its half cells,
/// and the face of a bridged vessel is stable at any step.
/// </summary>
internal readonly struct Stability<T>
    where T : unmanaged, IHostLane<T>
{
    private const double DefaultCourant = 0.95;

    /// <summary>A vessel of fewer cells has no room for a train of short waves.</summary>
    private const int ShortestWaveTrain = 6;

    /// <summary>Circuits are stable at any step, so without vessels a cycle takes this many, which keep its error near 0.01 %.</summary>
    private const int LumpedSteps = 1000;

    /// <summary>How many times stiffer than its elastic wall a viscous end is to a sudden load: at least, and at most.</summary>
    private const double LeastStiffening = 2,
        MostStiffening = 8;

    private readonly Members<T> members;
    private readonly Mesh mesh;
    private readonly Bridges bridges;
    private readonly SignalSpeeds<T>[] speeds;

    /// <summary>Each node's conductance over its capacity, in 1/s².</summary>
    private readonly T[] nodes;

    /// <summary>See <see cref="Travelling"/>.</summary>
    private readonly T travelling;

    public Stability(Members<T> members, Bridges bridges)
    {
        (this.members, mesh, this.bridges, Workspace space) = (members, members.Mesh, bridges, members.Workspace);
        travelling = members.Problem.Regime == Regime.Periodic ? Lane.Max<T>(0.5, members.Lumped.InletShare) : 1;
        (speeds, nodes, T[] capacity) = (
            space.Take<SignalSpeeds<T>>(mesh.VesselCount),
            space.Take<T>(mesh.Nodes.Length),
            space.Take<T>(mesh.Nodes.Length)
        );
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            speeds[v] = new SignalSpeeds<T>(members, v);
            for (int side = 0; side < 2; side++)
            {
                int point = mesh.Point(new(v, side));
                TubeLaw<T> tube = members.Tube(v, point);
                (T wave, T velocity) = speeds[v].At(tube, Travelling(v));
                capacity[mesh.NodeAt(v, side)] +=
                    members.EndLength(new(v, side))
                    * tube.Area(0)
                    / LaneMath.Square(wave + velocity)
                    * HostLane.Select(members.Vessels[v].Retardation, 1 / LeastStiffening, 1);
                if (!bridges.Spans(v))
                    nodes[mesh.NodeAt(v, side)] += members.FaceArea(v, point - side) / (bridges.MassScale(v) * members.CellLength(v));
            }
        }
        for (int node = 0; node < nodes.Length; node++)
            nodes[node] /= capacity[node];
    }

    private double Courant => members.Case.Solver.Courant ?? DefaultCourant;

    public StepLimit<T> Limit()
    {
        StepLimit<T> limit = mesh.VesselCount > 0 ? StepLimit<T>.None : new(ShortestPeriod() / LumpedSteps, -1);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            if (bridges.Spans(v))
                continue;
            T before = nodes[mesh.NodeAt(v, 0)],
                perCell = 1 / members.CellLength(v),
                highest = 0;
            for (int i = mesh.FirstPoint[v] + 1, last = mesh.FirstPoint[v + 1] - 1; i <= last; i++)
            {
                (T wave, T velocity) = speeds[v].At(members.Tube(v, i), Travelling(v));
                T after = i < last ? Interior(v, i, (wave + velocity) * perCell) : nodes[mesh.NodeAt(v, 1)],
                    train = mesh.Cells[v] < ShortestWaveTrain ? 0 : 2 * DefaultCourant * TrainSpeed(v, wave, velocity) * perCell;
                (highest, before) = (Lane.Max(highest, Lane.Max(before + after, train * train)), after);
            }
            limit = limit.AtMost(Courant * 2 / T.Sqrt(highest), v);
        }
        return limit;
    }

    /// <summary>
    /// For each node, how many times stiffer to a sudden load its viscous ends can be at this step. A Voigt wall is infinitely so, and
    /// the ends come nearer to that wherever the step, which some other vessel has set, leaves room.
    /// </summary>
    public T[] Stiffening(T step)
    {
        T[] room = members.Workspace.Take<T>(nodes.Length);
        Array.Fill(room, MostStiffening);
        T highest = LaneMath.Square(Courant * 2 / step);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            for (int side = 0; side < 2 && !bridges.Spans(v); side++)
            {
                (int node, int inner) = (mesh.NodeAt(v, side), mesh.Point(new(v, side)) + 1 - 2 * side);
                (T wave, T velocity) = speeds[v].At(members.Tube(v, inner), Travelling(v));
                // The correction of the dispersion makes a wave two cells long up to 5/3 times as stiff.
                T factor =
                    mesh.Cells[v] == 1
                        ? highest / (nodes[node] + nodes[mesh.NodeAt(v, 1 - side)])
                        : (highest - 5.0 / 3 * Interior(v, inner, (wave + velocity) / members.CellLength(v))) / (5.0 / 3 * nodes[node]);
                room[node] = Lane.Min(room[node], LeastStiffening * Lane.Max(factor, 1));
            }
        }
        return room;
    }

    /// <summary>The shortest time in which a signal repeats, or else the length of the run.</summary>
    private T ShortestPeriod() => members.Drivers.Aggregate(members.Span, (shortest, driver) => Lane.Min(shortest, driver.Signal.Period));

    /// <summary>An interior point's conductance over its capacity, given the speed of signals over the cell's length.</summary>
    private T Interior(int v, int point, T rate) =>
        (members.FaceArea(v, point - 1) + members.FaceArea(v, point)) / members.Tube(v, point).Area(0) * rate * rate;

    /// <summary>
    /// The share of the pressure's swing that travels as a wave, and so moves the blood. In a cycle that is half, or the inlets' own
    /// wave if that is more. A lesion keeps the whole as a margin, because its throat is faster than its points.
    /// </summary>
    private T Travelling(int vessel) => mesh.IsIntegrated(vessel) ? 1 : travelling;

    /// <summary>In a flowing vessel, trains of waves a few cells long grow unless Δx/Δt exceeds this, by von Neumann analysis.</summary>
    private T TrainSpeed(int vessel, T wave, T velocity) =>
        mesh.IsIntegrated(vessel) ? 1.15 * wave + 2.05 * velocity : 1.1 * wave + 2.4 * velocity;
}
