namespace GpuHemo.Studies.Designs;

/// <summary>Random numbers as a pure function of a seed and a position, the same on every machine and in any order.</summary>
internal readonly struct Draws(ulong seed)
{
    /// <summary>An independent stream.</summary>
    public Draws this[int stream] => new(Bits(stream));

    /// <summary>The SplitMix64 finaliser, applied twice.</summary>
    public ulong Bits(long index) => Mix(Mix(seed) + (ulong)index);

    /// <summary>Uniform, and never 0 or 1.</summary>
    public double Uniform(long index) => ((Bits(index) >> 12) + 0.5) / (1L << 52);

    public int Below(int count, long index) => (int)(Uniform(index) * count);

    /// <summary>The place of an index in a random order of 0…count − 1: a Feistel network, repeated until it lands in range.</summary>
    public int Permute(int index, int count)
    {
        int half = Math.Max(2, (int.Log2(count) + 2) / 2),
            mask = (1 << half) - 1;
        do
        {
            (int left, int right) = (index >> half, index & mask);
            for (long round = 0; round < 6; round++)
                (left, right) = (right, left ^ (int)(Bits(round << 32 | (uint)right) & (uint)mask));
            index = left << half | right;
        } while (index >= count);
        return index;
    }

    private static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
        x = (x ^ x >> 27) * 0x94D049BB133111EB;
        return x ^ x >> 31;
    }
}
