namespace GpuHemo.Kernels.Lanes;

// ILGPU cannot translate Math.FusedMultiplyAdd; the device compilers fuse a * b + c themselves.

/// <summary>A lane that a device computes with.</summary>
internal interface IScalarLane<T> : ILane<T>
    where T : unmanaged, IScalarLane<T>
{
    double Widened { get; }
}

/// <summary>One problem in single precision.</summary>
internal readonly struct SingleLane(float value) : IScalarLane<SingleLane>
{
    public readonly float Value = value;

    public double Widened => Value;

    [MethodImpl(AggressiveInlining)]
    public static SingleLane Of(double value) => new((float)value);

    [MethodImpl(AggressiveInlining)]
    public static SingleLane operator +(SingleLane a, SingleLane b) => new(a.Value + b.Value);

    [MethodImpl(AggressiveInlining)]
    public static SingleLane operator -(SingleLane a, SingleLane b) => new(a.Value - b.Value);

    [MethodImpl(AggressiveInlining)]
    public static SingleLane operator *(SingleLane a, SingleLane b) => new(a.Value * b.Value);

    [MethodImpl(AggressiveInlining)]
    public static SingleLane operator /(SingleLane a, SingleLane b) => new(a.Value / b.Value);

    [MethodImpl(AggressiveInlining)]
    public static SingleLane Sqrt(SingleLane a) => new(MathF.Sqrt(a.Value));

    [MethodImpl(AggressiveInlining)]
    public static SingleLane Abs(SingleLane a) => new(MathF.Abs(a.Value));

    [MethodImpl(AggressiveInlining)]
    public static SingleLane MulAdd(SingleLane a, SingleLane b, SingleLane c) => new(a.Value * b.Value + c.Value);

    [MethodImpl(AggressiveInlining)]
    public static SingleLane IfLess(SingleLane a, SingleLane b, SingleLane then, SingleLane otherwise) =>
        new(a.Value < b.Value ? then.Value : otherwise.Value);
}

/// <summary>One problem in double precision; the host methods reach the shared physics through it.</summary>
internal readonly struct DoubleLane(double value) : IHostLane<DoubleLane>, IScalarLane<DoubleLane>
{
    public readonly double Value = value;

    public double Widened => Value;

    [MethodImpl(AggressiveInlining)]
    public static DoubleLane Of(double value) => new(value);

    [MethodImpl(AggressiveInlining)]
    public static DoubleLane operator +(DoubleLane a, DoubleLane b) => new(a.Value + b.Value);

    [MethodImpl(AggressiveInlining)]
    public static DoubleLane operator -(DoubleLane a, DoubleLane b) => new(a.Value - b.Value);

    [MethodImpl(AggressiveInlining)]
    public static DoubleLane operator *(DoubleLane a, DoubleLane b) => new(a.Value * b.Value);

    [MethodImpl(AggressiveInlining)]
    public static DoubleLane operator /(DoubleLane a, DoubleLane b) => new(a.Value / b.Value);

    [MethodImpl(AggressiveInlining)]
    public static DoubleLane Sqrt(DoubleLane a) => new(Math.Sqrt(a.Value));

    [MethodImpl(AggressiveInlining)]
    public static DoubleLane Abs(DoubleLane a) => new(Math.Abs(a.Value));

    [MethodImpl(AggressiveInlining)]
    public static DoubleLane MulAdd(DoubleLane a, DoubleLane b, DoubleLane c) => new(a.Value * b.Value + c.Value);

    [MethodImpl(AggressiveInlining)]
    public static DoubleLane IfLess(DoubleLane a, DoubleLane b, DoubleLane then, DoubleLane otherwise) =>
        new(a.Value < b.Value ? then.Value : otherwise.Value);

    [MethodImpl(AggressiveInlining)]
    public static DoubleLane Floor(DoubleLane a) => new(Math.Floor(a.Value));

    [MethodImpl(AggressiveInlining)]
    public static bool AnyLess(DoubleLane a, DoubleLane b) => a.Value < b.Value;

    [MethodImpl(AggressiveInlining)]
    public static DoubleLane operator -(DoubleLane a) => new(-a.Value);

    [MethodImpl(AggressiveInlining)]
    public static implicit operator DoubleLane(double value) => new(value);

    [MethodImpl(AggressiveInlining)]
    public static implicit operator double(DoubleLane lane) => lane.Value;
}
