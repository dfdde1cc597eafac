using System.Diagnostics.CodeAnalysis;
using BenchmarkDotNet.Attributes;
using GpuHemo.Evaluation;
using GpuHemo.Model;
using GpuHemo.Verification;

namespace GpuHemo.Benchmarks;

/// <summary>What a row costs in a small call of the evaluator, beside what it costs in a large one. Both use all cores.</summary>
[MemoryDiagnoser]
[SuppressMessage("Design", "CA1001", Justification = "BenchmarkDotNet calls Stop, and not Dispose.")]
public class EvaluatorBenchmarks
{
    private const int Few = 16,
        Many = 512;
    private Evaluator? evaluator;
    private double[] rows = [],
        results = [];
    private readonly MemberStatus[] status = new MemberStatus[Many];

    /// <summary>The example.</summary>
    [Params("adan56", "carotid")]
    public string Example { get; set; } = "";

    /// <summary>Compiles the case. Its members take equal steps, as those of a finite difference do.</summary>
    [GlobalSetup]
    public void Start()
    {
        var plan = Examples.Load(Example).Plan;
        evaluator = new(
            plan.Study.Case,
            [Parameter.Scale("stiffness", "vessels.*.wall.young_modulus")],
            new() { Device = "cpu", Steps = plan.Solver.Steps() }
        );
        rows = [.. Enumerable.Range(0, Many).Select(m => 1 - 0.01 * (m % Few))];
        results = new double[Many * evaluator.Width];
    }

    /// <summary>512 rows in one call.</summary>
    [Benchmark(Baseline = true, OperationsPerInvoke = Many)]
    public void LargeCall() => Evaluate(Many);

    /// <summary>16 rows in one call.</summary>
    [Benchmark(OperationsPerInvoke = Few)]
    public void SmallCall() => Evaluate(Few);

    /// <summary>Lets go of the evaluator.</summary>
    [GlobalCleanup]
    public void Stop() => evaluator!.Dispose();

    private void Evaluate(int count) =>
        evaluator!.EvaluateInto(rows.AsMemory(0, count), results.AsMemory(0, count * evaluator.Width), status.AsMemory(0, count));
}
