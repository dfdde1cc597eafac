using GpuHemo.Model;
using ILGPU.Runtime;

namespace GpuHemo.Backends;

/// <summary>Opens the devices that a --device value names, and closes them in the end.</summary>
internal sealed class DeviceCatalog : IDisposable
{
    private readonly List<KernelDevice> opened = [];

    public static IReadOnlyList<DeviceInfo> List() => [.. Drivers.Cuda.Devices.Concat(Drivers.OpenCl.Devices).Select(entry => entry.Info)];

    /// <summary>Why a driver or a device is not in the list.</summary>
    public static IEnumerable<string> Absences() => Absences("cuda").Concat(Absences("opencl"));

    /// <summary>Only such a device is worth choosing unasked.</summary>
    public static bool IsDiscrete(DeviceInfo info) => info.IsGpu && !info.IsIntegrated;

    /// <summary>
    /// No device means the CPU. A kind without a number takes all its GPUs, and integrated ones only if it has no others. auto takes
    /// the discrete GPUs that work, and tells <paramref name="say"/> why any other does not.
    /// </summary>
    public IReadOnlyList<KernelDevice> Open(string choice, Precision precision, Action<string>? say = null)
    {
        if (choice == "auto")
            return OpenWorking(precision, say ?? (_ => { }));
        if (choice == "cpu")
            return [];
        string kind = choice.Split(':')[0];
        if (choice != "gpu" && kind is not ("cuda" or "opencl"))
            throw new CaseException("--device", $"'{choice}' is not a device. Use auto, cpu, gpu, cuda, cuda:N, opencl or opencl:N.");
        Driver driver = kind == "cuda" || (kind == "gpu" && Drivers.Cuda.Devices.Count > 0) ? Drivers.Cuda : Drivers.OpenCl;
        DeviceInfo[] all = [.. driver.Devices.Select(entry => entry.Info)];
        DeviceInfo[] chosen =
            choice.Contains(':') ? Array.FindAll(all, info => info.Name == choice)
            : Array.FindAll(all, IsDiscrete) is [_, ..] discrete ? discrete
            : [.. all.Where(info => info.IsGpu || choice == "opencl").OrderBy(info => !info.IsGpu).Take(1)];
        if (chosen.Length == 0)
        {
            string others = string.Join(", ", List().Select(info => info.Name).Prepend("cpu")),
                reasons = string.Concat((kind == "gpu" ? Absences() : Absences(kind)).Select(reason => $"{reason} "));
            throw new CaseException(
                "--device",
                $"there is no device '{choice}' here; this machine has {others}. {reasons}Choose one of those, or see to the driver."
            );
        }
        return Array.FindAll(chosen, info => Suits(info, precision)) is [_, ..] able
            ? [.. able.Select(info => Open(driver, info))]
            : throw new CaseException("--device", $"'{choice}' has no double precision. Use --precision single, or the cpu.");
    }

    public void Dispose()
    {
        opened.ForEach(device => device.Dispose());
        opened.Clear();
    }

    private static bool Suits(DeviceInfo info, Precision precision) => precision == Precision.Single || info.HasDoubles;

    private static List<string> Absences(string kind) =>
        (kind == "cuda" ? Drivers.Cuda : Drivers.OpenCl) switch
        {
            ({ Faults: [_, ..] } or { Devices: [_, ..] }) and var driver => driver.Faults,
            _ when kind == "cuda" => ["CUDA needs an NVIDIA GPU and its driver."],
            { Context: null } => ["OpenCL is not installed; on Debian, its loader is ocl-icd-libopencl1."],
            _ => ["OpenCL has no device; install the OpenCL driver of the GPU's maker."],
        };

    /// <summary>On Linux every GPU driver has a device node; without one, starting OpenCL would only cost time.</summary>
    private static bool MayHaveOpenClGpu() =>
        !OperatingSystem.IsLinux() || ((string[])["/dev/nvidiactl", "/dev/kfd", "/dev/dri", "/dev/dxg"]).Any(Path.Exists);

    private List<KernelDevice> OpenWorking(Precision precision, Action<string> say)
    {
        Driver driver = Drivers.Cuda;
        driver.Faults.ForEach(say);
        if (driver.Devices.Count == 0 && MayHaveOpenClGpu())
            (driver = Drivers.OpenCl).Faults.ForEach(say);
        List<KernelDevice> devices = [];
        foreach (DeviceInfo info in driver.Devices.Select(entry => entry.Info).Where(info => IsDiscrete(info) && Suits(info, precision)))
        {
            try
            {
                devices.Add(Open(driver, info));
            }
            catch (DeviceException fault)
            {
                say($"{fault.Message} It is not used.");
            }
        }
        return devices;
    }

    private KernelDevice Open(Driver driver, DeviceInfo info)
    {
        try
        {
            opened.Add(new(info, driver.Devices.Single(entry => entry.Info == info).Device.CreateAccelerator(driver.Context!)));
            return opened[^1];
        }
        catch (AcceleratorException fault)
        {
            throw KernelDevice.Explain(info, "could not be opened", fault);
        }
    }
}
