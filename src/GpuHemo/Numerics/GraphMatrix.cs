using System.Numerics;

namespace GpuHemo.Numerics;

/// <summary>A matrix of real or complex numbers, lanes or small matrices, with a row for each node of a graph, and its LU factors in place.</summary>
internal sealed class GraphMatrix<T>(Elimination plan, T one, T[]? memory = null)
    where T : IAdditionOperators<T, T, T>, ISubtractionOperators<T, T, T>, IMultiplyOperators<T, T, T>, IDivisionOperators<T, T, T>
{
    private readonly T[] entries = memory ?? new T[plan.EntryCount];

    public void Clear() => Array.Clear(entries);

    public void AddDiagonal(int node, T value) => entries[node] += value;

    /// <summary>Adds to the entries (A, B) and (B, A) of an edge.</summary>
    public void AddEdge(int edge, T forward, T backward)
    {
        entries[plan.EdgeEntries[edge].Forward] += forward;
        entries[plan.EdgeEntries[edge].Backward] += backward;
    }

    public void Factor()
    {
        int link = 0,
            target = 0;
        foreach ((int pivot, int degree) in plan.Pivots)
        {
            entries[pivot] = one / entries[pivot];
            var links = plan.Links.AsSpan(link, degree);
            foreach (var row in links)
            {
                T multiplier = entries[row.Lower] *= entries[pivot];
                foreach (var column in links)
                    entries[plan.Targets[target++]] -= multiplier * entries[column.Upper];
            }
            link += degree;
        }
    }

    /// <summary>Replaces the right-hand side by the solution.</summary>
    public void Solve(Span<T> values)
    {
        int link = 0;
        foreach ((int pivot, int degree) in plan.Pivots)
        {
            foreach (var row in plan.Links.AsSpan(link, degree))
                values[row.Node] -= entries[row.Lower] * values[pivot];
            link += degree;
        }
        for (int k = plan.Pivots.Length - 1; k >= 0; k--)
        {
            (int pivot, int degree) = plan.Pivots[k];
            link -= degree;
            foreach (var column in plan.Links.AsSpan(link, degree))
                values[pivot] -= entries[column.Upper] * values[column.Node];
            values[pivot] = entries[pivot] * values[pivot];
        }
    }
}
