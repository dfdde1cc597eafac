using GpuHemo.Evaluation;
using GpuHemo.Model;
using GpuHemo.Studies.Designs;

namespace GpuHemo.Studies.Statistics;

/// <summary>Stored rows, read by column.</summary>
internal interface IColumns
{
    int Members { get; }

    /// <summary>Fills [column, member] for consecutive columns of one field. It may be called from several threads.</summary>
    void Read(Field field, int firstColumn, int columns, Span<double> into);
}

/// <summary>A computed array and its place in the result.</summary>
internal sealed record Dataset(string Path, string Units, int[] Shape)
{
    public double[] Values { get; init; } = new double[Shape.Aggregate(1, (size, length) => size * length)];

    /// <summary>Its values are whole numbers, and are known before the analysis is filled.</summary>
    public bool IsCount { get; init; }

    /// <summary>What it holds in place of numbers.</summary>
    public string[]? Texts { get; private init; }

    public static Dataset Of(string path, string[] texts) => new(path, "", [0]) { Texts = texts };
}

/// <summary>Datasets whose shapes are known, and the work that fills them. A file can be laid out and begun before that work is done.</summary>
internal sealed record Analysis(List<Dataset> Datasets, Action Fill);

/// <summary>Statistics and sensitivities over all members. Only a few columns are in memory at a time.</summary>
internal sealed class StudyAnalysis(IColumns columns, ParallelOptions parallel)
{
    private const int ValuesInMemory = 500_000;

    private delegate void ColumnAnalysis(Span<double> column, Span<double> into);

    public Analysis Plan(Study study, ResultLayout layout, Action<double> progress)
    {
        long done = 0;
        void Advance(int count) => progress((double)Interlocked.Add(ref done, count) / layout.Width);
        (List<Dataset> datasets, List<Action> work) = ([], []);
        void Add(Field field, Dataset[] outputs, ColumnAnalysis analysis, Action<int>? advance = null)
        {
            datasets.AddRange(outputs);
            work.Add(() => Analyse(field, outputs, analysis, advance));
        }
        double[] status = new double[columns.Members];
        columns.Read(layout["status"], 0, 1, status);
        int failed = status.AsSpan().Count((int)MemberStatus.Failed);
        (string[] Names, ColumnAnalysis Compute)? sensitivity = study.Sampling switch
        {
            SaltelliDesign design => (SobolIndices.Names, (column, into) => SobolIndices.Compute(design, column, into)),
            MorrisDesign design => (MorrisEffects.Names, (column, into) => MorrisEffects.Compute(design, column, into)),
            _ => null,
        };
        List<Subsets> subsets = Subsets.Of(study, layout, columns, datasets);
        foreach (Field field in layout.Fields.Where(field => field.Kind is FieldKind.Metric or FieldKind.Time or FieldKind.Wave))
        {
            Add(
                field,
                [.. ColumnSummary.Names.Select(name => new Dataset($"statistics/{field.Key}/{name}", field.Units, field.Shape))],
                ColumnSummary.Compute,
                Advance
            );
            foreach (Subsets parts in subsets)
            {
                Add(
                    field,
                    [
                        .. ColumnSummary.Names.Select(name => new Dataset(
                            $"{parts.Group}/{field.Key}/{name}",
                            field.Units,
                            [.. parts.Shape, .. field.Shape]
                        )),
                    ],
                    (column, into) => parts.Summarise(column, into)
                );
            }
            if (field.Kind != FieldKind.Metric)
                continue;
            Add(field, [new($"statistics/{field.Key}/undefined", "1", field.Shape)], (column, into) =>
                into[0] = column.Count(double.NaN) - failed
            );
            if (sensitivity is not var (names, compute))
                continue;
            string Units(string name) => study.Sampling is MorrisDesign && name != "samples_used" ? field.Units : "1";
            Add(
                field,
                [.. names.Select(name => new Dataset($"sensitivity/{field.Key}/{name}", Units(name), [study.Free.Count(), field.Size]))],
                compute
            );
        }
        return new(datasets, () => work.ForEach(fill => fill()));
    }

    /// <summary>Turns each column into [output, row], and stores those in the outputs as [row, column].</summary>
    private void Analyse(Field field, Dataset[] outputs, ColumnAnalysis analysis, Action<int>? advance)
    {
        int members = columns.Members,
            rows = outputs[0].Values.Length / field.Size,
            chunk = Math.Clamp(ValuesInMemory / members, 1, field.Size);
        Parallel.For(0, (field.Size + chunk - 1) / chunk, parallel, (part, _) =>
        {
            int first = part * chunk,
                count = Math.Min(chunk, field.Size - first);
            double[] values = System.Buffers.ArrayPool<double>.Shared.Rent(chunk * members),
                found = new double[outputs.Length * rows];
            columns.Read(field, first, count, values);
            for (int c = 0; c < count; c++)
            {
                analysis(values.AsSpan(c * members, members), found);
                for (int i = 0; i < found.Length; i++)
                    outputs[i / rows].Values[i % rows * field.Size + first + c] = found[i];
            }
            System.Buffers.ArrayPool<double>.Shared.Return(values);
            advance?.Invoke(count);
        });
    }
}
