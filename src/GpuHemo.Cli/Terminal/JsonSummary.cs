using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Storage;
using GpuHemo.Model;
using GpuHemo.Studies.ErrorEstimation;
using GpuHemo.Studies.Statistics;

namespace GpuHemo.Cli.Terminal;

/// <summary>What --json prints in place of the summary's tables, in SI. docs/commands.md lists its keys.</summary>
internal static class JsonSummary
{
    private const int MostFailures = 100;

    private static readonly JsonSerializerOptions Style = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.Create(System.Text.Unicode.UnicodeRanges.All),
    };

    public static string Text(JsonNode document) => document.ToJsonString(Style);

    public static JsonArray List(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];

    public static JsonObject Map(IEnumerable<(string Key, JsonNode? Value)> entries) =>
        new(entries.Select(entry => KeyValuePair.Create(entry.Key, entry.Value)));

    /// <summary>JSON has no NaN, so null stands for it.</summary>
    public static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;

    /// <param name="result">What was written.</param>
    /// <param name="elapsed">How long that took.</param>
    /// <param name="said">The notes and warnings so far.</param>
    public static JsonObject Of(ResultFile result, TimeSpan elapsed, Shell said)
    {
        var trust = new Trust(result);
        var summary = new JsonObject
        {
            ["name"] = result.Name,
            ["result"] = result.Path,
            ["method"] = result.Provenance.Method,
            ["device"] = result.Provenance.Device,
            ["precision"] = result.Provenance.Precision,
            ["seconds"] = Math.Round(elapsed.TotalSeconds, 3),
            ["members"] = result.Members,
            ["converged"] = trust.Count(MemberStatus.Converged),
            ["not_converged"] = trust.Count(MemberStatus.NotConverged),
            ["failed"] = trust.Count(MemberStatus.Failed),
            ["failures"] = new JsonArray([
                .. result
                    .Failures.Take(MostFailures)
                    .Select(each => new JsonObject { ["member"] = each.Member, ["message"] = each.Message }),
            ]),
            ["notes"] = List(said.Notes),
            ["warnings"] = List(said.Warnings),
            ["units"] = Map(
                result.Metrics.DistinctBy(metric => metric.Name).Select(metric => (metric.Name, (JsonNode?)metric.Quantity.SiUnit))
            ),
        };
        if (result.Shard is not null)
            return summary;
        bool listed = MemberList.Suits(result);
        foreach (IGrouping<string, Metric> group in result.Metrics.GroupBy(metric => metric.Group))
        {
            string[] places = result.Places(group.Key);
            Func<int, JsonObject>[] metrics = [.. group.Select(metric => Measured(result, metric, places.Length, listed))];
            summary[$"{Metric.Place(group.Key)}s"] = Map(
                places.Select((place, p) => (place, (JsonNode?)Map(group.Zip(metrics, (metric, at) => (metric.Name, (JsonNode?)at(p))))))
            );
        }
        string[] parameters = [.. result.Parameters, .. result.DerivedParameters];
        if (listed)
            summary["parameters"] = Map(
                parameters.Select(name => (name, (JsonNode?)new JsonArray([.. result.Read($"parameters/{name}").Select(Number)])))
            );
        if (result.Has(FitPaths.Parameters))
        {
            summary["fit"] = Map(
                parameters.Select(name =>
                    (
                        name,
                        (JsonNode?)Map(
                            ((string[])["value", "low", "high"]).Select(key =>
                                (key, Number(result.Read($"{FitPaths.Parameters}/{name}/{key}")[0]))
                            )
                        )
                    )
                )
            );
        }
        return summary;
    }

    /// <summary>A metric at each place: a run's value or a study's statistics, its numerical error, and a sweep's values.</summary>
    private static Func<int, JsonObject> Measured(ResultFile result, Metric metric, int places, bool listed)
    {
        (string Key, string Path)[] sources = result.Has("statistics")
            ? [.. ColumnSummary.Names.Select(name => (name, $"statistics/{metric.Key}/{name}"))]
            : [("value", metric.Path)];
        (string Key, double[] Values)[] columns =
        [
            .. sources
                .Append((Key: "error", Path: $"{NumericalError.Estimates}/{metric.Key}"))
                .Where(each => result.Has(each.Path))
                .Select(each => (each.Key, result.Read(each.Path))),
        ];
        double[][] members = listed ? [.. result.Read(metric.Path).Chunk(places)] : [];
        return place =>
        {
            JsonObject entry = Map(columns.Select(column => (column.Key, Number(column.Values[place]))));
            if (listed)
                entry["values"] = new JsonArray([.. members.Select(row => Number(row[place]))]);
            return entry;
        };
    }
}
