namespace GpuHemo.Kernels.Lanes;

/// <summary>
/// A lane of doubles on the host, with one member in each element. The stages before and after the stepping are written over it.
/// They take no branch that depends on one member's values, so a member's numbers do not depend on its neighbours in the lane.
/// </summary>
internal interface IHostLane<T> : ILane<T>
    where T : unmanaged, IHostLane<T>
{
    static abstract implicit operator T(double value);

    static abstract T operator -(T a);

    static abstract T Floor(T a);

    /// <summary>Whether a &lt; b for any member. It may only skip work that would change nothing.</summary>
    static abstract bool AnyLess(T a, T b);
}

/// <summary>Reaches the members of a host lane. A flag is a lane that holds 1 for yes and 0 for no.</summary>
internal static class HostLane
{
    [MethodImpl(AggressiveInlining)]
    public static int Count<T>()
        where T : unmanaged, IHostLane<T> => Unsafe.SizeOf<T>() / sizeof(double);

    /// <summary>Whether a lane is being recorded for a device, and its value differs between members and so is not known.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool IsTraced<T>(T lane, out TracedLane traced)
        where T : unmanaged, IHostLane<T>
    {
        traced = typeof(T) == typeof(TracedLane) ? Unsafe.BitCast<T, TracedLane>(lane) : default;
        return typeof(T) == typeof(TracedLane) && !traced.IsConstant;
    }

    /// <summary>One member's value, to read or to write.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ref double Element<T>(ref T lane, int member)
        where T : unmanaged, IHostLane<T>
    {
        if (typeof(T) == typeof(TracedLane) && IsTraced(lane, out _))
            throw new UntraceableException();
        return ref Unsafe.Add(ref Unsafe.As<T, double>(ref lane), member);
    }

    [MethodImpl(AggressiveInlining)]
    public static double Of<T>(this T lane, int member)
        where T : unmanaged, IHostLane<T> => Element(ref lane, member);

    /// <summary>The flag a &lt; b, which is 0 if either is NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Less<T>(T a, T b)
        where T : unmanaged, IHostLane<T> => T.IfLess(a, b, 1, 0);

    [MethodImpl(AggressiveInlining)]
    public static T Select<T>(T flag, T then, T otherwise)
        where T : unmanaged, IHostLane<T> => T.IfLess(0, flag, then, otherwise);

    /// <summary>The least and the largest value among the members, leaving out NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public static (double Least, double Most) Range<T>(T lane)
        where T : unmanaged, IHostLane<T>
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int member = 0; member < Count<T>(); member++)
        {
            double value = Element(ref lane, member);
            (least, most) = (value < least ? value : least, value > most ? value : most);
        }
        return (least, most);
    }

    [MethodImpl(AggressiveInlining)]
    public static bool Any<T>(T flag)
        where T : unmanaged, IHostLane<T> => T.AnyLess(0, flag);

    /// <summary>For each member, its own element of the row that it names. A row that does not exist gives NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Gather<T>(ReadOnlySpan<T> rows, T row)
        where T : unmanaged, IHostLane<T>
    {
        if (IsTraced(row, out TracedLane traced))
            return Unsafe.BitCast<TracedLane, T>(Tape.Current.LookUp(Array.ConvertAll(rows.ToArray(), value => value.Of(0)), traced));
        for (int member = 0; member < Count<T>(); member++)
        {
            ref double value = ref Element(ref row, member);
            value = value >= 0 && value < rows.Length ? Element(ref Unsafe.AsRef(in rows[(int)value]), member) : double.NaN;
        }
        return row;
    }
}
