using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Metrics;

/// <summary>A run of values in row 0 of a table. It stands for a span, which a device does not have.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Series<T, TTable>(TTable table, int first = 0)
    where T : unmanaged
    where TTable : struct, ITable<T>
{
    public T this[int i]
    {
        [MethodImpl(AggressiveInlining)]
        get => table[0, first + i];
    }

    [MethodImpl(AggressiveInlining)]
    public void Set(int i, T value) => table.Set(0, first + i, value);

    [MethodImpl(AggressiveInlining)]
    public Series<T, TTable> From(int i) => new(table, first + i);
}
