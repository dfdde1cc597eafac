using System.Runtime.InteropServices;
using GpuHemo.Compilation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Circuits;
using GpuHemo.Model;
using GpuHemo.Solvers;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation;

internal enum FieldKind
{
    Count,
    Parameter,
    Metric,
    Time,
    Wave,
    Extra,
}

/// <summary>One dataset of a result. Shape leaves out the member axis; Offset is its first column in a member's row.</summary>
internal sealed record Field(string Path, FieldKind Kind, string Units, int[] Shape, int Offset)
{
    public int Size { get; } = Shape.Aggregate(1, (size, length) => size * length);
    public string Name => Path[(Path.LastIndexOf('/') + 1)..];

    /// <summary>See <see cref="Metric.Key"/>.</summary>
    public string Key => Metric.KeyOf(Path);
}

/// <summary>Everything recorded for a member, as one row of numbers. Filling that row is the last stage.</summary>
internal sealed class ResultLayout : IResultSink
{
    /// <summary>The last field, which is 1 for a member that a <see cref="SupercriticalRerun"/> has solved. Older results lack it.</summary>
    public const string RerunPath = "rerun_with_muscl";

    public static readonly (string Name, Quantity Quantity)[] WaveNames =
    [
        ("pressure", Quantity.Pressure),
        ("flow", Quantity.Flow),
        ("area", Quantity.Area),
    ];

    /// <summary>Those of <see cref="OptionalOutputs"/>.</summary>
    public static readonly (string Name, Quantity Quantity)[] OptionalWaveNames =
    [
        ("ppg", Quantity.Number),
        ("forward_pressure", Quantity.Pressure),
        ("backward_pressure", Quantity.Pressure),
    ];

    /// <summary>The waves of compartments and links, each with its <see cref="ElementSample"/>.</summary>
    public static readonly (Metric Wave, int Field)[] ElementWaves =
    [
        (new(Metric.Compartments, "pressure", Quantity.Pressure), ElementSample.Pressure),
        (new(Metric.Compartments, "volume", Quantity.Volume), ElementSample.Volume),
        (new(Metric.Links, "flow", Quantity.Flow), ElementSample.Flow),
    ];

    private readonly List<Field> fields = [];
    private readonly Problem problem;
    private readonly PairMetrics pairs;

    /// <summary>The places in a row of the augmentation indices in veins, which have no such pulse.</summary>
    private readonly int[] inVeins;

    /// <summary>The problem with only the samples that are stored.</summary>
    private readonly Lazy<Problem> stored;

    /// <summary>Without <paramref name="keepsWaves"/>, a row ends after its metrics.</summary>
    public ResultLayout(Problem problem, int harmonics, bool keepsWaves)
    {
        (this.problem, KeepsWaves, pairs, Case model) = (problem, keepsWaves, new PairMetrics(problem), problem.Case);
        stored = new(() => new Problem(model, problem.Slots, problem.Mesh.Resolution, problem.Intervals / problem.Stride));
        Add("status", FieldKind.Count, "1");
        Add("cycles", FieldKind.Count, "1");
        foreach (ResolvedParameter parameter in problem.Slots.Parameters)
            Add($"parameters/{parameter.Name}", FieldKind.Parameter, parameter.Quantity.SiUnit);
        foreach (Metric metric in Metric.All)
            Add(metric.Path, FieldKind.Metric, metric.Quantity.SiUnit, metric.PlacesIn(model).Length);
        MetricCount = Width - 2 - problem.Slots.Parameters.Count;
        inVeins =
        [
            .. problem
                .Probes.Index()
                .Where(probe => model.Vessels[probe.Item.Vessel].Wall.Law == WallLaw.Collapsible)
                .Select(probe => this["metrics/augmentation_index"].Offset + probe.Index),
        ];
        if (keepsWaves)
            AddWaves(harmonics);
        Add(RerunPath, FieldKind.Count, "1");
    }

    public IReadOnlyList<Field> Fields => fields;
    public int Width { get; private set; }
    public bool KeepsWaves { get; }

