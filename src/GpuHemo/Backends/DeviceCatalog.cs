using GpuHemo.Model;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace GpuHemo.Backends;

internal sealed record DeviceInfo(string Name, string Model, bool IsGpu, long MemoryBytes, bool HasDoubles);

/// <summary>Finds and opens devices. ILGPU starts only if a driver is installed and a device is wanted.</summary>
internal sealed class DeviceCatalog : IDisposable
{
    /// <summary>One for the process, because ILGPU can set up its CUDA driver only once under WSL.</summary>
    private static readonly Lazy<Context> Shared = new(CreateContext);
    private readonly List<KernelDevice> opened = [];

    public static IReadOnlyList<DeviceInfo> List() => [.. Find().Select(entry => entry.Info)];

    /// <summary>
    /// A context that inlines everything, which keeps tables in registers and pointers out of OpenCL's generic address space.
    /// </summary>
    public static Context.Builder Configure(Context.Builder builder) =>
        builder.Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive);

    /// <summary>Opens the devices that a --device value names; none means the CPU. A kind without a number takes all its GPUs.</summary>
    public IReadOnlyList<KernelDevice> Open(string choice, Precision precision)
    {
        if (choice == "cpu" || (choice == "auto" && !MayHaveGpu()))
            return [];
        string kind = choice.Split(':')[0];
        if (choice is not ("auto" or "gpu") && kind is not ("cuda" or "opencl"))
            throw new CaseException("--device", $"'{choice}' is not a device. Use auto, cpu, gpu, cuda, cuda:N, opencl or opencl:N.");
        if (choice is "auto" or "gpu")
            kind = Find().Any(entry => entry.Device is CudaDevice) ? "cuda" : "opencl";
        var ofKind = Find().Where(entry => entry.Info.Name.StartsWith(kind + ":", StringComparison.Ordinal)).ToList();
        var chosen = ofKind.FindAll(entry => choice.Contains(':') ? entry.Info.Name == choice : entry.Info.IsGpu);
        if (chosen.Count == 0 && choice == kind)
            chosen = [.. ofKind.Take(1)];
        if (chosen.Count == 0 && choice != "auto")
        {
            string others = string.Join(", ", Find().Select(entry => entry.Info.Name).Prepend("cpu"));
            throw new CaseException(
                "--device",
                $"there is no device '{choice}' here; this machine has {others}. Choose one of those, or install the driver."
            );
        }
        if (precision == Precision.Double && chosen.RemoveAll(entry => !entry.Info.HasDoubles) > 0 && chosen.Count == 0 && choice != "auto")
            throw new CaseException("--device", $"'{choice}' has no double precision. Use --precision single, or the cpu.");
        List<KernelDevice> devices =
        [
            .. chosen.Select(entry => new KernelDevice(entry.Info.Name, entry.Device.CreateAccelerator(Shared.Value))),
        ];
        opened.AddRange(devices);
        return devices;
    }

    public void Dispose()
    {
        opened.ForEach(device => device.Dispose());
        opened.Clear();
    }

    /// <summary>On Linux every GPU driver has a device node; without one, starting ILGPU would only cost time.</summary>
    private static bool MayHaveGpu() =>
        !OperatingSystem.IsLinux() || ((string[])["/dev/nvidiactl", "/dev/kfd", "/dev/dri", "/dev/dxg", "/dev/nvmap"]).Any(Path.Exists);

    private static Context CreateContext()
    {
        PoclAdapter.PrepareEnvironment();
        return Context.Create(builder =>
        {
            Configure(builder).Cuda();
            if (!OperatingSystem.IsMacOS())
                builder.OpenCL(PoclAdapter.Accept);
        });
    }

    /// <summary>Where it finds no device, ILGPU adds an emulator that is meant for debugging and is thousands of times too slow.</summary>
    private static List<(DeviceInfo Info, Device Device)> Find() =>
        [
            .. Shared
                .Value.Devices.Where(device => device is CudaDevice or CLDevice)
                .GroupBy(device => device is CudaDevice ? "cuda" : "opencl")
                .SelectMany(kind =>
                    kind.Select(
                        (device, index) =>
                        {
                            var openCl = device as CLDevice;
                            bool gpu = openCl?.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU) ?? true;
                            return (
                                new DeviceInfo(
                                    $"{kind.Key}:{index}",
                                    device.Name,
                                    gpu,
                                    device.MemorySize,
                                    openCl?.Capabilities.Float64 ?? true
                                ),
                                device
                            );
                        }
                    )
                ),
        ];
}
