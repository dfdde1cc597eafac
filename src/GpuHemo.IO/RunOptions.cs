namespace GpuHemo.IO;

/// <summary>How to run; none of it changes what is computed.</summary>
public sealed class RunOptions
{
    /// <summary>auto, cpu, gpu, cuda[:N] or opencl[:N].</summary>
    public string Device { get; init; } = "auto";

    /// <summary>All cores by default.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether an existing result may be replaced.</summary>
    public bool Overwrite { get; init; }
}