    public Field this[string path] => fields.Single(field => field.Path == path);

    /// <summary>The pressures by which members are compared: those at the probes, or else in the compartments; and without those, the flows.</summary>
    public Field MainWave => fields.First(each => each.Kind == FieldKind.Wave);

    public int MetricCount { get; }

    /// <summary>Finishes a member that has failed. It has NaN for all but its status, its cycles and its parameters.</summary>
    public static void Fail(Job job, MemberResult failure)
    {
        Begin(job, failure).Fill(double.NaN);
        job.Finish(failure);
    }

    public static void MarkRerun(Job job) => job.Row.Span[^1] = 1;

    public void Store<T>(Members<T> members, T[] waves, ReadOnlySpan<Job> jobs, ReadOnlySpan<MemberResult?> results)
        where T : unmanaged, IHostLane<T>
    {
        T wanted = 0;
        for (int m = 0; m < results.Length; m++)
        {
            if (results[m] is { Status: MemberStatus.Failed } failure)
                Fail(jobs[m], failure);
            else if (results[m] is not null)
                HostLane.Element(ref wanted, m) = 1;
        }
        if (!HostLane.Any(wanted))
            return;
        T choked = ReadProbes(members, waves);
        T[] metrics = Measure(members, waves, T.IfLess(choked, 0, wanted, 0));
        List<T[]> optional = KeepsWaves ? Derive(members, waves) : [];
        for (int m = 0; m < results.Length; m++)
        {
            if (wanted.Of(m) == 0)
                continue;
            if (choked.Of(m) >= 0)
            {
                FailAtProbe(jobs[m], results[m]!, (int)choked.Of(m));
                continue;
            }
            Span<double> row = Pick<T>(Begin(jobs[m], results[m]!), metrics, m, 1);
            if (KeepsWaves)
                StoreWaves(row, waves, optional, m, results[m]!);
            Finish(jobs[m], results[m]!);
        }
    }

    /// <summary>Finishes a member that a device has measured. Its waves are those to be stored, and it has no other fields.</summary>
    public void StoreMeasured<T>(Job job, MemberResult result, double[] metrics, ReadOnlySpan<T> waves)
        where T : unmanaged, IScalarLane<T>
    {
        Span<double> row = Put(Begin(job, result), metrics);
        if (KeepsWaves)
            row = PutTimes(row, result);
        for (int i = 0; i < waves.Length; i++)
            row[i] = waves[i].Widened;
        Finish(job, result);
    }

    /// <summary>Fails a member whose cycles were sound, because the flow is choked at a probe.</summary>
    public void FailAtProbe(Job job, MemberResult result, int probe) =>
        Fail(
            job,
            MemberResult.Failure(
                $"at probe {problem.Case.Probes[probe].Name}: {Diagnosis.Supercritical}. {Diagnosis.TooNarrow}.",
                result.Cycles,
                result.Span
            )
        );

    /// <summary>Replaces a row's metrics by those of its stored waves, for a row that another release computed.</summary>
    public void MeasureAgain(Span<double> row)
    {
        (int first, Field pressure, Problem sampling) = (2 + problem.Slots.Parameters.Count, this["pressure"], stored.Value);
        row.Slice(first, MetricCount).Fill(double.NaN);
        if (row[0] == (int)MemberStatus.Failed)
            return;
        var waves = new DoubleLane[Wave.Length(sampling)];
        for (int q = 0; q < Wave.Count; q++)
            MemoryMarshal
                .Cast<double, DoubleLane>(row.Slice(pressure.Offset + q * pressure.Size, pressure.Size))
                .CopyTo(waves.AsSpan(q * Wave.Block(sampling)));
        Pick<DoubleLane>(row[first..], Measure(Members.Of(sampling, row[2..first].ToArray()), waves, 1), 0, 1);
    }

    /// <summary>Writes the start of a row, and returns the rest of it up to its last field.</summary>
    private static Span<double> Begin(Job job, MemberResult result)
    {
        Span<double> row = job.Row.Span;
        (row[0], row[1], row[^1]) = ((int)result.Status, result.Cycles, 0);
        return Put(row[2..^1], job.Parameters);
    }

