using System.Net;
using System.Reflection;
using System.Text.Json;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Storage;
using GpuHemo.Verification;

namespace GpuHemo.Cli.Reports;

/// <summary>Puts the page, its script, plotly.js and the result's data into one file.</summary>
internal static class ReportPage
{
    public static void Write(string resultPath, string path, Shell shell)
    {
        using var result = new ResultFile(resultPath);
        if (result.Shard is not null)
            throw new InputException($"{resultPath} is one shard of a study. Join the shards with 'gpuhemo merge' first.");
        // The default encoder escapes < > and &, so no name can close the script element that holds the data.
        Dictionary<string, string> parts = new()
        {
            ["title"] = WebUtility.HtmlEncode(result.Name),
            ["style"] = Resource("report.css"),
            ["plotly"] = PlotlyScript(),
            ["data"] = JsonSerializer.Serialize(new ReportData(result).Build(), JsonSerializerOptions.Web),
            ["script"] = string.Concat(
                ((string[])["network", "waves", "elements", "fit", "tables", "report"]).Select(name => Resource($"{name}.js"))
            ),
        };
        AtomicFile.WriteText(path, writer =>
        {
            foreach ((int index, string piece) in Resource("report.html").Split("@@").Index())
                writer.Write(index % 2 == 0 ? piece : parts[piece]);
        });
        shell.Say($"wrote {path}");
    }

    /// <summary>Plotly.NET carries plotly.js, with its licence, as a resource.</summary>
    private static string PlotlyScript()
    {
        Assembly library = Assembly.Load("Plotly.NET");
        string name = library
            .GetManifestResourceNames()
            .Single(resource =>
                resource.Contains("plotly-", StringComparison.Ordinal) && resource.EndsWith(".min.js", StringComparison.Ordinal)
            );
        using var reader = new StreamReader(library.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private static string Resource(string name) => Examples.ReadResource(typeof(ReportPage).Assembly, name);
}
