using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.Model;
using GpuHemo.Solvers;
using GpuHemo.Stages;

namespace GpuHemo.Studies.ErrorEstimation;

/// <summary>
/// Some members of a run solved again in double precision and much nearer to the periodic state, with their cells, steps, samples and
/// harmonics all multiplied by one factor.
/// </summary>
internal sealed class Rerun
{
    /// <summary>The share of the run's tolerance that a rerun has, and the cycles that it may take beyond twice the run's.</summary>
    private const double Tightening = 0.03;
    private const int ExtraCycles = 10;

    private readonly ISolver solver;
    private readonly ResultLayout layout;
    private readonly double[][] values;
    private readonly Member[] members;
    private readonly int steps;

    /// <param name="plan">The run.</param>
    /// <param name="values">The members' parameters.</param>
    /// <param name="runSteps">The most steps that the run took for any of them. One count for all lets them share a batch.</param>
    /// <param name="runCycles">The most cycles that it took.</param>
    /// <param name="factor">A power of 2.</param>
    public Rerun(RunPlan plan, double[][] values, int runSteps, int runCycles, double factor)
    {
        (Case model, SolverSettings settings) = (plan.Study.Case, plan.Study.Case.Solver);
        Study study = plan.Study with
        {
            Case = model with
            {
                Snapshots = [],
                Solver = settings with
                {
                    Tolerance = Tightening * settings.Tolerance,
                    MaxCycles = 2 * runCycles + ExtraCycles,
                    TimeStep = factor >= 1 ? settings.TimeStep / factor : null,
                    Harmonics = (int)Math.Ceiling(factor * plan.Solver.Harmonics),
                },
            },
        };
        // A vessel of one cell that is far shorter than the others' cells keeps it, or its halves would set the step.
        Resolution resolution = plan.Problem.Mesh.Resolution;
        double longest = Enumerable.Range(0, model.Vessels.Count).Max(plan.Typical.CellLength);
        double Cells(int cells, int v) =>
            cells == 1 && plan.Problem.Regime != Regime.Steady && factor * model.Vessels[v].Length < longest
                ? 1
                : Math.Ceiling(factor * cells);
        int intervals = (int)Math.Max(factor * plan.Problem.Intervals, Math.Min(plan.Problem.Intervals, SmoothWave.Beat));
        Problem = new Problem(study.Case, plan.Problem.Varied, resolution.WithCells(Cells), intervals);
        (this.values, members) = (values, [.. values.Select(row => new Member(Problem, study.Vary(row)))]);
        solver = Methods.Prepare(plan.Method, members[0], []);
        layout = new ResultLayout(study, Problem, solver.Harmonics);
        steps = Math.Max(plan.Method == Methods.Implicit ? 0 : members.Max(solver.Steps), solver.Steps(factor * runSteps));
        Results = new MemberResult[members.Length];
        Rows = [.. members.Select(_ => new double[layout.Width])];
    }

    public Problem Problem { get; }
    public MemberResult[] Results { get; }

    /// <summary>Each member's row. Its metrics lie where they do in the run's own.</summary>
    public double[][] Rows { get; }

    /// <summary>Its work, in parts that can be done side by side, each with its cost in updates a cycle.</summary>
    public IEnumerable<(double Cost, Action Run)> Batches(Backend backend, CancellationToken cancel) =>
        Enumerable
            .Range(0, members.Length)
            .Select(m => new Job(members[m], result => layout.Fill(Rows[m], values[m], members[m].Case, Results[m] = result)))
            .Chunk(solver.BatchSize(backend))
            .Select(jobs => ((double)steps * Problem.Mesh.PointCount, (Action)(() => solver.Run(jobs, steps, backend, cancel))));
}
