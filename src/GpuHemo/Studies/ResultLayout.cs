using GpuHemo.Compilation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.Model;
using GpuHemo.Solvers;

namespace GpuHemo.Studies;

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
}

/// <summary>Everything recorded for a member, as one row of numbers.</summary>
internal sealed class ResultLayout
{
    public static readonly (string Name, Quantity Quantity)[] WaveNames =
    [
        ("pressure", Quantity.Pressure),
        ("flow", Quantity.Flow),
        ("area", Quantity.Area),
    ];

    private readonly List<Field> fields = [];
    private readonly Study study;
    private readonly Problem problem;
    private readonly PairMetrics pairs;

    /// <summary>The problem with only the samples that are stored.</summary>
    private readonly Lazy<Problem> stored;

    public ResultLayout(Study study, Problem problem, int harmonics)
    {
        (this.study, this.problem) = (study, problem);
        stored = new(() => new Problem(problem.Case, problem.Varied, problem.Mesh.Resolution, problem.Intervals / problem.Stride));
        pairs = new PairMetrics(problem);
        Case model = problem.Case;
        Add("status", FieldKind.Count, "1");
        Add("cycles", FieldKind.Count, "1");
        foreach (Parameter parameter in study.Parameters)
            Add($"parameters/{parameter.Name}", FieldKind.Parameter, parameter.Quantity.SiUnit);
        foreach ((string name, Quantity quantity) in ProbeMetrics.Names)
            Add($"metrics/{name}", FieldKind.Metric, quantity.SiUnit, model.Probes.Count);
        foreach ((string name, Quantity quantity) in model.Pairs.Count > 0 ? PairMetrics.Names : [])
            Add($"pairs/{name}", FieldKind.Metric, quantity.SiUnit, model.Pairs.Count);
        Add("time", FieldKind.Time, "s", problem.StoredSamples);
        foreach ((string name, Quantity quantity) in WaveNames)
            Add(name, FieldKind.Wave, quantity.SiUnit, model.Probes.Count, problem.StoredSamples);
        foreach ((int index, Snapshot snapshot) in model.Snapshots.Index())
        {
            int points = problem.Mesh.Cells[snapshot.Vessel] + 1;
            Add($"snapshots/{index}/time", FieldKind.Extra, "s", snapshot.Times.Count);
            Add($"snapshots/{index}/position", FieldKind.Extra, "m", points);
            foreach ((string name, Quantity quantity) in WaveNames)
                Add($"snapshots/{index}/{name}", FieldKind.Extra, quantity.SiUnit, snapshot.Times.Count, points);
        }
        if (harmonics == 0)
            return;
        int inlets = model.Boundaries.Count(boundary => boundary.IsInlet);
        Add("impedance/frequency", FieldKind.Extra, "Hz", harmonics + 1);
        Add("impedance/modulus", FieldKind.Extra, Quantity.Resistance.SiUnit, inlets, harmonics + 1);
        Add("impedance/phase", FieldKind.Extra, "rad", inlets, harmonics + 1);
    }

    public IReadOnlyList<Field> Fields => fields;
    public int Width { get; private set; }

    public Field this[string path] => fields.Single(field => field.Path == path);

    /// <summary>Writes a member's row, in the order of the fields. A failed member has NaN for all that it did not compute.</summary>
    public void Fill(Span<double> row, double[] parameters, Case model, MemberResult result)
    {
        (row[0], row[1]) = ((int)result.Status, result.Cycles);
        row = Put(row[2..], parameters);
        if (result.Status == MemberStatus.Failed)
        {
            row.Fill(double.NaN);
            return;
        }
        row = Measure(problem, model, result, row);
        for (int sample = 0; sample < problem.StoredSamples; sample++)
            row[sample] = sample * problem.Stride * result.Span / problem.Intervals;
        row = Put(row[problem.StoredSamples..], problem.Stride == 1 ? result.Waves : Thin(result.Waves));
        foreach (double[] snapshot in result.Snapshots)
            row = Put(row, snapshot);
        if (row.IsEmpty)
            return;
        row = Put(row, [.. Enumerable.Range(0, row.Length - 2 * result.Impedance.Length).Select(n => n / result.Span)]);
        Put(Put(row, [.. result.Impedance.Select(z => z.Magnitude)]), [.. result.Impedance.Select(z => z.Phase)]);
    }

    /// <summary>Replaces a row's metrics by those of its stored waves, for a row that another release computed.</summary>
    public void MeasureAgain(Span<double> row)
    {
        (int metrics, int time, int waves) = (2 + study.Parameters.Count, this["time"].Offset, this["pressure"].Offset);
        row[metrics..time].Fill(double.NaN);
        if (row[0] == (int)MemberStatus.Failed)
            return;
        Case model = study.Vary(row[2..metrics].ToArray());
        var result = new MemberResult(MemberStatus.Converged, 0, Problem.Span(model))
        {
            Waves = row.Slice(waves, WaveNames.Length * this["pressure"].Size).ToArray(),
        };
        Measure(stored.Value, model, result, row[metrics..]);
    }

    private Span<double> Measure(Problem sampling, Case model, MemberResult result, Span<double> row)
    {
        PulseSummary[] pulses = ProbeMetrics.Measure(sampling, model, result, row);
        row = row[(ProbeMetrics.Names.Length * pulses.Length)..];
        pairs.Measure(model, pulses, row);
        return row[(PairMetrics.Names.Length * model.Pairs.Count)..];
    }

    private static Span<double> Put(Span<double> row, double[] values)
    {
        values.CopyTo(row);
        return row[values.Length..];
    }

    private double[] Thin(double[] waves) => [.. waves.Where((_, i) => i % problem.Samples % problem.Stride == 0)];

    private void Add(string path, FieldKind kind, string units, params int[] shape)
    {
        if (Width + shape.Aggregate(1.0, (size, length) => size * length) > Limits.MemberValues)
            throw new CaseException(
                "probes",
                $"a member would store over {Limits.MemberValues:N0} numbers. Ask for fewer probes, samples or snapshots."
            );
        fields.Add(new Field(path, kind, units, shape, Width));
        Width += fields[^1].Size;
    }
}
