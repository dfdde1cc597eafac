using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;

namespace GpuHemo.Backends;

/// <summary>
/// What one batch at a time needs on a device: a stream, a buffer of reals, one of integers, and a page-locked twin of each on the host.
/// They are kept from batch to batch, because locking and freeing are slow and may wait for every other stream.
/// </summary>
internal sealed unsafe class DeviceBuffers(Accelerator accelerator) : IDisposable
{
    public AcceleratorStream Stream { get; } = accelerator.CreateStream();
    public Twin Reals { get; } = new(accelerator);
    public Twin Integers { get; } = new(accelerator);

    public void Dispose()
    {
        Stream.Dispose();
        Reals.Dispose();
        Integers.Dispose();
    }

    /// <summary>Memory on the device, and as much on the host.</summary>
    internal sealed class Twin(Accelerator accelerator) : IDisposable
    {
        private const int PageBytes = 4096;

        private MemoryBuffer1D<byte, Stride1D.Dense>? buffer;
        private PageLockScope<byte>? pageLock;

        public byte* Host { get; private set; }

        /// <summary>Makes room for at least so many bytes, of no particular content.</summary>
        public void Reserve(long bytes)
        {
            if (buffer?.Length >= bytes)
                return;
            Dispose();
            // A little more, since batches of one study differ slightly in their steps.
            long length = (bytes + bytes / 8 + PageBytes) / PageBytes * PageBytes;
            Host = (byte*)NativeMemory.AlignedAlloc((nuint)length, PageBytes);
            if (accelerator is not ILGPU.Runtime.Cuda.CudaAccelerator { Device.SupportsMappingHostMemory: false })
                pageLock = accelerator.CreatePageLockFromPinned<byte>((nint)Host, length);
            buffer = accelerator.Allocate1D<byte>(length);
        }

        public ArrayView<T> View<T>()
            where T : unmanaged => buffer!.View.BaseView.Cast<T>();

        public void Dispose()
        {
            buffer?.Dispose();
            pageLock?.Dispose();
            NativeMemory.AlignedFree(Host);
            (buffer, pageLock) = (null, null);
            Host = null;
        }
    }
}
