using System.Diagnostics;

namespace GpuHemo.Backends;

internal enum Phase
{
    Kernels,
    HostJunctions,
    Transfers,
    Output,
}

/// <summary>Where a run's time went, summed over threads, and how often it went to the device.</summary>
internal sealed class Timings
{
    private readonly long[] ticks = new long[Enum.GetValues<Phase>().Length];
    private long launches,
        transfers,
        bytes,
        retries,
        cellUpdates;

    public long Launches => launches;
    public long Transfers => transfers;

    /// <summary>Those that have been copied to a device or from it.</summary>
    public long Bytes => bytes;

    /// <summary>The members that broke down, and were run again on the CPU.</summary>
    public long Retries => retries;
    public long CellUpdates => cellUpdates;

    public double Seconds(Phase phase) => (double)ticks[(int)phase] / Stopwatch.Frequency;

    /// <summary>Books the time since a <see cref="Stopwatch"/> timestamp, and returns the present one.</summary>
    public long Book(Phase phase, long since)
    {
        long now = Stopwatch.GetTimestamp();
        Add(phase, now - since);
        return now;
    }

    public void Add(Phase phase, long elapsedTicks) => Interlocked.Add(ref ticks[(int)phase], elapsedTicks);

    public void CountLaunch() => Interlocked.Increment(ref launches);

    public void CountTransfer() => Interlocked.Increment(ref transfers);

    public void CountBytes(long count) => Interlocked.Add(ref bytes, count);

    public void CountRetry() => Interlocked.Increment(ref retries);

    public void CountUpdates(long count) => Interlocked.Add(ref cellUpdates, count);
}
