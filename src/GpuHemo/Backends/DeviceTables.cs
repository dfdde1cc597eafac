using ILGPU;
using ILGPU.Runtime;

namespace GpuHemo.Backends;

/// <summary>A batch's real and integer tables on a device, and the stream on which kernels are queued for them.</summary>
internal sealed record DeviceTables<T>(Backend Backend, AcceleratorStream Stream, ArrayView<T> Reals, ArrayView<int> Links)
    where T : unmanaged
{
    public KernelDevice Device => Backend.Device!;

    /// <summary>Queues a flat kernel. The launcher takes the threads in each row of the grid, and the kernel's last argument.</summary>
    public Action<int, int> Launcher<TLayout>(Action<ArrayView<T>, ArrayView<int>, TLayout, int> entry, TLayout layout, int gridRows = 1)
        where TLayout : struct
    {
        var launch = Device.Load<Action<AcceleratorStream, KernelConfig, ArrayView<T>, ArrayView<int>, TLayout, int>>(entry);
        return (threads, argument) =>
        {
            lock (Device.Launching)
                launch(Stream, Device.Cover(threads, gridRows), Reals, Links, layout, argument);
            Backend.Timings.CountLaunch();
        };
    }

    /// <summary>Queues any kernel that takes the tables and two arguments more.</summary>
    public void Launch<TFirst, TSecond>(
        Action<ArrayView<T>, ArrayView<int>, TFirst, TSecond> entry,
        KernelConfig config,
        TFirst first,
        TSecond second
    )
        where TFirst : struct
        where TSecond : struct
    {
        var launch = Device.Load<Action<AcceleratorStream, KernelConfig, ArrayView<T>, ArrayView<int>, TFirst, TSecond>>(entry);
        lock (Device.Launching)
            launch(Stream, config, Reals, Links, first, second);
        Backend.Timings.CountLaunch();
    }
}
