using System.Runtime.Intrinsics.X86;
using ILGPU;

namespace GpuHemo.Kernels.Lanes;

/// <summary>Rows of numbered fields. Kernels name the row and the field; the back end chooses the layout.</summary>
internal interface ITable<T>
    where T : unmanaged
{
    T this[int row, int field] { get; }
    void Set(int row, int field, T value);
}

/// <summary>Host memory with a row's fields side by side, so a sweep along a vessel reads one stream.</summary>
internal readonly unsafe struct RowTable<T>(void* data, int rowStride) : ITable<T>
    where T : unmanaged
{
    public T this[int row, int field]
    {
        [MethodImpl(AggressiveInlining)]
        get => ((T*)data + (nint)row * rowStride)[field];
    }

    [MethodImpl(AggressiveInlining)]
    public void Set(int row, int field, T value) => ((T*)data + (nint)row * rowStride)[field] = value;

    /// <summary>The table that starts at one of this one's rows. Moving along is cheaper than multiplying out each row.</summary>
    [MethodImpl(AggressiveInlining)]
    public RowTable<T> From(int row) => new((T*)data + (nint)row * rowStride, rowStride);

    /// <summary>The same table, with the fields of a row as a constant that the compiler can fold into addresses.</summary>
    [MethodImpl(AggressiveInlining)]
    public RowTable<T> Of(int fields) => new(data, fields);

    /// <summary>Asks for a row's cache lines ahead of their use. The row need not exist.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Prefetch(int row)
    {
        const int Line = 64;
        if (!Sse.IsSupported)
            return;
        byte* start = (byte*)((T*)data + (nint)row * rowStride);
        int bytes = rowStride * sizeof(T);
        Sse.Prefetch0(start);
        if (bytes > Line)
            Sse.Prefetch0(start + Line);
        for (int at = 2 * Line; at < bytes; at += Line)
            Sse.Prefetch0(start + at);
    }
}

/// <summary>Host memory with any strides.</summary>
internal readonly unsafe struct StridedTable<T>(void* data, int rowStride, int fieldStride) : ITable<T>
    where T : unmanaged
{
    public T this[int row, int field]
    {
        [MethodImpl(AggressiveInlining)]
        get => ((T*)data)[(nint)row * rowStride + field * fieldStride];
    }

    [MethodImpl(AggressiveInlining)]
    public void Set(int row, int field, T value) => ((T*)data)[(nint)row * rowStride + field * fieldStride] = value;
}

/// <summary>A managed array, row by row.</summary>
internal readonly struct ArrayTable<T>(T[] values, int fields) : ITable<T>
    where T : unmanaged
{
    public T this[int row, int field] => values[row * fields + field];

    public void Set(int row, int field, T value) => values[row * fields + field] = value;
}

/// <summary>Where a table lies in a buffer, in elements.</summary>
internal readonly record struct TableLayout(int Offset, int MemberStride, int RowStride, int FieldStride);

/// <summary>
/// One member's table in a device's global or shared memory. ILGPU takes an index as unsigned, so a row before the first may be read
/// only in a later field, and only if the table lies field by field.
/// </summary>
internal readonly struct ViewTable<T> : ITable<T>
    where T : unmanaged
{
    private readonly ArrayView<T> view;
    private readonly int rowStride,
        fieldStride;

    [MethodImpl(AggressiveInlining)]
    public ViewTable(ArrayView<T> view, TableLayout layout, int member)
    {
        // The length is never used, since kernels check no bounds.
        this.view = view.SubView(layout.Offset + member * layout.MemberStride, 1);
        rowStride = layout.RowStride;
        fieldStride = layout.FieldStride;
    }

    public T this[int row, int field]
    {
        [MethodImpl(AggressiveInlining)]
        get => view[row * rowStride + field * fieldStride];
    }

    [MethodImpl(AggressiveInlining)]
    public void Set(int row, int field, T value) => view[row * rowStride + field * fieldStride] = value;

    /// <summary>The table that starts at one of this one's rows.</summary>
    [MethodImpl(AggressiveInlining)]
    public ViewTable<T> From(int row) => new(view, new(0, rowStride, rowStride, fieldStride), row);
}
