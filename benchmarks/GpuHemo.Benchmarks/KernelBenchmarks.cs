using BenchmarkDotNet.Attributes;
using GpuHemo.Backends;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Studies;
using GpuHemo.Verification;

namespace GpuHemo.Benchmarks;

/// <summary>One cycle of sixteen ADAN56 members on one core, as scalars and in vector lanes.</summary>
[MemoryDiagnoser]
public class KernelBenchmarks
{
    private const int Members = 16;
    private IBatch[] scalars = [],
        vectors = [];
    private int steps;

    /// <summary>The kernel method.</summary>
    [Params("staggered", "lax-friedrichs", "muscl")]
    public string Method { get; set; } = "";

    /// <summary>The precision.</summary>
    [Params("single", "double")]
    public string Precision { get; set; } = "";

    /// <summary>Meshes the members and fills their tables.</summary>
    [GlobalSetup]
    public void Start()
    {
        // Without taper, so that every method steps plain cells.
        RunPlan tapered = Examples.Load("adan56", $"solver.method={Method}", $"solver.precision={Precision}").Plan;
        Case model = tapered.Study.Case;
        var plan = new RunPlan(Study.Of(model with { Vessels = [.. model.Vessels.Select(v => v with { Radius = v.Radius.At(0.5) })] }));
        steps = plan.Solver.Steps();
        IBatch[] Batches(Backend backend) =>
            [
                .. Enumerable
                    .Repeat(plan.Typical, Members)
                    .Chunk(backend.Width)
                    .Select(lane => ((MarchingSolver)plan.Solver).Start([.. lane], steps, backend)),
            ];
        (scalars, vectors) = (Batches(new(plan.Precision) { Vectors = VectorWidth.Scalar }), Batches(new(plan.Precision)));
    }

    /// <summary>One member at a time.</summary>
    [Benchmark(Baseline = true, OperationsPerInvoke = Members)]
    public void Scalars() => Cycle(scalars);

    /// <summary>A member in each element of the widest vector.</summary>
    [Benchmark(OperationsPerInvoke = Members)]
    public void Vectors() => Cycle(vectors);

    /// <summary>Frees the tables.</summary>
    [GlobalCleanup]
    public void Stop() => Array.ForEach([.. scalars, .. vectors], batch => batch.Dispose());

    private void Cycle(IBatch[] batches)
    {
        foreach (IBatch batch in batches)
            batch.Advance(0, steps);
    }
}
