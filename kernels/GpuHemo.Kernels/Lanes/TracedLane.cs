namespace GpuHemo.Kernels.Lanes;

/// <summary>
/// A lane that records arithmetic on the thread's <see cref="Tape"/> in place of doing it, as automatic differentiation does. The stages
/// take no branch on a member's values, so one pass through them gives the operations for every member. What depends on no member is
/// computed at once.
/// </summary>
internal readonly struct TracedLane : IHostLane<TracedLane>
{
    /// <summary>
    /// The upper half of a NaN that no arithmetic makes. The lower half is the number of an operation. So a traced lane fits wherever a
    /// double does, and cleared memory holds the constant 0.
    /// </summary>
    private const long Mark = 0x7FF9_7A9E;

    private readonly long bits;

    private TracedLane(long bits) => this.bits = bits;

    public bool IsConstant => bits >> 32 != Mark;

    /// <summary>Its value, if it is a constant.</summary>
    public double Value => BitConverter.Int64BitsToDouble(bits);

    /// <summary>The number of the operation that gives it, if it is not.</summary>
    public int Source => (int)bits;

    public static implicit operator TracedLane(double value) => Of(value);

    public static TracedLane operator +(TracedLane a, TracedLane b) =>
        a.IsConstant && b.IsConstant ? a.Value + b.Value
        : a.Value == 0 ? b
        : b.Value == 0 ? a
        : Tape.Current.Record(Operation.MulAdd, a, 1, b);

    public static TracedLane operator -(TracedLane a, TracedLane b) => MulAdd(b, -1, a);

    public static TracedLane operator -(TracedLane a) => a * -1;

    public static TracedLane operator *(TracedLane a, TracedLane b) =>
        a.IsConstant && b.IsConstant ? a.Value * b.Value
        : a.Value == 1 ? b
        : b.Value == 1 ? a
        : Tape.Current.Record(Operation.MulAdd, a, b, -0.0);

    public static TracedLane operator /(TracedLane a, TracedLane b) =>
        a.IsConstant && b.IsConstant ? a.Value / b.Value
        : b.Value == 1 ? a
        : Tape.Current.Record(Operation.Divide, a, b);

    public static TracedLane Of(double value) => new(BitConverter.DoubleToInt64Bits(double.IsNaN(value) ? double.NaN : value));

    public static TracedLane ResultOf(int operation) => new((Mark << 32) | (uint)operation);

    public static TracedLane MulAdd(TracedLane a, TracedLane b, TracedLane c) =>
        (a.IsConstant && b.IsConstant) || c.Value == 0 ? a * b + c : Tape.Current.Record(Operation.MulAdd, a, b, c);

    public static TracedLane Sqrt(TracedLane a) => a.IsConstant ? Math.Sqrt(a.Value) : Tape.Current.Record(Operation.Sqrt, a);

    public static TracedLane Abs(TracedLane a) => a.IsConstant ? Math.Abs(a.Value) : Tape.Current.Record(Operation.Abs, a);

    public static TracedLane Floor(TracedLane a) => a.IsConstant ? Math.Floor(a.Value) : Tape.Current.Record(Operation.Floor, a);

    public static TracedLane IfLess(TracedLane a, TracedLane b, TracedLane then, TracedLane otherwise) =>
        a.IsConstant && b.IsConstant ? (a.Value < b.Value ? then : otherwise)
        : then.bits == otherwise.bits ? then
        : Tape.Current.Record(Operation.IfLess, a, b, then, otherwise);

    /// <summary>Some member may have it so, unless both are constants.</summary>
    public static bool AnyLess(TracedLane a, TracedLane b) => !a.IsConstant || !b.IsConstant || a.Value < b.Value;

    public bool IsSameAs(TracedLane other) => bits == other.bits;
}

/// <summary>A stage needs one member's own value, or the tape has grown too long. The stages of that case then run on the host.</summary>
internal sealed class UntraceableException : Exception;
