using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.FiniteVolume;

/// <summary>The finite-volume tables of a network, with the two kinds of cell that they hold.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct VolumeNetwork<T, TTable, TLinks, TScheme>(
    TTable cells,
    TTable walls,
    TTable tubes,
    TTable exchange,
    TLinks links,
    Stations<T, TTable, TLinks> stations
)
    where T : unmanaged, ILane<T>
    where TTable : struct, ITable<T>
    where TLinks : struct, ITable<int>
    where TScheme : struct, IScheme
{
    public readonly VolumeStep<T, TTable, TLinks, TScheme> Plain = new(cells, walls, tubes, exchange, links);
    public readonly IntegratedStep<T, TTable, TLinks, TScheme> Integrated = new(cells, walls, tubes, exchange, links, stations);

    [MethodImpl(AggressiveInlining)]
    public void Read(int a, int b, T at, out T pressure, out T flow, out T area)
    {
        if (Integrated.Covers(a))
            Integrated.Read(a, b, at, out pressure, out flow, out area);
        else
            Plain.Read(a, b, at, out pressure, out flow, out area);
    }

    [MethodImpl(AggressiveInlining)]
    public void Sample(TLinks probeLinks, TTable probes, int probe, TTable samples, int row)
    {
        Read(
            probeLinks[probe, CellProbeLink.Before],
            probeLinks[probe, CellProbeLink.After],
            probes[probe, 0],
            out T pressure,
            out T flow,
            out T area
        );
        samples.Set(row, SampleField.Pressure, pressure);
        samples.Set(row, SampleField.Flow, flow);
        samples.Set(row, SampleField.Area, area);
    }
}
