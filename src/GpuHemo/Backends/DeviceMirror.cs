using System.Diagnostics;
using ILGPU;
using ILGPU.Runtime;

namespace GpuHemo.Backends;

/// <summary>A batch's tables on a device. Each batch has its own stream, so its copies overlap with other batches' kernels.</summary>
internal sealed unsafe class DeviceMirror<T> : IDisposable
    where T : unmanaged
{
    private readonly BatchMemory memory;
    private readonly Timings timings;
    private readonly KernelDevice device;
    private readonly MemoryBuffer1D<T, Stride1D.Dense> reals;
    private readonly MemoryBuffer1D<int, Stride1D.Dense> links;

    public DeviceMirror(Backend backend, BatchMemory memory, LinkTables tables)
    {
        this.memory = memory;
        (timings, device) = (backend.Timings, backend.Device!);
        Accelerator accelerator = device.Accelerator;
        Stream = accelerator.CreateStream();
        reals = accelerator.Allocate1D<T>(memory.Length);
        links = accelerator.Allocate1D<int>(tables.Values.Length);
        links.View.CopyFromCPU(Stream, tables.Values);
        Upload(0, memory.Length);
    }

    public AcceleratorStream Stream { get; }
    public ArrayView<T> Reals => reals.View.BaseView;
    public ArrayView<int> Links => links.View.BaseView;

    /// <summary>Queues a flat kernel. The launcher takes the threads in each row of the grid, and the kernel's last argument.</summary>
    public Action<int, int> Launcher<TLayout>(Action<ArrayView<T>, ArrayView<int>, TLayout, int> entry, TLayout layout, int gridRows = 1)
        where TLayout : struct
    {
        var launch = device.Load<Action<AcceleratorStream, KernelConfig, ArrayView<T>, ArrayView<int>, TLayout, int>>(entry);
        return (threads, argument) =>
        {
            lock (device.Launching)
                launch(Stream, device.Cover(threads, gridRows), Reals, Links, layout, argument);
            timings.CountLaunch();
        };
    }

    public void Upload(int from, int to)
    {
        long start = Stopwatch.GetTimestamp();
        Reals.SubView(from, to - from).CopyFromCPUUnsafeAsync(Stream, ref *(T*)memory.At(from), to - from);
        Finish(start);
    }

    public void Download(int from, int to)
    {
        long start = Stopwatch.GetTimestamp();
        Reals.SubView(from, to - from).CopyToCPUUnsafeAsync(Stream, ref *(T*)memory.At(from), to - from);
        Finish(start);
    }

    public void Dispose()
    {
        reals.Dispose();
        links.Dispose();
        Stream.Dispose();
    }

    private void Finish(long start)
    {
        Stream.Synchronize();
        timings.CountTransfer();
        timings.Book(Phase.Transfers, start);
    }
}
