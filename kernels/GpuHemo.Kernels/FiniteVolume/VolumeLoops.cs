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
        for (int i = 0; i < rows; i++)
        {
            for (FaceFlux<T> left = step.Flux(i, 0), right; step.IsCell(i); left = right, i++)
                step.Update(i, left, right = step.Flux(i, 1));
        }
    }
}
