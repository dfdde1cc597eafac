using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>
/// Leapfrog inside one vessel: u_t + H_x = gravity − friction at the faces, then A_t + Q_x = 0 at the points, with H = p + u²/2.
/// The faces feel H − δ²(κH + K), with δ² the second difference at interior points. The term in κ cancels leapfrog's dispersion.
/// The convective terms are extrapolated by half a step, which makes short waves grow in proportion to |u|; the kick K damps those.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct VesselStep<T, TState, TTable, TPhysics>(TState state, TTable walls, TTable vessels, int vessel, int form)
    where T : unmanaged, ILane<T>
    where TState : struct, ITable<T>
    where TTable : struct, ITable<T>
    where TPhysics : struct, IPhysics
{
    public bool IsViscous
    {
        [MethodImpl(AggressiveInlining)]
        get => TPhysics.Viscous && (form & VesselForm.Viscous) != 0;
    }

    public bool IsIntegrated
    {
        [MethodImpl(AggressiveInlining)]
        get => TPhysics.Integrated && (form & VesselForm.Integrated) != 0;
    }

    private WallLaw Law
    {
        [MethodImpl(AggressiveInlining)]
        get => TPhysics.Full ? (WallLaw)(form & VesselForm.LawMask) : WallLaw.SquareRoot;
    }

    /// <summary>A <see cref="VesselField"/>. They are read where they are used, because the CPU has too few registers to hold them all.</summary>
    private T this[int field]
    {
        [MethodImpl(AggressiveInlining)]
        get => vessels[vessel, field];
    }

    /// <summary>H at a point.</summary>
    [MethodImpl(AggressiveInlining)]
    public T TotalPressure(int i) => state[i, PointField.TotalPressure];

    /// <summary>κH + K at a point.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Correction(int i) => T.MulAdd(this[VesselField.Dispersion], state[i, PointField.TotalPressure], state[i, PointField.Kick]);

    /// <summary>The fall of the pressure that the face after point i feels, given which of its two points are interior ones.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Fall(int i, bool fromInterior, bool toInterior)
    {
        T here = Correction(i),
            next = Correction(i + 1),
            slope = next - here,
            from = TotalPressure(i),
            to = TotalPressure(i + 1);
        if (fromInterior)
            from -= slope - (here - Correction(i - 1));
        if (toInterior)
            to -= Correction(i + 2) - next - slope;
        return from - to;
    }

    /// <summary>
    /// Finds the area and the friction of the cell after point i for the coming step. Its velocity is the mean along it, ∫Q/A dx/Δx,
    /// for which the momentum equation holds as it stands.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Integrate<TRows, TLinks>(int i, Stations<T, TRows, TLinks> stations)
        where TRows : struct, ITable<T>
        where TLinks : struct, ITable<int>
    {
        T area = T.Of(0.5) * (state[i, PointField.MidArea] + state[i + 1, PointField.MidArea]);
        if (stations.Cover(i))
        {
            T flow = FlowAhead(i);
            stations.Integrate(i, Law, ElasticTotal(i, flow), ElasticTotal(i + 1, flow), flow, out T inverse, out T inverseSquared);
            area = T.Of(1) / inverse;
            state.Set(i, PointField.FrictionFactor, inverseSquared * area * area);
        }
        state.Set(i, PointField.FaceArea, area);
    }

    /// <summary>
    /// The change of velocity at the face between points i and i + 1; friction is trapezoidal and local losses are implicit.
    /// The mobility is meant only for a viscous wall.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public T Push(int i, T fall, out T twiceArea, out T mobility)
    {
        twiceArea = TwiceArea(i);
        T u = state[i, PointField.Velocity],
            push = twiceArea * this[VesselField.Ratio],
            force = T.MulAdd(
                push,
                TPhysics.Full ? fall + this[VesselField.Head] : fall,
                TPhysics.Integrated ? this[VesselField.Braking] * state[i, PointField.FrictionFactor] * u : this[VesselField.Braking] * u
            ),
            mass = TPhysics.Integrated
                ? T.MulAdd(this[VesselField.Friction], state[i, PointField.FrictionFactor], twiceArea)
                : twiceArea + this[VesselField.Friction];
        if (TPhysics.Full)
        {
            T area = T.Of(0.5) * twiceArea,
                turbulent = walls[i, WallField.Turbulence] * T.Abs(area * u),
                viscous = walls[i, WallField.Drag];
            T flux = state[i, PointField.Momentum] - state[i + 1, PointField.Momentum];
            // Over the points' harmonic mean area, a steady change of Q²/A is exactly that of u²/2.
            if (IsIntegrated)
                flux *= T.Of(0.5) * area * (T.Of(1) / state[i, PointField.MidArea] + T.Of(1) / state[i + 1, PointField.MidArea]);
            force +=
                T.Of(2) * this[VesselField.Ratio] * this[VesselField.ExtraMomentum] * flux
                - twiceArea * u * (area * (viscous + turbulent) + T.Of(2) * this[VesselField.LinearFriction]);
            mass += twiceArea * (area * (viscous + turbulent + turbulent) + this[VesselField.LinearFriction] + walls[i, WallField.Inertia]);
        }
        if (!TPhysics.Viscous)
        {
            mobility = push;
            return force / mass;
        }
        T lightness = T.Of(1) / mass;
        mobility = push * lightness;
        return force * lightness;
    }

    [MethodImpl(AggressiveInlining)]
    public void Move(int i, T change, T twiceArea, out T twiceFlow, out T ahead)
    {
        T u = state[i, PointField.Velocity] + change;
        state.Set(i, PointField.Velocity, u);
        twiceFlow = twiceArea * u;
        ahead = T.MulAdd(change, T.Of(0.5), u);
    }

    /// <summary>Stores what a face passes on, for a probe or a later pass.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Keep(int i, T twiceFlow, T ahead)
    {
        state.Set(i, PointField.Flow, T.Of(0.5) * twiceFlow);
        state.Set(i, PointField.Ahead, ahead);
    }

    [MethodImpl(AggressiveInlining)]
    public void Face(int i, T fall)
    {
        T change = Push(i, fall, out T twiceArea, out T mobility);
        if (TPhysics.Viscous)
            state.Set(i, PointField.Mobility, mobility);
        Move(i, change, twiceArea, out T twiceFlow, out T ahead);
        Keep(i, twiceFlow, ahead);
    }

    /// <summary>Mass at interior point i, from twice its net inflow and twice its velocity.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Continuity(int i, T twiceInflow, T twiceVelocity)
    {
        T root = walls[i, WallField.Root],
            change = this[VesselField.HalfRatio] * twiceInflow,
            excess = state[i, PointField.Excess] + change,
            area = T.MulAdd(root, root, excess),
            twiceSpeed = T.Abs(twiceVelocity),
            squared = twiceVelocity * twiceVelocity,
            rest = T.MulAdd(squared, T.Of(0.125), this[VesselField.RestPressure]),
            total = TPhysics.Full
                ? rest
                    + Wall(i).Pressure(TPhysics.Integrated ? T.MulAdd(this[VesselField.HalfDamping] * twiceSpeed, change, excess) : excess)
                : T.MulAdd(T.Sqrt(area) - root, walls[i, WallField.Beta], rest);
        if (TPhysics.Full)
            state.Set(i, PointField.Momentum, T.Of(0.25) * area * squared);
        state.Set(i, PointField.Excess, excess);
        state.Set(i, PointField.MidArea, T.MulAdd(change, T.Of(0.5), area));
        state.Set(i, PointField.Kick, this[VesselField.HalfFilter] * twiceSpeed * (total - state[i, PointField.TotalPressure]));
        state.Set(i, PointField.TotalPressure, total);
    }

    [MethodImpl(AggressiveInlining)]
    public void Continuity(int i) =>
        Continuity(
            i,
            T.Of(2) * (state[i - 1, PointField.Flow] - state[i, PointField.Flow]),
            IsIntegrated
                ? (FlowAhead(i - 1) + FlowAhead(i)) / state[i, PointField.MidArea]
                : state[i - 1, PointField.Ahead] + state[i, PointField.Ahead]
        );

    /// <summary>
    /// The Voigt pressure v = τ (dp/dA) A_t at the interior points, between the face and the point updates.
    /// A_t is the mean over the last step and the coming one, whose flows depend on v: a tridiagonal system, stable at any step.
    /// The ends have found their own v already.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Relax(int first, int cells)
    {
        T half = T.Of(0.5),
            multiplier = T.Of(0),
            viscous = state[first, PointField.Viscous],
            before = Conductance(first);
        for (int i = first + 1; i < first + cells; i++)
        {
            TubeLaw<T> wall = Wall(i);
            T excess = state[i, PointField.Excess],
                area = wall.Area(excess),
                after = Conductance(i);
            // The row is multiplied by a measure of the compliance, which for the square-root law spares a division.
            T yielding = TPhysics.Full ? T.Of(1) : T.Sqrt(area),
                gain = this[VesselField.Retardation] * (TPhysics.Full ? Stiffness(wall, excess) : half * wall.Beta),
                coupling = gain * this[VesselField.HalfRatio],
                below = coupling * before,
                above = coupling * after,
                predicted = T.MulAdd(
                    coupling,
                    state[i - 1, PointField.Flow] - state[i, PointField.Flow],
                    gain * (state[i, PointField.MidArea] - area)
                ),
                pivot = T.Of(1) / (yielding + above + below - below * multiplier);
            viscous = T.MulAdd(below, viscous, predicted) * pivot;
            multiplier = above * pivot;
            state.Set(i, PointField.Viscous, viscous);
            state.Set(i, PointField.Multiplier, multiplier);
            before = after;
        }
        T next = state[first + cells, PointField.Viscous];
        for (int i = first + cells - 1; i >= first; i--)
        {
            viscous = state[i, PointField.Viscous];
            if (i > first)
            {
                viscous = T.MulAdd(state[i, PointField.Multiplier], next, viscous);
                state.Set(i, PointField.Viscous, viscous);
            }
            T change = state[i, PointField.Mobility] * (viscous - next);
            state.Set(i, PointField.Flow, T.MulAdd(Conductance(i), viscous - next, state[i, PointField.Flow]));
            state.Set(i, PointField.Velocity, state[i, PointField.Velocity] + change);
            state.Set(i, PointField.Ahead, T.MulAdd(T.Of(1.5), change, state[i, PointField.Ahead]));
            next = viscous;
        }
    }

    /// <summary>
    /// Elastic pressure and area at the fraction <paramref name="at"/> of the way from point i to the next, and <paramref name="lag"/> of a step
    /// before the points' time. The flags are those of <see cref="Fall"/>.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void ReadWall(int i, bool fromInterior, bool toInterior, T at, T lag, out T pressure, out T area)
    {
        T left = ExcessAt(i, lag),
            right = ExcessAt(i + 1, lag),
            bend = T.Of(0);
        // A line between the points misses the wave by at(1 − at)/2 of its second difference. Where that is not smooth, at is 0 or 1.
        if (fromInterior || toInterior)
            bend = SecondDifference(fromInterior ? i : i + 1) + SecondDifference(toInterior ? i + 1 : i);
        T line = Lane.Lerp(Pressure(i, left), Pressure(i + 1, right), at),
            missed = T.Of(0.25) * at * (at - T.Of(1)) * bend;
        // Along a taper it is the radius that is linear.
        T root = Lane.Lerp(walls[i, WallField.Root], walls[i + 1, WallField.Root], at),
            compliance = TPhysics.Full
                ? new TubeLaw<T>(Law, root, Wall(i).Beta).Compliance(line)
                : SquareRootLaw<T>.Compliance(root, Wall(i).Softness, line);
        pressure = this[VesselField.RestPressure] + line + missed;
        area = T.MulAdd(root, root, T.MulAdd(missed, compliance, Lane.Lerp(left, right, at)));
    }

    /// <summary>The viscous pressure there.</summary>
    [MethodImpl(AggressiveInlining)]
    public T ReadViscous(int i, bool fromInterior, bool toInterior, T at, T lag) =>
        Lane.Lerp(ViscousAt(i, fromInterior, lag), ViscousAt(i + 1, toInterior, lag), at);

    /// <summary>
    /// The viscous pressure at point i. An interior point's is a step old, so it is carried on through the one that the last step's change
    /// of area gives, which is half a step old.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public T ViscousAt(int i, bool interior, T lag)
    {
        T stored = state[i, PointField.Viscous];
        if (!interior)
            return stored;
        TubeLaw<T> wall = Wall(i);
        T change = T.Of(2) * HalfChange(i),
            middle = T.MulAdd(T.Of(-0.5), change, state[i, PointField.Excess]);
        return Lane.Lerp(stored, this[VesselField.Retardation] * Stiffness(wall, middle) * change, T.Of(2) * (T.Of(1) - lag));
    }

    /// <summary>
    /// The flow there. Away from the face, it differs by what the wall in between takes up. At an interior point of a smooth vessel that
    /// misses 1/8 of the flow's second difference, of which the faces' own excess gives back a third.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public T ReadFlow(int i, bool fromInterior, bool toInterior, T at, T lag)
    {
        T before = Uptake(i),
            after = Uptake(i + 1),
            away = T.Abs(at - T.Of(0.5)),
            flow = T.MulAdd(T.Of(1) - at - at, T.IfLess(at, T.Of(0.5), before, after), FaceFlow(i, fromInterior, toInterior, lag)),
            missed = T.IfLess(T.Of(0), this[VesselField.Dispersion], T.Of(2.0 / 3), T.Of(0)) * away * (T.Of(1) - away) * (after - before);
        return flow + T.IfLess(at, T.Of(0.5), fromInterior ? missed : T.Of(0), toInterior ? missed : T.Of(0));
    }

    /// <summary>Elastic pressure and area at point i itself, and the flow that half a cell of its wall takes up.</summary>
    [MethodImpl(AggressiveInlining)]
    public void ReadPoint(int i, T lag, out T pressure, out T area, out T uptake)
    {
        T excess = ExcessAt(i, lag);
        pressure = this[VesselField.RestPressure] + Pressure(i, excess);
        area = Wall(i).Area(excess);
        uptake = Uptake(i);
    }

    /// <summary>The flow through the face after point i, <paramref name="lag"/> of a step before the points' time.</summary>
    [MethodImpl(AggressiveInlining)]
    public T FaceFlow(int i, bool fromInterior, bool toInterior, T lag)
    {
        // The coming change of velocity centres the reading. That of a viscous or an integrated vessel is not known yet, so the last
        // one stands for it.
        T half = T.Of(0.5),
            middle = half * (state[i, PointField.MidArea] + state[i + 1, PointField.MidArea]),
            growth = HalfChange(i) + HalfChange(i + 1),
            area = middle - (half + lag) * growth,
            u = state[i, PointField.Velocity],
            change = IsViscous || IsIntegrated
                ? T.Of(2) * (state[i, PointField.Ahead] - u)
                : Push(i, Fall(i, fromInterior, toInterior), out _, out _);
        // An integrated face's area is half a step old, and has grown since as the points' have.
        if (IsIntegrated)
            area *= state[i, PointField.FaceArea] / (middle - growth);
        return area * T.MulAdd(half - lag, change, u);
    }

    /// <summary>dp/dA, which is β/(2√A) for the square-root law.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Stiffness(TubeLaw<T> wall, T excess) =>
        TPhysics.Full ? wall.SpeedSquaredOfArea(excess) / wall.Area(excess) : T.Of(0.5) * wall.Beta / T.Sqrt(wall.Area(excess));

    [MethodImpl(AggressiveInlining)]
    private TubeLaw<T> Wall(int i) => new(Law, walls[i, WallField.Root], walls[i, WallField.Beta]);

    [MethodImpl(AggressiveInlining)]
    private T SecondDifference(int i) => TotalPressure(i + 1) - TotalPressure(i) - (TotalPressure(i) - TotalPressure(i - 1));

    /// <summary>What the point's area has grown by in half a step.</summary>
    [MethodImpl(AggressiveInlining)]
    private T HalfChange(int i) =>
        state[i, PointField.MidArea] - T.MulAdd(walls[i, WallField.Root], walls[i, WallField.Root], state[i, PointField.Excess]);

    [MethodImpl(AggressiveInlining)]
    private T ExcessAt(int i, T lag) => T.MulAdd(T.Of(-2) * lag, HalfChange(i), state[i, PointField.Excess]);

    [MethodImpl(AggressiveInlining)]
    private T Pressure(int i, T excess) =>
        TPhysics.Full ? Wall(i).Pressure(excess) : SquareRootLaw<T>.Pressure(walls[i, WallField.Root], walls[i, WallField.Beta], excess);

    /// <summary>The flow into half a cell of the point's wall.</summary>
    [MethodImpl(AggressiveInlining)]
    private T Uptake(int i) =>
        (TPhysics.Integrated ? walls[i, WallField.Extent] * HalfChange(i) : HalfChange(i)) * T.Of(0.5) / this[VesselField.HalfRatio];

    [MethodImpl(AggressiveInlining)]
    private T TwiceArea(int i) =>
        IsIntegrated ? T.Of(2) * state[i, PointField.FaceArea] : state[i, PointField.MidArea] + state[i + 1, PointField.MidArea];

    [MethodImpl(AggressiveInlining)]
    private T Conductance(int i) => T.Of(0.5) * TwiceArea(i) * state[i, PointField.Mobility];

    [MethodImpl(AggressiveInlining)]
    private T FlowAhead(int i) => state[i, PointField.FaceArea] * state[i, PointField.Ahead];

    /// <summary>The wall's elastic pressure above rest plus αu²/2, at point i half a step ahead.</summary>
    [MethodImpl(AggressiveInlining)]
    private T ElasticTotal(int i, T flow)
    {
        TubeLaw<T> wall = Wall(i);
        T area = state[i, PointField.MidArea],
            u = flow / area;
        return T.MulAdd(T.Of(0.5) * (T.Of(1) + this[VesselField.ExtraMomentum]) * u, u, wall.Pressure(area - wall.Area(T.Of(0))));
    }
}
