using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Physics;

/// <summary>p = K(√(A/A0) − 1): a thin wall of a linearly elastic material (Sherwin et al. 2003).</summary>
internal readonly struct SquareRootLaw<T> : IWallLaw<T>
    where T : unmanaged, ILane<T>
{
    [MethodImpl(AggressiveInlining)]
    public static T Pressure(T root, T beta, T excess) => beta * (T.Sqrt(T.MulAdd(root, root, excess)) - root);

    [MethodImpl(AggressiveInlining)]
    public static T Excess(T root, T softness, T pressure) => ExcessOfStretch(root, pressure * softness);

    [MethodImpl(AggressiveInlining)]
    public static T Compliance(T root, T softness, T pressure) => (softness + softness) * T.MulAdd(pressure, softness, root);

    [MethodImpl(AggressiveInlining)]
    public static T SpeedSquared(T root, T beta, T pressure) => T.Of(0.5) * T.MulAdd(beta, root, pressure);

    [MethodImpl(AggressiveInlining)]
    public static T Invariant(T root, T beta, T pressure) =>
        TubeLaw<T>.InvariantOfLinearSpeed(pressure, root, beta, SpeedSquared(root, beta, pressure));

    [MethodImpl(AggressiveInlining)]
    public static T MeanArea(T root, T a, T b) => (a + b + T.Sqrt(a * b)) * T.Of(1.0 / 3);

    /// <summary>A − A0 from √A − √A0; NaN if √A would be negative.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T ExcessOfStretch(T root, T stretch) =>
        T.IfLess(root + stretch, T.Of(0), T.Of(double.NaN), stretch * (root + root + stretch));
}
