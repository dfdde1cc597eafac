using System.Numerics;
using System.Runtime.CompilerServices;
using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Numerics;

/// <summary>The matrix with the rows (A, B) and (C, D). It also holds two vectors, as its columns.</summary>
internal readonly record struct Matrix2<T>(T A, T B, T C, T D)
    : IAdditionOperators<Matrix2<T>, Matrix2<T>, Matrix2<T>>,
        ISubtractionOperators<Matrix2<T>, Matrix2<T>, Matrix2<T>>,
        IMultiplyOperators<Matrix2<T>, Matrix2<T>, Matrix2<T>>,
        IDivisionOperators<Matrix2<T>, Matrix2<T>, Matrix2<T>>
    where T : unmanaged, IHostLane<T>
{
    public static Matrix2<T> One => Diagonal(1, 1);

    public Matrix2<T> Inverse => 1 / (A * D - B * C) * new Matrix2<T>(D, -B, -C, A);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix2<T> Diagonal(T first, T second) => new(first, 0, 0, second);

    /// <summary>A vector in the first column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix2<T> Column(T first, T second) => new(first, 0, second, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix2<T> operator +(Matrix2<T> x, Matrix2<T> y) => new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix2<T> operator -(Matrix2<T> x, Matrix2<T> y) => new(x.A - y.A, x.B - y.B, x.C - y.C, x.D - y.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix2<T> operator *(T factor, Matrix2<T> y) => new(factor * y.A, factor * y.B, factor * y.C, factor * y.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Matrix2<T> operator *(Matrix2<T> x, Matrix2<T> y) =>
        new(T.MulAdd(x.A, y.A, x.B * y.C), T.MulAdd(x.A, y.B, x.B * y.D), T.MulAdd(x.C, y.A, x.D * y.C), T.MulAdd(x.C, y.B, x.D * y.D));

    public static Matrix2<T> operator /(Matrix2<T> x, Matrix2<T> y) => x * y.Inverse;
}
