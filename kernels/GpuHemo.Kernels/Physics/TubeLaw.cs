using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Physics;

internal enum WallLaw
{
    /// <summary>p = K(√(A/A0) − 1)</summary>
    SquareRoot,

    /// <summary>p = K(1 − √(A0/A))</summary>
    Olufsen,

    /// <summary>p = K(A/A0 − 1)/2</summary>
    Linear,
}

/// <summary>
/// The elastic wall at one point. Pressures are transmural, measured from the reference state and divided by the density.
/// All three laws have the wave speed √(K/2ρ) at rest.
/// </summary>
/// <param name="law">The shape of the pressure–area curve.</param>
/// <param name="root">√A0, in m.</param>
/// <param name="beta">K/(ρ√A0), in m/s².</param>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct TubeLaw<T>(WallLaw law, T root, T beta)
    where T : unmanaged, ILane<T>
{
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

    /// <summary>Solvers store A − A0, which keeps small changes of area from rounding away.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Area(T excess) => T.MulAdd(root, root, excess);

    [MethodImpl(AggressiveInlining)]
    public T Pressure(T excess)
    {
        if (law == WallLaw.Linear)
            return beta * excess / (root + root);
        T stretch = Stretch(Area(excess));
        return law == WallLaw.SquareRoot ? beta * stretch : beta * root * stretch / (root + stretch);
    }

    /// <summary>√A − √A0, which the square-root law multiplies by β.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Stretch(T area) => T.Sqrt(area) - root;

    /// <summary>A − A0 at a pressure. It is NaN where the law has no area: a collapsed or a burst vessel.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Excess(T pressure) => Excess(pressure, Softness);

    /// <summary>The same, for a caller that has <see cref="Softness"/> at hand.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Excess(T pressure, T softness)
    {
        T stretch = pressure * softness;
        if (law == WallLaw.Linear)
            return (root + root) * stretch;
        if (law == WallLaw.Olufsen)
            stretch = stretch * root / (root - stretch);
        return T.IfLess(root + stretch, T.Of(0), T.Of(double.NaN), stretch * (root + root + stretch));
    }

    /// <summary>dA/dp, which is A/c².</summary>
    [MethodImpl(AggressiveInlining)]
    public T Compliance(T pressure) => Compliance(pressure, Softness);

    [MethodImpl(AggressiveInlining)]
    public T Compliance(T pressure, T softness)
    {
        if (law == WallLaw.Olufsen)
            return Area(Excess(pressure, softness)) / SpeedSquared(pressure);
        return (softness + softness) * (law == WallLaw.Linear ? root : root + pressure * softness);
    }

    /// <summary>c² = A dp/dA.</summary>
    [MethodImpl(AggressiveInlining)]
    public T SpeedSquared(T pressure) =>
        law == WallLaw.Linear
            ? T.MulAdd(T.Of(0.5) * beta, root, pressure)
            : T.Of(0.5) * (law == WallLaw.SquareRoot ? T.MulAdd(beta, root, pressure) : beta * root - pressure);

    /// <summary>
    /// The pressure p at which p + load/A² equals a total pressure; with load = Q²/2 that is Bernoulli's equation. Newton's method descends
    /// from the total pressure to the subcritical root. It is NaN where there is none, because the flow is choked.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public T PressureAt(T totalPressure, T load)
    {
        const int Iterations = 4;
        T pressure = totalPressure,
            flattest = T.Of(1);
        for (int i = 0; i < Iterations; i++)
        {
            T area = Area(Excess(pressure)),
                kinetic = load / (area * area),
                slope = T.Of(1) - (kinetic + kinetic) / SpeedSquared(pressure);
            pressure -= (pressure + kinetic - totalPressure) / slope;
            flattest = Lane.Min(flattest, slope);
        }
        return T.IfLess(T.Of(0), flattest, pressure, T.Of(double.NaN));
    }

    /// <summary>w = ∫c/A dA from A0; the Riemann invariants are u ± w.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Invariant(T pressure) => (pressure + pressure) / (T.Sqrt(SpeedSquared(pressure)) + T.Sqrt(SpeedSquared(T.Of(0))));

    /// <summary>∫A dp between two areas, over the change of pressure: the mean that keeps momentum conservative.</summary>
    [MethodImpl(AggressiveInlining)]
    public T MeanArea(T a, T b)
    {
        if (law == WallLaw.Linear)
            return T.Of(0.5) * (a + b);
        T geometric = T.Sqrt(a * b);
        return law == WallLaw.Olufsen ? geometric : (a + b + geometric) * T.Of(1.0 / 3);
    }
}
