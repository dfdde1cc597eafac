using GpuHemo.Evaluation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Documents;
using GpuHemo.Model;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace GpuHemo.IO.Storage;

/// <summary>Reads a result, a few members at a time if need be.</summary>
internal sealed class ResultFile : IDisposable
{
    /// <summary>The group that lists each dataset's checksum, and the entry there that stands for the attributes of the run.</summary>
    public const string Checksums = "checksums",
        Attributes = "(attributes)";

    private const long SmallFile = 100_000_000;

    /// <summary>The stream has one position, so readers take turns.</summary>
    private readonly Lock turn = new();
    private readonly BufferedStream stream;
    private readonly NativeFile file;

    static ResultFile() => PureHDF.Filters.H5Filter.Register(new OptionalShuffle());

    public ResultFile(string path)
    {
        Path = path;
        if (!File.Exists(path))
            throw new InputException($"there is no result at {path}. Check the path.");
        if (!Guard(() => ObjectHeaders.AreSound(path)))
            throw Damaged("the header of a dataset or a group");
        // PureHDF reads headers a number at a time. Given a path or a FileStream, it would call the system for each.
        stream = new BufferedStream(Guard(() => File.OpenRead(path)));
        try
        {
            file = Guard(() => H5File.Open(stream));
            int version = Guard(() => file.Attribute("format_version").Read<int>());
            if (version > ResultWriter.FormatVersion)
                throw new InputException($"{path} has format {version}, which is newer than this program. Update gpuhemo.");
            Members = Shape("status")[0];
            Provenance = new(Fact("digest"), Fact("version"), Fact("method"), Fact("device"), Fact("precision"));
        }
        catch (InputException)
        {
            stream.Dispose();
            throw;
        }
    }

    public string Path { get; }
    public int Members { get; }
    public Provenance Provenance { get; }
    public int FirstMember => Guard(() => file.Group("input").Attribute("first_member").Read<int>());
    public string Name => Attribute("/", "name");
    public string[] Probes => Texts("probes/name");

    /// <summary>The free parameters, and those that follow from them.</summary>
    public string[] Parameters => Texts("input/parameter_names");
    public string[] DerivedParameters => Texts("input/derived_names");
    public Shard? Shard =>
        Guard<Shard?>(() =>
            file.Group("input") is var input && input.AttributeExists("shard")
                ? new(input.Attribute("shard").Read<int>(), input.Attribute("shards").Read<int>())
                : null
        );

    public IEnumerable<(int Member, string Message)> Failures =>
        Has("failures/member") ? Read("failures/member").Select(member => (int)member).Zip(Texts("failures/message")) : [];

    /// <summary>The members that turned supercritical, and that muscl has solved instead.</summary>
    public int Reruns => Has(ResultLayout.RerunPath) ? (int)Read(ResultLayout.RerunPath).Sum() : 0;

