using GpuHemo.Model;
using GpuHemo.Solvers;

namespace GpuHemo.Evaluation;

/// <summary>One output in a row of results, in SI.</summary>
/// <param name="Name">Its dataset in a result file, such as metrics/systolic_pressure or pressure.</param>
/// <param name="Units">Its SI unit.</param>
/// <param name="Shape">Its lengths for one member, such as the probes and the samples. The last varies fastest.</param>
/// <param name="Offset">Where it starts in the row.</param>
/// <param name="Size">The numbers that it takes there.</param>
public sealed record Output(string Name, string Units, IReadOnlyList<int> Shape, int Offset, int Size);

/// <summary>The results of one call of an <see cref="Evaluator"/>: a row of numbers and a status for each member.</summary>
public sealed class ResultRows
{
    private readonly Evaluator source;
    private readonly double[] values;

    internal ResultRows(Evaluator source, double[] values, MemberResult[] results) =>
        (this.source, this.values, Results) = (source, values, results);

    /// <summary>The number of members.</summary>
    public int Count => Results.Length;

    internal MemberResult[] Results { get; }

    /// <summary>One member's values of an output, such as systolic_pressure at every probe.</summary>
    public ReadOnlySpan<double> this[int member, string output] =>
        source.Find(output) is var field ? Row(member).Slice(field.Offset, field.Size) : [];

    /// <summary>How a member's run ended.</summary>
    public MemberStatus Status(int member) => Results[member].Status;

    /// <summary>Why it failed or did not converge; null if it converged.</summary>
    public string? Message(int member) => Results[member].Message;

    /// <summary>All its numbers, as <see cref="Evaluator.Outputs"/> lists them.</summary>
    public ReadOnlySpan<double> Row(int member) => values.AsSpan(member * source.Width, source.Width);
}
