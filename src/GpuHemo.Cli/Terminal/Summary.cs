using System.Globalization;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Exports;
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

    /// <summary>Prints it, and returns the exit status that the result deserves. Tables or JSON are output, and all else is a message.</summary>
    public static int Print(string path, TimeSpan elapsed, Shell shell, bool asJson)
    {
        using var result = new ResultFile(path);
        var trust = new Trust(result);
        if (!asJson && trust.Count(MemberStatus.Failed) < result.Members && result.Shard is null)
            PrintTables(result, shell);
        foreach ((int member, string message) in result.Failures.Take(FailuresShown))
            shell.Say($"member {member}: {message}");
        foreach (string note in trust.Notes)
            shell.Say($"note: {note}");
        foreach (string warning in trust.Warnings)
            shell.Say($"warning: {warning}");
        if (trust.ErrorStatement is { } statement)
            shell.Say(statement);
        shell.Say($"{trust.Outcome} in {elapsed.TotalSeconds:F1} s; wrote {path}");
        if (asJson)
            shell.Print(JsonSummary.Text(JsonSummary.Of(result, elapsed, shell)));
        return trust.Count(MemberStatus.Converged) > 0 ? ExitStatus.Done : ExitStatus.NoResult;
    }

    private static void PrintTables(ResultFile result, Shell shell)
    {
        if (MemberList.Suits(result))
            MemberList.Print(result, shell);
        else
        {
            // The compartments and links are listed only where they are few, or all that there is.
            bool crowded = result.Probes.Length > 0 && result.Places(Metric.Links).Length > ProbesShown;
            foreach (
                string group in MetricColumn.OfGroup.Keys.Where(group => !crowded || group is not (Metric.Compartments or Metric.Links))
            )
                PrintGroup(result, shell, group);
        }
        PrintSubsets(result, shell);
        PrintRanking(result, shell);
        if (!result.Has(FitPaths.Parameters))
            return;
        shell.Print(FitSummary.Observations(result), textColumns: 2, keyColumns: 2);
        shell.Print("");
        shell.Print(FitSummary.Parameters(result), textColumns: 2);
    }

    /// <summary>A table of the main metrics of one kind of place, if the result has any such.</summary>
    private static void PrintGroup(ResultFile result, Shell shell, string group)
    {
        (bool study, string[] places) = (result.Has("statistics"), result.Places(group));
        if (places.Length == 0)
            return;
        string[] Column(MetricColumn metric)
        {
            double[] Band(string name) => result.Read($"statistics/{Metric.KeyOf($"{group}/{metric.Name}")}/{name}");
            double[] values = [.. (study ? Band("p50") : result.Read($"{group}/{metric.Name}")).Take(ProbesShown)];
            Func<double, string> show = metric.FormatFor(values, study ? 1 : 2);
            return study
                ?
                [
                    metric.Heading,
                    .. values
                        .Zip(Band("p5"), Band("p95"))
                        .Select(b => double.IsNaN(b.First) ? show(b.First) : $"{show(b.First)} ({show(b.Second)} to {show(b.Third)})"),
                ]
                : [metric.Heading, .. values.Select(show)];
        }
        string[][] columns =
        [
            [study ? "median (5 to 95 %)" : Metric.Place(group), .. places],
            .. MetricColumn.OfGroup[group].Select(Column),
        ];
        shell.Print(Enumerable.Range(0, columns[1].Length).Select(row => Array.ConvertAll(columns, column => column[row])));
        if (places.Length > ProbesShown)
            shell.Print($"… and {places.Length - ProbesShown:N0} more {Metric.Place(group)}s.");
        shell.Print("");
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
            (string unit, double factor) = ClinicalUnits.For(result.Attribute($"{Subsets.Levels}/value", "units"), name);
            Add($"{name} {unit}".TrimEnd(), $"{Subsets.Levels}/value", "G4", factor);
            Add("members", $"{Subsets.Levels}/members", "N0");
        }
        if (levels && accepts)
            Add("accepted", $"{Subsets.Levels}/{Subsets.Accepted}", "N0");
        foreach ((string metric, string heading, double unit, _) in MetricColumn.Pressures)
        {
            IEnumerable<double> Of(string statistic) =>
                result.Read($"{group}/{Metric.KeyOf($"{kind}/{metric}")}/{statistic}").Where((_, i) => i % places.Length == 0);
            columns.Add([
                heading,
                .. Of("mean").Zip(Of("sd"), (mean, sd) => double.IsNaN(mean) ? "none" : $"{mean / unit:F1} ± {sd / unit:F1}"),
            ]);
        }
        shell.Print($"Mean ± SD at {place}{(accepts ? ", over the accepted members" : "")}:");
        shell.Print(Enumerable.Range(0, columns[0].Length).Select(row => columns.Select(column => column[row]).ToArray()), 0);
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
        (string group, (string unit, double factor)) = (
            $"sensitivity/{metric.Key}",
            ClinicalUnits.For(metric.Quantity.SiUnit, metric.Name)
        );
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
        shell.Print($"What drives the {metric.Name.Replace('_', ' ')} at {probes[0]}:");
        shell.Print([
            heading,
            .. First(sobol ? "total" : "mu_star")
                .Index()
                .OrderByDescending(p => p.Item)
                .Take(ParametersShown)
                .Select(p => (string[])[names[p.Index], main[p.Index], other[p.Index]]),
        ]);
    }
}
