using GpuHemo.Compilation;
using GpuHemo.Evaluation;
using GpuHemo.Model;
using GpuHemo.Solvers;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;
using GpuHemo.Studies.Statistics;

namespace GpuHemo.Studies.ErrorEstimation;

/// <summary>
/// Estimates each metric's numerical error by Richardson's method, as in Roache's grid convergence index. A few members are solved
/// on three meshes, each twice as fine as the last. The error is the run's distance from the finest, which holds its rounding and its
/// distance from the periodic state too, plus what the finest has still to go at the order that the three show.
/// </summary>
internal static class NumericalError
{
    public const string Group = "numerical_error",
        Estimates = $"{Group}/estimate",
        OfMesh = $"{Group}/discretisation";

    /// <summary>
    /// A factor of safety, since an extreme at a corner of a wave converges more slowly than the wave does, and a further one for the
    /// members of a study that were not rerun. docs/verification.md says how often they suffice.
    /// </summary>
    private const double Safety = 1.5,
        OtherMembers = 1.4;

    /// <summary>Every method is of first or second order. The lower also stands for an order that cannot be observed.</summary>
    private const double LowestOrder = 1,
        HighestOrder = 2;

    /// <summary>
    /// In updates a cycle. A small run is checked on finer meshes, and an ordinary one on a coarser and a finer one. A large single run
    /// has the cells and the steps to be checked on two coarser ones, which costs it a third as much.
    /// </summary>
    private const double SmallRun = 3e5,
        LargeRun = 5e7;

    /// <summary>The share of a value that rounding and the ends of iterations leave open.</summary>
    private const double Rounding = 1e-8;

    /// <summary>Chooses the members and their meshes. Filling the analysis solves them.</summary>
    public static Analysis Plan(RunPlan plan, IColumns columns, int threads, Action<string> say, CancellationToken cancel)
    {
        int[] chosen = new RerunChoice(plan, columns).Choose();
        if (chosen.Length == 0)
            return new([], () => { });
        double[][] values = [.. chosen.Select(plan.Study.Design.Values)];
        int steps = plan.Study.IsSingleRun
            ? plan.Solver.Steps()
            : values.Max(row => (int)plan.Solver.Steps(Members.Of(plan.Problem, row)).Value);
        double cost = (double)plan.Problem.Updates * Math.Max(steps, 20 * plan.Solver.Harmonics) * (plan.UsesKernels ? 1 : 20);
        bool coarsens =
            plan.Study.IsSingleRun
            && steps >= 2000
            && plan.Problem.Mesh.Cells.Count(cells => cells < 4) < plan.Problem.Mesh.VesselCount / 4.0;
        double[] factors =
            cost <= SmallRun ? [1, 2, 4]
            : cost > LargeRun && coarsens ? [0.25, 0.5, 1]
            : [0.5, 1, 2];
        if (cost > LargeRun)
            say("Estimating the numerical error, which takes longer than solving a member; error_check: false skips it.");
        double[] column = new double[columns.Members];
        columns.Read(plan.Layout["cycles"], 0, 1, column);
        int cycles = (int)chosen.Max(member => column[member]);
        Rerun[] meshes = [.. factors.Select(factor => new Rerun(plan, values, steps, cycles, factor))];
        Dataset orders = new($"{Group}/order", "1", [chosen.Length]),
            failed = new($"{Group}/failed", "1", [chosen.Length]);
        List<Dataset> datasets =
        [
            new($"{Group}/members", "1", [chosen.Length]) { Values = [.. chosen.Select(member => (double)member)], IsCount = true },
            orders,
            failed,
            new($"{Group}/cell_size", "m", [1])
            {
                Values = [plan.Study.Case.Vessels.Sum(vessel => vessel.Length) / plan.Problem.Mesh.CellCount],
            },
        ];
        (Rerun same, Rerun? halved) = (meshes[Array.IndexOf(factors, 1)], meshes.ElementAtOrDefault(Array.IndexOf(factors, 2)));
        List<MetricError> metrics =
        [
            .. plan.Layout.Fields.Where(field => field.Kind == FieldKind.Metric).Select(field => new MetricError(field, chosen.Length)),
        ];
        foreach (MetricError metric in metrics)
            datasets.AddRange(halved is null ? [metric.Estimate, metric.OfMesh] : [metric.Difference, metric.Estimate, metric.OfMesh]);
        double margin = Safety * (chosen.Length < columns.Members ? OtherMembers : 1);

        void Estimate(MetricError metric, int c)
        {
            (Field field, int at) = (metric.Field, metric.Field.Offset + c);
            (double estimate, double ofMesh) = (double.NaN, double.NaN);
            columns.Read(field, c, 1, column);
            for (int m = 0; m < chosen.Length; m++)
            {
                double stored = column[chosen[m]],
                    finest = meshes[2].Rows.Row(m)[at],
                    remainder = Remainder(meshes[0].Rows.Row(m)[at], meshes[1].Rows.Row(m)[at], finest, orders.Values[m]);
                double unsettled = Unsettled(field, finest, meshes[2].Rows.Results[m]) + Rounding * Math.Abs(finest);
                metric.Difference.Values[m * field.Size + c] = (halved ?? same).Rows.Row(m)[at] - stored;
                estimate = double.MaxNumber(estimate, margin * (Math.Abs(stored - finest) + remainder + unsettled));
                ofMesh = double.MaxNumber(ofMesh, margin * (Math.Abs(same.Rows.Row(m)[at] - finest) + remainder));
            }
            (metric.Estimate.Values[c], metric.OfMesh.Values[c]) = (estimate, ofMesh);
        }
        void Fill()
        {
            Solve(meshes, chosen.Length, threads, cancel);
            for (int m = 0; m < chosen.Length; m++)
            {
                orders.Values[m] = ObservedOrder(meshes, m);
                failed.Values[m] = meshes[1..].Any(mesh => mesh.Rows.Results[m].Status == MemberStatus.Failed) ? 1 : 0;
            }
            foreach (MetricError metric in metrics)
            {
                for (int c = 0; c < metric.Field.Size; c++)
                    Estimate(metric, c);
            }
        }
        return new(datasets, Fill);
    }

