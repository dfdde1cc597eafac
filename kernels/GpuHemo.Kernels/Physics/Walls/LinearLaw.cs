using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Physics;

/// <summary>p = K(A/A0 − 1)/2: a wall of constant compliance.</summary>
internal readonly struct LinearLaw<T> : IWallLaw<T>
    where T : unmanaged, ILane<T>
{
    [MethodImpl(AggressiveInlining)]
    public static T Pressure(T root, T beta, T excess) => beta * excess / (root + root);

    [MethodImpl(AggressiveInlining)]
    public static T Excess(T root, T softness, T pressure) => (root + root) * (pressure * softness);

    [MethodImpl(AggressiveInlining)]
    public static T Compliance(T root, T softness, T pressure) => (softness + softness) * root;

    [MethodImpl(AggressiveInlining)]
    public static T SpeedSquared(T root, T beta, T pressure) => T.MulAdd(T.Of(0.5) * beta, root, pressure);

    [MethodImpl(AggressiveInlining)]
    public static T Invariant(T root, T beta, T pressure) =>
        TubeLaw<T>.InvariantOfLinearSpeed(pressure, root, beta, SpeedSquared(root, beta, pressure));

    [MethodImpl(AggressiveInlining)]
    public static T MeanArea(T root, T a, T b) => T.Of(0.5) * (a + b);
}
