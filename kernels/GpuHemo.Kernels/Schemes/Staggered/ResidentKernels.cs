using GpuHemo.Kernels.Lanes;
using ILGPU;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>The steps of a cycle from one up to, and not including, another.</summary>
internal readonly record struct StepRange(int From, int To);

/// <summary>
/// Many steps in one launch, for members whose state fits in shared memory. Each thread keeps a few points and one or two vessel ends.
/// A step has four barriers, and one more for viscous walls, and each way across each level of bridges.
/// </summary>
internal static class ResidentKernels<T, TPhysics>
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    /// <summary>From the smallest room to the largest.</summary>
    public static IEnumerable<(SharedRoom Room, Action<ArrayView<T>, ArrayView<int>, StaggeredLayout, StepRange> Entry)> All =>
        Sizes<ResidentPoint<T, TPhysics>, PointPair<T, TPhysics, ResidentPoint<T, TPhysics>, ResidentPoint<T, TPhysics>>>();

    private static (SharedRoom, Action<ArrayView<T>, ArrayView<int>, StaggeredLayout, StepRange>)[] Sizes<TOne, TTwo>()
        where TOne : struct, IThreadPoints<T, TPhysics>
        where TTwo : struct, IThreadPoints<T, TPhysics> =>
        [
            Size<TOne, ResidentEnd<T, TPhysics>>(),
            Size<TTwo, ResidentEnd<T, TPhysics>>(),
            Size<PointPair<T, TPhysics, TTwo, TOne>, ResidentEnd<T, TPhysics>>(),
            Size<PointPair<T, TPhysics, TTwo, TTwo>, EndPair<T, TPhysics>>(),
            Size<PointPair<T, TPhysics, PointPair<T, TPhysics, TTwo, TTwo>, TTwo>, EndPair<T, TPhysics>>(),
        ];

    private static (SharedRoom, Action<ArrayView<T>, ArrayView<int>, StaggeredLayout, StepRange>) Size<TPoints, TEnds>()
        where TPoints : struct, IThreadPoints<T, TPhysics>
        where TEnds : struct, IThreadEnds<T, TPhysics> => (new(TPoints.Count, TEnds.Count), Steps<TPoints, TEnds>);

    private static void Steps<TPoints, TEnds>(ArrayView<T> reals, ArrayView<int> links, StaggeredLayout layout, StepRange steps)
        where TPoints : struct, IThreadPoints<T, TPhysics>
        where TEnds : struct, IThreadEnds<T, TPhysics>
    {
        // This is the room's Values, which ILGPU must see as a constant.
        ArrayView<T> shared = SharedMemory.Allocate<T>(
            TPoints.Count * SharedRoom.Threads * PointField.Count<TPhysics>()
                + (SharedRoom.Threads + SharedRoom.Threads / 2 * TEnds.Count) * ResidualField.Count
        );
        var group = new ResidentGroup<T, TPhysics>(reals, links, shared, new(TPoints.Count, TEnds.Count), layout);
        TPoints points = default;
        TEnds ends = default;
        group.CopyState(layout, back: false);
        points.Open(group, layout, Group.IdxX);
        ends.Open(group, layout, Group.IdxX);

        // Probes and viscous vessels are dealt out as ends are. There are half as many vessels as ends, so a thread has one at most.
        int own = Group.IdxX & ((1 << layout.SharingBits) - 1),
            index = Group.IdxX >> layout.SharingBits,
            peers = Group.DimX >> layout.SharingBits,
            probes = own < group.Count ? layout.ProbeCount : 0;
        MemberView<T, TPhysics> member = group.Member(layout, Math.Min(own, group.Count - 1));
        ViewTable<T> state = group.State(own);
        Group.Barrier();
        for (int step = steps.From, sample = layout.Sampling.FirstFrom(step); step < steps.To; step++)
        {
            if (step == layout.Sampling.StepOf(sample))
            {
                // The first threads read the walls and the last the flows, so that different warps share the work.
                for (int probe = index; probe < probes; probe += peers)
                    member.SampleWall(layout, state, probe, sample);
                for (int probe = peers - 1 - index; probe < probes; probe += peers)
                    member.SampleFlow(layout, state, probe, sample);
                sample++;
            }
            // No barrier stands in a branch, although all threads would take it alike, because PoCL 3.1 then computes wrong values.
            Group.Barrier();
            points.Faces();
            Group.Barrier();
            if (TPhysics.Viscous)
            {
                if (own < group.Count && index < layout.ViscousVessels)
                    member.Relax(layout, state, index);
                Group.Barrier();
            }
            points.Continuity();
            ends.FindResidual();
            for (int depth = layout.BridgeDepth; depth >= 0; depth--)
            {
                Group.Barrier();
                ends.Balance(depth, step);
            }
            for (int depth = 1; depth <= layout.BridgeDepth; depth++)
            {
                ends.Raise(depth);
                Group.Barrier();
                ends.Follow(depth);
            }
            ends.Settle();
            Group.Barrier();
        }
        ends.Save();
        group.CopyState(layout, back: true);
    }
}
