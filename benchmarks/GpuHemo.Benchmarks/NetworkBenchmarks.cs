using BenchmarkDotNet.Attributes;
using GpuHemo.Backends;
using GpuHemo.Solvers.Marching;
using GpuHemo.Studies;
using GpuHemo.Verification;

namespace GpuHemo.Benchmarks;

/// <summary>How the cost of one large network grows with its vessels.</summary>
[MemoryDiagnoser]
public class NetworkBenchmarks
{
    private const int Steps = 50;
    private IBatch? batch;

    /// <summary>The example: 10,000 or 100,000 vessels.</summary>
    [Params("tree/case.yaml", "tree/large.yaml")]
    public string Example { get; set; } = "";

    /// <summary>Fills the tables, for all cores.</summary>
    [GlobalSetup]
    public void Start()
    {
        RunPlan plan = Examples.Load(Example).Plan;
        batch = ((MarchingSolver)plan.Solver).Start(
            [plan.Typical],
            plan.Solver.Steps(),
            new Backend(plan.Precision) { Threads = Environment.ProcessorCount }
        );
        Console.WriteLine($"// {plan.Problem.Mesh.CellCount:N0} cells");
    }

    /// <summary>Reads the case, grows the tree, meshes it and chooses the step.</summary>
    [Benchmark]
    public int LoadAndMesh() => Examples.Load(Example).Plan.Problem.Mesh.CellCount;

    /// <summary>One time step.</summary>
    [Benchmark(OperationsPerInvoke = Steps)]
    public void Step() => batch!.Advance(0, Steps);

    /// <summary>Frees the tables.</summary>
    [GlobalCleanup]
    public void Stop() => batch!.Dispose();
}
