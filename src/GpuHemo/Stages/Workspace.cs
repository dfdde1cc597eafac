namespace GpuHemo.Stages;

/// <summary>
/// The arrays of one worker's stages. Every batch asks for the same ones, so after the first nothing more is allocated.
/// </summary>
/// <param name="reuses">False for arrays that must outlive a batch, which are then left to the collector.</param>
internal sealed class Workspace(bool reuses = true)
{
    public static readonly Workspace Heap = new(reuses: false);

    private readonly Dictionary<(Type, int), (List<Array> Arrays, int[] Taken)> pools = [];

    /// <summary>An array of zeros, which stays the caller's until <see cref="Release"/>.</summary>
    public T[] Take<T>(int length)
    {
        if (!reuses || length == 0)
            return length == 0 ? [] : new T[length];
        if (!pools.TryGetValue((typeof(T), length), out var pool))
            pools[(typeof(T), length)] = pool = ([], [0]);
        if (pool.Taken[0] == pool.Arrays.Count)
            pool.Arrays.Add(new T[length]);
        else
            Array.Clear(pool.Arrays[pool.Taken[0]]);
        return (T[])pool.Arrays[pool.Taken[0]++];
    }

    /// <summary>Takes every array back.</summary>
    public void Release()
    {
        foreach ((_, int[] taken) in pools.Values)
            taken[0] = 0;
    }
}
