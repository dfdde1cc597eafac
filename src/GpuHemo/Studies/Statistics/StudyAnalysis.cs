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
internal sealed record Dataset(string Path, string Units, int[] Shape, double[] Values);

/// <summary>Statistics and sensitivities over all members. Only a few columns are in memory at a time.</summary>
internal static class StudyAnalysis
{
    private const int ValuesInMemory = 500_000;

    private delegate void ColumnAnalysis(Span<double> column, Span<double> into);

    public static List<Dataset> Run(Study study, ResultLayout layout, IColumns columns, ParallelOptions parallel, Action<double> progress)
    {
        long done = 0;
        void Advance(int count) => progress((double)Interlocked.Add(ref done, count) / layout.Width);
        List<Dataset> datasets = [];
        double[] status = new double[columns.Members];
        columns.Read(layout["status"], 0, 1, status);
        int failed = status.AsSpan().Count((int)MemberStatus.Failed);
        foreach (Field field in layout.Fields.Where(field => field.Kind is FieldKind.Metric or FieldKind.Time or FieldKind.Wave))
        {
            double[][] summary = Analyse(field, columns, ColumnSummary.Names.Length, 1, ColumnSummary.Compute, parallel, Advance);
            datasets.AddRange(
                ColumnSummary.Names.Select(
                    (name, i) => new Dataset($"statistics/{field.Name}/{name}", field.Units, field.Shape, summary[i])
                )
            );
            if (field.Kind == FieldKind.Metric)
            {
                double[] undefined = Analyse(field, columns, 1, 1, (column, into) => into[0] = column.Count(double.NaN) - failed, parallel)[
                    0
                ];
                datasets.Add(new($"statistics/{field.Name}/undefined", "1", field.Shape, undefined));
            }
            (string[] Names, ColumnAnalysis Compute)? sensitivity = study.Design switch
            {
                SaltelliDesign design => (SobolIndices.Names, (column, into) => SobolIndices.Compute(design, column, into)),
                MorrisDesign design => (MorrisEffects.Names, (column, into) => MorrisEffects.Compute(design, column, into)),
                _ => null,
            };
            if (field.Kind != FieldKind.Metric || sensitivity is not var (names, compute))
                continue;
            double[][] indices = Analyse(field, columns, names.Length, study.Parameters.Count, compute, parallel);
            datasets.AddRange(
                names.Select(
                    (name, i) =>
                        new Dataset(
                            $"sensitivity/{field.Name}/{name}",
                            study.Design is MorrisDesign && name != "samples_used" ? field.Units : "1",
                            [study.Parameters.Count, field.Size],
                            indices[i]
                        )
                )
            );
        }
        return datasets;
    }

    /// <summary>Turns each column into [output, row], and gathers those as [output][row, column].</summary>
    private static double[][] Analyse(
        Field field,
        IColumns columns,
        int outputs,
        int rows,
        ColumnAnalysis analysis,
        ParallelOptions parallel,
        Action<int>? advance = null
    )
    {
        double[][] results = [.. Enumerable.Range(0, outputs).Select(_ => new double[rows * field.Size])];
        int members = columns.Members,
            chunk = Math.Clamp(ValuesInMemory / members, 1, field.Size);
        Parallel.For(0, (field.Size + chunk - 1) / chunk, parallel, (part, _) =>
        {
            int first = part * chunk,
                count = Math.Min(chunk, field.Size - first);
            double[] values = System.Buffers.ArrayPool<double>.Shared.Rent(chunk * members),
                found = new double[outputs * rows];
            columns.Read(field, first, count, values);
            for (int c = 0; c < count; c++)
            {
                analysis(values.AsSpan(c * members, members), found);
                for (int i = 0; i < found.Length; i++)
                    results[i / rows][i % rows * field.Size + first + c] = found[i];
            }
            System.Buffers.ArrayPool<double>.Shared.Return(values);
            advance?.Invoke(count);
        });
        return results;
    }
}