    private static Span<double> Put(Span<double> row, double[] values)
    {
        values.CopyTo(row);
        return row[values.Length..];
    }

    /// <summary>Writes one member's element of the first lane and of every so many after it, and returns the rest of the row.</summary>
    private static Span<double> Pick<T>(Span<double> row, ReadOnlySpan<T> lanes, int member, int stride)
        where T : unmanaged, IHostLane<T>
    {
        ReadOnlySpan<double> values = MemoryMarshal.Cast<T, double>(lanes);
        Span<double> into = row[..((lanes.Length + stride - 1) / stride)];
        for (int i = 0, at = member; i < into.Length; i++, at += stride * HostLane.Count<T>())
            into[i] = values[at];
        return row[into.Length..];
    }

    private void Finish(Job job, MemberResult result)
    {
        foreach (int at in inVeins)
            job.Row.Span[at] = double.NaN;
        job.Finish(result);
    }

    /// <summary>
    /// Replaces the waves at the gauges before bracketed probes by those at the probes themselves. A probe may lie in a throat that is a
    /// little narrower than its station, and be choked where that is not; the first such probe is returned, or −1.
    /// </summary>
    private T ReadProbes<T>(Members<T> members, T[] waves)
        where T : unmanaged, IHostLane<T>
    {
        (int block, int samples, T choked) = (Wave.Block(problem), problem.Samples, -1);
        PointState<T> Recorded(int i) => new(waves[i], waves[block + i], waves[2 * block + i]);
        foreach ((int probe, int after) in problem.Gauges.Bracketed)
        {
            var local = new LocalState<T>(members, problem.Probes[probe]);
            for (int sample = 0, i = probe * samples; sample < samples; sample++, i++)
            {
                (waves[i], waves[block + i], waves[2 * block + i]) = local.Between(Recorded(i), Recorded(after * samples + sample));
                choked = T.IfLess(0, waves[2 * block + i], choked, T.IfLess(choked, 0, probe, choked));
            }
        }
        return choked;
    }

    private T[] Measure<T>(Members<T> members, T[] waves, T wanted)
        where T : unmanaged, IHostLane<T>
    {
        (T[] metrics, T[] probes) = (members.Workspace.Take<T>(MetricCount), ProbeMetrics.Measure(members, waves, wanted));
        int ofProbes = ProbeMetrics.Names.Length * problem.Probes.Length,
            ofOthers = MetricCount - (problem.Case.Outputs.WaveSeparation ? problem.Probes.Length : 0);
        probes.AsSpan(0, ofProbes).CopyTo(metrics);
        pairs.Measure(members, probes, metrics.AsSpan(ofProbes));
        if (problem.Elements > 0)
            ElementMetrics.Measure(
                members,
                waves,
                metrics.AsSpan((ofProbes + PairMetrics.Names.Length * problem.Case.Pairs.Count)..ofOthers)
            );
        for (int probe = 0; ofOthers + probe < MetricCount; probe++)
            metrics[ofOthers + probe] = new OptionalWaves<T>(members, waves, probe).ReflectionMagnitude();
        return metrics;
    }

    /// <summary>The optional waves that the case asks for, as [wave, probe].</summary>
    private List<T[]> Derive<T>(Members<T> members, T[] waves)
        where T : unmanaged, IHostLane<T>
    {
        List<T[]> derived = [];
        for (int probe = 0; problem.Case.Outputs.Ppg && probe < problem.Probes.Length; probe++)
            derived.Add(new OptionalWaves<T>(members, waves, probe).Photoplethysmogram());
        for (int sign = 1; problem.Case.Outputs.WaveSeparation && sign >= -1; sign -= 2)
        {
            for (int probe = 0; probe < problem.Probes.Length; probe++)
                derived.Add(new OptionalWaves<T>(members, waves, probe).Separated(sign));
        }
        return derived;
    }

