using System.Globalization;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Storage;
using GpuHemo.Model;
using GpuHemo.Studies.Statistics;

namespace GpuHemo.Cli.Terminal;

/// <summary>The closing summary of a run or a merge, in mmHg and ml/s.</summary>
internal static class Summary
{
    private const int ProbesShown = 24,
        FailuresShown = 3,
        ParametersShown = 10;

    private static readonly (string, string, double) MeanFlow = ("mean_flow", "mean flow ml/s", Clinical.Ml);
    private static readonly (string, string, double)[] Pressures =
    [
        ("systolic_pressure", "systolic mmHg", Clinical.MmHg),
        ("diastolic_pressure", "diastolic mmHg", Clinical.MmHg),
        ("mean_pressure", "mean mmHg", Clinical.MmHg),
    ];

    /// <summary>Prints it, and returns the exit status that the result deserves.</summary>
    public static int Print(string path, TimeSpan elapsed, Shell shell)
    {
        using var result = new ResultFile(path);
        var trust = new Trust(result);
        if (trust.Count(MemberStatus.Failed) < result.Members && result.Shard is null)
        {
            PrintGroup(result, shell, Metric.Probes, [.. Pressures, MeanFlow]);
            PrintPairs(result, shell);
            PrintElements(result, shell);
            PrintSubsets(result, shell);
        }
        PrintRanking(result, shell);
        if (result.Has(FitPaths.Parameters))
        {
            shell.Say(TextTable.Format(FitSummary.Observations(result), textColumns: 2));
            shell.Say(TextTable.Format(FitSummary.Parameters(result), textColumns: 2));
        }
        foreach ((int member, string message) in result.Failures.Take(FailuresShown))
            shell.Say($"member {member}: {message}");
        foreach (string note in trust.Notes)
            shell.Say($"note: {note}");
        foreach (string warning in trust.Warnings)
            shell.Say($"warning: {warning}");
        if (trust.ErrorStatement is { } statement)
            shell.Say(statement);
        shell.Say($"{trust.Outcome} in {elapsed.TotalSeconds:F1} s; wrote {path}");
        return trust.Count(MemberStatus.Converged) > 0 ? ExitStatus.Done : ExitStatus.NoResult;
    }

    /// <summary>A table of some metrics of a group, if the result has that. Each comes with its heading and the size of its unit.</summary>
    private static void PrintGroup(
        ResultFile result,
        Shell shell,
        string group,
        params (string Metric, string Heading, double Unit)[] metrics
    )
    {
        bool study = result.Has("statistics");
        string[] places = result.Places(group);
        if (places.Length == 0)
            return;
        string[] Column(string path, double unit)
        {
            double[] values = [.. result.Read(study ? $"statistics/{Metric.KeyOf(path)}/p50" : path).Take(ProbesShown)];
            // Small animals need more decimals for three digits.
            double largest = values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max() / unit;
            string format = $"F{Math.Max(study ? 1 : 2, largest > 1e-6 ? 2 - (int)Math.Floor(Math.Log10(largest)) : 0)}";
            string Show(double value) => (value / unit).ToString(format, CultureInfo.InvariantCulture);
            if (!study)
                return [.. values.Select(Show)];
            double[] Band(string name) => result.Read($"statistics/{Metric.KeyOf(path)}/{name}");
            return [.. values.Zip(Band("p5"), Band("p95")).Select(b => $"{Show(b.First)} ({Show(b.Second)} to {Show(b.Third)})")];
        }
        string[][] columns = [places, .. metrics.Select(metric => Column($"{group}/{metric.Metric}", metric.Unit))];
        shell.Say(
            TextTable.Format([
                [study ? "median (5 to 95 %)" : Metric.Place(group), .. metrics.Select(metric => metric.Heading)],
                .. Enumerable.Range(0, columns[1].Length).Select(p => columns.Select(column => column[p]).ToArray()),
            ])
        );
        if (places.Length > ProbesShown)
            shell.Say($"… and {places.Length - ProbesShown:N0} more {Metric.Place(group)}s.");
    }

    /// <summary>The compartments and links are listed only where they are few, or all that there is.</summary>
    private static void PrintElements(ResultFile result, Shell shell)
    {
        PrintGroup(
            result,
            shell,
            Metric.Chambers,
            ("end_diastolic_volume", "end-diastolic ml", Clinical.Ml),
            ("stroke_volume", "stroke volume ml", Clinical.Ml),
            ("ejection_fraction", "ejection fraction %", 0.01),
            ("output", "output ml/s", Clinical.Ml)
        );
        if (result.Probes.Length > 0 && result.Places(Metric.Links).Length > ProbesShown)
            return;
        PrintGroup(result, shell, Metric.Compartments, [.. Pressures, ("mean_volume", "mean volume ml", Clinical.Ml)]);
        PrintGroup(result, shell, Metric.Links, MeanFlow, ("peak_flow", "peak flow ml/s", Clinical.Ml));
    }

