using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Evaluation;
using GpuHemo.Model;
using GpuHemo.Studies;

namespace GpuHemo.Verification;

/// <summary>
/// Runs each kind of kernel as a study does, on a batch of members that differ in nearly every table, and in both precisions. The papers'
/// cases are single runs in double precision, so they would show neither a member that reads another's values nor a fault in single.
/// </summary>
internal static class KernelChecks
{
    private static readonly string[] Paths = ["blood.density", "blood.viscosity", "vessels.*.length", "vessels.*.radius"];
    private static readonly double[][] Rows =
    [
        [1.03],
        [1],
        [1.06],
    ];

    private static readonly (string Name, bool Flat, string Example, string[] Changes)[] Cases =
    [
        ("staggered, whole body", false, "adan56", []),
        ("staggered, viscous walls and a loss", false, "stenosis", ["wall.retardation_time=2ms"]),
        ("staggered, a lesion", false, "coronary", []),
        ("staggered, as for a large network", true, "coronary", ["wall.retardation_time=2ms", "solver.duration=0.2"]),
        ("staggered, no mean flow", false, "carotid", ["inlets.*.flow.fourier.mean=0"]),
        ("staggered, a closed loop", true, "small-loop", ["solver.cell_size=4cm"]),
        ("staggered, a muscle pump", true, "leg-vein", ["solver.duration=0.4"]),
        ("muscl", false, "aortic-bifurcation", ["solver.method=muscl"]),
        ("muscl, a lesion", false, "coronary", ["solver.method=muscl", "solver.duration=0.2"]),
        ("lax-friedrichs", false, "aortic-bifurcation", ["solver.method=lax-friedrichs", "solver.duration=0.3"]),
    ];

    public static IEnumerable<Check> Run(Rig rig)
    {
        foreach ((string name, bool flat, string example, string[] changes) in Cases)
        {
            RunPlan plan = Examples.Load(example, changes).Plan;
            (double[] pressures, double[][] metrics) = Solve(plan, new(Precision.Double) { Vectors = VectorWidth.Scalar }, rig.Cancel);
            foreach ((Precision precision, double mmHg) in ((Precision, double)[])[(Precision.Double, 0.01), (Precision.Single, 0.05)])
            {
                (double[] computed, double[][] measured) = Solve(
                    plan,
                    rig.BackendFor(precision) with
                    {
                        ForcesFlatKernels = flat,
                    },
                    rig.Cancel
                );
                yield return Check.AtMost(
                    $"{name}; {precision.ToString().ToLowerInvariant()}: largest difference in mmHg",
                    "one member at a time, in double",
                    mmHg,
                    pressures.Zip(computed, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max) / Clinical.MmHg
                );
                if (precision == Precision.Double)
                    yield return Check.AtMost(
                        $"{name}; double: largest relative difference of a metric",
                        "the same",
                        1e-6,
                        metrics.Zip(measured, Difference).Aggregate(Math.Max)
                    );
            }
        }
    }

    /// <summary>A case in some precision, with one parameter that scales all that these paths match.</summary>
    public static EvaluationPlan Scaled(Case model, Precision precision, string[] paths, EvaluatorOptions options)
    {
        model = model with { Solver = model.Solver with { Precision = precision } };
        ResolvedParameter size = new("size", [.. paths.SelectMany(path => ModelPath.Resolve(model, path, isScale: true))], IsScale: true);
        return Evaluator.Compile(model, [size], _ => null, options);
    }

    /// <summary>NaN if a member broke down, because the CPU would then have solved it instead.</summary>
    private static (double[] Pressures, double[][] Metrics) Solve(RunPlan plan, Backend backend, CancellationToken cancel)
    {
        var options = new EvaluatorOptions
        {
            Steps = plan.Solver.Steps(),
            Cycles = 2,
            Threads = 1,
        };
        using var evaluator = new Evaluator(Scaled(plan.Study.Case, backend.Precision, Paths, options), options, backend);
        ResultRows rows = evaluator.Evaluate(Rows, cancel);
        double[] All(string output) =>
            backend.Timings.Retries > 0 ? [double.NaN] : [.. Enumerable.Range(0, Rows.Length).SelectMany(m => rows[m, output].ToArray())];
        return (All("pressure"), [.. plan.Layout.Fields.Where(field => field.Kind == FieldKind.Metric).Select(field => All(field.Path))]);
    }

    /// <summary>Over the largest value, or over a floor for a mean that is only rounding. It is NaN if a metric is undefined on one side only.</summary>
    private static double Difference(double[] expected, double[] found) =>
        expected.Zip(found, (a, b) => a.Equals(b) ? 0 : Math.Abs(a - b)).Aggregate(Math.Max)
        / expected.Where(double.IsFinite).Select(Math.Abs).Append(1e-9).Max();
}
