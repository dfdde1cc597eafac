using System.Runtime.InteropServices;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime.OpenCL;

namespace GpuHemo.Backends;

/// <summary>
/// Lets ILGPU's OpenCL output run on PoCL, which lacks the generic address space that ILGPU asks for.
/// All pointers that survive inlining in our kernels are global, so that space can be renamed.
/// </summary>
internal static partial class PoclAdapter
{
    public static void PrepareEnvironment()
    {
        // .NET keeps its own copy of the environment, which a native driver does not see.
        if (OperatingSystem.IsLinux())
            _ = SetEnvironment("POCL_EXTRA_BUILD_FLAGS", "-Dgeneric=global -D__generic=global -w", overwrite: 0);
    }

    /// <summary>Whether our kernels can run on a device; a PoCL device is marked as able.</summary>
    public static bool Accept(CLDevice device)
    {
        if (!device.PlatformName.Contains("Portable Computing Language", StringComparison.Ordinal))
            return device.CLStdVersion >= CLBackend.MinimumVersion && device.Capabilities.GenericAddressSpace;
        typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!.SetValue(device.Capabilities, true);
        return true;
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnvironment(string name, string value, int overwrite);
}
