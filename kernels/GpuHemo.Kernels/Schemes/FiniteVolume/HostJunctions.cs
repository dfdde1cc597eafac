using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.FiniteVolume;

/// <summary>
/// The states at the vessel ends, on the host, with a member in each lane. Each end keeps its outgoing invariant u + w(p);
/// junctions conserve mass and share one pressure. Newton's method takes a fixed number of steps, so no lane waits for another.
/// An end whose blood leaves at the wave speed is choked: a lower pressure at its node draws no more, and the difference is lost.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct HostJunctions<T>(
    StridedTable<T> exchange,
    StridedTable<T> walls,
    StridedTable<T> tubes,
    StridedTable<T> work,
    RowTable<int> ends,
    Terminals<T, StridedTable<T>, RowTable<int>> terminals
)
    where T : unmanaged, ILane<T>
{
    /// <summary>The fields of the work table, which has a row for each end.</summary>
    public const int Invariant = 0,
        TotalPressure = 1,
        Admittance = 2,
        Slope = 3,
        LargestFall = 4,
        WorkFields = 5;

    private const int Iterations = 3;

    /// <summary>The total pressure hardly follows the pressure where the blood nears the wave speed, and Newton's step is held back there.</summary>
    private const double LeastSlope = 0.2;

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Solve(int nodes, int step)
    {
        for (int node = 0; node < nodes; node++)
        {
            var kind = (NodeKind)terminals.Links[node, NodeLink.Kind];
            if (kind == NodeKind.Copy)
                continue;
            int first = terminals.Links[node, NodeLink.FirstEnd],
                last = first + terminals.Links[node, NodeLink.Ends];
            T kinetic = terminals.Nodes[node, NodeField.Kinetic],
                outflow = T.Of(0);
            for (int iteration = 0; iteration < Iterations; iteration++)
            {
                T supply = T.Of(0),
                    admittance = T.Of(0);
                for (int end = first; end < last; end++)
                {
                    supply +=
                        Linearise(end, kinetic, iteration == 0)
                        + work[end, Admittance] * (work[end, TotalPressure] - work[first, TotalPressure]);
                    admittance += work[end, Admittance];
                }
                T totalPressure = work[first, TotalPressure],
                    rise = supply / admittance;
                if (kind != NodeKind.Junction)
                    rise = terminals
                        .Relate(node, step, totalPressure, totalPressure + rise, Wall(first), Rest(first))
                        .Rise(supply, admittance, T.Of(1), T.Of(1));
                outflow = supply - admittance * rise;
                for (int end = first; end < last; end++)
                    Move(end, totalPressure - work[end, TotalPressure] + rise);
            }
            if (kind != NodeKind.Junction)
                terminals.Commit(node, step, outflow);
        }
    }

    /// <summary>Returns the flow into the node, and notes how it and the shared pressure change with the end's pressure.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private T Linearise(int end, T kinetic, bool isFirst)
    {
        TubeLaw<T> wall = Wall(end);
        T pressure = exchange[Row(end), ExchangeField.Pressure],
            area = wall.Area(wall.Excess(pressure)),
            w = wall.Invariant(pressure);
        if (isFirst)
            work.Set(end, Invariant, Sign(end) * exchange[Row(end), ExchangeField.Flow] / area + w);
        T u = work[end, Invariant] - w,
            speedSquared = wall.SpeedSquared(pressure),
            speed = T.Sqrt(speedSquared);
        T slope = Lane.Max(T.Of(1) - (kinetic + kinetic) * u / speed, T.Of(LeastSlope)),
            margin = Lane.Max(speed - u, T.Of(0));
        // u − c grows by about 1.25/c for each unit that the pressure falls.
        work.Set(end, LargestFall, T.Of(0.8) * speed * margin);
        work.Set(end, TotalPressure, T.MulAdd(kinetic * u, u, pressure + Rest(end)));
        work.Set(end, Admittance, area * margin / (speedSquared * slope));
        work.Set(end, Slope, slope);
        exchange.Set(Row(end), ExchangeField.Flow, Sign(end) * area * u);
        return area * u;
    }

    /// <summary>The flow follows the linearised relation, so the node's flows sum to its outflow exactly.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Move(int end, T rise)
    {
        exchange.Set(
            Row(end),
            ExchangeField.Pressure,
            exchange[Row(end), ExchangeField.Pressure] + Lane.Max(rise / work[end, Slope], T.Of(0) - work[end, LargestFall])
        );
        exchange.Set(Row(end), ExchangeField.Flow, exchange[Row(end), ExchangeField.Flow] - Sign(end) * work[end, Admittance] * rise);
    }

    [MethodImpl(AggressiveInlining)]
    private int Row(int end) => 2 * ends[end, EndLink.Vessel] + ends[end, EndLink.Outward];

    [MethodImpl(AggressiveInlining)]
    private T Sign(int end) => ends[end, EndLink.Outward] != 0 ? T.Of(1) : T.Of(-1);

    [MethodImpl(AggressiveInlining)]
    private T Rest(int end) => tubes[ends[end, EndLink.Vessel], TubeField.RestPressure];

    [MethodImpl(AggressiveInlining)]
    private TubeLaw<T> Wall(int end) =>
        new(
            (WallLaw)ends[end, EndLink.Law],
            walls[ends[end, EndLink.Face], CellWall.FaceRoot],
            walls[ends[end, EndLink.Face], CellWall.FaceBeta]
        );
}
