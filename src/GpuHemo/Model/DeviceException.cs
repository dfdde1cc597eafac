namespace GpuHemo.Model;

/// <summary>A device or its driver has failed. The message has the driver's or its compiler's own words.</summary>
public sealed class DeviceException : Exception
{
    internal DeviceException(string message, Exception cause)
        : base(message, cause) { }
}
