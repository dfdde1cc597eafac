using System.Reflection;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;

namespace GpuHemo.Backends;

/// <summary>Makes the two choices in a kernel's PTX for which ILGPU has no setting.</summary>
internal static class PtxSource
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

    /// <summary>
    /// Single-precision quotients and roots may be wrong by 2 units in the last place, as they may be in OpenCL, which takes two
    /// instructions in place of ten. ILGPU's fast mode would do that to doubles too. And no loop is unrolled, because most run once or twice.
    /// </summary>
    public static PTXCompiledKernel Amend(PTXCompiledKernel kernel)
    {
        string source = kernel.PTXAssembly.Replace(".visible .entry", ".pragma \"nounroll\";\n.visible .entry", StringComparison.Ordinal);
        foreach (string operation in (string[])["div", "rcp", "sqrt"])
            source = source.Replace($"{operation}.rn.f32", $"{operation}.approx.ftz.f32", StringComparison.Ordinal);
        object? entry = typeof(CompiledKernel).GetProperty(nameof(EntryPoint), Hidden)!.GetValue(kernel);
        return (PTXCompiledKernel)
            typeof(PTXCompiledKernel).GetConstructors(Hidden).Single().Invoke([kernel.Context, entry, kernel.Info, source]);
    }
}
