using System.Collections.Concurrent;
using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;
using MathNet.Numerics;

namespace GpuHemo.Solvers.Staggered;

internal sealed class StaggeredSolver : KernelSolver
{
    private const double DefaultCourant = 0.95;

    /// <summary>A vessel of fewer cells has no room for a train of short waves.</summary>
    private const int ShortestWaveTrain = 6;

    /// <summary>Above this many steps between samples, fractions would save little and split a study into too many batches.</summary>
    private const int FewSteps = 8;

    private readonly ConcurrentDictionary<(int PackWidth, bool OnDevice), StaggeredPlan> plans = [];
    private readonly Bridges bridges;
    private readonly Lazy<CoarseStart?> coarseStart;

    public StaggeredSolver(Members<DoubleLane> typical)
        : base(typical) => (bridges, coarseStart) = (new(typical), new(() => CoarseStart.For(this)));

    public override int BatchSize(Backend backend) => PackWidth(backend) > 0 ? 1 : base.BatchSize(backend);

    /// <summary>
    /// Leapfrog is stable for ωΔt &lt; 2, and ω² is at most the largest sum, over the two points of a face, of
    /// (conductance of the point's faces)/(its capacity). A junction's capacity includes all its half cells,
    /// and the face of a bridged vessel is stable at any step.
    /// </summary>
    public override StepLimit<T> StepLimit<T>(Members<T> members)
    {
        (Mesh mesh, Workspace space) = (members.Mesh, members.Workspace);
        T[] conductance = space.Take<T>(mesh.Nodes.Length),
            capacity = space.Take<T>(mesh.Nodes.Length);
        SignalSpeeds<T>[] speeds = space.Take<SignalSpeeds<T>>(mesh.VesselCount);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            speeds[v] = new SignalSpeeds<T>(members, v);
            for (int side = 0; side < 2; side++)
            {
                int point = mesh.Point(new(v, side));
                TubeLaw<T> tube = members.Tube(v, point);
                (T wave, T velocity) = speeds[v].At(tube, Travelling(v));
                // A viscous end is twice as stiff to a sudden load.
                capacity[mesh.NodeAt(v, side)] +=
                    members.EndLength(new(v, side))
                    * tube.Area(0)
                    / LaneMath.Square(wave + velocity)
                    * HostLane.Select(members.Vessels[v].Retardation, 0.5, 1);
                if (!bridges.Spans(v))
                    conductance[mesh.NodeAt(v, side)] += members.FaceArea(v, point - side) / members.CellLength(v);
            }
        }
        StepLimit<T> limit = Stages.StepLimit<T>.None;
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            if (bridges.Spans(v))
                continue;
            T before = conductance[mesh.NodeAt(v, 0)] / capacity[mesh.NodeAt(v, 0)],
                perCell = 1 / members.CellLength(v),
                highest = 0;
            for (int i = mesh.FirstPoint[v] + 1, last = mesh.FirstPoint[v + 1] - 1; i <= last; i++)
            {
                TubeLaw<T> tube = members.Tube(v, i);
                (T wave, T velocity) = speeds[v].At(tube, Travelling(v));
                T after =
                    i < last
                        ? (members.FaceArea(v, i - 1) + members.FaceArea(v, i))
                            / tube.Area(0)
                            * LaneMath.Square((wave + velocity) * perCell)
                        : conductance[mesh.NodeAt(v, 1)] / capacity[mesh.NodeAt(v, 1)];
                T train = mesh.Cells[v] < ShortestWaveTrain ? 0 : 2 * DefaultCourant * TrainSpeed(v, wave, velocity) * perCell;
                (highest, before) = (Lane.Max(highest, Lane.Max(before + after, train * train)), after);
            }
            limit = limit.AtMost((members.Case.Solver.Courant ?? DefaultCourant) * 2 / T.Sqrt(highest), v);
        }
        return limit;
    }

    public override IBatch<T> Start<T>(Members<T>[] groups, int steps, Backend backend)
    {
        StaggeredPlan plan = plans.GetOrAdd((PackWidth(backend), backend.Device is not null), key => new StaggeredPlan(
            Typical,
            bridges,
            key.PackWidth,
            key.OnDevice
        ));
        return new StaggeredBatch<T>(plan, groups, steps, backend);
    }

    protected override PeriodicStart<T>[]? FindStarts<T>(ReadOnlySpan<Job> jobs, int steps, Worker worker) =>
        coarseStart.Value?.Run<T>(jobs, steps, worker);

    protected override double Grain(double least) =>
        Problem.Case.Solver.TimeStep is null && least < FewSteps ? 1.0 / Euclid.GreatestCommonDivisor(Problem.Intervals, least < FewSteps / 2 ? Sampling.Quarters : 2) : 1;

    protected override double SecondsPerUpdate(Backend backend) => 5e-9 / backend.Width;

    /// <summary>
    /// The share of the pressure's swing that travels as a wave, and so moves the blood. In a cycle, half of that swing is the filling
    /// of the network. A lesion keeps the whole as a margin, because its throat is faster than its points.
    /// </summary>
    private double Travelling(int vessel) => Problem.Regime == Regime.Periodic && !Problem.Mesh.IsIntegrated(vessel) ? 0.5 : 1;

    /// <summary>In a flowing vessel, trains of waves a few cells long grow unless Δx/Δt exceeds this, by von Neumann analysis.</summary>
    private T TrainSpeed<T>(int vessel, T wave, T velocity)
        where T : unmanaged, IHostLane<T> => Problem.Mesh.IsIntegrated(vessel) ? 1.15 * wave + 2.05 * velocity : 1.1 * wave + 2.4 * velocity;

    private int PackWidth(Backend backend) => backend.Device is null && Problem.Mesh.VesselCount >= LargeNetwork ? backend.Width : 0;
}
