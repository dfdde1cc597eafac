using System.Reflection;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime.OpenCL;

namespace GpuHemo.Backends;

/// <summary>
/// Turns ILGPU's OpenCL C 2.0 into 1.2, which every driver has. ILGPU asks for the generic address space, but no pointer to it survives
/// inlining in our kernels.
/// </summary>
internal static class OpenClSource
{
    /// <summary>Compilers that are built on Clang would print their warnings about generated code to the user's terminal.</summary>
    private const string Quiet = "#pragma clang diagnostic ignored \"-Weverything\"\n";

    private static readonly CLCVersion Version = new(1, 2);

    /// <summary>Whether our kernels can run on a device. If so, it is marked as having all that ILGPU asks for.</summary>
    public static bool Admit(CLDevice device)
    {
        if (device.CLStdVersion < Version)
            return false;
        typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!.SetValue(device.Capabilities, true);
        return true;
    }

    /// <summary>ILGPU's barriers also fence global memory only, and our kernels pass their state through shared memory.</summary>
    public static CLCompiledKernel Amend(CLCompiledKernel kernel)
    {
        PropertyInfo entry = typeof(CompiledKernel).GetProperty(nameof(EntryPoint), BindingFlags.Instance | BindingFlags.NonPublic)!;
        string source = kernel
            .Source.Replace("work_group_barrier", "barrier", StringComparison.Ordinal)
            .Replace("CLK_GLOBAL_MEM_FENCE", "CLK_GLOBAL_MEM_FENCE | CLK_LOCAL_MEM_FENCE", StringComparison.Ordinal);
        return new(kernel.Context, (SeparateViewEntryPoint)entry.GetValue(kernel)!, kernel.Info, Quiet + source, Version);
    }
}
