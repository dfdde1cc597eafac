namespace GpuHemo.Kernels.Lanes;

/// <summary>
/// Elementary functions as plain arithmetic, to about 1e-13. The runtime's vector versions choose their formula by all elements of a
/// vector together, which would make a member's last bits depend on its neighbours.
/// </summary>
internal static class LaneMath
{
    /// <summary>exp(x) is exp(x/2ⁿ) squared n times, and a short Taylor series gives the latter.</summary>
    private const int Squarings = 10;

    [MethodImpl(AggressiveInlining)]
    public static T Clamp<T>(T value, T least, T most)
        where T : unmanaged, IHostLane<T> => Lane.Min(most, Lane.Max(value, least));

    [MethodImpl(AggressiveInlining)]
    public static T Square<T>(T value)
        where T : unmanaged, IHostLane<T> => value * value;

    /// <summary>It is 0 below x = −750 and infinite above 750, and good to 1e-5 near those ends.</summary>
    public static T Exp<T>(T x)
        where T : unmanaged, IHostLane<T>
    {
        T y = 1 + Reduced(x);
        for (int i = 0; i < Squarings; i++)
            y *= y;
        return y;
    }

    /// <summary>exp(x) − 1, without the loss of digits near 0.</summary>
    public static T ExpM1<T>(T x)
        where T : unmanaged, IHostLane<T>
    {
        T y = Reduced(x);
        for (int i = 0; i < Squarings; i++)
            y *= 2 + y;
        return y;
    }

    /// <summary>ln x for x from 1e-20 to 1e20: 256 times that of its 256th root y, which is 2·atanh((y − 1)/(y + 1)).</summary>
    public static T Log<T>(T x)
        where T : unmanaged, IHostLane<T>
    {
        for (int i = 0; i < 8; i++)
            x = T.Sqrt(x);
        T z = (x - 1) / (x + 1),
            s = z * z;
        return 512 * z * (1 + s * (1.0 / 3 + s * (1.0 / 5 + s * (1.0 / 7 + s * (1.0 / 9 + s * (1.0 / 11))))));
    }

    /// <summary>exp(2πi·turns): the Taylor series at an eighth of the angle, squared three times.</summary>
    public static ComplexLane<T> Turn<T>(T turns)
        where T : unmanaged, IHostLane<T>
    {
        T x = Math.PI / 4 * (turns - T.Floor(turns + 0.5)),
            s = x * x;
        T sin = x * (1 + s * (-1.0 / 6 + s * (1.0 / 120 + s * (-1.0 / 5040 + s * (1.0 / 362880 + s * (-1.0 / 39916800)))))),
            cos = 1 + s * (-0.5 + s * (1.0 / 24 + s * (-1.0 / 720 + s * (1.0 / 40320 + s * (-1.0 / 3628800 + s * (1.0 / 479001600))))));
        for (int i = 0; i < 3; i++)
            (cos, sin) = ((cos - sin) * (cos + sin), 2 * sin * cos);
        return new(cos, sin);
    }

    [MethodImpl(AggressiveInlining)]
    private static T Reduced<T>(T x)
        where T : unmanaged, IHostLane<T>
    {
        T r = Clamp(x, -750, 750) * (1.0 / (1 << Squarings)),
            sum = T.MulAdd(r, 1.0 / 362880, 1.0 / 40320);
        sum = T.MulAdd(T.MulAdd(T.MulAdd(sum, r, 1.0 / 5040), r, 1.0 / 720), r, 1.0 / 120);
        return r * T.MulAdd(T.MulAdd(T.MulAdd(T.MulAdd(sum, r, 1.0 / 24), r, 1.0 / 6), r, 0.5), r, 1);
    }
}
