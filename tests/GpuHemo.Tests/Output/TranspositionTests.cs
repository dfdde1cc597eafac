using GpuHemo.Numerics;

namespace GpuHemo.Tests.Output;

public sealed class TranspositionTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(7, 20)]
    [InlineData(8, 3)]
    [InlineData(21, 9)]
    public void RowsBecomeColumnsAndTheGapsAreLeftAlone(int rows, int columns)
    {
        double[] from = [.. Enumerable.Range(0, rows * 100).Select(i => (double)i)];
        float[] into = [.. Enumerable.Repeat(-1f, columns * 30)];
        Transposition.Copy<double, float>(from, 100, into, 30, rows, columns);
        Assert.Equal(Enumerable.Range(0, into.Length).Select(i => i % 30 < rows ? i % 30 * 100 + i / 30 : -1f), into);
        Assert.Throws<ArgumentOutOfRangeException>(() => Transposition.Copy<double, float>(from, 100, into, 30, rows + 1, columns));
    }
}
