using System.Diagnostics;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Staggered;
using GpuHemo.Solvers.Marching;

namespace GpuHemo.Solvers.Staggered;

/// <summary>One thread, one member in each element of the vector lane.</summary>
internal sealed class LaneStepper<T, TPhysics>(StaggeredPlan plan, BatchMemory memory, StaggeredLayout layout, Profile profile) : IStepper
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    public void Advance(int fromStep, int toStep, bool changed)
    {
        long start = Stopwatch.GetTimestamp();
        RowTable<T> state = memory.Lanes<T>(layout.State),
            walls = memory.Lanes<T>(layout.Walls),
            vessels = memory.Lanes<T>(layout.Vessels);
        RowTable<T> ends = memory.Lanes<T>(layout.Ends);
        var loops = new VesselLoops<T, RowTable<T>, TPhysics>(
            state,
            walls,
            vessels,
            ends,
            plan.Links.Table(layout.VesselLinks),
            0,
            plan.Sweeps
        );
        var terminals = new Terminals<T, RowTable<T>, RowTable<int>>(
            plan.Links.Table(layout.JointLinks),
            memory.Lanes<T>(layout.Joints),
            memory.Lanes<T>(layout.Poles),
            memory.Lanes<T>(layout.Signals)
        );
        var network = new StaggeredNetwork<T, RowTable<T>, RowTable<T>, RowTable<int>, TPhysics>(
            state,
            walls,
            vessels,
            ends,
            plan.Links.Table(layout.EndLinks),
            terminals,
            plan.Links.Table(layout.ProbeLinks),
            memory.Lanes<T>(layout.Probes),
            memory.Lanes<T>(layout.Samples)
        );
        for (int step = fromStep; step < toStep; step++)
        {
            bool samples = step % layout.Stride == 0,
                settled = samples || step == fromStep;
            if (samples && step > fromStep)
                loops.Settle();
            if (samples)
                NetworkLoops<T, RowTable<T>, TPhysics>.Sample(network, layout.ProbeCount, step / layout.Stride);
            if (plan.Viscous)
                loops.SweepViscous(settled);
            else
                loops.Sweep(settled, watched: (step + 1) % layout.Stride == 0 || step + 1 == toStep);
            NetworkLoops<T, RowTable<T>, TPhysics>.Balance(network, step, 0, layout.JointCount);
        }
        loops.Settle();
        profile.Book(Phase.Kernels, start);
    }

    public void Dispose() { }
}
