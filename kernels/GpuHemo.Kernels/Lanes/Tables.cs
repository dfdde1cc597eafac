using ILGPU;

namespace GpuHemo.Kernels.Lanes;

/// <summary>Rows of numbered fields. Kernels name the row and the field; the back end chooses the layout.</summary>
internal interface ITable<T>
    where T : unmanaged
{
    T this[int row, int field] { get; }
    void Set(int row, int field, T value);
}

/// <summary>A table that a loop can move along, which is cheaper than multiplying out each row.</summary>
internal interface IMovable<TSelf>
    where TSelf : struct
{
    /// <summary>The table that starts at one of this one's rows.</summary>
    TSelf From(int row);
}

/// <summary>Host memory with a row's fields side by side, so a sweep along a vessel reads one stream.</summary>
internal readonly unsafe struct RowTable<T>(void* data, int rowStride) : ITable<T>, IMovable<RowTable<T>>
    where T : unmanaged
{
    public T this[int row, int field]
    {
        [MethodImpl(AggressiveInlining)]
        get => ((T*)data + (nint)row * rowStride)[field];
    }

    [MethodImpl(AggressiveInlining)]
    public void Set(int row, int field, T value) => ((T*)data + (nint)row * rowStride)[field] = value;

    [MethodImpl(AggressiveInlining)]
    public RowTable<T> From(int row) => new((T*)data + (nint)row * rowStride, rowStride);
}

/// <summary>
/// Host memory with each field in a column of its own, so a sweep through main memory fetches only the fields that it uses.
/// </summary>
internal readonly unsafe struct ColumnTable<T>(void* data, nint columnBytes) : ITable<T>, IMovable<ColumnTable<T>>
    where T : unmanaged
{
    public T this[int row, int field]
    {
        [MethodImpl(AggressiveInlining)]
        get => ((T*)((byte*)data + field * columnBytes))[row];
    }

    [MethodImpl(AggressiveInlining)]
    public void Set(int row, int field, T value) => ((T*)((byte*)data + field * columnBytes))[row] = value;

    [MethodImpl(AggressiveInlining)]
    public ColumnTable<T> From(int row) => new((T*)data + row, columnBytes);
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

/// <summary>Where a table lies in a buffer, in elements.</summary>
internal readonly record struct TableLayout(int Offset, int MemberStride, int RowStride, int FieldStride);

/// <summary>One member's table in a device's global or shared memory.</summary>
internal readonly struct ViewTable<T> : ITable<T>
    where T : unmanaged
{
    private readonly ArrayView<T> view;
    private readonly int offset,
        rowStride,
        fieldStride;

    [MethodImpl(AggressiveInlining)]
    public ViewTable(ArrayView<T> view, TableLayout layout, int member)
    {
        this.view = view;
        offset = layout.Offset + member * layout.MemberStride;
        rowStride = layout.RowStride;
        fieldStride = layout.FieldStride;
    }

    public T this[int row, int field]
    {
        [MethodImpl(AggressiveInlining)]
        get => view[offset + row * rowStride + field * fieldStride];
    }

    [MethodImpl(AggressiveInlining)]
    public void Set(int row, int field, T value) => view[offset + row * rowStride + field * fieldStride] = value;
}
