using GpuHemo.Analysis;
using GpuHemo.IO.Cases;
using PureHDF;
using PureHDF.Selections;

namespace GpuHemo.IO.Storage;

/// <summary>Writes a journal and its analysis as an HDF5 result. docs/results.md describes the layout.</summary>
internal sealed class ResultWriter(Input input, Provenance provenance, Journal journal, Shard? shard, int threads)
{
    public const int FormatVersion = 1;

    private readonly H5File root = [];
    private readonly List<Action<H5NativeWriter>> deferred = [];

    /// <summary>The file gets its name only when it is complete.</summary>
    public void Write(string path, IEnumerable<Dataset> analysis, CancellationToken cancel)
    {
        Study study = input.Plan.Study;
        // A shard keeps its waveforms in any case, because the bands need them all.
        foreach (
            Field field in input.Plan.Layout.Fields.Where(f =>
                study.KeepWaveforms || shard is not null || f.Kind is not (FieldKind.Wave or FieldKind.Time)
            )
        )
        {
            if (field.Kind == FieldKind.Count)
                Add(field.Path, "1", Array.ConvertAll(Column(field), value => (int)value));
            else if (journal.IsSingle(field))
                Stream<float>(field, cancel);
            else
                Stream<double>(field, cancel);
        }
        foreach (Dataset dataset in analysis)
        {
            if (dataset.Path.EndsWith("/members", StringComparison.Ordinal))
                Add(dataset.Path, dataset.Units, Array.ConvertAll(dataset.Values, value => (int)value));
            else
                Add(dataset.Path, dataset.Units, dataset.Values, dataset.Shape);
        }
        Describe(study);
        AtomicFile.Write(path, stream =>
        {
            using H5NativeWriter writer = root.BeginWrite(stream, new H5WriteOptions(PreferCompactDatasetLayout: false));
            deferred.ForEach(write => write(writer));
        });
    }

    private double[] Column(Field field)
    {
        double[] values = new double[journal.Members];
        journal.Read(field, 0, 1, values);
        return values;
    }

    private void Describe(Study study)
    {
        Case model = study.Case;
        root.Attributes["format_version"] = FormatVersion;
        root.Attributes["name"] = model.Name;
        Add("probes/name", "", model.Probes.Select(probe => probe.Name).ToArray());
        Add("probes/vessel", "", model.Probes.Select(probe => model.Vessels[probe.Vessel].Name).ToArray());
        Add("probes/at", "1", model.Probes.Select(probe => probe.At).ToArray());
        Add("pairs/name", "", model.Pairs.Select(pair => pair.Name).ToArray());
        Group("parameters");
        foreach ((int index, Snapshot snapshot) in model.Snapshots.Index())
            Group($"snapshots/{index}").Attributes["vessel"] = model.Vessels[snapshot.Vessel].Name;
        Add("failures/member", "1", journal.Messages.Select(message => message.Key).ToArray());
        Add("failures/message", "", journal.Messages.Select(message => message.Value).ToArray());

        Add("input/file_names", "", input.Files.Texts.Keys.ToArray());
        Add("input/file_contents", "", input.Files.Texts.Values.ToArray());
        Add("input/overrides", "", input.Overrides.ToArray());
        Add("input/parameter_names", "", study.Parameters.Select(parameter => parameter.Name).ToArray());
        Dictionary<string, object> facts = Group("input").Attributes;
        (facts["digest"], facts["version"], facts["method"]) = (provenance.Digest, provenance.Version, provenance.Method);
        (facts["device"], facts["precision"], facts["design"]) = (
            provenance.Device,
            provenance.Precision,
            study.IsSingleRun ? "single run" : study.Design.Kind
        );
        if (shard is { } part)
            (facts["shard"], facts["shards"], facts["first_member"]) = (part.Index, part.Count, part.First(study.Design.Members));
    }

    private void Stream<T>(Field field, CancellationToken cancel)
        where T : unmanaged
    {
        ulong[] shape = [(ulong)journal.Members, .. field.Shape.Select(length => (ulong)length)];
        var dataset = new H5Dataset<Memory<T>>(fileDims: shape);
        Place(field.Path, field.Units, dataset);
        deferred.Add(writer =>
            CopyBlocks<T>(
                field,
                (first, count, rows) =>
                {
                    ulong[] starts = new ulong[shape.Length];
                    starts[0] = (ulong)first;
                    writer.Write(dataset, rows, fileSelection: new HyperslabSelection(shape.Length, starts, [(ulong)count, .. shape[1..]]));
                },
                cancel
            )
        );
    }

    /// <summary>Turning a block into rows takes as long as writing it, so a second thread turns the next one meanwhile.</summary>
    private void CopyBlocks<T>(Field field, Action<int, int, Memory<T>> write, CancellationToken cancel)
        where T : unmanaged
    {
        (int First, int Count)[] blocks = [.. journal.Blocks];
        T[] Buffer() => GC.AllocateUninitializedArray<T>(blocks.Max(block => block.Count) * field.Size);
        T[] rows = Buffer(),
            next = blocks.Length > 1 ? Buffer() : [];
        journal.ReadRows<T>(field, 0, rows);
        foreach ((int index, (int first, int count)) in blocks.Index())
        {
            cancel.ThrowIfCancellationRequested();
            bool more = index + 1 < blocks.Length;
            void ReadNext() => journal.ReadRows<T>(field, index + 1, next);
            Task? reading = more && threads > 1 ? Task.Run(ReadNext, CancellationToken.None) : null;
            try
            {
                write(first, count, rows.AsMemory(0, count * field.Size));
            }
            finally
            {
                reading?.GetAwaiter().GetResult();
            }
            if (more && reading is null)
                ReadNext();
            (rows, next) = (next, rows);
        }
    }

    /// <summary>An empty list is left out.</summary>
    private void Add<T>(string path, string units, T[] values, int[]? shape = null)
    {
        if (values.Length > 0)
            Place(path, units, new H5Dataset(values, fileDims: shape?.Select(length => (ulong)length).ToArray()));
    }

    private void Place(string path, string units, H5Dataset dataset)
    {
        dataset.Attributes["units"] = units;
        int slash = path.LastIndexOf('/');
        Group(path[..Math.Max(0, slash)])[path[(slash + 1)..]] = dataset;
    }

    private H5Group Group(string path) =>
        path.Split('/', StringSplitOptions.RemoveEmptyEntries)
            .Aggregate((H5Group)root, (parent, name) =>
                (H5Group)(parent.TryGetValue(name, out object? group) ? group : parent[name] = new H5Group())
            );
}