    private Span<double> PutTimes(Span<double> row, MemberResult result)
    {
        for (int sample = 0; sample < problem.StoredSamples; sample++)
            row[sample] = sample * problem.Stride * result.Span / problem.Intervals;
        return row[problem.StoredSamples..];
    }

    /// <summary>Writes the fields after the metrics, in their order.</summary>
    private void StoreWaves<T>(Span<double> row, T[] waves, List<T[]> optional, int member, MemberResult result)
        where T : unmanaged, IHostLane<T>
    {
        row = PutTimes(row, result);
        for (int q = 0; q < Wave.Count; q++)
        {
            for (int probe = 0; probe < problem.Probes.Length; probe++)
                row = Pick<T>(row, Wave.Of<T>(waves, problem, q, probe), member, problem.Stride);
        }
        foreach (T[] wave in optional)
            row = Pick<T>(row, wave, member, problem.Stride);
        foreach ((Metric wave, int field) in ElementWaves)
        {
            int compartments = problem.Case.Compartments.Count;
            for (
                int element = wave.Group == Metric.Links ? compartments : 0;
                element < (wave.Group == Metric.Links ? problem.Elements : compartments);
                element++
            )
                row = Pick<T>(row, Wave.OfElement<T>(waves, problem, element, field), member, problem.Stride);
        }
        foreach (double[] snapshot in result.Snapshots)
            row = Put(row, snapshot);
        if (row.IsEmpty)
            return;
        row = Put(row, [.. Enumerable.Range(0, row.Length - 2 * result.Impedance.Length).Select(n => n / result.Span)]);
        Put(Put(row, [.. result.Impedance.Select(z => z.Magnitude)]), [.. result.Impedance.Select(z => z.Phase)]);
    }

    private void AddWaves(int harmonics)
    {
        Case model = problem.Case;
        Add("time", FieldKind.Time, "s", problem.StoredSamples);
        foreach (
            (string name, Quantity quantity) in WaveNames.Concat(
                OptionalWaveNames.Where(wave => wave.Name == "ppg" ? model.Outputs.Ppg : model.Outputs.WaveSeparation)
            )
        )
            Add(name, FieldKind.Wave, quantity.SiUnit, model.Probes.Count, problem.StoredSamples);
        foreach ((Metric wave, _) in ElementWaves)
            Add(wave.Path, FieldKind.Wave, wave.Quantity.SiUnit, Metric.Places(wave.Group, model).Length, problem.StoredSamples);
        foreach ((int index, Snapshot snapshot) in model.Snapshots.Index())
        {
            int points = problem.Mesh.Cells[problem.SnapshotVessels[index]] + 1;
            Add($"snapshots/{index}/time", FieldKind.Extra, "s", snapshot.Times.Count);
            Add($"snapshots/{index}/position", FieldKind.Extra, "m", points);
            foreach ((string name, Quantity quantity) in WaveNames)
                Add($"snapshots/{index}/{name}", FieldKind.Extra, quantity.SiUnit, snapshot.Times.Count, points);
        }
        if (harmonics == 0)
            return;
        int inlets = model.Inlets.Count;
        Add("impedance/frequency", FieldKind.Extra, "Hz", harmonics + 1);
        Add("impedance/modulus", FieldKind.Extra, Quantity.Resistance.SiUnit, inlets, harmonics + 1);
        Add("impedance/phase", FieldKind.Extra, "rad", inlets, harmonics + 1);
    }

    /// <summary>A field is left out if the case has no place for it.</summary>
    private void Add(string path, FieldKind kind, string units, params int[] shape)
    {
        if (kind is FieldKind.Metric or FieldKind.Wave && shape[0] == 0)
            return;
        if (Width + shape.Aggregate(1.0, (size, length) => size * length) > Limits.MemberValues)
            throw new CaseException(
                "probes",
                $"a member would store over {Limits.MemberValues:N0} numbers. Ask for fewer probes, samples or snapshots."
            );
        fields.Add(new Field(path, kind, units, shape, Width));
        Width += fields[^1].Size;
    }
}
