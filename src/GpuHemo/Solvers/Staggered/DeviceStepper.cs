using System.Diagnostics;
using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Solvers.Marching;
using ILGPU;
using ILGPU.Runtime;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Runs whole cycles on a device: in shared memory if a member fits there, else with flat kernels queued on one stream.</summary>
internal sealed class DeviceStepper<T, TPhysics>(StaggeredTables tables, Backend backend) : IStepper
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    /// <summary>
    /// The most point updates that a multiprocessor gets in one launch, and the most steps. They take a small integrated GPU about a
    /// third of the second that a display's watchdog allows.
    /// </summary>
    private const int UpdatesPerLaunch = 2_000_000,
        StepsPerLaunch = 10_000;

    private readonly KernelDevice device = backend.Device!;
    private readonly BatchMemory memory = tables.Memory;
    private readonly StaggeredLayout layout = tables.Shared with { RunningMembers = tables.Plan.Links.Values.Length };
    private readonly DeviceMirror<T> mirror = new(backend, tables.Memory, tables.Plan.Links);
    private readonly bool[] retired = new bool[tables.Memory.Members];

    /// <summary>The members that the last call stepped. Only they are launched and copied.</summary>
    private int[] running = [];
    private bool samplesFetched;

    public void Advance(int fromStep, int toStep, bool changed)
    {
        bool first = running.Length == 0;
        if (retired.AsSpan().Count(false) != running.Length)
        {
            running = [.. Enumerable.Range(0, retired.Length).Where(member => !retired[member])];
            mirror.UploadLinks(layout.RunningMembers, running);
        }
        (int, int)[] state = Ranges(layout.State, layout.Ends, layout.Residuals, layout.Poles);
        if (first)
            mirror.Upload((0, layout.Samples.Offset), (layout.Stations.Offset, memory.Length));
        else if (changed)
            mirror.Upload(state);
        long start = Stopwatch.GetTimestamp();
        if (Fits<SmallRoom>())
            RunResident<SmallRoom>(fromStep, toStep);
        else if (Fits<MediumRoom>())
            RunResident<MediumRoom>(fromStep, toStep);
        else if (Fits<LargeRoom>())
            RunResident<LargeRoom>(fromStep, toStep);
        else
            RunFlat(fromStep, toStep);
        mirror.Stream.Synchronize();
        backend.Timings.Book(Phase.Kernels, start);
        mirror.Download(state);
        samplesFetched = false;
    }

    public void Retire(int member) => retired[member] = true;

    public void FetchSamples()
    {
        if (!samplesFetched)
            mirror.Download(Ranges(layout.Samples));
        samplesFetched = true;
    }

    /// <summary>The running members' parts of some tables.</summary>
    private (int From, int To)[] Ranges(params TableLayout[] parts) =>
        [
            .. parts.SelectMany(table =>
                running.Select(member => (table.Offset + member * table.MemberStride, table.Offset + (member + 1) * table.MemberStride))
            ),
        ];

    private bool Fits<TRoom>()
        where TRoom : struct, ISharedRoom =>
        !backend.ForcesFlatKernels
        && (long)layout.PointCount * layout.StateFields <= TRoom.Values
        && TRoom.Values * memory.ElementSize <= device.SharedBytes;

    private void RunResident<TRoom>(int fromStep, int toStep)
        where TRoom : struct, ISharedRoom
    {
        var launch = device.Load<Action<AcceleratorStream, KernelConfig, ArrayView<T>, ArrayView<int>, StaggeredLayout, int, int>>(
            StaggeredKernels<T, TPhysics>.Resident<TRoom>
        );
        int threads = Math.Min(device.GroupSize, (layout.PointCount + 31) / 32 * 32);
        var config = new KernelConfig(running.Length, threads);
        int membersEach = (running.Length - 1) / device.Accelerator.NumMultiprocessors + 1,
            leap = Math.Clamp(UpdatesPerLaunch / membersEach / layout.PointCount, 1, StepsPerLaunch);
        for (int step = fromStep; step < toStep; step += leap)
        {
            lock (device.Launching)
                launch(mirror.Stream, config, mirror.Reals, mirror.Links, layout, step, Math.Min(step + leap, toStep));
            backend.Timings.CountLaunch();
        }
    }

    private void RunFlat(int fromStep, int toStep)
    {
        Action<int, int> Load(Action<ArrayView<T>, ArrayView<int>, StaggeredLayout, int> entry) =>
            mirror.Launcher(entry, layout, running.Length);
        Action<int, int> probes = Load(StaggeredKernels<T, TPhysics>.Probes),
            faces = Load(StaggeredKernels<T, TPhysics>.Faces);
        Action<int, int> points = Load(StaggeredKernels<T, TPhysics>.Points);
        Action<int, int>? walls = layout.ViscousVessels > 0 ? Load(StaggeredKernels<T, TPhysics>.Walls) : null;
        for (int step = fromStep; step < toStep; step++)
        {
            if (layout.Sampling.SampleAt(step) is >= 0 and var sample)
                probes(layout.ProbeCount, sample);
            faces(layout.PointCount, layout.PointCount);
            walls?.Invoke(layout.ViscousVessels, layout.ViscousVessels);
            points(layout.PointCount, step);
        }
    }
}
