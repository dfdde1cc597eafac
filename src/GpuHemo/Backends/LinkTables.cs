using System.Runtime.CompilerServices;
using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Backends;

/// <summary>The integer tables that describe a network's connections to the kernels, in one pinned array.</summary>
internal sealed class LinkTables
{
    private List<int> building = [];

    public int[] Values { get; private set; } = [];

    public TableLayout Add(int fields, IEnumerable<int[]> rows)
    {
        int offset = building.Count;
        foreach (int[] row in rows)
            building.AddRange(row);
        return new(offset, 0, fields, 1);
    }

    public void Seal()
    {
        Values = GC.AllocateArray<int>(building.Count + 1, pinned: true);
        building.CopyTo(Values);
        building = [];
    }

    public unsafe int* At(TableLayout layout) => (int*)Unsafe.AsPointer(ref Values[layout.Offset]);

    public unsafe RowTable<int> Table(TableLayout layout) => new(At(layout), layout.RowStride);
}
