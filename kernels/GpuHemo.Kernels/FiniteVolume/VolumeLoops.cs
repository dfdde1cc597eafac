using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.FiniteVolume;

/// <summary>The CPU's loops. A face's flux is computed once and handed from one cell to the next.</summary>
internal static class VolumeLoops<T, TScheme>
    where T : unmanaged, ILane<T>
    where TScheme : struct, IScheme
{
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Predict(VolumeStep<T, RowTable<T>, RowTable<int>, TScheme> step, int rows)
    {
        for (int i = 0; i < rows; i++)
        {
            if (step.IsCell(i))
                step.Predict(i);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Update(VolumeStep<T, RowTable<T>, RowTable<int>, TScheme> step, int rows)
    {
        FaceFlux<T> even = default,
            odd = default;
        for (int i = 0; i < rows; i++)
        {
            if (!step.IsCell(i))
                continue;
            ref FaceFlux<T> left = ref i % 2 == 0 ? ref even : ref odd,
                right = ref i % 2 == 0 ? ref odd : ref even;
            if (step.IsEnd(i, 0))
                EndFlux(step, i, 0, out left);
            if (step.IsEnd(i, 1))
                EndFlux(step, i, 1, out right);
            else
                InnerFlux(step, i, out right);
            Cell(step, i, left, right);
        }
    }

    // In one method these would have so many temporaries that the JIT would stop inlining the lanes' arithmetic.

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void EndFlux(in VolumeStep<T, RowTable<T>, RowTable<int>, TScheme> step, int i, int side, out FaceFlux<T> flux) =>
        flux = step.EndFlux(i, side);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void InnerFlux(in VolumeStep<T, RowTable<T>, RowTable<int>, TScheme> step, int i, out FaceFlux<T> flux) =>
        flux = step.InnerFlux(i, 1);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Cell(
        in VolumeStep<T, RowTable<T>, RowTable<int>, TScheme> step,
        int i,
        in FaceFlux<T> left,
        in FaceFlux<T> right
    ) => step.Update(i, left, right);
}
