using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>
/// Leapfrog inside one vessel: u_t + H_x = −friction at the faces, then A_t + Q_x = 0 at the points, with H = p + u²/2.
/// The convective terms are extrapolated by half a step. That is unstable in proportion to the velocity,
/// so the wall is given a viscosity in proportion to |u| too, which vanishes for small waves.
/// </summary>
internal readonly struct VesselStep<T, TState, TTable, TPhysics>
    where T : unmanaged, ILane<T>
    where TState : struct, ITable<T>
    where TTable : struct, ITable<T>
    where TPhysics : struct, IPhysics
{
    private readonly TState state;
    private readonly TTable walls;
    private readonly WallLaw law;
    private readonly T ratio,
        halfRatio,
        friction,
        braking,
        restPressure,
        halfDamping,
        linearFriction,
        extraMomentum,
        retardation;

    [MethodImpl(AggressiveInlining)]
    public VesselStep(TState state, TTable walls, TTable vessels, int vessel, int law)
    {
        this.state = state;
        this.walls = walls;
        this.law = (WallLaw)law;
        ratio = vessels[vessel, VesselField.Ratio];
        friction = vessels[vessel, VesselField.Friction];
        restPressure = vessels[vessel, VesselField.RestPressure];
        halfRatio = T.Of(0.5) * ratio;
        braking = T.Of(-2) * friction;
        halfDamping = T.Of(0.5) * vessels[vessel, VesselField.Damping];
        linearFriction = TPhysics.Full ? vessels[vessel, VesselField.LinearFriction] : ratio;
        extraMomentum = TPhysics.Full ? vessels[vessel, VesselField.ExtraMomentum] : ratio;
        retardation = TPhysics.Full ? vessels[vessel, VesselField.Retardation] : ratio;
    }

    [MethodImpl(AggressiveInlining)]
    public TubeLaw<T> Wall(int i) => new(TPhysics.Full ? law : WallLaw.SquareRoot, walls[i, WallField.Root], walls[i, WallField.Beta]);

    /// <summary>The same vessel on other tables.</summary>
    [MethodImpl(AggressiveInlining)]
    public VesselStep(in VesselStep<T, TState, TTable, TPhysics> vessel, TState state, TTable walls)
    {
        this = vessel;
        this.state = state;
        this.walls = walls;
    }

    /// <summary>
    /// Finds the area and the friction of the cell after point i for the coming step. Its velocity is the mean along it, ∫Q/A dx/Δx,
    /// for which the momentum equation holds as it stands.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Integrate<TLinks>(int i, Stations<T, TTable, TLinks> stations)
        where TLinks : struct, ITable<int>
    {
        T area = T.Of(0.5) * (state[i, PointField.MidArea] + state[i + 1, PointField.MidArea]);
        if (stations.Cover(i))
        {
            T flow = FlowAhead(i);
            stations.Integrate(i, law, ElasticTotal(i, flow), ElasticTotal(i + 1, flow), flow, out T inverse, out T inverseSquared);
            area = T.Of(1) / inverse;
            state.Set(i, PointField.FrictionFactor, inverseSquared * area * area);
        }
        state.Set(i, PointField.FaceArea, area);
    }

    /// <summary>
    /// The change of velocity at the face between points i and i + 1; friction is trapezoidal and local losses are implicit.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public T Push(int i, out T twiceArea)
    {
        twiceArea = TwiceArea(i);
        T u = state[i, PointField.Velocity],
            fall = state[i, PointField.TotalPressure] - state[i + 1, PointField.TotalPressure];
        T force = T.MulAdd(twiceArea * ratio, fall, TPhysics.Integrated ? braking * state[i, PointField.FrictionFactor] * u : braking * u),
            mass = TPhysics.Integrated ? T.MulAdd(friction, state[i, PointField.FrictionFactor], twiceArea) : twiceArea + friction;
        if (TPhysics.Full)
        {
            T area = T.Of(0.5) * twiceArea,
                turbulent = walls[i, WallField.Turbulence] * T.Abs(area * u),
                viscous = walls[i, WallField.Drag];
            T flux = state[i, PointField.Momentum] - state[i + 1, PointField.Momentum];
            // Over the points' harmonic mean area, a steady change of Q²/A is exactly that of u²/2.
            if (TPhysics.Integrated)
                flux *= T.Of(0.5) * area * (T.Of(1) / state[i, PointField.MidArea] + T.Of(1) / state[i + 1, PointField.MidArea]);
            force +=
                (ratio + ratio) * extraMomentum * flux - twiceArea * u * (area * (viscous + turbulent) + linearFriction + linearFriction);
            mass += twiceArea * (area * (viscous + turbulent + turbulent) + linearFriction + walls[i, WallField.Inertia]);
            state.Set(i, PointField.Mobility, twiceArea * ratio / mass);
        }
        return force / mass;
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
    public void Face(int i)
    {
        T change = Push(i, out T twiceArea);
        Move(i, change, twiceArea, out T twiceFlow, out T ahead);
        Keep(i, twiceFlow, ahead);
    }

    /// <summary>Mass at interior point i, from twice its net inflow and twice its velocity.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Continuity(int i, T twiceInflow, T twiceVelocity)
    {
        TubeLaw<T> wall = Wall(i);
        T change = halfRatio * twiceInflow,
            excess = state[i, PointField.Excess] + change,
            area = wall.Area(excess);
        T lead = halfDamping * T.Abs(twiceVelocity),
            squared = twiceVelocity * twiceVelocity;
        if (TPhysics.Full)
            state.Set(i, PointField.Momentum, T.Of(0.25) * area * squared);
        state.Set(i, PointField.Excess, excess);
        state.Set(i, PointField.MidArea, T.MulAdd(change, T.Of(0.5), area));
        T rest = T.MulAdd(squared, T.Of(0.125), restPressure);
        state.Set(
            i,
            PointField.TotalPressure,
            TPhysics.Full
                ? rest + wall.Pressure(T.MulAdd(lead, change, excess))
                : T.MulAdd(T.Sqrt(T.MulAdd(lead, change, area)) - wall.Root, wall.Beta, rest)
        );
    }

    [MethodImpl(AggressiveInlining)]
    public void Continuity(int i) =>
        Continuity(
            i,
            T.Of(2) * (state[i - 1, PointField.Flow] - state[i, PointField.Flow]),
            TPhysics.Integrated
                ? (FlowAhead(i - 1) + FlowAhead(i)) / state[i, PointField.MidArea]
                : state[i - 1, PointField.Ahead] + state[i, PointField.Ahead]
        );

    /// <summary>
    /// The Voigt pressure v = τ (dp/dA) A_t at the interior points, between the face and the point updates.
    /// A_t is the mean over the last step and the coming one, whose flows depend on v: a tridiagonal system, stable at any step.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Relax(int first, int cells)
    {
        T half = T.Of(0.5),
            zero = T.Of(0),
            multiplier = zero,
            viscous = zero,
            before = Conductance(first);
        for (int i = first + 1; i < first + cells; i++)
        {
            TubeLaw<T> wall = Wall(i);
            T excess = state[i, PointField.Excess],
                area = wall.Area(excess),
                after = Conductance(i);
            T gain = retardation * wall.SpeedSquared(wall.Pressure(excess)) / area,
                coupling = gain * half * ratio;
            T predicted =
                gain * (state[i, PointField.MidArea] - area) + coupling * (state[i - 1, PointField.Flow] - state[i, PointField.Flow]);
            T pivot = T.Of(1) / T.MulAdd(coupling, after + before - before * multiplier, T.Of(1));
            viscous = T.MulAdd(coupling * before, viscous, predicted) * pivot;
            multiplier = coupling * after * pivot;
            state.Set(i, PointField.Viscous, viscous);
            state.Set(i, PointField.Multiplier, multiplier);
            before = after;
        }
        // The ends carry their viscous pressure in their total pressures already.
        T next = zero;
        for (int i = first + cells - 1; i >= first; i--)
        {
            viscous = zero;
            if (i > first)
            {
                viscous = T.MulAdd(state[i, PointField.Multiplier], next, state[i, PointField.Viscous]);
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
    /// Pressure, flow and area at the fraction <paramref name="at"/> of the way from point i to the next,
    /// and <paramref name="lag"/> of a step before the points' time; at most a half.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Read(int i, T at, T lag, out T pressure, out T flow, out T area)
    {
        T left = ExcessAt(i, lag),
            right = ExcessAt(i + 1, lag),
            leftArea = Wall(i).Area(left),
            rightArea = Wall(i + 1).Area(right);
        pressure = restPressure + Lane.Lerp(Pressure(i, left), Pressure(i + 1, right), at);
        area = Lane.Lerp(leftArea, rightArea, at);
        // Away from the face, the flow differs by what the wall in between takes up.
        flow = FaceFlow(i, leftArea + rightArea, lag) + (T.Of(1) - at - at) * T.IfLess(at, T.Of(0.5), Uptake(i), Uptake(i + 1));
    }

    /// <summary>The same at point i, from the face after it if <paramref name="side"/> is 0, and from the one before if it is 1.</summary>
    [MethodImpl(AggressiveInlining)]
    public void ReadPoint(int i, int side, T lag, out T pressure, out T flow, out T area)
    {
        int other = i + 1 - 2 * side;
        T excess = ExcessAt(i, lag);
        pressure = restPressure + Pressure(i, excess);
        area = Wall(i).Area(excess);
        flow = FaceFlow(i - side, area + Wall(other).Area(ExcessAt(other, lag)), lag) + T.Of(1 - 2 * side) * Uptake(i);
    }

    /// <summary>What the point's area has grown by in half a step.</summary>
    [MethodImpl(AggressiveInlining)]
    private T HalfChange(int i) => state[i, PointField.MidArea] - Wall(i).Area(state[i, PointField.Excess]);

    [MethodImpl(AggressiveInlining)]
    private T ExcessAt(int i, T lag) => T.MulAdd(T.Of(-2) * lag, HalfChange(i), state[i, PointField.Excess]);

    [MethodImpl(AggressiveInlining)]
    private T Pressure(int i, T excess) =>
        TPhysics.Full ? Wall(i).Pressure(excess) + state[i, PointField.Viscous] : Wall(i).Pressure(excess);

    /// <summary>The flow into half a cell of the point's wall.</summary>
    [MethodImpl(AggressiveInlining)]
    private T Uptake(int i) => (TPhysics.Integrated ? walls[i, WallField.Extent] * HalfChange(i) : HalfChange(i)) / ratio;

    [MethodImpl(AggressiveInlining)]
    private T FaceFlow(int i, T twiceArea, T lag)
    {
        // The coming change of velocity centres the reading. A viscous wall's is not known yet, so the last one stands for it.
        T half = T.Of(0.5),
            area = half * twiceArea,
            u = state[i, PointField.Velocity],
            change = TPhysics.Full ? T.Of(2) * (state[i, PointField.Ahead] - u) : Push(i, out _);
        // An integrated face's area is half a step old, and has grown since as the points' have.
        if (TPhysics.Integrated)
            area *= state[i, PointField.FaceArea] / (area - (half - lag) * (HalfChange(i) + HalfChange(i + 1)));
        return area * T.MulAdd(half - lag, change, u);
    }

    [MethodImpl(AggressiveInlining)]
    private T TwiceArea(int i) =>
        TPhysics.Integrated ? T.Of(2) * state[i, PointField.FaceArea] : state[i, PointField.MidArea] + state[i + 1, PointField.MidArea];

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
        return T.MulAdd(T.Of(0.5) * (T.Of(1) + extraMomentum) * u, u, wall.Pressure(area - wall.Area(T.Of(0))));
    }
}
