using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Physics;

/// <summary>The shape of a wall's pressure–area curve, with K its stiffness and A0 its area at the reference pressure.</summary>
public enum WallLaw
{
    /// <summary>p = K(√(A/A0) − 1)</summary>
    SquareRoot,

    /// <summary>p = K(1 − √(A0/A))</summary>
    Olufsen,

    /// <summary>p = K(A/A0 − 1)/2</summary>
    Linear,

    /// <summary>p = K((A/A0)¹⁰ − (A/A0)^(−3/2)), for a vein</summary>
    Collapsible,
}

/// <summary>The elastic wall at one point, under any law. <see cref="IWallLaw{T}"/> explains the coefficients and the formulas.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct TubeLaw<T>(WallLaw law, T root, T beta)
    where T : unmanaged, ILane<T>
{
    private enum Formula
    {
        Pressure,
        Excess,
        Compliance,
        SpeedSquared,
        Invariant,
        MeanArea,
    }

    public WallLaw Law
    {
        [MethodImpl(AggressiveInlining)]
        get => law;
    }
    public T Root
    {
        [MethodImpl(AggressiveInlining)]
        get => root;
    }
    public T Beta
    {
        [MethodImpl(AggressiveInlining)]
        get => beta;
    }

    /// <summary>1/β: one division, which need not wait for the pressure.</summary>
    public T Softness
    {
        [MethodImpl(AggressiveInlining)]
        get => T.Of(1) / beta;
    }

    /// <summary>c² at rest, which is the same under every law.</summary>
    public T RestSpeedSquared
    {
        [MethodImpl(AggressiveInlining)]
        get => T.Of(0.5) * beta * root;
    }

    /// <summary>The invariant of a law whose c² is linear in the pressure, given c² at that pressure: 2p/(c + c0).</summary>
    [MethodImpl(AggressiveInlining)]
    public static T InvariantOfLinearSpeed(T pressure, T root, T beta, T speedSquared) =>
        (pressure + pressure) / (T.Sqrt(speedSquared) + T.Sqrt(T.Of(0.5) * beta * root));

    /// <summary>Solvers store A − A0, which keeps small changes of area from rounding away.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Area(T excess) => T.MulAdd(root, root, excess);

    [MethodImpl(AggressiveInlining)]
    public T Pressure(T excess) => Apply(Formula.Pressure, beta, excess);

    [MethodImpl(AggressiveInlining)]
    public T Excess(T pressure) => Apply(Formula.Excess, Softness, pressure);

    /// <summary>The same, for a caller that has <see cref="Softness"/> at hand.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Excess(T pressure, T softness) => Apply(Formula.Excess, softness, pressure);

    [MethodImpl(AggressiveInlining)]
    public T Compliance(T pressure) => Apply(Formula.Compliance, Softness, pressure);

    [MethodImpl(AggressiveInlining)]
    public T Compliance(T pressure, T softness) => Apply(Formula.Compliance, softness, pressure);

    [MethodImpl(AggressiveInlining)]
    public T SpeedSquared(T pressure) => Apply(Formula.SpeedSquared, beta, pressure);

    /// <summary>The same from A − A0.</summary>
    [MethodImpl(AggressiveInlining)]
    public T SpeedSquaredOfArea(T excess) =>
        law == WallLaw.Collapsible
            ? CollapsibleLaw<T>.SpeedSquaredOfArea(root, beta, excess)
            : ApplyClosed(Formula.SpeedSquared, beta, ApplyClosed(Formula.Pressure, beta, excess));

    /// <summary>
    /// Moves a wall from the A − A0 that it had towards a pressure, and returns the new one, with dA/dp there. A collapsible wall takes
    /// one Newton step, and replaces the pressure by the one that it has reached.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public T Approach(T excess, T softness, ref T pressure, out T compliance)
    {
        if (law == WallLaw.Collapsible)
            return CollapsibleLaw<T>.Approach(root, beta, softness, excess, ref pressure, out compliance);
        compliance = ApplyClosed(Formula.Compliance, softness, pressure);
        return ApplyClosed(Formula.Excess, softness, pressure);
    }

    [MethodImpl(AggressiveInlining)]
    public T Invariant(T pressure) => Apply(Formula.Invariant, beta, pressure);

    [MethodImpl(AggressiveInlining)]
    public T MeanArea(T a, T b) => Apply(Formula.MeanArea, a, b);

    /// <summary>
    /// The pressure p at which p + load/A² equals a total pressure; with load = Q²/2 that is Bernoulli's equation. Newton's method
    /// descends from the total pressure to the subcritical root. It is NaN where there is none, because the flow is choked.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public T PressureAt(T totalPressure, T load)
    {
        const int Iterations = 4;
        T pressure = totalPressure,
            softness = Softness,
            flattest = T.Of(1);
        for (int i = 0; i < Iterations; i++)
        {
            T area = Area(Excess(pressure, softness)),
                squared = area * area,
                speedSquared = SpeedSquared(pressure),
                slope = speedSquared * squared - (load + load);
            // The residual and the slope 1 − u²/c² are both multiplied by c²A², which leaves one division.
            pressure -= T.MulAdd(pressure - totalPressure, squared, load) * speedSquared / slope;
            flattest = Lane.Min(flattest, slope);
        }
        return T.IfLess(T.Of(0), flattest, pressure, T.Of(double.NaN));
    }

    [MethodImpl(AggressiveInlining)]
    private T Apply(Formula formula, T x, T y) =>
        law == WallLaw.Collapsible ? Apply<CollapsibleLaw<T>>(formula, root, x, y) : ApplyClosed(formula, x, y);

    /// <summary>Every law that has an inverse in closed form is registered here. A name of <see cref="WallLaw"/> that is missing fails the build (IDE0072).</summary>
    [MethodImpl(AggressiveInlining)]
    private T ApplyClosed(Formula formula, T x, T y) =>
        law switch
        {
            WallLaw.SquareRoot => Apply<SquareRootLaw<T>>(formula, root, x, y),
            WallLaw.Olufsen => Apply<OlufsenLaw<T>>(formula, root, x, y),
            WallLaw.Linear => Apply<LinearLaw<T>>(formula, root, x, y),
            // A kernel cannot throw.
            WallLaw.Collapsible or _ => x,
        };

    /// <summary>The formula is a constant in every call, so only its own code is compiled.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Apply<TLaw>(Formula formula, T root, T x, T y)
        where TLaw : struct, IWallLaw<T> =>
        formula == Formula.Pressure ? TLaw.Pressure(root, x, y)
        : formula == Formula.Excess ? TLaw.Excess(root, x, y)
        : formula == Formula.Compliance ? TLaw.Compliance(root, x, y)
        : formula == Formula.SpeedSquared ? TLaw.SpeedSquared(root, x, y)
        : formula == Formula.Invariant ? TLaw.Invariant(root, x, y)
        : TLaw.MeanArea(root, x, y);
}
