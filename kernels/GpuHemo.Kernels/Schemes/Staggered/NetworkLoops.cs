using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>
/// The CPU's loops over junctions and probes. TMember is one network's share of the lane T:
/// all of it if the elements are members, and one element if they are vessels.
/// </summary>
internal readonly struct NetworkLoops<T, TMember, TPhysics>(
    VesselLoops<T, TMember, TPhysics> vessels,
    Junctions<TMember, StridedTable<TMember>, RowTable<int>> junctions,
    RowTable<int> probeLinks,
    RowTable<T> probes,
    StridedTable<TMember> samples
)
    where T : unmanaged, ILane<T>
    where TMember : unmanaged, ILane<TMember>
    where TPhysics : struct, IPhysics
{
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Balance(int from, int to)
    {
        // A local copy keeps the tables in registers.
        var local = junctions;
        local.Balance(from, to);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public void Sample(int from, int to, int firstRow, T lag)
    {
        for (int probe = from; probe < to; probe++)
        {
            vessels
                .Vessel(probeLinks[probe, ProbeLink.Vessel])
                .Read(probeLinks[probe, ProbeLink.Point], probes[probe, 0], lag, out T pressure, out T flow, out T area);
            int element = probeLinks[probe, ProbeLink.Element];
            samples.Set(firstRow + probe, SampleField.Pressure, Pick(pressure, element));
            samples.Set(firstRow + probe, SampleField.Flow, Pick(flow, element));
            samples.Set(firstRow + probe, SampleField.Area, Pick(area, element));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TMember Pick(T lane, int element) => Unsafe.Add(ref Unsafe.As<T, TMember>(ref lane), element);
}
