using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Physics;

/// <summary>p = K(1 − √(A0/A)), of Olufsen (1999). The wall softens as it widens, and bursts at p = K.</summary>
internal readonly struct OlufsenLaw<T> : IWallLaw<T>
    where T : unmanaged, ILane<T>
{
    [MethodImpl(AggressiveInlining)]
    public static T Pressure(T root, T beta, T excess)
    {
        T stretch = T.Sqrt(T.MulAdd(root, root, excess)) - root;
        return beta * root * stretch / (root + stretch);
    }

    [MethodImpl(AggressiveInlining)]
    public static T Excess(T root, T softness, T pressure) =>
        SquareRootLaw<T>.ExcessOfStretch(root, pressure * softness * root / (root - pressure * softness));

    [MethodImpl(AggressiveInlining)]
    public static T Compliance(T root, T softness, T pressure) =>
        (softness + softness) * T.MulAdd(root, root, Excess(root, softness, pressure)) / (root - pressure * softness);

    [MethodImpl(AggressiveInlining)]
    public static T SpeedSquared(T root, T beta, T pressure) => T.Of(0.5) * (beta * root - pressure);

    [MethodImpl(AggressiveInlining)]
    public static T Invariant(T root, T beta, T pressure) =>
        TubeLaw<T>.InvariantOfLinearSpeed(pressure, root, beta, SpeedSquared(root, beta, pressure));

    [MethodImpl(AggressiveInlining)]
    public static T MeanArea(T root, T a, T b) => T.Sqrt(a * b);
}
