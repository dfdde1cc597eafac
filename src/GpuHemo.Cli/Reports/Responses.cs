using GpuHemo.Cli.Terminal;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Exports;
using GpuHemo.IO.Storage;
using GpuHemo.Studies;
using static GpuHemo.Cli.Reports.ReportData;

namespace GpuHemo.Cli.Reports;

/// <summary>How a metric is distributed over a study's members, and how it depends on the parameters.</summary>
internal sealed class Responses
{
    private const int Bins = 30,
        MostLevels = 32,
        Slices = 12,
        MostCurves = 9,
        MostBars = 15;
    private readonly ResultFile result;
    private readonly string[] names;
    private readonly (double[] Levels, int[] LevelOf)[] axes;
    private readonly bool isMap,
        isSweep;

    public Responses(ResultFile result, Study study)
    {
        (this.result, isSweep) = (result, MemberList.Suits(result));
        names = [.. study.Free.Select(parameter => Shortened(parameter.Name))];
        axes = [.. study.Free.Take(MostCurves).Select(parameter => Slice(result.Read($"parameters/{parameter.Name}")))];
        isMap = study.Design.Kind == "grid" && axes.Length > 1;
        Parameters = [.. axes.Zip(study.Free, (axis, parameter) =>
            {
                (string unit, double factor) = ClinicalUnits.For(parameter);
                return (object)
                    new
                    {
                        Name = Shortened(parameter.Name),
                        Unit = parameter.IsScale ? "scale" : unit,
                        Levels = Rounded(axis.Levels, factor),
                    };
            })];
    }

    public object[] Parameters { get; }

    public int NumbersPerPlace =>
        axes.Length == 0
            ? 1
            : (isSweep ? result.Members : Bins)
                + 8 * Math.Min(MostBars, names.Length)
                + axes.Sum(axis => axis.Levels.Length)
                + (isMap ? axes[0].Levels.Length * axes[1].Levels.Length : 0);

    /// <summary>
    /// For each probe or pair: a histogram or a sweep's own values, the mean at each level of each parameter, a map over the first two, and sensitivities.
    /// </summary>
    public object[] Of(string path, int[] places, double unit)
    {
        int width = result.Shape(path)[1],
            chunk = Math.Max(1, 1_000_000 / width);
        double[][] columns = [.. places.Select(_ => new double[result.Members])];
        for (int first = 0; first < result.Members; first += chunk)
        {
            double[] rows = result.Read(path, first, Math.Min(chunk, result.Members - first));
            for (int m = 0; m < rows.Length / width; m++)
            {
                for (int p = 0; p < places.Length; p++)
                    columns[p][first + m] = rows[m * width + places[p]] / unit;
            }
        }
        string group = $"sensitivity/{Metric.KeyOf(path)}";
        Dictionary<string, double[]> indices = result.Children(group).ToDictionary(name => name, name => result.Read($"{group}/{name}"));
        return [.. columns.Zip(places, (values, place) => new
                {
                    Histogram = isSweep ? null : Histogram(values),
                    Members = isSweep ? Rounded(values) : null,
                    Curves = axes.Select(axis => Means(values, axis.Levels.Length, m => axis.LevelOf[m])).ToArray(),
                    Map = isMap
                        ? Means(values, axes[0].Levels.Length * axes[1].Levels.Length, m =>
                            axes[1].LevelOf[m] * axes[0].Levels.Length + axes[0].LevelOf[m]
                        )
                        : null,
                    Ranking = indices.Count > 0 ? Ranking(indices, place, width, unit) : null,
                })];
    }

    /// <summary>A parameter's distinct values if they are few, else slices with equal numbers of members.</summary>
    private static (double[] Levels, int[] LevelOf) Slice(double[] values)
    {
        double[] distinct = [.. values.Distinct().Order()];
        int count = distinct.Length <= MostLevels ? distinct.Length : Slices;
        int[] levelOf = [.. values.Select(value => (int)((long)Array.BinarySearch(distinct, value) * count / distinct.Length))];
        return ([.. Means(values, count, m => levelOf[m]).Select(level => level ?? double.NaN)], levelOf);
    }

    private static double?[] Means(double[] values, int levels, Func<int, int> levelOf)
    {
        double[] sums = new double[levels],
            counts = new double[levels];
        for (int m = 0; m < values.Length; m++)
        {
            if (double.IsFinite(values[m]))
                (sums[levelOf(m)], counts[levelOf(m)]) = (sums[levelOf(m)] + values[m], counts[levelOf(m)] + 1);
        }
        return Rounded(sums.Zip(counts, (sum, count) => sum / count));
    }

    private static object Histogram(double[] values)
    {
        double[] valid = Array.FindAll(values, double.IsFinite);
        int[] counts = new int[Math.Clamp((int)Math.Sqrt(valid.Length), 1, Bins)];
        double min = valid.Length > 0 ? valid.Min() : 0,
            width = valid.Length > 0 && valid.Max() > min ? (valid.Max() - min) / counts.Length : 1;
        foreach (double value in valid)
            counts[Math.Min((int)((value - min) / width), counts.Length - 1)]++;
        return new
        {
            Start = min,
            Width = width,
            Counts = counts,
        };
    }

    private object Ranking(Dictionary<string, double[]> indices, int place, int width, double unit)
    {
        bool sobol = indices.ContainsKey("total");
        int[] order =
        [
            .. Enumerable
                .Range(0, names.Length)
                .OrderByDescending(p => indices[sobol ? "total" : "mu_star"][p * width + place])
                .Take(MostBars),
        ];
        double?[] Values(string name) => Rounded(order.Select(p => indices[name][p * width + place]), sobol ? 1 : unit);
        object Bars(string label, string name) =>
            new
            {
                Label = label,
                Values = Values(name),
                High = sobol ? Values($"{name}_high") : null,
            };
        return new
        {
            IsSobol = sobol,
            Names = order.Select(p => names[p]),
            Bars = sobol
                ? new[] { Bars("total", "total"), Bars("first order", "first_order") }
                : [Bars("μ*", "mu_star"), Bars("σ", "sigma")],
        };
    }
}
