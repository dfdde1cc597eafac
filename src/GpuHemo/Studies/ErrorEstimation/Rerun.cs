using GpuHemo.Compilation;
using GpuHemo.Evaluation;
using GpuHemo.Kernels.Metrics;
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

    private readonly EvaluationPlan plan;
    private readonly double[][] values;
    private readonly int steps;
    private readonly Field wave;
    private ResultRows? rows;

    /// <param name="run">The run.</param>
    /// <param name="values">The members' parameters.</param>
    /// <param name="runSteps">The most steps that the run took for any of them. One count for all lets them share a batch.</param>
    /// <param name="runCycles">The most cycles that it took.</param>
    /// <param name="factor">A power of 2.</param>
    public Rerun(RunPlan run, double[][] values, int runSteps, int runCycles, double factor)
    {
        SolverSettings settings = run.Problem.Case.Solver;
        Case model = run.Problem.Case with
        {
            Snapshots = [],
            Solver = settings with
            {
                Precision = Precision.Double,
                Tolerance = Tightening * settings.Tolerance,
                MaxCycles = 2 * runCycles + ExtraCycles,
                TimeStep = factor >= 1 ? settings.TimeStep / factor : null,
                Harmonics = (int)Math.Ceiling(factor * run.Solver.Harmonics),
            },
        };
        // A vessel of one cell that is far shorter than the others' cells keeps it, or its halves would set the step.
        Resolution resolution = run.Problem.Mesh.Resolution;
        double longest = Enumerable.Range(0, model.Vessels.Count).Select(v => run.Typical.CellLength(v).Value).DefaultIfEmpty().Max();
        double Cells(int cells, int v) =>
            cells == 1 && run.Problem.Regime != Regime.Steady && factor * model.Vessels[v].Length < longest
                ? 1
                : Math.Ceiling(factor * cells);
        int intervals = (int)Math.Max(factor * run.Problem.Intervals, Math.Min(run.Problem.Intervals, WaveGrid.Beat));
        plan = new EvaluationPlan(
            Members.Of(new Problem(model, run.Problem.Slots, resolution.WithCells(Cells), intervals)),
            method: run.Method
        );
        wave = plan.Layout.MainWave;
        using var counter = new Evaluator(plan, new() { Device = "cpu" });
        (this.values, steps) = (
            values,
            Math.Max(run.Method == Methods.Implicit ? 0 : values.Max(counter.CountSteps), plan.Solver.RoundSteps(factor * runSteps))
        );
    }

    public Problem Problem => plan.Problem;

    /// <summary>The members' rows, once they are solved. Their metrics lie where they do in the run's own.</summary>
    public ResultRows Rows => rows ?? throw new InvalidOperationException("The members have not been solved.");

    /// <summary>The probes or compartments whose <see cref="Pressure"/> it has.</summary>
    public int Places => wave.Shape[0];

    public ReadOnlySpan<double> Pressure(int member, int probe) =>
        Rows.Row(member).Slice(wave.Offset + probe * Problem.Samples, Problem.Samples);

    public void Solve(int threads, CancellationToken cancel)
    {
        using var evaluator = new Evaluator(
            plan,
            new()
            {
                Device = "cpu",
                Threads = threads,
                Steps = steps,
            }
        );
        rows = evaluator.Evaluate(values, cancel);
    }
}
