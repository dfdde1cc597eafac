namespace GpuHemo.Evaluation;

/// <summary>The rows of consecutive members, and the messages of those that have one.</summary>
internal sealed class ResultBlock(int capacity, int width)
{
    public double[] Values { get; } = GC.AllocateUninitializedArray<double>(capacity * width);
    public string?[] Messages { get; } = new string?[capacity];
    public int First { get; set; }
    public int Count { get; set; }

    /// <summary>The most members that a block of about 48 MB holds.</summary>
    public static int Capacity(int width) => Math.Clamp(6_000_000 / width, 1, 8192);

    public Span<double> Row(int index) => Values.AsSpan(index * width, width);
}
