using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>
/// A first cycle on a coarse mesh. The waves that take longest to settle are about a metre long, so that mesh carries them well,
/// at a fraction of the cost. It gives only a start: convergence is judged on the case's own mesh.
/// </summary>
internal sealed class CoarseStart
{
    private const int Coarsening = 4,
        Intervals = 10;

    /// <summary>Below this many cells, setting a member up twice costs more than the cycle that it saves.</summary>
    private const int FewestCells = 200;

    /// <summary>It must cost less than this share of a cycle. A vessel's ends cost as much as five cells.</summary>
    private const double LargestCost = 0.3,
        EndCost = 5;

    private readonly Problem problem;
    private readonly StaggeredSolver solver;

    /// <summary>Coarse steps for each of the case's own, so that members which share a batch also share a coarseStart.</summary>
    private readonly double stepRatio;

    private CoarseStart(Problem fine, StaggeredSolver fineSolver)
    {
        Case model = Quiet(fine.Case);
        // Rounded down at a half, because the shortest cell sets the step.
        problem = new Problem(
            model,
            fine.Varied,
            fine.Mesh.Resolution.WithCells((cells, _) => (cells + Coarsening / 2 - 1) / Coarsening),
            Intervals
        );
        solver = new StaggeredSolver(problem);
        stepRatio = fineSolver.StepLimit(new Member(fine, fine.Case)).Step / solver.StepLimit(new Member(problem, model)).Step;
    }

    /// <summary>Null where it would not pay.</summary>
    public static CoarseStart? For(Problem fine, StaggeredSolver fineSolver)
    {
        if (fine.Regime != Regime.Periodic || fine.Case.Solver.TimeStep is not null || fine.Mesh.CellCount < FewestCells)
            return null;
        static double StepCost(Mesh mesh) => mesh.CellCount + EndCost * mesh.VesselCount;
        var coarseStart = new CoarseStart(fine, fineSolver);
        return coarseStart.stepRatio * StepCost(coarseStart.problem.Mesh) < LargestCost * StepCost(fine.Mesh) ? coarseStart : null;
    }

    /// <summary>The members with the starts that it finds. One that breaks down on the coarse mesh keeps its own.</summary>
    public Member[] Run(IReadOnlyList<Member> members, int steps, Backend backend, CancellationToken cancel)
    {
        Member[] coarse = [.. members.Select(member => new Member(problem, Quiet(member.Case)))];
        PeriodicStart?[] starts = solver.TakeOneCycle(
            coarse,
            (int)Math.Ceiling(steps * stepRatio / Intervals) * Intervals,
            backend,
            cancel
        );
        return [.. members.Select((member, m) => member.ForgetsItsStart && starts[m] is { } start ? member.StartingFrom(start) : member)];
    }

    /// <summary>The case without output, and never content with its first cycle.</summary>
    private static Case Quiet(Case model) =>
        model with
        {
            Probes = [],
            Pairs = [],
            Snapshots = [],
            Solver = model.Solver with { Tolerance = 0, MaxCycles = 2 },
        };
}