    private static void PrintPairs(ResultFile result, Shell shell)
    {
        string[] pairs = result.Texts("pairs/name");
        if (pairs.Length == 0)
            return;
        bool study = result.Has("statistics");
        double[][] columns =
        [
            .. ((string[])["pulse_wave_velocity", "mean_pressure_ratio"]).Select(name =>
                result.Read(study ? $"statistics/{name}/p50" : $"pairs/{name}")
            ),
        ];
        static string Shown(double value, string format) =>
            double.IsNaN(value) ? "undefined" : value.ToString(format, CultureInfo.InvariantCulture);
        shell.Say(
            TextTable.Format([
                [study ? "median" : "pair", "wave velocity m/s", "mean pressure ratio"],
                .. pairs.Take(ProbesShown).Select((name, p) => (string[])[name, Shown(columns[0][p], "F2"), Shown(columns[1][p], "F3")]),
            ])
        );
    }

    /// <summary>The pressures at the first probe or compartment, for each level and for the accepted members.</summary>
    private static void PrintSubsets(ResultFile result, Shell shell)
    {
        (bool accepts, bool levels) = (result.Has(Subsets.Accepted), result.Has(Subsets.Levels));
        string kind = result.Probes.Length > 0 ? Metric.Probes : Metric.Compartments,
            group = (levels ? $"{Subsets.Levels}/" : "") + (accepts ? Subsets.OfAccepted : "statistics");
        if (!(accepts || levels) || result.Places(kind) is not [var place, ..] places)
            return;
        List<string[]> columns = [];
        void Add(string heading, string path, string format, double unit = 1) =>
            columns.Add([heading, .. result.Read(path).Select(value => (value / unit).ToString(format, CultureInfo.InvariantCulture))]);
        if (levels)
        {
            string name = result.Texts($"{Subsets.Levels}/parameter")[0];
            (string unit, double factor) = DisplayUnits.For(result.Attribute($"{Subsets.Levels}/value", "units"), name);
            Add($"{name} {unit}".TrimEnd(), $"{Subsets.Levels}/value", "G4", factor);
            Add("members", $"{Subsets.Levels}/members", "N0");
        }
        if (levels && accepts)
            Add("accepted", $"{Subsets.Levels}/{Subsets.Accepted}", "N0");
        foreach ((string metric, string heading, double unit) in Pressures)
        {
            IEnumerable<double> Of(string statistic) =>
                result.Read($"{group}/{Metric.KeyOf($"{kind}/{metric}")}/{statistic}").Where((_, i) => i % places.Length == 0);
            columns.Add([
                heading,
                .. Of("mean").Zip(Of("sd"), (mean, sd) => double.IsNaN(mean) ? "none" : $"{mean / unit:F1} ± {sd / unit:F1}"),
            ]);
        }
        shell.Say($"Mean ± SD at {place}{(accepts ? ", over the accepted members" : "")}:");
        shell.Say(
            TextTable.Format(Enumerable.Range(0, columns[0].Length).Select(row => columns.Select(column => column[row]).ToArray()), 0)
        );
    }

    private static void PrintRanking(ResultFile result, Shell shell)
    {
        if (!result.Has("sensitivity"))
            return;
        string[] wanted =
        [
            result.Shape("statistics/time/mean")[0] > 1 ? "pulse_pressure" : "mean_pressure",
            "output",
            "mean_pressure",
            "mean_flow",
        ];
        Metric metric = wanted.SelectMany(name => result.Metrics.Where(each => each.Name == name)).First();
        (string group, (string unit, double factor)) = ($"sensitivity/{metric.Key}", DisplayUnits.For(metric.Quantity.SiUnit, metric.Name));
        string[] names = result.Parameters,
            probes = result.Places(metric.Group);
        double[] First(string name) => [.. result.Read($"{group}/{name}").Where((_, i) => i % probes.Length == 0)];
        string[] Interval(string name) =>
            [.. First(name).Zip(First($"{name}_low"), First($"{name}_high")).Select(v => $"{v.First:F3} ({v.Second:F3} to {v.Third:F3})")];
        string[] InUnit(string name) => [.. First(name).Select(value => $"{value / factor:F2}")];
        bool sobol = result.Has($"{group}/total");
        (string[] heading, string[] main, string[] other) = sobol
            ? ((string[])["parameter", "total index (95 %)", "first-order index (95 %)"], Interval("total"), Interval("first_order"))
            : (["parameter", $"μ* {unit}", $"σ {unit}"], InUnit("mu_star"), InUnit("sigma"));
        shell.Say($"What drives the {metric.Name.Replace('_', ' ')} at {probes[0]}:");
        shell.Say(
            TextTable.Format([
                heading,
                .. First(sobol ? "total" : "mu_star")
                    .Index()
                    .OrderByDescending(p => p.Item)
                    .Take(ParametersShown)
                    .Select(p => (string[])[names[p.Index], main[p.Index], other[p.Index]]),
            ])
        );
    }
}