    public static bool IsHdf5(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length < 4)
            return false;
        using FileStream stream = File.OpenRead(path);
        Span<byte> start = stackalloc byte[4];
        stream.ReadExactly(start);
        return start is [0x89, (byte)'H', (byte)'D', (byte)'F'];
    }

    /// <summary>The attributes that the sum named <see cref="Attributes"/> covers, in order, for a result with these datasets.</summary>
    public static IEnumerable<(string Owner, string Name)> SummedAttributes(IEnumerable<string> datasets, bool isShard) =>
        [
            ("/", "name"),
            .. ((string[])["digest", "version", "method", "device", "precision", "design"]).Select(name => ("input", name)),
            .. ((string[])(isShard ? ["shard", "shards", "first_member"] : [])).Select(name => ("input", name)),
            .. datasets
                .Where(path => path.Split('/') is ["snapshots", _, "time"])
                .Select(path => (path[..path.LastIndexOf('/')], "vessel")),
            .. datasets.Where(path => path != Attributes).Select(path => (path, "units")),
        ];

    /// <summary>Opens a result and reads it through once, to refuse it if it is damaged.</summary>
    public static ResultFile OpenVerified(string path)
    {
        var result = new ResultFile(path);
        try
        {
            result.Verify();
            return result;
        }
        catch (InputException)
        {
            result.Dispose();
            throw;
        }
    }

    /// <summary>Checks all datasets, or some. The sums are of values, so they hold in a compressed copy. The first release wrote none.</summary>
    public void Verify(Func<string, bool>? chosen = null)
    {
        if (!Has(Checksums))
            return;
        foreach (
            (string path, uint sum) in Texts($"{Checksums}/dataset").Zip(Guard(() => file.Dataset($"{Checksums}/crc32c").Read<uint[]>()))
        )
        {
            if (Guard(() => chosen?.Invoke(path) != false && Sum(path) != sum))
                throw Damaged(path == Attributes ? "its attributes" : $"/{path}");
        }
    }

    /// <summary>Loads the input that the result carries, with further overrides.</summary>
    public Input Input(params IReadOnlyList<string> overrides) => new(Sources(overrides), [.. Texts("input/overrides"), .. overrides]);

    /// <summary>That input, with as many cells as the stored snapshots have, whatever mesh this release would choose.</summary>
    public Input InputAsStored() => new(Sources(), Texts("input/overrides"), model =>
        {
            Dictionary<string, int> cells = [];
            foreach ((int s, Snapshot snapshot) in model.Snapshots.Index())
                cells[snapshot.Vessel] = Shape($"snapshots/{s}/position")[1] - 1;
            return model with
            {
                Vessels =
                [
                    .. model.Vessels.Select(vessel =>
                        cells.TryGetValue(vessel.Name, out int count) ? vessel with { Cells = count } : vessel
                    ),
                ],
            };
        });

    /// <summary>The metrics that it has. An earlier release stored fewer.</summary>
    public IEnumerable<Metric> Metrics => Metric.All.Where(metric => Has(metric.Path));

    /// <summary>The names of the probes, pairs or elements that a group of metrics is for.</summary>
    public string[] Places(string group) => Texts(Metric.NamesPath(group));

    public bool Has(string path) => Guard(() => file.LinkExists(path));

    public IEnumerable<string> Children(string group) =>
        group == "/" || Has(group) ? Guard(() => file.Group(group).Children().Select(child => child.Name).ToArray()) : [];

    public bool IsGroup(string path) => Guard(() => file.Get(path) is IH5Group);

    /// <summary>A dataset or a range of its first axis, flattened, in its own type.</summary>
    public Array ReadAsStored(string path, (int First, int Count)? rows = null) =>
        Guard<Array>(() =>
        {
            IH5Dataset dataset = file.Dataset(path);
            HyperslabSelection? part = rows is var (first, count) ? Rows(dataset, first, count) : null;
            return dataset.Type switch
            {
                { Class: H5DataTypeClass.FixedPoint } => dataset.Read<int[]>(part),
                { Class: H5DataTypeClass.FloatingPoint, Size: sizeof(float) } => dataset.Read<float[]>(part),
                { Class: H5DataTypeClass.FloatingPoint } => dataset.Read<double[]>(part),
                _ => dataset.Read<string[]>(part),
            };
        });

    public string Fact(string name) => Attribute("input", name);

    public string Attribute(string path, string name) => Guard(() => file.Get(path).Attribute(name).Read<string>());

    public int[] Shape(string path) => Guard(() => Array.ConvertAll(file.Dataset(path).Space.Dimensions, length => (int)length));

    public string[] Texts(string path) => Has(path) ? Guard(() => file.Dataset(path).Read<string[]>()) : [];

    public double[] Read(string path) =>
        Shape(path) is [var length, ..] ? Read(path, 0, length) : Guard<double[]>(() => [file.Dataset(path).Read<double>()]);

    /// <summary>A range of the first axis, flattened.</summary>
    public double[] Read(string path, int first, int count) =>
        Guard(() =>
            ReadAsStored(path, (first, count)) switch
            {
                int[] values => Array.ConvertAll(values, value => (double)value),
                float[] values => Array.ConvertAll(values, value => (double)value),
                var values => (double[])values,
            }
        );

    public void Dispose()
    {
        file.Dispose();
        stream.Dispose();
    }

    private static HyperslabSelection Rows(IH5Dataset dataset, int first, int count) =>
        new(dataset.Space.Rank, [(ulong)first, .. new ulong[dataset.Space.Rank - 1]], [(ulong)count, .. dataset.Space.Dimensions[1..]]);

    private InputException Damaged(string part) =>
        new(
            $"{Path} is damaged, or was changed after it was written: the checksum of {part} is wrong. Copy it anew from where it came, or run it again."
        );

    private uint? Sum(string path)
    {
        if (path == Attributes)
        {
            return Checksum.Of(
                SummedAttributes(Texts($"{Checksums}/dataset"), Shard is not null)
                    .Select(of => file.Get(of.Owner).Attribute(of.Name))
                    .Select(value => value.Type.Class == H5DataTypeClass.FixedPoint ? $"{value.Read<int>()}" : value.Read<string>())
            );
        }
        if (!Has(path))
            return null;
        IH5Dataset dataset = file.Dataset(path);
        if (dataset.Type.Class is not (H5DataTypeClass.FixedPoint or H5DataTypeClass.FloatingPoint))
            return Checksum.Of(Texts(path));
        int[] shape = Shape(path);
        if (shape.Length == 0)
            return Checksum.Add<double>(0, Read(path));
        uint sum = 0;
        for (int first = 0, rows = Math.Max(1, (1 << 20) / shape[1..].Aggregate(1, (a, b) => a * b)); first < shape[0]; first += rows)
        {
            HyperslabSelection part = Rows(dataset, first, Math.Min(rows, shape[0] - first));
            sum =
                dataset.Type.Size == sizeof(int)
                    ? Checksum.Add<int>(sum, dataset.Read<int[]>(part))
                    : Checksum.Add<long>(sum, dataset.Read<long[]>(part));
        }
        return sum;
    }

    private SourceFiles Sources(params IEnumerable<string> overrides) =>
        new(Texts("input/file_names").Zip(Texts("input/file_contents"), KeyValuePair.Create), overrides);

    /// <summary>PureHDF reports a damaged file with exceptions of every type. In a small file, only a damaged length can exhaust the memory.</summary>
    private T Guard<T>(Func<T> read)
    {
        try
        {
            lock (turn)
                return read();
        }
        catch (Exception fault)
            when (fault is not InputException && (fault is not OutOfMemoryException || new FileInfo(Path).Length < SmallFile))
        {
            throw new InputException(
                $"{Path} is not a whole GpuHemo result ({fault.Message.TrimEnd('.')}). Name a file that 'gpuhemo run' wrote; if it is one, it is damaged."
            );
        }
    }
}
