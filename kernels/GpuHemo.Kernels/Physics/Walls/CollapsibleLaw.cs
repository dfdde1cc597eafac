using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Physics;

/// <summary>
/// p = K(a¹⁰ − a^(−3/2)) with a = A/A0: a vein, which stiffens as it fills and again as it flattens, and has an area at every pressure
/// (Toro and Siviglia 2013). At rest ρc² = 11.5K, so beta is that of a square-root wall with the same wave speed, whose K is 23 times this.
/// </summary>
/// <remarks>Nothing here is inlined by the JIT, since it would crowd the other laws out of the loops that they share.</remarks>
internal readonly struct CollapsibleLaw<T> : IWallLaw<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>They reach 1e-13 for any pressure within 1e5·K.</summary>
    private const int Iterations = 6;

    /// <summary>The panels of the invariant's quadrature, each with two Gauss points.</summary>
    private const int Panels = 8;

    public static T Pressure(T root, T beta, T excess)
    {
        Terms(root, excess, out T distension, out T bending);
        return beta * root * T.Of(1.0 / CollapsibleLaw.StiffnessRatio) * (distension - bending);
    }

    public static T Excess(T root, T softness, T pressure) => root * root * (Opening(root, softness, pressure) - T.Of(1));

    public static T Compliance(T root, T softness, T pressure)
    {
        T a = Opening(root, softness, pressure);
        return (softness + softness) * root * a / Stiffening(a);
    }

    public static T SpeedSquared(T root, T beta, T pressure) =>
        T.Of(0.5) * beta * root * Stiffening(Opening(root, T.Of(1) / beta, pressure));

    /// <summary>c² from the area, which needs no iteration.</summary>
    public static T SpeedSquaredOfArea(T root, T beta, T excess)
    {
        Terms(root, excess, out T distension, out T bending);
        return T.Of(0.5) * beta * root * Stiffening(distension, bending);
    }

    /// <summary>One Newton step from an area towards that at a pressure. It returns the new A − A0, with the pressure and dA/dp there.</summary>
    public static T Approach(T root, T beta, T softness, T excess, ref T pressure, out T compliance)
    {
        T rest = root * root,
            a = T.Of(1) + excess / rest,
            stiffness = beta * root * T.Of(1.0 / CollapsibleLaw.StiffnessRatio),
            growth = Growth(a, pressure / stiffness);
        a += growth;
        T distension = Distension(a),
            bending = Bending(a);
        pressure = stiffness * (distension - bending);
        compliance = (softness + softness) * root * a / Stiffening(distension, bending);
        return T.MulAdd(rest, growth, excess);
    }

    /// <summary>It has no closed form. With a = s⁸ it is 8∫c ds/s, which is smooth enough for a fixed quadrature.</summary>
    public static T Invariant(T root, T beta, T pressure)
    {
        T width = (T.Sqrt(T.Sqrt(T.Sqrt(Opening(root, T.Of(1) / beta, pressure)))) - T.Of(1)) * T.Of(1.0 / Panels),
            s = T.MulAdd(width, T.Of(0.5 - CollapsibleLaw.GaussOffset), T.Of(1)),
            sum = T.Of(0);
        for (int point = 0; point < 2 * Panels; point++)
        {
            T fourth = s * s * (s * s);
            sum += T.Sqrt(Stiffening(fourth * fourth)) / s;
            s = T.MulAdd(width, (point & 1) == 0 ? T.Of(2 * CollapsibleLaw.GaussOffset) : T.Of(1 - 2 * CollapsibleLaw.GaussOffset), s);
        }
        return T.Of(4) * width * sum * T.Sqrt(T.Of(0.5) * beta * root);
    }

    /// <summary>The change of 10a¹¹/11 − 3a^(−1/2) over that of a¹⁰ − a^(−3/2). Both are divided by the change of a, so that nothing cancels.</summary>
    public static T MeanArea(T root, T a, T b)
    {
        T rest = root * root,
            x = a / rest,
            y = b / rest,
            power = T.Of(1),
            ofTenth = T.Of(1);
        for (int k = 1; k < 10; k++)
        {
            power *= y;
            ofTenth = T.MulAdd(ofTenth, x, power);
        }
        T ofEleventh = T.MulAdd(ofTenth, x, power * y),
            mean = T.Sqrt(x * y),
            ofRoot = T.Of(1) / (mean * (T.Sqrt(x) + T.Sqrt(y)));
        return rest * T.MulAdd(T.Of(10.0 / 11), ofEleventh, T.Of(3) * ofRoot) / T.MulAdd((x + mean + y) / (x * y), ofRoot, ofTenth);
    }

    /// <summary>a¹⁰ and a^(−3/2) from A − A0, with two divisions that need not wait for each other.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Terms(T root, T excess, out T distension, out T bending)
    {
        T narrowing = root / T.Sqrt(T.MulAdd(root, root, excess));
        distension = Distension(T.Of(1) + excess / (root * root));
        bending = narrowing * narrowing * narrowing;
    }

    /// <summary>a¹⁰.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Distension(T a)
    {
        T fifth = a * a * (a * a) * a;
        return fifth * fifth;
    }

    /// <summary>a^(−3/2).</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Bending(T a) => T.Of(1) / (a * T.Sqrt(a));

    /// <summary>c² over its value at rest.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Stiffening(T a) => Stiffening(Distension(a), Bending(a));

    [MethodImpl(AggressiveInlining)]
    private static T Stiffening(T distension, T bending) => T.MulAdd(T.Of(10 / 11.5), distension, T.Of(1.5 / 11.5) * bending);

    /// <summary>
    /// A step of a towards its value at a pressure y = p/K. With y's two signs moved to opposite sides, the law reads U = D. Newton's method
    /// is applied to ln(U/D) in ln a, with 2(x − 1)/(x + 1) for each logarithm, so a stays positive and nothing branches.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static T Growth(T a, T y)
    {
        T distension = Distension(a),
            bending = Bending(a),
            squeeze = Lane.Max(T.Of(0), T.Of(0) - y),
            up = distension + squeeze,
            down = bending + (y + squeeze),
            half = (down - up) * (up * down);
        return (a + a) * half / ((up + down) * T.MulAdd(T.Of(10) * distension, down, T.Of(1.5) * bending * up) - half);
    }

    /// <summary>a at a pressure, by such steps from the law's two asymptotes.</summary>
    private static T Opening(T root, T softness, T pressure)
    {
        T one = T.Of(1),
            y = T.Of(CollapsibleLaw.StiffnessRatio) * pressure * softness / root,
            half = T.Sqrt(one + T.Abs(y)),
            eighth = T.Sqrt(T.Sqrt(half)),
            sixteenth = T.Sqrt(eighth),
            a = T.IfLess(y, T.Of(0), one / (half * eighth * T.Sqrt(sixteenth)), sixteenth * T.Sqrt(sixteenth));
        for (int i = 0; i < Iterations; i++)
            a += Growth(a, y);
        return a;
    }
}

internal static class CollapsibleLaw
{
    /// <summary>The K of any other law over that of this one, for the same wave speed at rest.</summary>
    public const double StiffnessRatio = 23;

    /// <summary>The two-point Gauss–Legendre rule has its points this far from the middle of the unit interval: 1/√12.</summary>
    public const double GaussOffset = 0.28867513459481287;
}
