using System.Collections.Concurrent;
using System.Reflection;
using GpuHemo.Model;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace GpuHemo.Backends;

/// <summary>An open CUDA or OpenCL device, the kernels compiled for it, and the buffers that its batches take turns with.</summary>
internal sealed class KernelDevice(DeviceInfo info, Accelerator accelerator) : IDisposable
{
    /// <summary>CUDA gives a kernel no more unless it asks.</summary>
    public const int MostSharedBytes = 48 << 10;

    private readonly Dictionary<MethodInfo, Kernel> kernels = [];
    private readonly Dictionary<Array, DeviceBuffers> kept = [];
    private readonly ConcurrentStack<DeviceBuffers> idle = [],
        all = [];
    private int failed;

    public DeviceInfo Info => info;
    public Accelerator Accelerator => accelerator;

    /// <summary>Held while a launch is queued: OpenCL keeps a kernel's arguments in the kernel, which all workers share.</summary>
    public Lock Launching { get; } = new();

    public int GroupSize => Math.Min(256, accelerator.MaxNumThreadsPerGroup);

    /// <summary>The bytes of shared memory that a group may take.</summary>
    public int SharedBytes => Math.Min(accelerator.MaxSharedMemoryPerGroup, MostSharedBytes);

    /// <summary>Whether it has been given up.</summary>
    public bool HasFailed => Volatile.Read(ref failed) != 0;

    /// <summary>Puts a driver's error into a sentence. ILGPU's exceptions for OpenCL have only a code.</summary>
    public static DeviceException Explain(DeviceInfo info, string what, Exception fault, string? log = null)
    {
        string cause = fault switch
        {
            CLException openCl => $"{openCl.Error}",
            CudaException cuda => $"{cuda.Message} ({cuda.Error})",
            _ => fault.Message.TrimEnd('.'),
        };
        // ILGPU decodes the whole buffer of CUDA's log, and not only its text.
        log = log?.Split('\0')[0];
        string words = string.IsNullOrWhiteSpace(log) ? "" : $" Its compiler said: {log.Trim().TrimEnd('.')}.";
        return new($"{info.Name} ({info.Model}) {what}: {cause}.{words}", fault);
    }

    /// <summary>Returns true to the first caller only.</summary>
    public bool GiveUp() => Interlocked.Exchange(ref failed, 1) == 0;

    /// <summary>
    /// How many members of this size to put in a batch. Each worker has a batch in flight, and together they may take half the device's
    /// memory up to 4 GB, or up to 1 GB if the host holds a copy of it all.
    /// </summary>
    public int Capacity(long bytesPerMember, int workers, bool hasTwin = true) =>
        (int)
            Math.Clamp(
                Math.Min(accelerator.MemorySize / 2, hasTwin ? 1L << 30 : 4L << 30) / Math.Max(4, workers) / bytesPerMember,
                1,
                4096
            );

    /// <summary>A copy of an array that never changes. It is made on first use, and stays until the device is closed.</summary>
    public unsafe ArrayView<T> Keep<T>(T[] values, Timings timings)
        where T : unmanaged
    {
        lock (kept)
        {
            if (!kept.TryGetValue(values, out DeviceBuffers? buffers))
            {
                all.Push(buffers = new(accelerator));
                buffers.Reals.Reserve((long)values.Length * sizeof(T));
                values.CopyTo(buffers.Reals.OnHost<T>(0, values.Length));
                buffers.Reals.Upload<T>(0, values.Length, timings);
                buffers.Stream.Synchronize();
                kept[values] = buffers;
            }
            return buffers.Reals.View<T>();
        }
    }

    /// <summary>Buffers that are the caller's until it returns them. There come to be as many as there are workers.</summary>
    public DeviceBuffers Rent()
    {
        if (!idle.TryPop(out DeviceBuffers? buffers))
            all.Push(buffers = new(accelerator));
        return buffers;
    }

    public void Return(DeviceBuffers buffers) => idle.Push(buffers);

    /// <summary>Compiles a kernel on first use. The launcher takes a stream, a configuration and the kernel's arguments.</summary>
    public TLauncher Load<TLauncher>(Delegate entry)
        where TLauncher : Delegate
    {
        lock (kernels)
        {
            if (!kernels.TryGetValue(entry.Method, out Kernel? kernel))
                kernels[entry.Method] = kernel = Load(Compile(entry.Method));
            return kernel.CreateLauncherDelegate<TLauncher>();
        }
    }

    public CompiledKernel Compile(MethodInfo entry)
    {
        CompiledKernel kernel = accelerator.CompileKernel(EntryPointDescription.FromExplicitlyGroupedKernel(entry));
        return kernel is CLCompiledKernel openCl ? OpenClSource.Amend(openCl) : PtxSource.Amend((PTXCompiledKernel)kernel);
    }

    /// <summary>A launch with a thread for each item and a grid row for each member.</summary>
    public KernelConfig Cover(int items, int members = 1, int threads = 256)
    {
        threads = Math.Min(threads, GroupSize);
        return new(new Index2D(Math.Max(1, (items + threads - 1) / threads), members), new Index2D(threads, 1));
    }

    public void Dispose()
    {
        try
        {
            foreach (IDisposable part in all.Concat<IDisposable>(kernels.Values).Append(accelerator))
                part.Dispose();
        }
        catch (AcceleratorException)
        {
            // After a fault in a kernel CUDA refuses every call, even these. The fault has been reported where it was first seen.
        }
    }

    private Kernel Load(CompiledKernel compiled)
    {
        try
        {
            return accelerator.LoadKernel(compiled);
        }
        catch (AcceleratorException fault)
        {
            // ILGPU drops the compiler's log, so the driver is asked again.
            string? log = null;
            if (compiled is PTXCompiledKernel ptx)
                CudaAPI.CurrentAPI.LoadModule(out _, ptx.PTXAssembly, out log);
            if (compiled is CLCompiledKernel source)
                CLKernel.LoadKernel((CLAccelerator)accelerator, source.Name, source.Source, source.CVersion, out _, out _, out log);
            throw Explain(info, "could not load a kernel", fault, log);
        }
    }
}
