using GpuHemo.Solvers;

namespace GpuHemo.Evaluation;

/// <summary>The rows of consecutive members, and how each ended.</summary>
internal sealed class ResultBlock(int capacity, int width)
{
    public double[] Values { get; } = GC.AllocateUninitializedArray<double>(capacity * width);
    public MemberResult[] Results { get; } = new MemberResult[capacity];
    public int First { get; set; }
    public int Count { get; set; }

    /// <summary>The most members that a block of about 48 MB holds.</summary>
    public static int Capacity(int width) => Math.Clamp(6_000_000 / width, 1, 8192);

    public Span<double> Row(int index) => RowMemory(index).Span;

    public Memory<double> RowMemory(int index) => Values.AsMemory(index * width, width);
}
