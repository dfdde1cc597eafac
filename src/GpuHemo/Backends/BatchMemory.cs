using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;

namespace GpuHemo.Backends;

internal enum Arrangement
{
    /// <summary>[row][field][member]: a vector load, or a warp, reads one value of neighbouring members.</summary>
    MembersTogether,

    /// <summary>[member][field][row]: a warp reads neighbouring rows of one member.</summary>
    RowsTogether,
}

/// <summary>The host's copy of all real-valued tables of a batch, in one aligned block of floats or doubles.</summary>
internal sealed unsafe class BatchMemory(int members, Precision precision, Arrangement arrangement) : IDisposable
{
    private const int Alignment = 64;
    private readonly bool single = precision == Precision.Single;
    private byte* data;

    public int Members => members;
    public int ElementSize => single ? sizeof(float) : sizeof(double);

    /// <summary>The elements reserved so far.</summary>
    public int Length { get; private set; }

    /// <summary>Reserves a table. All are reserved before <see cref="Allocate"/>.</summary>
    public TableLayout Reserve(int rows, int fields)
    {
        int offset = Take((long)rows * fields * members);
        return arrangement == Arrangement.MembersTogether ? new(offset, 1, fields * members, members) : new(offset, rows * fields, 1, rows);
    }

    /// <summary>Reserves a table that only the first member has.</summary>
    public TableLayout ReserveForOne(int rows, int fields) => new(Take((long)rows * fields), 0, fields, 1);

    public void Allocate()
    {
        nuint bytes = (nuint)Length * (nuint)ElementSize;
        data = (byte*)NativeMemory.AlignedAlloc(bytes + Alignment, Alignment);
        NativeMemory.Clear(data, bytes);
    }

    /// <summary>Zeroes one member of a batch whose members lie together.</summary>
    public void Clear(int member)
    {
        var all = new HostTable(At(member), members, 0, single);
        for (int row = 0; row < Length / members; row++)
            all.Set(row, 0, 0);
    }

    public void* At(int element) => data + (nint)element * ElementSize;

    /// <summary>One member's table, read and written as doubles whatever the precision.</summary>
    public HostTable Table(TableLayout layout, int member) =>
        new(At(layout.Offset + member * layout.MemberStride), layout.RowStride, layout.FieldStride, single);

    /// <summary>A table whose members fill exactly one lane type.</summary>
    public RowTable<T> Lanes<T>(TableLayout layout)
        where T : unmanaged => new(At(layout.Offset), layout.RowStride * ElementSize / sizeof(T));

    /// <summary>The lane of members that starts at <paramref name="member"/>.</summary>
    public StridedTable<T> Lanes<T>(TableLayout layout, int member)
        where T : unmanaged =>
        new(At(layout.Offset + member), layout.RowStride / (sizeof(T) / ElementSize), layout.FieldStride / (sizeof(T) / ElementSize));

    public void Dispose()
    {
        NativeMemory.AlignedFree(data);
        data = null;
    }

    private int Take(long elements)
    {
        long size = (elements + 15) / 16 * 16;
        if (Length + size > int.MaxValue)
            throw new CaseException(
                "solver",
                "one batch would need more than 2 billion numbers. Use larger cells, fewer samples or a shorter duration."
            );
        Length += (int)size;
        return Length - (int)size;
    }
}

internal readonly unsafe struct HostTable(void* data, int rowStride, int fieldStride, bool single) : ITable<DoubleLane>
{
    public DoubleLane this[int row, int field]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Get(row, field);
    }

    /// <summary>The table that starts at one of this one's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HostTable From(int row) =>
        new((byte*)data + Index(row, 0) * (single ? sizeof(float) : sizeof(double)), rowStride, fieldStride, single);

    /// <summary>The same table in a later element of the lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HostTable Element(int element) =>
        new((byte*)data + element * (single ? sizeof(float) : sizeof(double)), rowStride, fieldStride, single);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Get(int row, int field) => single ? ((float*)data)[Index(row, field)] : ((double*)data)[Index(row, field)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int row, int field, DoubleLane value)
    {
        if (single)
            ((float*)data)[Index(row, field)] = (float)value.Value;
        else
            ((double*)data)[Index(row, field)] = value.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int field, double value) => Set(row, field, Get(row, field) + value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private nint Index(int row, int field) => (nint)row * rowStride + (nint)field * fieldStride;
}
