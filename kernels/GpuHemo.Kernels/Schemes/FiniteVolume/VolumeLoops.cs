using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Schemes.FiniteVolume;

/// <summary>The CPU's loops. A face's flux is computed once and handed from one cell to the next.</summary>
internal static class VolumeLoops<T, TScheme>
    where T : unmanaged, ILane<T>
    where TScheme : struct, IScheme
{
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Predict(in VolumeNetwork<T, RowTable<T>, RowTable<int>, TScheme> network, int rows)
    {
        var step = network.Plain;
        for (int i = 0; i < rows; i++)
        {
            if (network.Integrated.Covers(i))
                PredictIntegrated(network, i);
            else if (step.IsCell(i))
                step.Predict(i);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Update(in VolumeNetwork<T, RowTable<T>, RowTable<int>, TScheme> network, int rows)
    {
        var step = network.Plain;
        FaceFlux<T> even = default,
            odd = default;
        for (int i = 0; i < rows; i++)
        {
            if (!step.IsCell(i))
                continue;
            if (network.Integrated.Covers(i))
            {
                UpdateIntegrated(network.Integrated, i);
                continue;
            }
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
    private static void PredictIntegrated(in VolumeNetwork<T, RowTable<T>, RowTable<int>, TScheme> network, int i)
    {
        network.Integrated.Predict(i);
        for (int side = 0; side < 2; side++)
        {
            if (network.Plain.IsEnd(i, side))
                EndResidual(network.Integrated, i, side);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void EndResidual(in IntegratedStep<T, RowTable<T>, RowTable<int>, TScheme> step, int i, int side) =>
        step.EndResidual(i, side);

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void UpdateIntegrated(in IntegratedStep<T, RowTable<T>, RowTable<int>, TScheme> step, int i)
    {
        Flux(step, i, 0, out T inflow, out T before);
        Flux(step, i, 1, out T outflow, out T after);
        step.Update(i, inflow, before, outflow, after);
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Flux(
        in IntegratedStep<T, RowTable<T>, RowTable<int>, TScheme> step,
        int i,
        int side,
        out T flow,
        out T totalPressure
    ) => step.Flux(i, side, out flow, out totalPressure);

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
