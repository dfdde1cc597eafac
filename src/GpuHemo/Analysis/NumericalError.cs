using GpuHemo.Solvers;
using GpuHemo.Studies;

namespace GpuHemo.Analysis;

/// <summary>Reruns a few members in double precision with half the cell size, and compares their metrics.</summary>
internal static class NumericalError
{
    public const string Group = "numerical_error";
    private const int Reruns = 8;

    /// <summary>
    /// An error is large if it is above this share of the standard deviation, unless it is within Negligible of the value.
    /// </summary>
    private const double LargeShare = 0.1,
        Negligible = 2e-3;

    /// <summary>The metrics whose extreme members are rerun, and whose errors are judged.</summary>
    private static readonly string[] Watched = ["systolic_pressure", "diastolic_pressure", "pulse_pressure", "mean_pressure", "mean_flow"];

    /// <summary>The members rerun, and for each metric the rerun's value less the study's.</summary>
    public static List<Dataset> Measure(RunPlan plan, IColumns columns, int threads, CancellationToken cancel)
    {
        int[] chosen = Choose(plan.Layout, columns);
        if (chosen.Length == 0)
            return [];
        Case coarse = plan.Study.Case;
        var fine = new RunPlan(
            plan.Study with
            {
                Case = coarse with
                {
                    Vessels = [.. coarse.Vessels.Select((vessel, v) => vessel with { Cells = 2 * plan.Problem.Mesh.Cells[v] })],
                    Snapshots = [],
                    Solver = coarse.Solver with { Method = plan.Method.Name, Precision = Precision.Double, Samples = plan.Problem.Samples },
                },
            }
        );
        double[][] values = [.. chosen.Select(plan.Study.Design.Values)];
        Member[] members = [.. values.Select(v => new Member(fine.Problem, fine.Study.Vary(v)))];
        // The step is halved too. One count for all lets the members share a batch.
        int steps = Math.Max(
            members.Max(fine.Solver.Steps),
            2 * values.Max(v => plan.Solver.Steps(new Member(plan.Problem, plan.Study.Vary(v))))
        );
        var backend = new Backend(Precision.Double);
        MemberResult[] results =
        [
            .. members
                .Chunk(fine.Solver.BatchSize(backend))
                .AsParallel()
                .AsOrdered()
                .WithDegreeOfParallelism(Math.Min(threads, Reruns))
                .WithCancellation(cancel)
                .SelectMany(batch => fine.Solver.Solve(batch, steps, backend, cancel)),
        ];
        double[][] rows = [.. chosen.Select(_ => new double[fine.Layout.Width])];
        for (int m = 0; m < chosen.Length; m++)
            fine.Layout.Fill(rows[m], values[m], members[m].Case, results[m]);

        List<Dataset> datasets = [new($"{Group}/members", "1", [chosen.Length], [.. chosen.Select(member => (double)member)])];
        double[] column = new double[columns.Members];
        foreach (Field field in plan.Layout.Fields.Where(field => field.Kind == FieldKind.Metric))
        {
            double[] differences = new double[chosen.Length * field.Size];
            for (int c = 0; c < field.Size; c++)
            {
                columns.Read(field, c, 1, column);
                for (int m = 0; m < chosen.Length; m++)
                    differences[m * field.Size + c] = rows[m][field.Offset + c] - column[chosen[m]];
            }
            datasets.Add(new($"{Group}/{field.Name}", field.Units, [chosen.Length, field.Size], differences));
        }
        return datasets;
    }

    /// <summary>The metric and probe whose error is largest beside the spread, among those where it is not small.</summary>
    public static (string Metric, int Probe, double Error, double Spread)? Worst(Func<string, double[]> read) =>
        Watched
            .SelectMany(metric =>
            {
                double[] differences = read($"{Group}/{metric}"),
                    spread = read($"statistics/{metric}/sd"),
                    mean = read($"statistics/{metric}/mean");
                return differences
                    .Select(
                        (difference, i) =>
                            (Metric: metric, Probe: i % spread.Length, Error: Math.Abs(difference), Spread: spread[i % spread.Length])
                    )
                    .Where(e => !(e.Error <= LargeShare * e.Spread || e.Error <= Negligible * Math.Abs(mean[e.Probe])));
            })
            .OrderByDescending(e => e.Error / e.Spread)
            .Cast<(string, int, double, double)?>()
            .FirstOrDefault();

    /// <summary>
    /// The least and greatest members by each watched metric, summed over the probes, then others spread through the study.
    /// </summary>
    private static int[] Choose(ResultLayout layout, IColumns columns)
    {
        List<int> chosen = [];
        double[] column = new double[columns.Members],
            total = new double[columns.Members];
        foreach (Field field in Watched.Take(3).Select(name => layout[$"metrics/{name}"]))
        {
            Array.Clear(total);
            for (int probe = 0; probe < field.Size; probe++)
            {
                columns.Read(field, probe, 1, column);
                for (int m = 0; m < total.Length; m++)
                    total[m] += column[m];
            }
            IEnumerable<int> valid = Enumerable.Range(0, total.Length).Where(m => double.IsFinite(total[m]));
            if (valid.Any())
                chosen.AddRange([valid.MinBy(m => total[m]), valid.MaxBy(m => total[m])]);
        }
        IEnumerable<int> spread = Enumerable
            .Range(0, Reruns)
            .Select(i => (int)((long)i * total.Length / Reruns))
            .Where(m => double.IsFinite(total[m]));
        return [.. chosen.Concat(spread).Distinct().Take(Reruns).Order()];
    }
}
