using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;

namespace GpuHemo.Backends;

/// <summary>An open CUDA or OpenCL device, and the kernels compiled for it.</summary>
internal sealed class KernelDevice(string name, Accelerator accelerator) : IDisposable
{
    private readonly Dictionary<MethodInfo, Kernel> kernels = [];

    /// <summary>As --device spells it, such as cuda:0.</summary>
    public string Name => name;
    public Accelerator Accelerator => accelerator;

    /// <summary>Held while a launch is queued: OpenCL keeps a kernel's arguments in the kernel, which all workers share.</summary>
    public Lock Launching { get; } = new();

    public int GroupSize => Math.Min(256, accelerator.MaxNumThreadsPerGroup);

    /// <summary>The bytes of shared memory that one member's state may take. CUDA gives a kernel 48 kB unless it asks for more.</summary>
    public int SharedBytes { get; set; } = Math.Min(accelerator.MaxSharedMemoryPerGroup, 48 << 10);

    /// <summary>How many members of this size to put in a batch. Several batches are in flight, and each has a copy on the host.</summary>
    public int Capacity(long bytesPerMember) => (int)Math.Clamp(Math.Min(accelerator.MemorySize / 8, 256L << 20) / bytesPerMember, 1, 4096);

    /// <summary>Compiles a kernel on first use. The launcher takes a stream, a configuration and the kernel's arguments.</summary>
    public TLauncher Load<TLauncher>(Delegate entry)
        where TLauncher : Delegate
    {
        lock (kernels)
        {
            if (!kernels.TryGetValue(entry.Method, out Kernel? kernel))
                kernels[entry.Method] = kernel = accelerator.LoadKernel(Compile(entry.Method));
            return kernel.CreateLauncherDelegate<TLauncher>();
        }
    }

    public CompiledKernel Compile(MethodInfo entry)
    {
        CompiledKernel kernel = accelerator.CompileKernel(EntryPointDescription.FromExplicitlyGroupedKernel(entry));
        return kernel is CLCompiledKernel openCl ? OpenClBarriers.FenceSharedMemory(openCl) : kernel;
    }

    /// <summary>A launch with a thread for each item and a grid row for each member.</summary>
    public KernelConfig Cover(int items, int members = 1) =>
        new(new Index2D(Math.Max(1, (items + GroupSize - 1) / GroupSize), members), new Index2D(GroupSize, 1));

    public void Dispose()
    {
        foreach (Kernel kernel in kernels.Values)
            kernel.Dispose();
        accelerator.Dispose();
    }
}
