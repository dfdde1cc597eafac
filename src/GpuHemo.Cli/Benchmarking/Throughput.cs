using System.Diagnostics;
using GpuHemo.Backends;
using GpuHemo.Evaluation;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Storage;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Studies;
using GpuHemo.Verification;

namespace GpuHemo.Cli.Benchmarking;

/// <summary>
/// One timed ensemble. Shares are of the time of all threads; Disagreement is the first member's against the CPU in double.
/// </summary>
internal sealed record Measurement(
    string Device,
    string Precision,
    string Method,
    string Network,
    int Vessels,
    int Members,
    double Seconds,
    double MembersPerSecond,
    double CellUpdatesPerSecond,
    double KernelUpdatesPerThreadSecond,
    Dictionary<string, double> Shares,
    double DisagreementMmHg
);

/// <summary>Times ensembles of growing size on one back end, for as long as its share of the time lasts.</summary>
internal sealed class Throughput(int threads, CancellationToken cancel)
{
    public const string Adan = "ADAN56",
        Scalar = "cpu scalar";

    /// <summary>The smallest tree runs to its periodic state. The larger ones take a fixed few steps, and so count no members.</summary>
    public static readonly int[] TreeSizes = [15, 1_000, 10_000, 100_000];

    private readonly Dictionary<(string, int), double[]> references = [];

    /// <summary>Ensembles of 1, 16, 256, … members. <paramref name="vessels"/> is a tree's size, or 0 for ADAN56.</summary>
    public IEnumerable<Measurement> Ensembles(Backend backend, string method, int vessels, double seconds)
    {
        RunPlan plan = Plan(method, vessels, backend.Precision);
        Measure(plan, backend, 1, vessels); // Compiles the kernels.
        for (int members = 1; members <= plan.Study.Design.Members; members = members < 16 ? 16 : 4 * members)
        {
            Measurement measured = Measure(plan, backend, members, vessels);
            yield return measured;
            if (
                4 * measured.Seconds > (seconds -= measured.Seconds)
                && (members > 1 || seconds < 0 || backend.Vectors == VectorWidth.Scalar)
            )
                yield break;
        }
    }

    public IEnumerable<Measurement> Networks(Backend backend, string method, double seconds)
    {
        foreach (int vessels in TreeSizes.Skip(1))
        {
            RunPlan plan = Plan(method, vessels, backend.Precision);
            long start = Stopwatch.GetTimestamp();
            Measurement measured = Measure(plan, backend, 1, vessels) with { CellUpdatesPerSecond = SteppingRate(plan, backend) };
            double spent = Stopwatch.GetElapsedTime(start).TotalSeconds;
            yield return measured;
            if (10 * spent > (seconds -= spent))
                yield break;
        }
    }

    private static RunPlan Plan(string method, int vessels, Precision precision)
    {
        string[] settings = [$"solver.method={method}", $"solver.precision={precision}"];
        Dictionary<string, string> files = Examples.Files("adan56");
        if (vessels > 0)
        {
            bool small = vessels == TreeSizes[0];
            files["case.yaml"] = $$"""
                format: 1
                wall: {young_modulus: 400 kPa, thickness: adan, reference_pressure: 80 mmHg}
                trees: [{name: t, from: heart, radius: 1 cm, vessels: {{vessels}}, resistance: 0.8 mmHg s/ml, compliance: 1 ml/mmHg}]
                inlets: [{node: heart, flow: inflow.csv}]
                probes: [{name: root, vessel: t_0}]
                solver: {{(small ? "{cell_size: 1 cm}" : "{cell_size: 0.5 mm, duration: 2 ms, time_step: 0.02 ms, samples: 11}")}}
                """;
        }
        files["study.yaml"] = """
            format: 1
            case: case.yaml
            design: {kind: random, members: 65536}
            parameters:
              - {name: stiffness, scale: "vessels.*.wall.young_modulus", uniform: [0.8, 1.25]}
              - {name: output, scale: inlets.heart.flow, uniform: [0.8, 1.2]}
            """;
        return new Input(new SourceFiles(files.OrderBy(file => file.Key != "study.yaml")), settings).Plan;
    }

    /// <summary>Cell updates a second once the tables are filled. Filling takes longer than these few steps, and little of a real run.</summary>
    private double SteppingRate(RunPlan plan, Backend backend)
    {
        int steps = plan.Solver.Steps(),
            untimed = steps / 10;
        using IBatch batch = ((MarchingSolver)plan.Solver).Start([plan.Typical], steps, backend with { Threads = threads });
        batch.Advance(0, untimed);
        long start = Stopwatch.GetTimestamp();
        batch.Advance(untimed, steps);
        return (double)plan.Problem.Mesh.CellCount * (steps - untimed) / Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private Measurement Measure(RunPlan plan, Backend backend, int members, int vessels)
    {
        var timings = new Timings();
        using var evaluator = new Evaluator(plan, new() { Threads = threads }, backend with { Timings = timings });
        (double seconds, int converged, double[] pressure) = Run(plan, evaluator, members);
        if (!references.TryGetValue((plan.Method.Name, vessels), out double[]? reference))
            references[(plan.Method.Name, vessels)] = reference = pressure;
        double busy = seconds * evaluator.Workers(members).Sum(worker => worker.Threads);
        return new(
            backend is { Vectors: VectorWidth.Scalar } ? Scalar : backend.Name,
            backend.Precision.ToString().ToLowerInvariant(),
            plan.Method.Name,
            vessels == 0 ? Adan : $"tree of {vessels:N0}",
            plan.Study.Case.Vessels.Count,
            members,
            seconds,
            vessels > TreeSizes[0] ? 0 : converged / seconds,
            timings.CellUpdates / seconds,
            timings.CellUpdates / (timings.Seconds(Phase.Kernels) + timings.Seconds(Phase.HostJunctions)),
            Enum.GetValues<Phase>().ToDictionary(phase => phase.ToString(), phase => timings.Seconds(phase) / busy),
            pressure.Zip(reference, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max) / Clinical.MmHg
        );
    }

    private (double Seconds, int Converged, double[] FirstPressure) Run(RunPlan plan, Evaluator evaluator, int members)
    {
        string path = Path.GetTempFileName();
        try
        {
            using var journal = new Journal(path, plan.Layout, plan.Precision);
            (int converged, double[] first, Field pressure) = (0, [], plan.Layout["pressure"]);
            long start = Stopwatch.GetTimestamp();
            evaluator.Run(
                0,
                members,
                plan.Study.Design.Values,
                block =>
                {
                    journal.Append(block);
                    converged += Enumerable.Range(0, block.Count).Count(m => block.Row(m)[0] == (int)MemberStatus.Converged);
                    if (block.First == 0)
                        first = block.Row(0).Slice(pressure.Offset, pressure.Size).ToArray();
                },
                null,
                cancel
            );
            return (Stopwatch.GetElapsedTime(start).TotalSeconds, converged, first);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
