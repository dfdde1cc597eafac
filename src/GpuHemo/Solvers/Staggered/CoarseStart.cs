using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>
/// A first cycle on a coarse mesh. The waves that take longest to settle are about a metre long, so that mesh carries them well,
/// at a fraction of the cost. It gives only a start: convergence is judged on the case's own mesh.
/// </summary>
internal sealed class CoarseStart
{
    private const int Intervals = 10;
    private const double Coarsening = 4;

    /// <summary>Below this many cells, setting a member up twice costs more than the cycle that it saves.</summary>
    private const int FewestCells = 200;

    /// <summary>It must cost less than this share of a cycle. A vessel's ends cost as much as five cells.</summary>
    private const double LargestCost = 0.6,
        EndCost = 5;

    /// <summary>Coarse steps for each of the case's own, so that members which share a batch also share a coarse one.</summary>
    private readonly double stepRatio;

    private CoarseStart(StaggeredSolver fine)
    {
        (Problem problem, double step) = (fine.Typical.Problem, fine.StepLimit(fine.Typical).Step);
        Resolution coarse = problem.Mesh.Resolution.WithCells((cells, _) => Resolution.Round(cells / Coarsening));
        Solver = new StaggeredSolver(
            Members.Of(new Problem(problem.Case with { Probes = [], Pairs = [], Snapshots = [] }, problem.Slots, coarse, Intervals)),
            leastCrossing: Coarsening * step
        );
        stepRatio = step / Solver.StepLimit(Solver.Typical).Step;
    }

    public StaggeredSolver Solver { get; }

    /// <summary>Null where it would not pay.</summary>
    public static CoarseStart? For(StaggeredSolver fine)
    {
        Problem problem = fine.Typical.Problem;
        if (problem.Regime != Regime.Periodic || problem.Case.Solver.TimeStep is not null || problem.Mesh.CellCount < FewestCells)
            return null;
        static double StepCost(Mesh mesh) => mesh.CellCount + EndCost * mesh.VesselCount;
        var start = new CoarseStart(fine);
        return start.stepRatio * StepCost(start.Solver.Typical.Mesh) < LargestCost * StepCost(problem.Mesh) ? start : null;
    }

    public int Steps(int fineSteps) => (int)Math.Ceiling(fineSteps * stepRatio / Intervals) * Intervals;

    public PeriodicStart<T>[] Run<T>(ReadOnlySpan<Job> jobs, int fineSteps, Worker worker)
        where T : unmanaged, IHostLane<T> => Solver.TakeOneCycle(Solver.BindAll<T>(jobs, worker.Workspace), Steps(fineSteps), worker);
}
