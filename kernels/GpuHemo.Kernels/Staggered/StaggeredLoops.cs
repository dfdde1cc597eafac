using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Staggered;

/// <summary>The CPU's loops over a range of vessels or joints.</summary>
internal static class StaggeredLoops<T, TTable, TPhysics>
    where T : unmanaged, ILane<T> where TTable : struct, ITable<T> where TPhysics : struct, IPhysics
{
    /// <summary>Faces and nodes in one pass along each vessel, so that each point is fetched once a step.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Vessels(TTable state, TTable walls, TTable vessels, RowTable<int> links, int from, int to)
    {
        for (int vessel = from; vessel < to; vessel++)
        {
            var step = new VesselStep<T, TTable, TTable, TPhysics>(state, walls, vessels, vessel, links[vessel, VesselLink.Law]);
            int first = links[vessel, VesselLink.FirstPoint], last = first + links[vessel, VesselLink.Cells];
            step.Face(first, out T inflow, out T before);
            for (int i = first + 1; i < last; i++)
            {
                step.Face(i, out T outflow, out T after);
                step.Node(i, inflow, outflow, before, after);
                inflow = outflow;
                before = after;
            }
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void ViscousVessels(TTable state, TTable walls, TTable vessels, RowTable<int> links, int from, int to)
    {
        for (int vessel = from; vessel < to; vessel++)
        {
            var step = new VesselStep<T, TTable, TTable, TPhysics>(state, walls, vessels, vessel, links[vessel, VesselLink.Law]);
            int first = links[vessel, VesselLink.FirstPoint], cells = links[vessel, VesselLink.Cells];
            for (int i = first; i < first + cells; i++) step.Face(i, out _, out _);
            step.Relax(first, cells);
            for (int i = first + 1; i < first + cells; i++) step.Node(i);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Joints(StaggeredNetwork<T, TTable, TTable, RowTable<int>, TPhysics> network, int step, int from, int to)
    {
        for (int joint = from; joint < to; joint++) network.Joint(joint, step);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Sample(StaggeredNetwork<T, TTable, TTable, RowTable<int>, TPhysics> network, int probes, int sample)
    {
        for (int probe = 0; probe < probes; probe++) network.Sample(probe, sample * probes + probe);
    }
}
