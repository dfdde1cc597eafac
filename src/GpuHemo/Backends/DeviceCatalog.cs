using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace GpuHemo.Backends;

internal sealed record DeviceInfo(string Name, string Model, bool IsGpu, long MemoryBytes);

/// <summary>Finds and opens devices. ILGPU starts only if a driver is installed and a device is wanted.</summary>
internal sealed class DeviceCatalog : IDisposable
{
    private readonly List<KernelDevice> opened = [];
    private List<(DeviceInfo Info, Device Device)>? found;
    private Context? context;

    public IReadOnlyList<DeviceInfo> List() => [.. Find().Select(entry => entry.Info)];

    /// <summary>A context that inlines everything, which keeps tables in registers and pointers out of OpenCL's generic address space.</summary>
    public static Context.Builder Configure(Context.Builder builder) => builder.Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive);

    /// <summary>Opens the devices that a --device value names; none means the CPU. A kind without a number takes all its GPUs.</summary>
    public IReadOnlyList<KernelDevice> Open(string choice)
    {
        if (choice == "cpu" || (choice == "auto" && !MayHaveGpu())) return [];
        string kind = choice.Split(':')[0];
        if (choice != "auto" && kind is not ("cuda" or "opencl"))
            throw new CaseException("--device", $"'{choice}' is not a device. Use auto, cpu, cuda, cuda:N, opencl or opencl:N.");
        if (choice == "auto") kind = Find().Any(entry => entry.Device is CudaDevice) ? "cuda" : "opencl";
        var ofKind = Find().Where(entry => entry.Info.Name.StartsWith(kind + ":", StringComparison.Ordinal)).ToList();
        var chosen = ofKind.FindAll(entry => choice.Contains(':') ? entry.Info.Name == choice : entry.Info.IsGpu);
        if (chosen.Count == 0 && choice == kind) chosen = [.. ofKind.Take(1)];
        if (chosen.Count == 0 && choice != "auto")
        {
            string others = string.Join(", ", Find().Select(entry => entry.Info.Name).Prepend("cpu"));
            throw new CaseException("--device", $"there is no device '{choice}' here; this machine has {others}. Choose one of those, or install the driver.");
        }
        List<KernelDevice> devices = [.. chosen.Select(entry => new KernelDevice(entry.Info.Name, entry.Device.CreateAccelerator(context!)))];
        opened.AddRange(devices);
        return devices;
    }

    public void Dispose()
    {
        opened.ForEach(device => device.Dispose());
        opened.Clear();
        context?.Dispose();
    }

    /// <summary>On Linux every GPU driver has a device node; without one, starting ILGPU would only cost time.</summary>
    private static bool MayHaveGpu() => !OperatingSystem.IsLinux()
        || ((string[])["/dev/nvidiactl", "/dev/kfd", "/dev/dri", "/dev/dxg", "/dev/nvmap"]).Any(Path.Exists);

    private List<(DeviceInfo Info, Device Device)> Find()
    {
        if (found is not null) return found;
        PoclAdapter.PrepareEnvironment();
        context = Context.Create(builder =>
        {
            Configure(builder).Cuda();
            if (!RuntimeInformation.IsOSPlatform(OSPlatform.OSX)) builder.OpenCL(PoclAdapter.Accept);
        });
        found = [];
        foreach (var kind in context.Devices.GroupBy(device => device is CudaDevice ? "cuda" : "opencl"))
        {
            foreach ((int index, var device) in kind.Index())
            {
                bool gpu = device is not CLDevice openCl || openCl.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU);
                found.Add((new DeviceInfo($"{kind.Key}:{index}", device.Name, gpu, device.MemorySize), device));
            }
        }
        return found;
    }
}
