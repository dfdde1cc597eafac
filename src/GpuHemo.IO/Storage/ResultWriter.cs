using System.Numerics;
using GpuHemo.Evaluation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Cases;
using GpuHemo.Model;
using GpuHemo.Studies;
using GpuHemo.Studies.Statistics;
using PureHDF;
using PureHDF.Selections;

namespace GpuHemo.IO.Storage;

/// <summary>Writes a journal and its analysis as an HDF5 result. docs/results.md describes the layout.</summary>
internal sealed class ResultWriter(Input input, Provenance provenance, Journal journal, Shard? shard, int threads)
{
    public const int FormatVersion = 1;

    private readonly H5File root = [];
    private readonly List<Action<H5NativeWriter>> deferred = [];
    private readonly Dictionary<string, H5Dataset> scales = [];
    private readonly OrderedDictionary<string, uint> checksums = [];

    /// <summary>
    /// The file gets its name only when it is complete. Copying the members into it mostly waits for memory and the disk, so other
    /// threads fill the analyses meanwhile.
    /// </summary>
    public void Write(string path, IReadOnlyList<Analysis> analyses, bool overwrite, CancellationToken cancel)
    {
        void Fill()
        {
            foreach (Analysis analysis in analyses)
                analysis.Fill();
        }
        Task filling =
            threads > 1
                ? Task.Factory.StartNew(Fill, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                : Task.CompletedTask;
        try
        {
            Write(
                path,
                analyses.SelectMany(analysis => analysis.Datasets),
                threads > 1 ? filling.GetAwaiter().GetResult : Fill,
                overwrite,
                cancel
            );
        }
        finally
        {
            // It reads the journal, which the caller closes.
            filling.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    private void Write(string path, IEnumerable<Dataset> analysis, Action finishAnalysis, bool overwrite, CancellationToken cancel)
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
        deferred.Add(_ => finishAnalysis());
        foreach (Dataset dataset in analysis)
        {
            if (dataset.Texts is { } texts)
                Add(dataset.Path, "", texts);
            else if (dataset.Shape.Length == 0)
                Place(dataset.Path, dataset.Units, new H5Dataset(dataset.Values[0]), [], Checksum.Add<double>(0, dataset.Values));
            else if (dataset.IsCount)
                Add(dataset.Path, dataset.Units, Array.ConvertAll(dataset.Values, value => (int)value));
            else
                AddLater(dataset);
        }
        Describe(study);
        // The sums of the streamed datasets are known only once they are written, so these come last.
        var sums = new H5Dataset<uint[]>(fileDims: [(ulong)checksums.Count]);
        Place($"{ResultFile.Checksums}/dataset", "", new H5Dataset(checksums.Keys.ToArray()), [checksums.Count]);
        Place($"{ResultFile.Checksums}/crc32c", "1", sums, [checksums.Count]);
        PutScalesFirst(root);
        AtomicFile.Write(
            path,
            stream =>
            {
                using (H5NativeWriter writer = root.BeginWrite(stream, new H5WriteOptions(PreferCompactDatasetLayout: false)))
                {
                    deferred.ForEach(write => write(writer));
                    writer.Write(sums, [.. checksums.Values]);
                }
                ObjectHeaders.Amend(stream);
            },
            overwrite
        );
    }

    /// <summary>PureHDF may lose a reference to an object that it has not written yet, and it writes a group's members in their order.</summary>
    private void PutScalesFirst(H5Group group)
    {
        KeyValuePair<string, object>[] members =
        [
            .. group.OrderBy(member => member.Value is not H5Dataset dataset || !scales.ContainsValue(dataset)),
        ];
        group.Clear();
        foreach ((string name, object member) in members)
        {
            group[name] = member;
            if (member is H5Group inner)
                PutScalesFirst(inner);
        }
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
        foreach (string group in Metric.All.Select(metric => metric.Group).Distinct())
            Add(Metric.NamesPath(group), "", Metric.Places(group, model));
        Add("probes/vessel", "", model.Probes.Select(probe => probe.Vessel).ToArray());
        Add("probes/at", "1", model.Probes.Select(probe => probe.At).ToArray());
        Group("parameters");
        foreach ((int index, Snapshot snapshot) in model.Snapshots.Index())
            Group($"snapshots/{index}").Attributes["vessel"] = snapshot.Vessel;
        Add("failures/member", "1", journal.Messages.Select(message => message.Key).ToArray());
        Add("failures/message", "", journal.Messages.Select(message => message.Value).ToArray());

        Add("input/file_names", "", input.Files.Texts.Keys.ToArray());
        Add("input/file_contents", "", input.Files.Texts.Values.ToArray());
        Add("input/overrides", "", input.Overrides.ToArray());
        Add("input/parameter_names", "", study.Free.Select(parameter => parameter.Name).ToArray());
        Add(
            "input/derived_names",
            "",
            study.Parameters.Where(parameter => parameter.IsDerived).Select(parameter => parameter.Name).ToArray()
        );
        Add($"{Subsets.Levels}/parameter", "", study.GroupBy is { } by ? [study.Parameters[by].Name] : []);
        Dictionary<string, object> facts = Group("input").Attributes;
        (facts["digest"], facts["version"], facts["method"]) = (provenance.Digest, provenance.Version, provenance.Method);
        (facts["device"], facts["precision"], facts["design"]) = (
            provenance.Device,
            provenance.Precision,
            study.IsSingleRun ? "single run" : study.Design.Kind
        );
        if (shard is { } part)
            (facts["shard"], facts["shards"], facts["first_member"]) = (part.Index, part.Count, part.First(study.Design.Members));
        H5Object Find(string path) =>
            path.Split('/', StringSplitOptions.RemoveEmptyEntries)
                .Aggregate((H5Object)root, (group, name) => (H5Object)((H5Group)group)[name]);
        checksums[ResultFile.Attributes] = Checksum.Of(
            ResultFile.SummedAttributes(checksums.Keys, shard is not null).Select(of => $"{Find(of.Owner).Attributes[of.Name]}")
        );
    }

    private void Stream<T>(Field field, CancellationToken cancel)
        where T : unmanaged, INumberBase<T>
    {
        ulong[] shape = [(ulong)journal.Members, .. field.Shape.Select(length => (ulong)length)];
        var dataset = new H5Dataset<Memory<T>>(fileDims: shape);
        Place(field.Path, field.Units, dataset, [journal.Members, .. field.Shape], 0);
        deferred.Add(writer =>
            CopyBlocks<T>(
                field,
                (first, count, rows) =>
                {
                    checksums[field.Path] = Checksum.Add<T>(checksums[field.Path], rows.Span);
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
        where T : unmanaged, INumberBase<T>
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

    private void AddLater(Dataset computed)
    {
        var dataset = new H5Dataset<Memory<double>>(fileDims: [.. computed.Shape.Select(length => (ulong)length)]);
        Place(computed.Path, computed.Units, dataset, computed.Shape, 0);
        deferred.Add(writer =>
        {
            checksums[computed.Path] = Checksum.Add<double>(0, computed.Values);
            writer.Write(dataset, computed.Values.AsMemory());
        });
    }

    /// <summary>An empty list is left out.</summary>
    private void Add<T>(string path, string units, T[] values)
        where T : unmanaged
    {
        if (values.Length > 0)
            Place(path, units, new H5Dataset(values), [values.Length], Checksum.Add<T>(0, values));
    }

    private void Add(string path, string units, string[] texts)
    {
        if (texts.Length > 0)
            Place(path, units, new H5Dataset(texts), [texts.Length], Checksum.Of(texts));
    }

    private void Place(string path, string units, H5Dataset dataset, int[] shape, uint? checksum = null)
    {
        if (checksum is { } sum)
            checksums[path] = sum;
        if (shape.Length > 0 && Axes.Of(path) is [_, ..] axes)
            dataset.Attributes["DIMENSION_LIST"] = axes.Zip(shape, (axis, length) => new H5ObjectReference[] { Scale(axis, length) })
                .ToArray();
        Link(path, units, dataset);
    }

    /// <summary>An axis is labelled by the names of its places or parameters, or else counts from 0.</summary>
    private H5Dataset Scale(string axis, int length)
    {
        if (scales.TryGetValue(axis, out H5Dataset? scale))
            return scale;
        Study study = input.Plan.Study;
        string[]? names =
            axis == "parameter" ? [.. study.Free.Select(parameter => parameter.Name)]
            : Array.Find(Metric.All, metric => Metric.Place(metric.Group) == axis) is { } measured
                ? Metric.Places(measured.Group, study.Case)
            : null;
        int first = axis == "member" ? shard?.First(study.Design.Members) ?? 0 : 0;
        scales[axis] = scale = new H5Dataset(names ?? (object)Enumerable.Range(first, length).ToArray());
        (byte[] mark, H5OpaqueInfo type) = ObjectHeaders.FixedLength("DIMENSION_SCALE");
        scale.Attributes["CLASS"] = new H5Attribute(mark, dimensions: [], opaqueInfo: type);
        Link(axis, names is null ? "1" : "", scale);
        return scale;
    }

    private void Link(string path, string units, H5Dataset dataset)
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
