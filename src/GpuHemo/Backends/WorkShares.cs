namespace GpuHemo.Backends;

/// <summary>
/// Divides rows among threads. Each keeps its share from step to step, and so its cache,
/// but one that has finished takes pieces from the others, so that a slow core holds nobody up.
/// </summary>
internal sealed class WorkShares
{
    /// <summary>The counters lie a cache line apart.</summary>
    private const int Spacing = 32;

    private readonly int threads,
        pieces;
    private readonly int[] starts,
        taken;

    /// <param name="rows">The number of rows.</param>
    /// <param name="threads">The number of threads.</param>
    /// <param name="workBefore">The cost of all rows before one.</param>
    /// <param name="canStart">Whether a piece may start at a row.</param>
    public WorkShares(int rows, int threads, Func<int, int> workBefore, Func<int, bool> canStart)
    {
        (this.threads, pieces) = (threads, threads == 1 ? 1 : 32);
        (starts, taken) = (new int[threads * pieces + 1], new int[(threads + 1) * Spacing]);
        long total = rows == 0 ? 0 : workBefore(rows - 1) + 1;
        for (int piece = 1, row = 0; piece < starts.Length; starts[piece++] = row)
        {
            while (row < rows && !(workBefore(row) * (starts.Length - 1L) >= piece * total && canStart(row)))
                row++;
        }
    }

    public (int From, int To) Own(int thread) => (starts[thread * pieces], starts[(thread + 1) * pieces]);

    /// <summary>The next piece for a thread, or null when all are taken.</summary>
    public (int From, int To)? Take(int thread)
    {
        for (int other = 0; other < threads; other++)
        {
            int owner = (thread + other) % threads;
            if (Volatile.Read(ref Taken(owner)) < pieces && Interlocked.Increment(ref Taken(owner)) is var piece && piece <= pieces)
                return (starts[owner * pieces + piece - 1], starts[owner * pieces + piece]);
        }
        return null;
    }

    /// <summary>Makes a thread's pieces available again. No thread may be taking any.</summary>
    public void Renew(int thread) => Taken(thread) = 0;

    private ref int Taken(int thread) => ref taken[(thread + 1) * Spacing];
}
