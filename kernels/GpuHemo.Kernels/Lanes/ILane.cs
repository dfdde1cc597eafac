using System.Numerics;

namespace GpuHemo.Kernels.Lanes;

/// <summary>
/// A real number for each of one or more independent problems. Kernels are written once over this type:
/// a scalar lane compiles through ILGPU, and a vector lane carries one member (or one vessel) in each SIMD element.
/// </summary>
internal interface ILane<T>
    : IAdditionOperators<T, T, T>,
        ISubtractionOperators<T, T, T>,
        IMultiplyOperators<T, T, T>,
        IDivisionOperators<T, T, T>
    where T : unmanaged, ILane<T>
{
    static abstract T Of(double value);

    /// <summary>a·b + c, fused where the hardware can.</summary>
    static abstract T MulAdd(T a, T b, T c);
    static abstract T Sqrt(T a);
    static abstract T Abs(T a);

    /// <summary>a &lt; b ? then : otherwise, lane by lane.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);
}

internal static class Lane
{
    [MethodImpl(AggressiveInlining)]
    public static T Min<T>(T a, T b)
        where T : unmanaged, ILane<T> => T.IfLess(a, b, a, b);

    [MethodImpl(AggressiveInlining)]
    public static T Max<T>(T a, T b)
        where T : unmanaged, ILane<T> => T.IfLess(a, b, b, a);

    [MethodImpl(AggressiveInlining)]
    public static T Lerp<T>(T a, T b, T weight)
        where T : unmanaged, ILane<T> => T.MulAdd(weight, b - a, a);
}
