namespace GpuHemo.Numerics;

/// <summary>
/// The order in which to eliminate a graph's nodes, fewest neighbours first, and the places of the matrix entries that it touches.
/// A tree gets no fill, so a solve is linear in its size. It is found once and reused for every member, step and frequency.
/// </summary>
internal sealed class Elimination
{
    private readonly Dictionary<(int Row, int Column), int> entries = [];

    public Elimination(int nodes, IReadOnlyList<(int A, int B)> edges)
    {
        EntryCount = nodes;
        var neighbours = new List<int>[nodes];
        for (int i = 0; i < nodes; i++)
            neighbours[i] = [];
        EdgeEntries = [.. edges.Select(edge => (Entry(edge.A, edge.B, neighbours), Entry(edge.B, edge.A, neighbours)))];

        var queue = new PriorityQueue<int, (int Degree, int Node)>(Enumerable.Range(0, nodes).Select(i => (i, (neighbours[i].Count, i))));
        List<(int, int)> pivots = [];
        List<(int, int, int)> links = [];
        List<int> targets = [];
        bool[] done = new bool[nodes];
        while (queue.TryDequeue(out int pivot, out var key))
        {
            if (done[pivot] || key.Degree != neighbours[pivot].Count)
                continue;
            done[pivot] = true;
            foreach (int row in neighbours[pivot])
            {
                neighbours[row].Remove(pivot);
                links.Add((row, entries[(row, pivot)], entries[(pivot, row)]));
                foreach (int column in neighbours[pivot])
                    targets.Add(Entry(row, column, neighbours));
                queue.Enqueue(row, (neighbours[row].Count, row));
            }
            pivots.Add((pivot, neighbours[pivot].Count));
        }
        (Pivots, Links, Targets) = ([.. pivots], [.. links], [.. targets]);
        entries.Clear();
        entries.TrimExcess();
    }

    /// <summary>Entry i is the diagonal of node i; the others follow.</summary>
    public int EntryCount { get; private set; }
    public (int Forward, int Backward)[] EdgeEntries { get; }
    public (int Node, int Degree)[] Pivots { get; }
    public (int Node, int Lower, int Upper)[] Links { get; }
    public int[] Targets { get; }

    private int Entry(int row, int column, List<int>[] neighbours)
    {
        if (row == column)
            return row;
        if (entries.TryGetValue((row, column), out int entry))
            return entry;
        neighbours[row].Add(column);
        return entries[(row, column)] = EntryCount++;
    }
}
