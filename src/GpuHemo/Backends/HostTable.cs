using System.Numerics;
using System.Runtime.CompilerServices;
using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Backends;

/// <summary>A table of a batch as the host's stages see it: lanes of doubles, however the batch is laid out and rounded.</summary>
internal readonly unsafe struct HostTable<T>(void* data, int rowStride, int fieldStride, int memberStride, bool single) : ITable<T>
    where T : unmanaged, IHostLane<T>
{
    private static bool IsScalar
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => sizeof(T) == sizeof(double);
    }

    public T this[int row, int field]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            nint at = Index(row, field);
            if (!IsScalar && memberStride != 1)
                return Gather(at);
            // Widening reads a whole vector of floats, which the padding after the last table allows for.
            return !single ? Unsafe.ReadUnaligned<T>((double*)data + at)
                : IsScalar ? T.Of(((float*)data)[at])
                : Unsafe.BitCast<Vector<double>, T>(Vector.WidenLower(Vector.Load((float*)data + at)));
        }
    }

    /// <summary>Copies the first fields of the first rows, row by row.</summary>
    public void CopyTo(T* into, int rows, int fields)
    {
        // The usual case has a loop of its own, without the branches.
        bool widens = !IsScalar && memberStride == 1 && single;
        for (int row = 0; row < rows; row++, into += fields)
        {
            float* from = (float*)data + Index(row, 0);
            for (int field = 0; widens && field < fields; field++, from += fieldStride)
                ((Vector<double>*)into)[field] = Vector.WidenLower(Vector.Load(from));
            for (int field = 0; !widens && field < fields; field++)
                into[field] = this[row, field];
        }
    }

    /// <summary>The table that starts at one of this one's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HostTable<T> From(int row) => Moved(Index(row, 0));

    /// <summary>The same table in a later element of a lane that holds vessels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public HostTable<T> Element(int element) => Moved(element);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int row, int field, T value)
    {
        nint at = Index(row, field);
        if (!IsScalar && memberStride != 1)
        {
            Scatter(at, value);
        }
        else if (!single)
        {
            Unsafe.WriteUnaligned((double*)data + at, value);
        }
        else if (IsScalar)
        {
            ((float*)data)[at] = (float)Unsafe.BitCast<T, double>(value);
        }
        else
        {
            Vector<float> narrow = Vector.Narrow(Unsafe.BitCast<T, Vector<double>>(value), default);
            Unsafe.CopyBlockUnaligned((float*)data + at, &narrow, (uint)sizeof(T) / 2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int field, T value) => Set(row, field, this[row, field] + value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private nint Index(int row, int field) => (nint)row * rowStride + (nint)field * fieldStride;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private HostTable<T> Moved(nint elements) =>
        new((byte*)data + elements * (single ? sizeof(float) : sizeof(double)), rowStride, fieldStride, memberStride, single);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private T Gather(nint at)
    {
        T lane = default;
        for (int member = 0; member < HostLane.Count<T>(); member++, at += memberStride)
            HostLane.Element(ref lane, member) = single ? ((float*)data)[at] : ((double*)data)[at];
        return lane;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Scatter(nint at, T lane)
    {
        for (int member = 0; member < HostLane.Count<T>(); member++, at += memberStride)
        {
            if (single)
                ((float*)data)[at] = (float)lane.Of(member);
            else
                ((double*)data)[at] = lane.Of(member);
        }
    }
}
