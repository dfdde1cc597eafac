using GpuHemo.Kernels.Lanes;
using ILGPU;

namespace GpuHemo.Kernels.FiniteVolume;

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
        var step = Open(reals, links, layout);
        if (i < rows && step.IsCell(i))
            step.Predict(i);
    }

    public static void Update(ArrayView<T> reals, ArrayView<int> links, VolumeLayout layout, int rows)
    {
        int i = Grid.GlobalIndex.X / layout.Members;
        var step = Open(reals, links, layout);
        if (i < rows && step.IsCell(i))
            step.Update(i, step.Flux(i, 0), step.Flux(i, 1));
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
    private static VolumeStep<T, ViewTable<T>, ViewTable<int>, TScheme> Open(ArrayView<T> reals, ArrayView<int> links, VolumeLayout layout)
    {
        int member = Grid.GlobalIndex.X % layout.Members;
        return new(
            new(reals, layout.Cells, member),
            new(reals, layout.Walls, member),
            new(reals, layout.Tubes, member),
            new(reals, layout.Exchange, member),
            new(links, layout.CellLinks, 0)
        );
    }
}
