using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using ILGPU;

namespace GpuHemo.Kernels.Schemes.FiniteVolume;

/// <summary>
/// Device entry points, flat over cells × members. Neighbouring threads take neighbouring members, so access is coalesced.
/// </summary>
internal static class VolumeKernels<T, TScheme>
    where T : unmanaged, ILane<T>
    where TScheme : struct, IScheme
{
    public static void Predict(ArrayView<T> reals, ArrayView<int> links, VolumeLayout layout, int rows)
    {
        int i = Grid.GlobalIndex.X / layout.Members;
        var network = Open(reals, links, layout);
        if (i >= rows || !network.Plain.IsCell(i))
            return;
        if (!network.Integrated.Covers(i))
        {
            network.Plain.Predict(i);
            return;
        }
        network.Integrated.Predict(i);
        for (int side = 0; side < 2; side++)
        {
            if (network.Plain.IsEnd(i, side))
                network.Integrated.EndResidual(i, side);
        }
    }

    public static void Update(ArrayView<T> reals, ArrayView<int> links, VolumeLayout layout, int rows)
    {
        int i = Grid.GlobalIndex.X / layout.Members;
        var network = Open(reals, links, layout);
        if (i >= rows || !network.Plain.IsCell(i))
            return;
        if (!network.Integrated.Covers(i))
        {
            network.Plain.Update(i, network.Plain.Flux(i, 0), network.Plain.Flux(i, 1));
            return;
        }
        network.Integrated.Flux(i, 0, out T inflow, out T before);
        network.Integrated.Flux(i, 1, out T outflow, out T after);
        network.Integrated.Update(i, inflow, before, outflow, after);
    }

    public static void Probes(ArrayView<T> reals, ArrayView<int> links, VolumeLayout layout, int sample)
    {
        int i = Grid.GlobalIndex.X / layout.Members,
            member = Grid.GlobalIndex.X % layout.Members;
        if (i >= layout.ProbeCount)
            return;
        Open(reals, links, layout)
            .Sample(
                new(links, layout.ProbeLinks, 0),
                new(reals, layout.Probes, member),
                i,
                new(reals, layout.Samples, member),
                sample * layout.ProbeCount + i
            );
    }

    [MethodImpl(AggressiveInlining)]
    private static VolumeNetwork<T, ViewTable<T>, ViewTable<int>, TScheme> Open(
        ArrayView<T> reals,
        ArrayView<int> links,
        VolumeLayout layout
    )
    {
        int member = Grid.GlobalIndex.X % layout.Members;
        return new(
            new(reals, layout.Cells, member),
            new(reals, layout.Walls, member),
            new(reals, layout.Tubes, member),
            new(reals, layout.Exchange, member),
            new(links, layout.CellLinks, 0),
            new Stations<T, ViewTable<T>, ViewTable<int>>(new(links, layout.StationLinks, 0), new(reals, layout.Stations, member))
        );
    }
}
