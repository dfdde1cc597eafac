using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using ILGPU;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>Device entry points. Neighbouring threads take neighbouring points, so every sweep is coalesced.</summary>
internal static class StaggeredKernels<T, TPhysics>
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    /// <summary>One thread group a member, with its state in shared memory for all the steps of the launch.</summary>
    public static void Resident<TRoom>(ArrayView<T> reals, ArrayView<int> links, StaggeredLayout layout, int fromStep, int toStep)
        where TRoom : struct, ISharedRoom
    {
        int member = links[layout.RunningMembers + Grid.IdxX],
            thread = Group.IdxX,
            threads = Group.DimX;
        int size = layout.PointCount * layout.StateFields,
            home = layout.State.Offset + member * layout.State.MemberStride;
        ArrayView<T> shared = SharedMemory.Allocate<T>(TRoom.Values);
        for (int i = thread; i < size; i += threads)
            shared[i] = reals[home + i];
        var network = Open(new ViewTable<T>(shared, new TableLayout(0, 0, 1, layout.PointCount), 0), reals, links, layout, member);
        ViewTable<int> points = new(links, layout.PointLinks, 0),
            vessels = new(links, layout.VesselLinks, 0);
        Group.Barrier();
        for (int step = fromStep; step < toStep; step++)
        {
            int sample = layout.Sampling.SampleAt(step),
                probes = sample < 0 ? 0 : layout.ProbeCount;
            for (int i = thread; i < probes; i += threads)
                network.Sample(i, sample * probes + i, layout.Sampling.Lag<T>(sample));
            Group.Barrier();
            for (int i = thread; i < layout.PointCount; i += threads)
                Face(network, points, i);
            Group.Barrier();
            if (TPhysics.Viscous)
            {
                for (int i = thread; i < layout.ViscousVessels; i += threads)
                    Relax(network, vessels, i);
                Group.Barrier();
            }
            for (int i = thread; i < layout.PointCount; i += threads)
                Continuity(network, points, i);
            for (int i = thread; i < layout.ClusterCount; i += threads)
                network.Cluster(i, step);
            Group.Barrier();
        }
        for (int i = thread; i < size; i += threads)
            reals[home + i] = shared[i];
    }

    // Flat kernels over points × members, for networks too large for shared memory. The grid's second axis is the member.

    public static void Faces(ArrayView<T> reals, ArrayView<int> links, StaggeredLayout layout, int count)
    {
        int i = Grid.GlobalIndex.X;
        if (i < count)
            Face(Open(reals, links, layout), new(links, layout.PointLinks, 0), i);
    }

    public static void Walls(ArrayView<T> reals, ArrayView<int> links, StaggeredLayout layout, int count)
    {
        int i = Grid.GlobalIndex.X;
        if (i < count)
            Relax(Open(reals, links, layout), new(links, layout.VesselLinks, 0), i);
    }

    public static void Points(ArrayView<T> reals, ArrayView<int> links, StaggeredLayout layout, int step)
    {
        int i = Grid.GlobalIndex.X;
        var network = Open(reals, links, layout);
        if (i < layout.PointCount)
            Continuity(network, new(links, layout.PointLinks, 0), i);
        if (i < layout.ClusterCount)
            network.Cluster(i, step);
    }

    public static void Probes(ArrayView<T> reals, ArrayView<int> links, StaggeredLayout layout, int sample)
    {
        int i = Grid.GlobalIndex.X;
        if (i < layout.ProbeCount)
            Open(reals, links, layout).Sample(i, sample * layout.ProbeCount + i, layout.Sampling.Lag<T>(sample));
    }

    [MethodImpl(AggressiveInlining)]
    private static void Face(
        StaggeredNetwork<T, ViewTable<T>, ViewTable<T>, ViewTable<int>, TPhysics> network,
        ViewTable<int> points,
        int i
    )
    {
        var role = (PointRole)points[i, PointLink.Role];
        if (role != PointRole.Last)
            network.Face(
                points[i, PointLink.Vessel],
                TPhysics.Integrated ? points[i, PointLink.Form] : 0,
                i,
                role == PointRole.Interior,
                (PointRole)points[i + 1, PointLink.Role] == PointRole.Interior
            );
    }

    [MethodImpl(AggressiveInlining)]
    private static void Continuity(
        StaggeredNetwork<T, ViewTable<T>, ViewTable<T>, ViewTable<int>, TPhysics> network,
        ViewTable<int> points,
        int i
    )
    {
        if ((PointRole)points[i, PointLink.Role] == PointRole.Interior)
            network.Vessel(points[i, PointLink.Vessel], points[i, PointLink.Form]).Continuity(i);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Relax(
        StaggeredNetwork<T, ViewTable<T>, ViewTable<T>, ViewTable<int>, TPhysics> network,
        ViewTable<int> vessels,
        int i
    ) => network.Vessel(i, vessels[i, VesselLink.Form]).Relax(vessels[i, VesselLink.FirstPoint], vessels[i, VesselLink.Cells]);

    [MethodImpl(AggressiveInlining)]
    private static StaggeredNetwork<T, ViewTable<T>, ViewTable<T>, ViewTable<int>, TPhysics> Open(
        ArrayView<T> reals,
        ArrayView<int> links,
        StaggeredLayout layout
    )
    {
        int member = links[layout.RunningMembers + Grid.IdxY];
        return Open(new ViewTable<T>(reals, layout.State, member), reals, links, layout, member);
    }

    [MethodImpl(AggressiveInlining)]
    private static StaggeredNetwork<T, ViewTable<T>, ViewTable<T>, ViewTable<int>, TPhysics> Open(
        ViewTable<T> state,
        ArrayView<T> reals,
        ArrayView<int> links,
        StaggeredLayout layout,
        int member
    ) =>
        new(
            state,
            new(reals, layout.Walls, member),
            new(reals, layout.Vessels, member),
            new(reals, layout.Ends, member),
            new(reals, layout.Residuals, member),
            new(links, layout.EndLinks, 0),
            new(links, layout.ClusterLinks, 0),
            new Junctions<T, ViewTable<T>, ViewTable<int>>(
                new(links, layout.JunctionLinks, 0),
                new(links, layout.ResidualLinks, 0),
                new(reals, layout.Residuals, member),
                new(reals, layout.Bridges, member)
            ),
            new Terminals<T, ViewTable<T>, ViewTable<int>>(
                new(links, layout.TerminalLinks, 0),
                new(reals, layout.Terminals, member),
                new(reals, layout.Poles, member),
                new(reals, layout.Signals, member)
            ),
            new Stations<T, ViewTable<T>, ViewTable<int>>(new(links, layout.StationLinks, 0), new(reals, layout.Stations, member)),
            new(links, layout.ProbeLinks, 0),
            new(reals, layout.Probes, member),
            new(reals, layout.Samples, member)
        );
}
