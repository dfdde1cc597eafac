using System.Globalization;
using GpuHemo.Evaluation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Storage;
using GpuHemo.Studies.ErrorEstimation;
using GpuHemo.Studies.Statistics;

namespace GpuHemo.IO.Exports;

/// <summary>Writes a result as tidy tables, in SI or in clinical units. File names are fixed, so no name in the result can reach the file system.</summary>
internal sealed class CsvExport(ResultFile result, OutputFolder folder, int? member, bool clinical = false)
{
    private static readonly string[] Waves = [.. ResultLayout.WaveNames.Select(wave => wave.Name)];
    private readonly string[] optional =
    [
        .. ResultLayout.OptionalWaveNames.Select(wave => wave.Name).Where(name => result.Has(name) || result.Has($"statistics/{name}")),
    ];
    private readonly Lazy<Dictionary<string, string>> meanings = new(() =>
        result.Input().Plan.Study.Parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.Meaning)
    );
    private readonly int first = member ?? 0,
        count = member is null ? result.Members : 1;

    /// <summary>A spreadsheet would run text that begins with = + - or @, so such text gets an apostrophe.</summary>
    public static string Text(string text)
    {
        if (text.TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..])
            text = "'" + text;
        return !text.Any(c => c is ',' or '"' or ';' || char.IsControl(c))
            ? text
            : $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }

    public void Write(CancellationToken cancel)
    {
        string[] probes = result.Probes,
            parameters = result.Parameters;
        string[] In(string group, IEnumerable<string> names) => [.. names.Select(name => $"{group}/{name}")];
        // These columns are there only if they mark someone, so that the others keep their places for a script.
        string[] reruns = result.Reruns > 0 ? [ResultLayout.RerunPath] : [],
            accepted = result.Has(Subsets.Accepted) ? [Subsets.Accepted] : [];
        ByMember(
            "members.csv",
            "",
            [],
            ["status", "cycles", .. In("parameters", [.. parameters, .. result.DerivedParameters]), .. accepted, .. reruns],
            cancel
        );
        foreach (IGrouping<string, Metric> group in result.Metrics.GroupBy(metric => metric.Group))
            ByMember(
                $"{group.Key}.csv",
                Metric.Place(group.Key),
                result.Places(group.Key),
                [.. group.Select(metric => metric.Path)],
                cancel
            );
        ByMember("waveforms.csv", "probe", probes, ["time", .. Waves, .. optional], cancel);
        foreach (IGrouping<string, Metric> group in ResultLayout.ElementWaves.Select(wave => wave.Wave).GroupBy(wave => wave.Group))
            ByMember(
                $"{Metric.Place(group.Key)}_waveforms.csv",
                Metric.Place(group.Key),
                result.Places(group.Key),
                ["time", .. group.Select(wave => wave.Path)],
                cancel
            );
        ByMember(
            "impedance.csv",
            "inlet",
            [.. Enumerable.Range(0, result.Has("impedance") ? result.Shape("impedance/phase")[1] : 0).Select(i => $"{i}")],
            In("impedance", ["frequency", "modulus", "phase"]),
            cancel
        );
        foreach (int s in Enumerable.Range(0, result.Children("snapshots").Count()))
            ByMember($"snapshots_{s}.csv", "", [], In($"snapshots/{s}", ["time", "position", .. Waves]), cancel);
        if (result.Has(FitPaths.Parameters))
            WriteFit([.. parameters, .. result.DerivedParameters]);
        if (result.Has("failures"))
            Table("failures.csv", ["member", "message"], result.Failures.Select(f => $"{f.Member},{Text(f.Message)}"));
        (string Metric, string[] Places)[] metrics = [.. result.Metrics.Select(metric => (metric.Key, result.Places(metric.Group)))];
        IEnumerable<string> Rows(string group, string[] names, Func<int, string> labels)
        {
            double[][] columns = [.. In(group, names).Select(path => Scaled(path, result.Read(path)))];
            return Enumerable
                .Range(0, columns[0].Length)
                .Select(i => $"{labels(i)},{string.Join(',', columns.Select(column => Number(column[i])))}");
        }
        if (result.Has(NumericalError.Estimates))
        {
            string Label(string metric, string place) => $"{metric},{UnitOf($"{NumericalError.Estimates}/{metric}").Name},{Text(place)}";
            Table(
                "numerical_error.csv",
                ["metric", "unit", "probe", "estimate"],
                metrics.SelectMany(m => Rows(NumericalError.Estimates, [m.Metric], i => Label(m.Metric, m.Places[i])))
            );
        }
        if (!result.Has("statistics"))
            return;
        string Unit(string name) => UnitOf($"statistics/{name}/mean").Name;
        double[] times = result.Read("statistics/time/mean");
        foreach (
            string group in (string[])
                ["statistics", Subsets.OfAccepted, $"{Subsets.Levels}/statistics", $"{Subsets.Levels}/{Subsets.OfAccepted}"]
        )
        {
            if (!result.Has(group))
                continue;
            string value = $"{Subsets.Levels}/value";
            (string[] heading, string[] levels) = group.Contains('/')
                ? (
                    [$"{result.Texts($"{Subsets.Levels}/parameter")[0]} [{UnitOf(value).Name}]"],
                    [.. Scaled(value, result.Read(value)).Select(level => $"{Number(level)},")]
                )
                : ((string[])[], (string[])[""]);
            Table(
                $"{group.Replace('/', '_')}.csv",
                [.. heading, "metric", "unit", "probe", .. ColumnSummary.Names],
                metrics.SelectMany(m =>
                    Rows($"{group}/{m.Metric}", ColumnSummary.Names, i =>
                        $"{levels[i / m.Places.Length]}{m.Metric},{Unit(m.Metric)},{Text(m.Places[i % m.Places.Length])}"
                    )
                )
            );
        }
        Table(
            "bands.csv",
            ["quantity", "unit", "probe", "mean time [s]", .. ColumnSummary.Names],
            Waves
                .Concat(optional)
                .Select(wave => (Name: wave, Places: probes))
                .Concat(ResultLayout.ElementWaves.Select(each => (Name: each.Wave.Path, Places: result.Places(each.Wave.Group))))
                .Where(wave => wave.Places.Length > 0)
                .Select(wave => (wave.Name, wave.Places, Unit: Unit(wave.Name)))
                .SelectMany(wave =>
                    Rows($"statistics/{wave.Name}", ColumnSummary.Names, i =>
                        $"{wave.Name},{wave.Unit},{Text(wave.Places[i / times.Length])},{Number(times[i % times.Length])}"
                    )
                )
        );
        if (!result.Has("sensitivity"))
            return;
        string[] indices = result.Has($"sensitivity/{metrics[0].Metric}/total") ? SobolIndices.Names : MorrisEffects.Names;
        Table(
            "sensitivity.csv",
            ["metric", "unit", "parameter", "probe", .. indices],
            metrics.SelectMany(m =>
                Rows($"sensitivity/{m.Metric}", indices, i =>
                    $"{m.Metric},{(indices == SobolIndices.Names ? "1" : Unit(m.Metric))},"
                    + $"{Text(parameters[i / m.Places.Length])},{Text(m.Places[i % m.Places.Length])}"
                )
            )
        );
    }

    private static string Number(double value) => double.IsNaN(value) ? "" : value.ToString("G9", CultureInfo.InvariantCulture);

    /// <summary>The parameters with their intervals, and a row for each measured value. Only a wave's values have times.</summary>
    private void WriteFit(string[] parameters)
    {
        string[] ends = ["value", "low", "high"];
        string Interval(string name)
        {
            (string unit, double size) = UnitOf($"parameters/{name}");
            return $"{Text(name)},{unit},{string.Join(',', ends.Select(end => Number(result.Read($"{FitPaths.Parameters}/{name}/{end}")[0] / size)))}";
        }
        IEnumerable<string> Measured(string name, int index)
        {
            string group = $"{FitPaths.Observations}/{index}";
            (string unit, double size) = UnitOf($"{group}/sd", name);
            (double[] predicted, double sd) = (result.Read($"{group}/predicted"), result.Read($"{group}/sd")[0]);
            double[] times = result.Has($"{group}/time") ? result.Read($"{group}/time") : [double.NaN];
            return result
                .Read($"{group}/measured")
                .Select(
                    (value, i) =>
                        $"{Text(name)},{unit},{Number(times[i])},{Number(value / size)},{Number(predicted[i] / size)},{Number(sd / size)}"
                );
        }
        Table("fit.csv", ["parameter", "unit", .. ends], parameters.Select(Interval));
        Table(
            "observations.csv",
            ["observation", "unit", "time [s]", "measured", "predicted", "sd"],
            result.Texts($"{FitPaths.Observations}/name").SelectMany(Measured)
        );
    }

    /// <summary>The unit in which a dataset is written, and its size in SI. Its path tells a pressure from a stress, unless a meaning is given.</summary>
    private (string Name, double Size) UnitOf(string path, string? meaning = null)
    {
        string si = result.Attribute(path, "units");
        if (!clinical || si == "1")
            return (si, 1);
        string? parameter = path.Split('/') switch
        {
            ["parameters", var name] => name,
            [Subsets.Levels, "value"] => result.Texts($"{Subsets.Levels}/parameter")[0],
            _ => null,
        };
        (string unit, double size) = ClinicalUnits.For(si, parameter is null ? meaning ?? path : meanings.Value[parameter]);
        // Plain ASCII, which a spreadsheet reads alike in every encoding.
        return (unit.Replace('²', '2'), size);
    }

    private double[] Scaled(string path, double[] values) =>
        UnitOf(path).Size is not 1 and var size ? Array.ConvertAll(values, value => value / size) : values;

    private void Table(string name, IEnumerable<string> headings, IEnumerable<string> rows) => folder.Write(name, writer =>
        {
            writer.WriteLine(string.Join(',', headings.Select(Text)));
            foreach (string row in rows)
                writer.WriteLine(row);
        });

    /// <summary>
    /// A row for each member and each entry of the widest dataset. Narrower ones repeat; only a snapshot's time is the slow axis.
    /// </summary>
    private void ByMember(string name, string label, string[] labels, string[] paths, CancellationToken cancel)
    {
        if (paths.Length == 0 || !result.Has(paths[^1]))
            return;
        int[] sizes = [.. paths.Select(path => result.Shape(path).Skip(1).Aggregate(1, (a, b) => a * b))];
        int width = sizes.Max(),
            chunk = Math.Max(1, 1_000_000 / width / paths.Length),
            offset = result.Shard is null ? 0 : result.FirstMember;
        bool[] slow =
        [
            .. paths.Select(path =>
                path.StartsWith("snapshots", StringComparison.Ordinal) && path.EndsWith("time", StringComparison.Ordinal)
            ),
        ];
        string[] texts = [.. labels.Select(text => Text(text) + ",")];
        IEnumerable<string> Rows(int from)
        {
            cancel.ThrowIfCancellationRequested();
            int members = Math.Min(chunk, first + count - from);
            double[][] columns = [.. paths.Select(path => Scaled(path, result.Read(path, from, members)))];
            return Enumerable
                .Range(0, members * width)
                .Select(row => Math.DivRem(row, width))
                .Select(at =>
                    $"{offset + from + at.Quotient},{(texts.Length > 0 ? texts[at.Remainder / (width / texts.Length)] : "")}"
                    + string.Join(
                        ',',
                        columns.Select(
                            (column, c) =>
                                Number(
                                    column[at.Quotient * sizes[c] + (slow[c] ? at.Remainder / (width / sizes[c]) : at.Remainder % sizes[c])]
                                )
                        )
                    )
                );
        }
        IEnumerable<string> headings = paths.Select(path => $"{path[(path.LastIndexOf('/') + 1)..]} [{UnitOf(path).Name}]");
        Table(
            name,
            ["member", .. label.Length > 0 ? [label] : (string[])[], .. headings],
            Enumerable.Range(0, (count + chunk - 1) / chunk).SelectMany(part => Rows(first + part * chunk))
        );
    }
}
