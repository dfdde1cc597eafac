using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;

namespace GpuHemo.Backends;

/// <summary>
/// What one batch at a time needs on a device: a stream, and buffers with page-locked twins on the host. They are kept from batch to batch,
/// because locking and freeing are slow and may wait for every other stream.
/// </summary>
internal sealed unsafe class DeviceBuffers : IDisposable
{
    private readonly Accelerator accelerator;

    public DeviceBuffers(Accelerator accelerator)
    {
        (this.accelerator, Stream) = (accelerator, accelerator.CreateStream());
        (Reals, Integers, Registers, Scratch) = (new(this), new(this), new(this), new(this));
    }

    public AcceleratorStream Stream { get; }
    public Twin Reals { get; }
    public Twin Integers { get; }

    /// <summary>Only members that stay on the device use these two.</summary>
    public Twin Registers { get; }
    public Twin Scratch { get; }

    public void Dispose()
    {
        foreach (IDisposable part in (IDisposable[])[Stream, Reals, Integers, Registers, Scratch])
            part.Dispose();
    }

    /// <summary>Memory on the device, and a copy of its start on the host. Ranges are of elements, and copies are only queued.</summary>
    internal sealed class Twin(DeviceBuffers owner) : IDisposable
    {
        private const int PageBytes = 4096;

        private MemoryBuffer1D<byte, Stride1D.Dense>? buffer;
        private PageLockScope<byte>? pageLock;
        private long hostBytes;

        public byte* Host { get; private set; }

        /// <summary>Makes room for at least so many bytes, of no particular content. The host gets as many, unless it is to get fewer.</summary>
        public void Reserve(long bytes, long? onHost = null)
        {
            if (!(buffer?.Length >= bytes))
            {
                buffer?.Dispose();
                buffer = null;
                buffer = owner.accelerator.Allocate1D<byte>(Generous(bytes));
            }
            if ((onHost ?? bytes) <= hostBytes)
                return;
            FreeHost();
            hostBytes = Generous(onHost ?? bytes);
            Host = (byte*)NativeMemory.AlignedAlloc((nuint)hostBytes, PageBytes);
            if (owner.accelerator is not ILGPU.Runtime.Cuda.CudaAccelerator { Device.SupportsMappingHostMemory: false })
                pageLock = owner.accelerator.CreatePageLockFromPinned<byte>((nint)Host, hostBytes);
        }

        public ArrayView<T> View<T>()
            where T : unmanaged => buffer!.View.BaseView.Cast<T>();

        public Span<T> OnHost<T>(int from, int count)
            where T : unmanaged => new((T*)Host + from, count);

        public void Upload<T>(int from, int to, Timings timings)
            where T : unmanaged
        {
            if (to > from)
                View<T>().SubView(from, to - from).CopyFromCPUUnsafeAsync(owner.Stream, ref ((T*)Host)[from], to - from);
            timings.CountBytes((long)(to - from) * sizeof(T));
        }

        public void Download<T>(int from, int to, Timings timings)
            where T : unmanaged
        {
            if (to > from)
                View<T>().SubView(from, to - from).CopyToCPUUnsafeAsync(owner.Stream, ref ((T*)Host)[from], to - from);
            timings.CountBytes((long)(to - from) * sizeof(T));
        }

        public void Dispose()
        {
            buffer?.Dispose();
            buffer = null;
            FreeHost();
        }

        /// <summary>A little more, since batches of one study differ slightly in their steps.</summary>
        private static long Generous(long bytes) => (bytes + bytes / 8 + PageBytes) / PageBytes * PageBytes;

        private void FreeHost()
        {
            pageLock?.Dispose();
            NativeMemory.AlignedFree(Host);
            (pageLock, hostBytes) = (null, 0);
            Host = null;
        }
    }
}
