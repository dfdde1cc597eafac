using System.Diagnostics;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Staggered;
using GpuHemo.Solvers.Marching;

namespace GpuHemo.Solvers.Staggered;

/// <summary>One large network on several threads: vessels side by side in the vector lanes, and joints one at a time.</summary>
internal sealed class PackedStepper<T, TScalar, TPhysics>(StaggeredPlan plan, BatchMemory memory, StaggeredLayout layout, Backend backend)
    : IStepper
    where T : unmanaged, ILane<T>
    where TScalar : unmanaged, ILane<TScalar>
    where TPhysics : struct, IPhysics
{
    public void Advance(int fromStep, int toStep, bool changed)
    {
        int threads = backend.Threads;
        using var barrier = new Barrier(threads);
        Thread[] helpers =
        [
            .. Enumerable.Range(1, threads - 1).Select(part => new Thread(() => Run(part, threads, barrier, fromStep, toStep))),
        ];
        Array.ForEach(helpers, helper => helper.Start());
        Run(0, threads, barrier, fromStep, toStep);
        Array.ForEach(helpers, helper => helper.Join());
    }

    public void Dispose() { }

    private void Run(int part, int parts, Barrier barrier, int fromStep, int toStep)
    {
        long start = Stopwatch.GetTimestamp();
        RowTable<int> links = plan.Links.Table(layout.VesselLinks),
            joints = plan.Links.Table(layout.JointLinks);
        var network = new StaggeredNetwork<TScalar, ColumnTable<TScalar>, ColumnTable<TScalar>, RowTable<int>, TPhysics>(
            Scalars(layout.State),
            Scalars(layout.Walls),
            Scalars(layout.Vessels),
            Scalars(layout.Ends),
            plan.Links.Table(layout.EndLinks),
            new Terminals<TScalar, ColumnTable<TScalar>, RowTable<int>>(
                joints,
                Scalars(layout.Joints),
                Scalars(layout.Poles),
                Scalars(layout.Signals)
            ),
            plan.Links.Table(layout.ProbeLinks),
            Scalars(layout.Probes),
            Scalars(layout.Samples)
        );
        // Each thread takes an equal share of the work: a pack costs three points more than it has, and a joint four ends.
        (int firstPack, int lastPack) = Share(plan.Sweeps, pack => links[pack, VesselLink.FirstPoint] + 3 * pack, part, parts);
        (int firstJoint, int lastJoint) = Share(layout.JointCount, joint => joints[joint, JointLink.FirstEnd] + 4 * joint, part, parts);
        var loops = new VesselLoops<T, ColumnTable<T>, TPhysics>(
            memory.Columns<T>(layout.State),
            memory.Columns<T>(layout.Walls),
            memory.Columns<T>(layout.Vessels),
            memory.Columns<T>(layout.Ends),
            links,
            firstPack,
            lastPack
        );
        for (int step = fromStep; step < toStep; step++)
        {
            bool samples = step % layout.Stride == 0,
                settled = samples || step == fromStep;
            if (samples)
            {
                if (step > fromStep)
                    loops.Settle();
                barrier.SignalAndWait();
                if (part == 0)
                    NetworkLoops<TScalar, ColumnTable<TScalar>, TPhysics>.Sample(network, layout.ProbeCount, step / layout.Stride);
                barrier.SignalAndWait();
            }
            if (plan.Viscous)
                loops.SweepViscous(settled);
            else
                loops.Sweep(settled, watched: (step + 1) % layout.Stride == 0 || step + 1 == toStep);
            barrier.SignalAndWait();
            NetworkLoops<TScalar, ColumnTable<TScalar>, TPhysics>.Balance(network, step, firstJoint, lastJoint);
            barrier.SignalAndWait();
        }
        loops.Settle();
        backend.Profile.Book(Phase.Kernels, start);
    }

    private ColumnTable<TScalar> Scalars(TableLayout table) => memory.Columns<TScalar>(table);

    private static (int First, int Last) Share(int count, Func<int, int> workBefore, int part, int parts)
    {
        long total = workBefore(count - 1) + 1;
        int Start(int p) => Enumerable.Range(0, count).FirstOrDefault(i => workBefore(i) * (long)parts >= p * total, count);
        return (Start(part), Start(part + 1));
    }
}
