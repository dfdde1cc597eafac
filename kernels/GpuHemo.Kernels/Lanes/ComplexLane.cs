using System.Numerics;

namespace GpuHemo.Kernels.Lanes;

/// <summary>A complex number for each member of a lane.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct ComplexLane<T>(T real, T imaginary)
    : IAdditionOperators<ComplexLane<T>, ComplexLane<T>, ComplexLane<T>>,
        ISubtractionOperators<ComplexLane<T>, ComplexLane<T>, ComplexLane<T>>,
        IMultiplyOperators<ComplexLane<T>, ComplexLane<T>, ComplexLane<T>>,
        IDivisionOperators<ComplexLane<T>, ComplexLane<T>, ComplexLane<T>>
    where T : unmanaged, IHostLane<T>
{
    public readonly T Real = real,
        Imaginary = imaginary;

    public static ComplexLane<T> One
    {
        [MethodImpl(AggressiveInlining)]
        get => new(1, 0);
    }

    public T Magnitude
    {
        [MethodImpl(AggressiveInlining)]
        get => T.Sqrt(Real * Real + Imaginary * Imaginary);
    }

    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> operator +(ComplexLane<T> a, ComplexLane<T> b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> operator -(ComplexLane<T> a, ComplexLane<T> b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> operator *(T a, ComplexLane<T> b) => new(a * b.Real, a * b.Imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> operator *(ComplexLane<T> a, ComplexLane<T> b) =>
        new(a.Real * b.Real - a.Imaginary * b.Imaginary, a.Real * b.Imaginary + a.Imaginary * b.Real);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLane<T> operator /(ComplexLane<T> a, ComplexLane<T> b) =>
        1 / (b.Real * b.Real + b.Imaginary * b.Imaginary) * (a * new ComplexLane<T>(b.Real, -b.Imaginary));

    public ComplexLane<T> Exp() => LaneMath.Exp(Real) * LaneMath.Turn(Imaginary * (0.5 / Math.PI));

    /// <summary>The root with a positive real part, of a number whose imaginary part is not negative.</summary>
    public ComplexLane<T> Sqrt()
    {
        T larger = T.Sqrt(0.5 * (Magnitude + T.Abs(Real))),
            smaller = 0.5 * Imaginary / larger;
        return new(T.IfLess(Real, 0, smaller, larger), T.IfLess(Real, 0, larger, smaller));
    }

    public Complex Of(int member) => new(Real.Of(member), Imaginary.Of(member));
}
