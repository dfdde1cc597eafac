using System.Reflection;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;

namespace GpuHemo.Backends;

/// <summary>ILGPU's OpenCL barriers fence global memory only, and our kernels pass their state through shared memory.</summary>
internal static class OpenClBarriers
{
    public static CLCompiledKernel FenceSharedMemory(CLCompiledKernel kernel)
    {
        PropertyInfo entry = typeof(CompiledKernel).GetProperty(nameof(EntryPoint), BindingFlags.Instance | BindingFlags.NonPublic)!;
        string source = kernel.Source.Replace(
            "CLK_GLOBAL_MEM_FENCE",
            "CLK_GLOBAL_MEM_FENCE | CLK_LOCAL_MEM_FENCE",
            StringComparison.Ordinal
        );
        return new(kernel.Context, (SeparateViewEntryPoint)entry.GetValue(kernel)!, kernel.Info, source, kernel.CVersion);
    }
}
