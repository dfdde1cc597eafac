using System.Diagnostics;

namespace GpuHemo.Backends;

/// <summary>
/// A batch's tables on a device. Each batch has its own stream, so its copies overlap with other batches' kernels. Copies and launches
/// are only queued, and the host must leave its tables alone until a download has waited for them all.
/// </summary>
internal sealed unsafe class DeviceMirror<T>
    where T : unmanaged
{
    /// <summary>Starting a copy takes about as long as this many bytes do, so a shorter gap between two ranges is copied too.</summary>
    private const int ShortestGap = 16 << 10;

    private readonly Timings timings;
    private readonly DeviceBuffers buffers;

    /// <summary>The memory must be that of the back end's device. After the links there is room for a number for each member.</summary>
    public DeviceMirror(Backend backend, BatchMemory memory, LinkTables tables)
    {
        (timings, buffers) = (backend.Timings, memory.Buffers!);
        buffers.Integers.Reserve((tables.Values.Length + (long)memory.Members) * sizeof(int));
        Tables = new(backend, buffers.Stream, buffers.Reals.View<T>(), buffers.Integers.View<int>());
        UploadLinks(0, tables.Values);
    }

    public DeviceTables<T> Tables { get; }

    public void UploadLinks(int at, ReadOnlySpan<int> values)
    {
        values.CopyTo(buffers.Integers.OnHost<int>(at, values.Length));
        buffers.Integers.Upload<int>(at, at + values.Length, timings);
    }

    /// <summary>The ranges are of elements, in ascending order.</summary>
    public void Upload(params ReadOnlySpan<(int From, int To)> ranges) => Copy(ranges, up: true);

    /// <summary>Returns when these, and all that was queued before them, are done.</summary>
    public void Download(params ReadOnlySpan<(int From, int To)> ranges) => Copy(ranges, up: false);

    private void Copy(ReadOnlySpan<(int From, int To)> ranges, bool up)
    {
        long start = Stopwatch.GetTimestamp();
        for (int next = 0; next < ranges.Length;)
        {
            (int from, int to) = ranges[next++];
            while (next < ranges.Length && (long)(ranges[next].From - to) * sizeof(T) < ShortestGap)
                to = ranges[next++].To;
            if (up)
                buffers.Reals.Upload<T>(from, to, timings);
            else
                buffers.Reals.Download<T>(from, to, timings);
        }
        if (!up)
            buffers.Stream.Synchronize();
        timings.CountTransfer();
        timings.Book(Phase.Transfers, start);
    }
}
