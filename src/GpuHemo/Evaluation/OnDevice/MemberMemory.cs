using System.Diagnostics;
using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Tapes;
using GpuHemo.Solvers;
using ILGPU;
using ILGPU.Runtime;

namespace GpuHemo.Evaluation.OnDevice;

/// <summary>
/// The memory of members that stay on a device, in one worker's buffers. Only the first registers and the stored waves have a twin on the
/// host. Copies and launches are only queued, and a fetch waits for them all.
/// </summary>
internal sealed unsafe class MemberMemory<T> : IDisposable
    where T : unmanaged, IScalarLane<T>
{
    private readonly Backend backend;
    private readonly DeviceBuffers buffers;
    private readonly TapeSchedule schedule;
    private readonly int waveValues;

    /// <param name="backend">It has the device.</param>
    /// <param name="schedule">The tape.</param>
    /// <param name="jobs">The members, whose parameters go to the first registers.</param>
    /// <param name="sizes">What each needs besides the tape's registers.</param>
    /// <param name="links">The tables of connections, which follow the list of members.</param>
    public MemberMemory(Backend backend, TapeSchedule schedule, ReadOnlySpan<Job> jobs, MemberSizes sizes, params ReadOnlySpan<int[]> links)
    {
        (this.backend, this.schedule, Count, waveValues) = (backend, schedule, jobs.Length, sizes.Waves);
        buffers = backend.Device!.Rent();
        int[] all = [.. Enumerable.Range(0, Count), .. links.ToArray().SelectMany(table => table)];
        buffers.Integers.Reserve(all.Length * (long)sizeof(int));
        buffers.Reals.Reserve(Count * ((long)sizes.Waves + sizes.Tables) * sizeof(T), Count * (long)sizes.Waves * sizeof(T));
        buffers.Registers.Reserve(Count * (long)schedule.Registers * sizeof(double), Count * (long)sizes.SharedRegisters * sizeof(double));
        all.CopyTo(buffers.Integers.OnHost<int>(0, all.Length));
        Span<double> parameters = buffers.Registers.OnHost<double>(0, jobs[0].Parameters.Length * Count);
        for (int i = 0; i < parameters.Length; i++)
            parameters[i] = jobs[i % Count].Parameters[i / Count];
        buffers.Integers.Upload<int>(0, all.Length, backend.Timings);
        buffers.Registers.Upload<double>(0, parameters.Length, backend.Timings);
        Running = Count;
    }

    public int Count { get; }

    /// <summary>How many of them run. The links start with their numbers.</summary>
    public int Running { get; private set; }
    public ArrayView<double> Registers => buffers.Registers.View<double>();
    public ArrayView<T> Waves => buffers.Reals.View<T>();

    /// <summary>The members' tables, which lie after their waves.</summary>
    public DeviceTables<T> Tables => new(backend, buffers.Stream, Waves.SubView(Count * waveValues), buffers.Integers.View<int>());

    /// <summary>A register as it was last fetched.</summary>
    public double this[int register, int member] => buffers.Registers.OnHost<double>(register * Count + member, 1)[0];

    public ReadOnlySpan<T> WavesOf(int member) => buffers.Reals.OnHost<T>(member * waveValues, waveValues);

    public ArrayView<DoubleLane> Scratch(long values)
    {
        buffers.Scratch.Reserve(values * sizeof(double), onHost: 0);
        return buffers.Scratch.View<DoubleLane>();
    }

    /// <summary>Chooses the members for what is launched next. It must follow a fetch, so that the last list has been sent.</summary>
    public void Select(List<int> members)
    {
        members.CopyTo(buffers.Integers.OnHost<int>(0, Running = members.Count));
        buffers.Integers.Upload<int>(0, Running, backend.Timings);
    }

    /// <summary>Queues a segment of the tape. <see cref="TapeLaunch"/> explains the arguments.</summary>
    public void Run(int segment, int memberLength = 0, int argument = 0, int rounds = 1, int advance = 0)
    {
        (int firstRow, int rows) = schedule.Segments[segment];
        if (rows == 0)
            return;
        var tape = new TapeMemory(
            backend.Device!.Keep(schedule.Instructions, backend.Timings),
            backend.Device.Keep(schedule.Constants, backend.Timings),
            Registers
        );
        var launch = new TapeLaunch
        {
            FirstRow = firstRow,
            Rows = rows,
            BatchSize = Count,
            MemberLength = memberLength,
            RunningCount = Running,
            Rounds = rounds,
            Argument = argument,
            Advance = advance,
        };
        Tables.Launch(
            TapeKernel<T>.Run,
            new KernelConfig((Running - 1) / TapeLaunch.Members + 1, TapeLaunch.Members * TapeLaunch.Width),
            tape,
            launch
        );
    }

    /// <summary>Brings some registers to the host, and the waves too if asked.</summary>
    public void Fetch(int from, int to, bool waves = false)
    {
        Wait();
        long start = Stopwatch.GetTimestamp();
        buffers.Registers.Download<double>(from * Count, to * Count, backend.Timings);
        if (waves)
            buffers.Reals.Download<T>(0, Count * waveValues, backend.Timings);
        buffers.Stream.Synchronize();
        backend.Timings.CountTransfer();
        backend.Timings.Book(Phase.Transfers, start);
    }

    public void Wait()
    {
        long start = Stopwatch.GetTimestamp();
        buffers.Stream.Synchronize();
        backend.Timings.Book(Phase.Kernels, start);
    }

    public void Dispose() => backend.Device!.Return(buffers);
}

/// <summary>The numbers in one member's tables and in its stored waves, and how many of its first registers the host reads or writes.</summary>
internal readonly record struct MemberSizes(int Tables, int Waves, int SharedRegisters);
