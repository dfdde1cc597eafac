using System.Runtime.InteropServices;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;

namespace GpuHemo.Backends;

internal enum Arrangement
{
    /// <summary>[row][field][member]: a vector load, or a warp, reads one value of neighbouring members.</summary>
    MembersTogether,

    /// <summary>Each member has all its tables together, and a group of threads reads one member. A layout is that of the first member.</summary>
    TablesTogether,
}

/// <summary>The host's copy of all real-valued tables of a batch, in one aligned block of floats or doubles.</summary>
internal sealed unsafe class BatchMemory(int members, Precision precision, Arrangement arrangement) : IDisposable
{
    private const int Alignment = 64;
    private readonly bool single = precision == Precision.Single;
    private byte* data;
    private KernelDevice? owner;

    public int Members => members;
    public int ElementSize => single ? sizeof(float) : sizeof(double);

    /// <summary>The elements reserved so far: for each member if its tables are together, and else for all.</summary>
    public int Reserved { get; private set; }
    public int Length => Reserved * Repeats;

    /// <summary>Those that hold it, if it is for a device.</summary>
    public DeviceBuffers? Buffers { get; private set; }

    private bool IsByMember => arrangement == Arrangement.TablesTogether;
    private int Repeats => IsByMember ? members : 1;

    /// <summary>Reserves a table. All are reserved before <see cref="Allocate"/>.</summary>
    public TableLayout Reserve(int rows, int fields) =>
        IsByMember ? ReserveForOne(rows, fields) : new(Take((long)rows * fields * members), 1, fields * members, members);

    /// <summary>The same for a table that neighbouring threads sweep. Where each member has its own tables, it lies field by field.</summary>
    public TableLayout ReserveSwept(int rows, int fields) =>
        IsByMember ? new(Take((long)rows * fields), 0, 1, rows) : Reserve(rows, fields);

    /// <summary>Reserves a table that only the first member has.</summary>
    public TableLayout ReserveForOne(int rows, int fields) => new(Take((long)rows * fields), 0, fields, 1);

    public void Allocate(KernelDevice? device)
    {
        nuint bytes = (nuint)Length * (nuint)ElementSize;
        (owner, Buffers) = (device, device?.Rent());
        Buffers?.Reals.Reserve((long)bytes + Alignment);
        data = Buffers is null ? (byte*)NativeMemory.AlignedAlloc(bytes + Alignment, Alignment) : Buffers.Reals.Host;
        NativeMemory.Clear(data, bytes);
    }

    public void* At(int element) => data + (nint)element * ElementSize;

    /// <summary>The table of one lane of members, which is the group of that number. It holds doubles whatever the precision.</summary>
    public HostTable<T> Table<T>(TableLayout layout, int group)
        where T : unmanaged, IHostLane<T>
    {
        int stride = IsByMember ? Reserved : layout.MemberStride;
        return new(At(layout.Offset + group * HostLane.Count<T>() * stride), layout.RowStride, layout.FieldStride, stride, single);
    }

    /// <summary>A table whose members fill exactly one lane type.</summary>
    public RowTable<T> Lanes<T>(TableLayout layout)
        where T : unmanaged => new(At(layout.Offset), layout.RowStride * ElementSize / sizeof(T));

    /// <summary>The lane of members that starts at <paramref name="member"/>.</summary>
    public StridedTable<T> Lanes<T>(TableLayout layout, int member)
        where T : unmanaged =>
        new(At(layout.Offset + member), layout.RowStride / (sizeof(T) / ElementSize), layout.FieldStride / (sizeof(T) / ElementSize));

    /// <summary>Copies all of one member to a batch with the same tables. Both must have their members together.</summary>
    public void CopyMember(int member, BatchMemory other, int place)
    {
        if (single)
            Copy((float*)data + member, (float*)other.data + place);
        else
            Copy((double*)data + member, (double*)other.data + place);
    }

    public void Dispose()
    {
        if (Buffers is null)
            NativeMemory.AlignedFree(data);
        else
            owner!.Return(Buffers);
        Buffers = null;
        data = null;
    }

    private void Copy<T>(T* from, T* to)
        where T : unmanaged
    {
        for (nint i = 0, end = Length, stride = members; i < end; i += stride)
            to[i] = from[i];
    }

    private int Take(long elements)
    {
        long size = (elements + 15) / 16 * 16;
        if ((Reserved + size) * Repeats > int.MaxValue)
            throw new CaseException(
                "solver",
                "one batch would need more than 2 billion numbers. Use larger cells, fewer samples or a shorter duration."
            );
        Reserved += (int)size;
        return Reserved - (int)size;
    }
}
