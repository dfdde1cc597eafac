using System.Runtime.InteropServices;
using System.Runtime.Loader;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace GpuHemo.Backends;

/// <summary>A device as --device names it. An integrated GPU shares the host's memory.</summary>
internal sealed record DeviceInfo(string Name, string Model, bool IsGpu, long MemoryBytes, bool HasDoubles, bool IsIntegrated);

/// <summary>What one driver offers.</summary>
/// <param name="Context">It compiles for the devices. Null if the driver is not installed.</param>
/// <param name="Devices">Those that can be used.</param>
/// <param name="Faults">Why an installed driver, or one of its devices, cannot be used.</param>
internal sealed record Driver(Context? Context, List<(DeviceInfo Info, Device Device)> Devices, List<string> Faults);

/// <summary>
/// Finds the devices of CUDA and of OpenCL. Each starts only when it is wanted, so a broken one cannot take the other down, and only once,
/// because ILGPU can set up CUDA only once under WSL. ILGPU hides why it has left a device out, so the driver is asked again for that.
/// </summary>
internal static class Drivers
{
    /// <summary>CL_DEVICE_HOST_UNIFIED_MEMORY, which ILGPU has no name for.</summary>
    private const CLDeviceInfoType UnifiedMemory = (CLDeviceInfoType)0x1035;

    private static readonly Lazy<Driver> CudaDriver = new(FindCuda),
        OpenClDriver = new(FindOpenCl);

    /// <summary>ILGPU asks for libcuda.so and libOpenCL.so, which only the packages for developers have.</summary>
    static Drivers() =>
        AssemblyLoadContext.GetLoadContext(typeof(Context).Assembly)!.ResolvingUnmanagedDll += (assembly, name) =>
            assembly == typeof(Context).Assembly && NativeLibrary.TryLoad($"lib{name}.so.1", out nint library) ? library : 0;

    public static Driver Cuda => CudaDriver.Value;
    public static Driver OpenCl => OpenClDriver.Value;

    /// <summary>A context that inlines everything, which keeps tables in registers and pointers out of OpenCL's generic address space.</summary>
    public static Context.Builder Configure(Context.Builder builder) =>
        builder.Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive);

    private static nint Library(string windows, string linux) => (
            (string[])(
                OperatingSystem.IsWindows() ? [windows]
                : OperatingSystem.IsLinux() ? [$"lib{linux}.so", $"lib{linux}.so.1"]
                : []
            )
        ).Select(name => NativeLibrary.TryLoad(name, out nint library) ? library : 0).FirstOrDefault(library => library != 0);

    private static unsafe Driver FindCuda()
    {
        if (Library("nvcuda", "cuda") is not (not 0 and var library))
            return new(null, [], []);
        if (((delegate* unmanaged<int, int>)NativeLibrary.GetExport(library, "cuInit"))(0) is not 0 and var code)
        {
            nint text = 0;
            ((delegate* unmanaged<int, nint*, int>)NativeLibrary.GetExport(library, "cuGetErrorString"))(code, &text);
            return new(null, [], [$"CUDA could not start: {Marshal.PtrToStringUTF8(text)} ({(CudaError)code})."]);
        }
        List<CudaDevice> found = [];
        Context context = Context.Create(builder => Configure(builder).Cuda(device => Note(found, device)));
        var driver = new Driver(context, [], []);
        foreach (CudaDevice device in found)
        {
            if (device.InstructionSet is null)
            {
                driver.Faults.Add($"{device.Name} needs a newer driver than that of CUDA {device.DriverVersion}.");
                continue;
            }
            bool integrated =
                CudaAPI.CurrentAPI.GetDeviceAttribute(DeviceAttributeKind.CU_DEVICE_ATTRIBUTE_INTEGRATED, device.DeviceId) != 0;
            driver.Devices.Add((new($"cuda:{driver.Devices.Count}", device.Name, true, device.MemorySize, true, integrated), device));
        }
        if (CudaAPI.CurrentAPI.GetDeviceCount(out int count) != CudaError.CUDA_SUCCESS || count > found.Count)
            driver.Faults.Add("The CUDA driver did not describe all of its devices; see what nvidia-smi says.");
        return driver;
    }

    private static Driver FindOpenCl()
    {
        if (Library("OpenCL", "OpenCL") == 0)
            return new(null, [], []);
        List<CLDevice> found = [];
        Context context = Context.Create(builder => Configure(builder).OpenCL(device => Note(found, device)));
        var driver = new Driver(context, [], []);
        foreach (CLDevice device in found)
        {
            if (!OpenClSource.Admit(device))
            {
                driver.Faults.Add($"{device.Name} has OpenCL C {device.CVersion.Major}.{device.CVersion.Minor}, and 1.2 is needed.");
                continue;
            }
            bool gpu = device.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU),
                unified = CLAPI.CurrentAPI.GetDeviceInfo(device.DeviceId, UnifiedMemory, out int flag) == CLError.CL_SUCCESS && flag != 0;
            driver.Devices.Add(
                (
                    new($"opencl:{driver.Devices.Count}", device.Name, gpu, device.MemorySize, device.Capabilities.Float64, gpu && unified),
                    device
                )
            );
        }
        return driver;
    }

    /// <summary>The context's own list is not used, because where that is empty ILGPU adds an emulator that is meant for debugging.</summary>
    private static bool Note<T>(List<T> found, T device)
    {
        found.Add(device);
        return true;
    }
}
