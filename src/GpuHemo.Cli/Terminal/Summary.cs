using System.Globalization;
using GpuHemo.IO.Storage;
using GpuHemo.Model;

namespace GpuHemo.Cli.Terminal;

/// <summary>The closing summary of a run or a merge, in mmHg and ml/s.</summary>
internal static class Summary
{
    private const int ProbesShown = 24,
        FailuresShown = 3,
        ParametersShown = 10;

    /// <summary>Prints it, and returns the exit status that the result deserves.</summary>
    public static int Print(string path, TimeSpan elapsed, Shell shell)
    {
        using var result = new ResultFile(path);
        var trust = new Trust(result);
        if (trust.Count(MemberStatus.Failed) < result.Members && result.Shard is null)
        {
            PrintProbes(result, shell);
            PrintPairs(result, shell);
        }
        PrintRanking(result, shell);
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

    private static void PrintProbes(ResultFile result, Shell shell)
    {
        bool study = result.Has("statistics");
        string[] probes = result.Probes;
        string[] Column(string metric, double unit)
        {
            if (!study)
                return [.. result.Read($"metrics/{metric}").Take(ProbesShown).Select(value => $"{value / unit:F2}")];
            double[] Band(string name) => result.Read($"statistics/{metric}/{name}");
            return
            [
                .. Band("p50")
                    .Zip(Band("p5"), Band("p95"))
                    .Take(ProbesShown)
                    .Select(b => $"{b.First / unit:F1} ({b.Second / unit:F1} to {b.Third / unit:F1})"),
            ];
        }
        string[][] columns =
        [
            probes,
            Column("systolic_pressure", Clinical.MmHg),
            Column("diastolic_pressure", Clinical.MmHg),
            Column("mean_pressure", Clinical.MmHg),
            Column("mean_flow", Clinical.Ml),
        ];
        string[] heading = [study ? "median (5 to 95 %)" : "probe", "systolic mmHg", "diastolic mmHg", "mean mmHg", "mean flow ml/s"];
        shell.Say(
            TextTable.Format([
                heading,
                .. Enumerable.Range(0, columns[1].Length).Select(p => columns.Select(column => column[p]).ToArray()),
            ])
        );
        if (probes.Length > ProbesShown)
            shell.Say($"… and {probes.Length - ProbesShown:N0} more probes.");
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

    private static void PrintRanking(ResultFile result, Shell shell)
    {
        if (!result.Has("sensitivity"))
            return;
        string metric = result.Shape("statistics/time/mean")[0] > 1 ? "pulse_pressure" : "mean_pressure",
            group = $"sensitivity/{metric}";
        string[] names = result.Parameters,
            probes = result.Probes;
        double[] First(string name) => [.. result.Read($"{group}/{name}").Where((_, i) => i % probes.Length == 0)];
        string[] Interval(string name) =>
            [.. First(name).Zip(First($"{name}_low"), First($"{name}_high")).Select(v => $"{v.First:F3} ({v.Second:F3} to {v.Third:F3})")];
        string[] InMmHg(string name) => [.. First(name).Select(value => $"{value / Clinical.MmHg:F2}")];
        bool sobol = result.Has($"{group}/total");
        (string[] heading, string[] main, string[] other) = sobol
            ? ((string[])["parameter", "total index (95 %)", "first-order index (95 %)"], Interval("total"), Interval("first_order"))
            : (["parameter", "μ* mmHg", "σ mmHg"], InMmHg("mu_star"), InMmHg("sigma"));
        shell.Say($"What drives the {metric.Replace('_', ' ')} at {probes[0]}:");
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
