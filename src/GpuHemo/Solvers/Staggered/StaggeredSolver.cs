using System.Collections.Concurrent;
using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

internal sealed class StaggeredSolver : KernelSolver
{
    private const double DefaultCourant = 0.95;

    /// <summary>
    /// In a flowing vessel, trains of waves a few cells long grow unless Δx/Δt exceeds 1.15c + 2.05u (by von Neumann analysis).
    /// These weights give that at the default Courant number. A vessel of few cells has no room for a train.
    /// </summary>
    private const double WaveWeight = 1.15 * DefaultCourant,
        VelocityWeight = 2.05 * DefaultCourant,
        ShortestWaveTrain = 6;

    /// <summary>Above this many steps between samples, halves would save little and split a study into too many batches.</summary>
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
                (T wave, T velocity) = speeds[v].At(tube);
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
                (T wave, T velocity) = speeds[v].At(tube);
                T after =
                    i < last
                        ? (members.FaceArea(v, i - 1) + members.FaceArea(v, i))
                            / tube.Area(0)
                            * LaneMath.Square((wave + velocity) * perCell)
                        : conductance[mesh.NodeAt(v, 1)] / capacity[mesh.NodeAt(v, 1)];
                T train = mesh.Cells[v] < ShortestWaveTrain ? 0 : 2 * (WaveWeight * wave + VelocityWeight * velocity) * perCell;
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
        Problem.Case.Solver.TimeStep is null && Problem.Intervals % 2 == 0 && least < FewSteps ? 0.5 : 1;

    protected override double SecondsPerUpdate(Backend backend) => 5e-9 / backend.Width;

    private int PackWidth(Backend backend) => backend.Device is null && Problem.Mesh.VesselCount >= LargeNetwork ? backend.Width : 0;
}
