using GpuHemo.IO.Storage;
using GpuHemo.Model;

namespace GpuHemo.IO;

/// <summary>An open result file. All values are in SI.</summary>
public sealed class Results : IDisposable
{
    private readonly ResultFile file;
    private readonly string[] probes;

    private Results(ResultFile file) => (this.file, probes) = (file, file.Probes);

    /// <summary>The number of members.</summary>
    public int Members => file.Members;

    /// <summary>The probes' names, in the order of the datasets.</summary>
    public IReadOnlyList<string> Probes => probes;

    /// <summary>Opens a file that a run wrote.</summary>
    /// <exception cref="InputException">It is missing or is not a result.</exception>
    public static Results Open(string path) => new(new ResultFile(path));

    /// <summary>One member's pressure, flow or area at a probe.</summary>
    public double[] Waveform(string quantity, string probe, int member = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(member);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(member, Members);
        return file.Read(Known(quantity), member, 1).Chunk(Shape(quantity)[^1]).ElementAt(IndexOf(probe));
    }

    /// <summary>A metric such as systolic_pressure at a probe, for every member.</summary>
    public double[] Metric(string name, string probe) =>
        [.. Read($"metrics/{name}").Chunk(probes.Length).Select(row => row[IndexOf(probe)])];

    /// <summary>Any dataset of numbers, such as time, status or parameters/stiffness, with its last axis varying fastest.</summary>
    public double[] Read(string dataset) => file.Read(Known(dataset));

    /// <summary>A dataset's length along each axis.</summary>
    public int[] Shape(string dataset) => file.Shape(Known(dataset));

    /// <summary>Closes the file.</summary>
    public void Dispose() => file.Dispose();

    private string Known(string dataset) =>
        file.Has(dataset) ? dataset : throw new ArgumentException($"The result has no dataset '{dataset}'.", nameof(dataset));

    private int IndexOf(string probe) =>
        Array.IndexOf(probes, probe) is >= 0 and var index
            ? index
            : throw new ArgumentException($"There is no probe '{probe}'. {Wording.Suggest(probe, probes)}", nameof(probe));
}
