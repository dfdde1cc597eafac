using GpuHemo.Analysis;
using GpuHemo.IO.Cases;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace GpuHemo.IO.Storage;

/// <summary>Reads a result, a few members at a time if need be.</summary>
internal sealed class ResultFile : IDisposable
{
    private readonly NativeFile file;

    public ResultFile(string path)
    {
        Path = path;
        if (!File.Exists(path))
            throw new InputException($"there is no result at {path}. Check the path.");
        file = Guard(() => H5File.OpenRead(path));
        try
        {
            int version = Guard(() => file.Attribute("format_version").Read<int>());
            if (version > ResultWriter.FormatVersion)
                throw new InputException($"{path} has format {version}, which is newer than this program. Update gpuhemo.");
            Members = Shape("status")[0];
            Provenance = new(Fact("digest"), Fact("version"), Fact("method"), Fact("device"), Fact("precision"));
        }
        catch (InputException)
        {
            file.Dispose();
            throw;
        }
    }

    public string Path { get; }
    public int Members { get; }
    public Provenance Provenance { get; }
    public int FirstMember => file.Group("input").Attribute("first_member").Read<int>();
    public string Name => Attribute("/", "name");
    public string[] Probes => Texts("probes/name");
    public string[] Parameters => Texts("input/parameter_names");
    public Shard? Shard =>
        file.Group("input") is var input && input.AttributeExists("shard")
            ? new(input.Attribute("shard").Read<int>(), input.Attribute("shards").Read<int>())
            : null;

    public IEnumerable<(int Member, string Message)> Failures =>
        Has("failures/member") ? Read("failures/member").Select(member => (int)member).Zip(Texts("failures/message")) : [];

    public static bool IsHdf5(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length < 4)
            return false;
        using FileStream stream = File.OpenRead(path);
        Span<byte> start = stackalloc byte[4];
        stream.ReadExactly(start);
        return start is [0x89, (byte)'H', (byte)'D', (byte)'F'];
    }

    /// <summary>Loads the input that the result carries, with further overrides.</summary>
    public Input Input(params IReadOnlyList<string> overrides) => new(Sources(), [.. Texts("input/overrides"), .. overrides]);

    /// <summary>That input, with as many cells as the stored snapshots have, whatever mesh this release would choose.</summary>
    public Input InputAsStored() => new(Sources(), Texts("input/overrides"), model =>
        {
            Vessel[] vessels = [.. model.Vessels];
            foreach ((int s, Snapshot snapshot) in model.Snapshots.Index())
                vessels[snapshot.Vessel] = vessels[snapshot.Vessel] with { Cells = Shape($"snapshots/{s}/position")[1] - 1 };
            return model with { Vessels = vessels };
        });

    /// <summary>The metrics that it has, of probes and then of pairs. An earlier release stored fewer.</summary>
    public IEnumerable<(string Group, string Name, Quantity Quantity)> Metrics =>
        ProbeMetrics
            .Names.Select(metric => (Group: "metrics", metric.Name, metric.Quantity))
            .Concat(PairMetrics.Names.Select(metric => (Group: "pairs", metric.Name, metric.Quantity)))
            .Where(metric => Has($"{metric.Group}/{metric.Name}"));

    public bool Has(string path) => Guard(() => file.LinkExists(path));

    public IEnumerable<string> Children(string group) => Has(group) ? file.Group(group).Children().Select(child => child.Name) : [];

    public string Fact(string name) => Attribute("input", name);

    public string Attribute(string path, string name) => Guard(() => file.Get(path).Attribute(name).Read<string>());

    public int[] Shape(string path) => Guard(() => Array.ConvertAll(file.Dataset(path).Space.Dimensions, length => (int)length));

    public string[] Texts(string path) => Has(path) ? Guard(() => file.Dataset(path).Read<string[]>()) : [];

    public double[] Read(string path) => Read(path, 0, Shape(path)[0]);

    /// <summary>A range of the first axis, flattened.</summary>
    public double[] Read(string path, int first, int count) =>
        Guard(() =>
        {
            IH5Dataset dataset = file.Dataset(path);
            ulong[] starts = new ulong[dataset.Space.Rank],
                lengths = [(ulong)count, .. dataset.Space.Dimensions[1..]];
            starts[0] = (ulong)first;
            var part = new HyperslabSelection(starts.Length, starts, lengths);
            return dataset.Type.Class == H5DataTypeClass.FixedPoint ? Array.ConvertAll(dataset.Read<int[]>(part), value => (double)value)
                : dataset.Type.Size == sizeof(float) ? Array.ConvertAll(dataset.Read<float[]>(part), value => (double)value)
                : dataset.Read<double[]>(part);
        });

    public void Dispose() => file.Dispose();

    private SourceFiles Sources() => new(Texts("input/file_names").Zip(Texts("input/file_contents"), KeyValuePair.Create));

    /// <summary>PureHDF reports a damaged file with exceptions of every type.</summary>
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException))
        {
            throw new InputException(
                $"{Path} is not a whole GpuHemo result ({fault.Message.TrimEnd('.')}). Name a file that 'gpuhemo run' wrote."
            );
        }
    }
}
