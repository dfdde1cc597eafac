using GpuHemo.Backends;
using GpuHemo.Cli.Terminal;
using GpuHemo.Model;

namespace GpuHemo.Cli.Commands;

internal sealed class DevicesCommand(Shell shell) : Verb("devices", "List the devices that --device can name.", "devices")
{
    protected override int Execute(ParseResult parsed)
    {
        var cpu = new Backend(Precision.Single);
        string vectors = System.Numerics.Vector.IsHardwareAccelerated ? $"{32 * cpu.Width}-bit vectors" : "no hardware vectors";
        shell.Print(
            [
                ["cpu", "CPU", $"{Environment.ProcessorCount} threads, {vectors}"],
                .. DeviceCatalog
                    .List()
                    .Select(device =>
                        (string[])
                            [
                                device.Name,
                                device.IsGpu ? "GPU" : "CPU",
                                $"{device.Model}, {device.MemoryBytes / 1e9:F0} "
                                    + $"GB{(device.HasDoubles ? "" : ", single precision only")}{(device.IsIntegrated ? ", integrated" : "")}"
                                    + (DeviceCatalog.IsDiscrete(device) ? "" : "; never chosen by auto"),
                            ]
                    ),
            ],
            textColumns: 3
        );
        foreach (string reason in DeviceCatalog.Absences())
            shell.Say($"note: {reason}");
        return ExitStatus.Done;
    }
}
