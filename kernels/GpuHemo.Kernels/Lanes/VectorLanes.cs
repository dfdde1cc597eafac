using System.Numerics;
using System.Runtime.Intrinsics;

namespace GpuHemo.Kernels.Lanes;

// Vector512 and Vector<T> share no public interface, so each has its own wrapper.

/// <summary>512 bits of float or double, for processors that accelerate them.</summary>
internal readonly struct WideLane<TReal>(Vector512<TReal> value) : ILane<WideLane<TReal>>
    where TReal : unmanaged
{
    private readonly Vector512<TReal> value = value;

    [MethodImpl(AggressiveInlining)]
    public static WideLane<TReal> Of(double value) =>
        new(
            typeof(TReal) == typeof(float) ? Vector512.Create((float)value).As<float, TReal>() : Vector512.Create(value).As<double, TReal>()
        );

    [MethodImpl(AggressiveInlining)]
    public static WideLane<TReal> operator +(WideLane<TReal> a, WideLane<TReal> b) => new(a.value + b.value);

    [MethodImpl(AggressiveInlining)]
    public static WideLane<TReal> operator -(WideLane<TReal> a, WideLane<TReal> b) => new(a.value - b.value);

    [MethodImpl(AggressiveInlining)]
    public static WideLane<TReal> operator *(WideLane<TReal> a, WideLane<TReal> b) => new(a.value * b.value);

    [MethodImpl(AggressiveInlining)]
    public static WideLane<TReal> operator /(WideLane<TReal> a, WideLane<TReal> b) => new(a.value / b.value);

    [MethodImpl(AggressiveInlining)]
    public static WideLane<TReal> Sqrt(WideLane<TReal> a) => new(Vector512.Sqrt(a.value));

    [MethodImpl(AggressiveInlining)]
    public static WideLane<TReal> Abs(WideLane<TReal> a) => new(Vector512.Abs(a.value));

    [MethodImpl(AggressiveInlining)]
    public static WideLane<TReal> MulAdd(WideLane<TReal> a, WideLane<TReal> b, WideLane<TReal> c) =>
        new(
            typeof(TReal) == typeof(float)
                ? Vector512
                    .MultiplyAddEstimate(a.value.As<TReal, float>(), b.value.As<TReal, float>(), c.value.As<TReal, float>())
                    .As<float, TReal>()
                : Vector512
                    .MultiplyAddEstimate(a.value.As<TReal, double>(), b.value.As<TReal, double>(), c.value.As<TReal, double>())
                    .As<double, TReal>()
        );

    [MethodImpl(AggressiveInlining)]
    public static WideLane<TReal> IfLess(WideLane<TReal> a, WideLane<TReal> b, WideLane<TReal> then, WideLane<TReal> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.value, b.value), then.value, otherwise.value));
}

/// <summary>The runtime's preferred vector: AVX2, SSE, NEON, or plain loops when intrinsics are off.</summary>
internal readonly struct VectorLane<TReal>(Vector<TReal> value) : IHostLane<VectorLane<TReal>>
    where TReal : unmanaged
{
    private readonly Vector<TReal> value = value;

    [MethodImpl(AggressiveInlining)]
    public static VectorLane<TReal> Of(double value) =>
        new(typeof(TReal) == typeof(float) ? Vector.Create((float)value).As<float, TReal>() : Vector.Create(value).As<double, TReal>());

    [MethodImpl(AggressiveInlining)]
    public static VectorLane<TReal> operator +(VectorLane<TReal> a, VectorLane<TReal> b) => new(a.value + b.value);

    [MethodImpl(AggressiveInlining)]
    public static VectorLane<TReal> operator -(VectorLane<TReal> a, VectorLane<TReal> b) => new(a.value - b.value);

    [MethodImpl(AggressiveInlining)]
    public static VectorLane<TReal> operator *(VectorLane<TReal> a, VectorLane<TReal> b) => new(a.value * b.value);

    [MethodImpl(AggressiveInlining)]
    public static VectorLane<TReal> operator /(VectorLane<TReal> a, VectorLane<TReal> b) => new(a.value / b.value);

    [MethodImpl(AggressiveInlining)]
    public static VectorLane<TReal> Sqrt(VectorLane<TReal> a) => new(Vector.SquareRoot(a.value));

    [MethodImpl(AggressiveInlining)]
    public static VectorLane<TReal> Abs(VectorLane<TReal> a) => new(Vector.Abs(a.value));

    [MethodImpl(AggressiveInlining)]
    public static VectorLane<TReal> Floor(VectorLane<TReal> a) =>
        new(
            typeof(TReal) == typeof(float)
                ? Vector.Floor(a.value.As<TReal, float>()).As<float, TReal>()
                : Vector.Floor(a.value.As<TReal, double>()).As<double, TReal>()
        );

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(VectorLane<TReal> a, VectorLane<TReal> b) => Vector.LessThanAny(a.value, b.value);

    [MethodImpl(AggressiveInlining)]
    public static VectorLane<TReal> operator -(VectorLane<TReal> a) => new(-a.value);

    [MethodImpl(AggressiveInlining)]
    public static implicit operator VectorLane<TReal>(double value) => Of(value);

    [MethodImpl(AggressiveInlining)]
    public static VectorLane<TReal> MulAdd(VectorLane<TReal> a, VectorLane<TReal> b, VectorLane<TReal> c) =>
        new(
            typeof(TReal) == typeof(float)
                ? Vector
                    .MultiplyAddEstimate(a.value.As<TReal, float>(), b.value.As<TReal, float>(), c.value.As<TReal, float>())
                    .As<float, TReal>()
                : Vector
                    .MultiplyAddEstimate(a.value.As<TReal, double>(), b.value.As<TReal, double>(), c.value.As<TReal, double>())
                    .As<double, TReal>()
        );

    [MethodImpl(AggressiveInlining)]
    public static VectorLane<TReal> IfLess(VectorLane<TReal> a, VectorLane<TReal> b, VectorLane<TReal> then, VectorLane<TReal> otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan(a.value, b.value), then.value, otherwise.value));
}
