using GpuHemo.Evaluation;
using GpuHemo.IO.Storage;
using GpuHemo.Model;

namespace GpuHemo.IO.Running;

/// <summary>Carries the members of a result over into a journal, for a merge or for a study that is extended.</summary>
internal static class StoredMembers
{
    /// <param name="result">Its members follow the first <paramref name="before"/> of the journal, which may have some of them already.</param>
    /// <param name="before">The members of the study that come before its first.</param>
    /// <param name="plan">The study's plan.</param>
    /// <param name="journal">Receives them. Waves that the result has not kept become NaN.</param>
    /// <param name="cancel">Stops it between two blocks.</param>
    public static void Copy(ResultFile result, int before, EvaluationPlan plan, Journal journal, CancellationToken cancel)
    {
        ResultLayout layout = plan.Layout;
        int capacity = Math.Min(ResultBlock.Capacity(layout.Width), result.Members);
        var block = new ResultBlock(capacity, layout.Width);
        // Another release's metrics are measured again from its waves. Those of circuits need more than that.
        bool current =
            !result.Has("time")
            || (
                (result.Provenance.Version == Provenance.ThisVersion || plan.Problem.HasCircuits)
                && layout.Fields.All(field => result.Has(field.Path))
            );
        Dictionary<int, string> messages = result.Failures.ToDictionary();
        for (int from = journal.Members - before; from < result.Members; from += block.Count)
        {
            cancel.ThrowIfCancellationRequested();
            block.Count = Math.Min(capacity, result.Members - from);
            foreach (Field field in layout.Fields.Where(field => current || field.Kind != FieldKind.Metric))
            {
                double[]? values = result.Has(field.Path) ? result.Read(field.Path, from, block.Count) : null;
                for (int m = 0; m < block.Count; m++)
                {
                    Span<double> into = block.Row(m).Slice(field.Offset, field.Size);
                    into.Fill(field.Kind == FieldKind.Count ? 0 : double.NaN);
                    values?.AsSpan(m * field.Size, field.Size).CopyTo(into);
                }
            }
            for (int m = 0; m < block.Count; m++)
            {
                block.Results[m] = new((MemberStatus)block.Row(m)[0], (int)block.Row(m)[1], double.NaN)
                {
                    Message = messages.GetValueOrDefault(from + m),
                };
                if (!current)
                    layout.MeasureAgain(block.Row(m));
            }
            journal.Append(block);
        }
    }
}