    /// <summary>One member of a small network cannot use several threads, so there the finest mesh is solved beside the two others.</summary>
    private static void Solve(Rerun[] meshes, int members, int threads, CancellationToken cancel)
    {
        bool sideBySide = threads > members && meshes[0].Problem.Mesh.VesselCount < KernelSolver.LargeNetwork;
        Task coarser = sideBySide
            ? Task.Run(() => Array.ForEach(meshes[..^1], mesh => mesh.Solve(1, cancel)), CancellationToken.None)
            : Task.CompletedTask;
        try
        {
            Array.ForEach(sideBySide ? meshes[^1..] : meshes, mesh => mesh.Solve(threads, cancel));
        }
        finally
        {
            coarser.GetAwaiter().GetResult();
        }
    }

    /// <summary>
    /// How far the finest of three values is from the limit. One metric's last difference may vanish by chance, so it counts as no
    /// less than an eighth of the first, which is half of what second order would leave.
    /// </summary>
    private static double Remainder(double coarse, double middle, double fine, double order)
    {
        double gain = Math.Pow(2, double.IsNaN(order) ? LowestOrder : Math.Clamp(order, LowestOrder, HighestOrder));
        return
            double.MaxNumber(Math.Abs(fine - middle), Math.Abs(middle - coarse) / 8) / (gain - 1) is var remainder
            && double.IsFinite(remainder)
            ? remainder
            : 0;
    }

    /// <summary>What the finest run's own distance from the periodic state leaves open in a pressure.</summary>
    private static double Unsettled(Field field, double value, MemberResult finest) =>
        double.IsFinite(value) && field.Name.EndsWith("_pressure", StringComparison.Ordinal) ? finest.Distance : 0;

    /// <summary>From the differences between a member's pressure waves at all probes, which are steadier than those of one metric.</summary>
    private static double ObservedOrder(Rerun[] meshes, int member)
    {
        if (meshes.Any(mesh => mesh.Rows.Results[member].Status == MemberStatus.Failed))
            return double.NaN;
        Problem coarse = meshes[0].Problem;
        double Difference(Rerun a, Rerun b)
        {
            double sum = 0;
            for (int probe = 0; probe < meshes[0].Places; probe++)
            {
                for (int sample = 0; sample < coarse.Samples; sample++)
                    sum += Math.Pow(Pressure(a, probe, sample) - Pressure(b, probe, sample), 2);
            }
            return Math.Sqrt(sum);
        }
        double Pressure(Rerun mesh, int probe, int sample)
        {
            ReadOnlySpan<double> wave = mesh.Pressure(member, probe);
            (long i, long rest) = Math.DivRem((long)sample * mesh.Problem.Intervals, coarse.Intervals);
            return rest == 0 ? wave[(int)i] : double.Lerp(wave[(int)i], wave[(int)(i + 1) % wave.Length], (double)rest / coarse.Intervals);
        }
        return Math.Log2(Difference(meshes[0], meshes[1]) / Difference(meshes[1], meshes[2])) is var order && double.IsFinite(order)
            ? order
            : double.NaN;
    }

    /// <summary>The datasets of one metric.</summary>
    private sealed record MetricError(Field Field, int Reruns)
    {
        public Dataset Difference { get; } = new($"{Group}/{Field.Key}", Field.Units, [Reruns, Field.Size]);
        public Dataset Estimate { get; } = new($"{Estimates}/{Field.Key}", Field.Units, [Field.Size]);
        public Dataset OfMesh { get; } = new($"{NumericalError.OfMesh}/{Field.Key}", Field.Units, [Field.Size]);
    }
}
