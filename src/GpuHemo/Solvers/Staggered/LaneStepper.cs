using System.Diagnostics;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Staggered;
using GpuHemo.Solvers.Marching;

namespace GpuHemo.Solvers.Staggered;

/// <summary>One thread, one member in each element of the vector lane.</summary>
internal sealed class LaneStepper<T, TPhysics>(StaggeredPlan plan, BatchMemory memory, StaggeredLayout layout, Profile profile) : IStepper
    where T : unmanaged, ILane<T> where TPhysics : struct, IPhysics
{
    public void Advance(int fromStep, int toStep, bool changed)
    {
        long start = Stopwatch.GetTimestamp();
        RowTable<T> state = memory.Lanes<T>(layout.State), walls = memory.Lanes<T>(layout.Walls), vessels = memory.Lanes<T>(layout.Vessels);
        RowTable<int> links = plan.Links.Table(layout.VesselLinks);
        var terminals = new Terminals<T, RowTable<T>, RowTable<int>>(
            plan.Links.Table(layout.JointLinks), memory.Lanes<T>(layout.Joints), memory.Lanes<T>(layout.Poles), memory.Lanes<T>(layout.Signals));
        var network = new StaggeredNetwork<T, RowTable<T>, RowTable<T>, RowTable<int>, TPhysics>(
            state, walls, vessels, plan.Links.Table(layout.EndLinks), terminals,
            plan.Links.Table(layout.ProbeLinks), memory.Lanes<T>(layout.Probes), memory.Lanes<T>(layout.Samples));
        for (int step = fromStep; step < toStep; step++)
        {
            if (step % layout.Stride == 0) StaggeredLoops<T, RowTable<T>, TPhysics>.Sample(network, layout.ProbeCount, step / layout.Stride);
            if (plan.Viscous) StaggeredLoops<T, RowTable<T>, TPhysics>.ViscousVessels(state, walls, vessels, links, 0, plan.Sweeps);
            else StaggeredLoops<T, RowTable<T>, TPhysics>.Vessels(state, walls, vessels, links, 0, plan.Sweeps);
            StaggeredLoops<T, RowTable<T>, TPhysics>.Joints(network, step, 0, layout.JointCount);
        }
        profile.Book(Phase.Kernels, start);
    }

    public void Dispose() { }
}
