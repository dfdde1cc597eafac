using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using GpuHemo.Cli.Terminal;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Storage;

namespace GpuHemo.Cli.Serving;

/// <summary>Sends a result's datasets with the names of their axes, which the results of the first release do not hold themselves.</summary>
internal sealed class ResultStream(Channel channel, CancellationToken cancel)
{
    private const int ValuesInAMessage = 1 << 21;

    public static JsonObject Describe(string path, string units, int[] shape) =>
        new()
        {
            ["path"] = path,
            ["units"] = units,
            ["shape"] = new JsonArray([.. shape.Select(length => (JsonNode)length)]),
            ["axes"] = JsonSummary.List(
                Axes.Of(path) is var axes && axes.Length == shape.Length ? axes : shape.Select((_, a) => $"{path}/axis{a}")
            ),
        };

    /// <summary>Returns what is not a dataset: the attributes, and the names along the axes.</summary>
    /// <param name="path">The result.</param>
    /// <param name="waveforms">Whether to send each member's waves too.</param>
    public JsonObject Send(string path, bool waveforms)
    {
        using var result = new ResultFile(path);
        IEnumerable<string> Below(string group) =>
            result
                .Children(group)
                .Select(name => group == "/" ? name : $"{group}/{name}")
                .Where(child => child is not ("input" or ResultFile.Checksums))
                .SelectMany(child => result.IsGroup(child) ? Below(child) : [child]);
        string[] all = [.. Below("/")],
            groups = [.. MetricColumn.OfGroup.Keys];
        // The axes' own datasets and the lists of names become coordinates.
        string[] wanted =
        [
            .. all.Except(all.SelectMany(Axes.Of).Append("parameter"))
                .Except(groups.Select(Metric.NamesPath))
                .Where(each => waveforms || Axes.Of(each) is not ["member", _, _, ..] and not ["member", "sample"]),
        ];
        result.Verify(each => each == ResultFile.Attributes || wanted.Contains(each) || each.EndsWith("/name", StringComparison.Ordinal));
        foreach (string each in wanted)
            SendDataset(result, each);
        JsonObject answer = JsonSummary.Map(
            groups.Select(group => ($"{Metric.Place(group)}s", (JsonNode?)JsonSummary.List(result.Places(group))))
        );
        answer["parameters"] = JsonSummary.List(result.Parameters);
        answer["first_member"] = result.Shard is null ? 0 : result.FirstMember;
        answer["attributes"] = JsonSummary.Map(
            ((string[])["version", "method", "device", "precision", "design"])
                .Select(name => (name, (JsonNode?)result.Fact(name)))
                .Prepend(("name", result.Name))
        );
        return answer;
    }

    private void SendDataset(ResultFile result, string path)
    {
        int[] shape = result.Shape(path);
        int rows = shape.Length == 0 ? 1 : shape[0],
            step = Math.Max(1, ValuesInAMessage / Math.Max(1, shape.Skip(1).Aggregate(1, (a, b) => a * b)));
        for (int first = 0; first < rows; first += step)
        {
            cancel.ThrowIfCancellationRequested();
            JsonObject message = Describe(path, result.Attribute(path, "units"), shape);
            message["first"] = first;
            void Numbers<T>(string type, T[] values)
                where T : struct
            {
                message["type"] = type;
                channel.Send(message, MemoryMarshal.AsBytes(values.AsSpan()));
            }
            switch (shape.Length == 0 ? result.Read(path) : result.ReadAsStored(path, (first, Math.Min(step, rows - first))))
            {
                case int[] values:
                    Numbers("int32", values);
                    break;
                case float[] values:
                    Numbers("float32", values);
                    break;
                case double[] values:
                    Numbers("float64", values);
                    break;
                case var texts:
                    message["texts"] = JsonSummary.List((string[])texts);
                    channel.Send(message);
                    break;
            }
        }
    }
}
