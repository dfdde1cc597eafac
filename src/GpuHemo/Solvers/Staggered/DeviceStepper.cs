using System.Diagnostics;
using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Solvers.Marching;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Steps on a device for stages that run on the host, so the state crosses to it and back for each cycle.</summary>
internal sealed class DeviceStepper<T>(StaggeredTables tables, Backend backend) : IStepper
    where T : unmanaged, ILane<T>
{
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
        (int, int)[] state = Ranges(0, layout.Samples.Offset);
        if (first)
            mirror.Upload((0, tables.Memory.Length));
        else if (changed)
            mirror.Upload(state);
        long start = Stopwatch.GetTimestamp();
        StepLauncher<T>.Launch(
            mirror.Tables,
            tables.Plan,
            layout with
            {
                RunningCount = running.Length,
            },
            new(fromStep, toStep),
            tables.Circuits
        );
        mirror.Tables.Stream.Synchronize();
        backend.Timings.Book(Phase.Kernels, start);
        mirror.Download(state);
        samplesFetched = false;
    }

    public void Retire(int member) => retired[member] = true;

    public void FetchSamples()
    {
        if (!samplesFetched)
            mirror.Download(Ranges(layout.Samples.Offset, layout.Stations.Offset));
        samplesFetched = true;
    }

    /// <summary>The same part of each running member's tables.</summary>
    private (int From, int To)[] Ranges(int from, int to) =>
        [.. running.Select(member => (member * layout.MemberLength + from, member * layout.MemberLength + to))];
}
