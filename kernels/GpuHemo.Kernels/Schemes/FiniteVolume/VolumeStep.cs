using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.FiniteVolume;

/// <summary>What crosses a face: mass, and momentum as the cells before and after it feel it. Area is each side's area there.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct FaceFlux<T>(T mass, T before, T after, T areaBefore, T areaAfter)
    where T : unmanaged, ILane<T>
{
    public readonly T Mass = mass,
        Before = before,
        After = after,
        AreaBefore = areaBefore,
        AreaAfter = areaAfter;
}

internal static class Limiter
{
    /// <summary>Half the monotonised central slope, from the differences to a cell's two neighbours.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T HalfSlope<T>(T a, T b)
        where T : unmanaged, ILane<T> =>
        Lane.Max(Lane.Min(T.Of(0.25) * (a + b), Lane.Max(T.Of(0), Lane.Min(a, b))), Lane.Min(T.Of(0), Lane.Max(a, b)));
}

/// <summary>
/// One step of A_t + Q_x = 0 and Q_t + (Q²/A)_x + A·p_x = gravity − friction, in two halves with the host's junctions between them.
/// MUSCL–Hancock reconstructs pressure and flow, and both sides of a face share its wall, so any state of rest is kept exactly.
/// Lax–Friedrichs comes here only for uniform vessels; <see cref="IntegratedStep{T, TTable, TLinks, TScheme}"/> takes the others.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct VolumeStep<T, TTable, TLinks, TScheme>(TTable cells, TTable walls, TTable tubes, TTable exchange, TLinks links)
    where T : unmanaged, ILane<T>
    where TTable : struct, ITable<T>
    where TLinks : struct, ITable<int>
    where TScheme : struct, IScheme
{
    [MethodImpl(AggressiveInlining)]
    public bool IsCell(int i) => links[i, CellLink.Vessel] >= 0;

    [MethodImpl(AggressiveInlining)]
    public void Predict(int i)
    {
        int vessel = links[i, CellLink.Vessel],
            stencil = links[i, CellLink.Stencil];
        T pressure = cells[i, CellField.Pressure],
            flow = cells[i, CellField.Flow],
            zero = T.Of(0),
            half = T.Of(0.5),
            rise = zero,
            gain = zero;
        TubeLaw<T> wall = Wall(i, i, CellWall.Root);
        T area = wall.Area(cells[i, CellField.Excess]);
        if (TScheme.IsMuscl)
        {
            // What is limited is the slope beyond that of a steady state: hydrostatic at rest, and level where friction bears the weight.
            T head = tubes[vessel, TubeField.Head],
                ratio = tubes[vessel, TubeField.Ratio],
                drag = Drag(vessel, wall, area),
                borne = Lane.Max(zero - T.Abs(head), Lane.Min(T.Abs(head), drag * flow / (ratio * area))),
                steady = head - borne;
            if (stencil >= 0)
            {
                rise = HalfSlope(stencil, CellField.Pressure, steady);
                gain = HalfSlope(stencil, CellField.Flow, zero);
            }
            T speedSquared = wall.SpeedSquared(pressure),
                drift = ratio * speedSquared * gain / area;
            // Close to collapse a slope could empty an edge, so the cell falls back to first order, which keeps the area positive.
            T safe = T.IfLess(T.Abs(T.MulAdd(half, steady, rise)) + T.Abs(drift), half * speedSquared, T.Of(1), zero),
                driving = safe * rise - half * borne;
            rise = T.MulAdd(half, head, driving);
            gain *= safe;
            TubeLaw<T> left = Wall(i, i, CellWall.FaceRoot),
                right = Wall(i, i + 1, CellWall.FaceRoot);
            T momentum =
                (flow + gain) * (flow + gain) / right.Area(right.Excess(pressure + rise))
                - (flow - gain) * (flow - gain) / left.Area(left.Excess(pressure - rise));
            flow = (flow - ratio * T.MulAdd(area, driving, half * momentum)) / T.MulAdd(half, drag, T.Of(1));
            pressure -= safe * drift;
            cells.Set(i, CellField.LeftPressure, pressure - rise);
            cells.Set(i, CellField.LeftFlow, flow - gain);
            cells.Set(i, CellField.RightPressure, pressure + rise);
            cells.Set(i, CellField.RightFlow, flow + gain);
        }
        else
        {
            cells.Set(i, CellField.OldExcess, cells[i, CellField.Excess]);
            cells.Set(i, CellField.OldFlow, flow);
            cells.Set(i, CellField.OldFlux, MomentumFlux(wall, area, flow));
        }
        if (links[i, CellLink.IsFirst] != 0)
            EndResidual(2 * vessel, pressure - rise, flow - gain);
        if (links[i, CellLink.IsLast] != 0)
            EndResidual(2 * vessel + 1, pressure + rise, flow + gain);
    }

    /// <summary>The flux through one of a cell's faces: side 0 is before it and side 1 after.</summary>
    [MethodImpl(AggressiveInlining)]
    public FaceFlux<T> Flux(int i, int side) => IsEnd(i, side) ? EndFlux(i, side) : InnerFlux(i, side);

    [MethodImpl(AggressiveInlining)]
    public bool IsEnd(int i, int side) => links[i, CellLink.IsFirst + side] != 0;

    [MethodImpl(AggressiveInlining)]
    public FaceFlux<T> InnerFlux(int i, int side) =>
        TScheme.IsMuscl
            ? Hll(Wall(i, i + side, CellWall.FaceRoot), i + side)
            : Centred(i + side, tubes[links[i, CellLink.Vessel], TubeField.Ratio]);

    [MethodImpl(AggressiveInlining)]
    public FaceFlux<T> EndFlux(int i, int side)
    {
        int vessel = links[i, CellLink.Vessel];
        TubeLaw<T> wall = Wall(i, i + side, CellWall.FaceRoot);
        T pressure = exchange[2 * vessel + side, ExchangeField.Pressure],
            flow = exchange[2 * vessel + side, ExchangeField.Flow];
        T area = wall.Area(wall.Excess(pressure)),
            edge = cells[i, side == 0 ? CellField.LeftPressure : CellField.RightPressure];
        T inside = TScheme.IsMuscl ? wall.Area(wall.Excess(edge)) : area;
        T momentum = TScheme.IsMuscl
            ? T.MulAdd(wall.MeanArea(area, inside), pressure - edge, flow * flow / area)
            : MomentumFlux(wall, area, flow);
        return new(flow, momentum, momentum, inside, inside);
    }

    [MethodImpl(AggressiveInlining)]
    public void Update(int i, in FaceFlux<T> left, in FaceFlux<T> right)
    {
        int vessel = links[i, CellLink.Vessel];
        TubeLaw<T> wall = Wall(i, i, CellWall.Root);
        T ratio = tubes[vessel, TubeField.Ratio],
            excess = cells[i, CellField.Excess],
            flow = cells[i, CellField.Flow],
            push,
            friction;
        if (TScheme.IsMuscl)
        {
            T area = wall.MeanArea(left.AreaAfter, right.AreaBefore);
            push = area * (cells[i, CellField.LeftPressure] - cells[i, CellField.RightPressure] + tubes[vessel, TubeField.Head]);
            friction = Drag(vessel, wall, area) * T.Of(0.5) * (cells[i, CellField.LeftFlow] + cells[i, CellField.RightFlow]);
        }
        else
        {
            push = T.Of(0);
            friction = Drag(vessel, wall, wall.Area(excess)) * flow;
        }
        excess = T.MulAdd(ratio, left.Mass - right.Mass, excess);
        cells.Set(i, CellField.Excess, excess);
        cells.Set(i, CellField.Pressure, wall.Pressure(excess));
        cells.Set(i, CellField.Flow, T.MulAdd(ratio, left.After - right.Before + push, flow - friction));
    }

    /// <summary>The state on the line through the centres of cells a and b; within half a cell of an end that extrapolates.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Read(int a, int b, T at, out T pressure, out T flow, out T area)
    {
        pressure =
            tubes[links[a, CellLink.Vessel], TubeField.RestPressure]
            + Lane.Lerp(cells[a, CellField.Pressure], cells[b, CellField.Pressure], at);
        flow = Lane.Lerp(cells[a, CellField.Flow], cells[b, CellField.Flow], at);
        area = Lane.Lerp(
            Wall(a, a, CellWall.Root).Area(cells[a, CellField.Excess]),
            Wall(b, b, CellWall.Root).Area(cells[b, CellField.Excess]),
            at
        );
    }

    /// <summary>Q²/A + βA^(3/2)/3.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T MomentumFlux(TubeLaw<T> wall, T area, T flow) =>
        T.MulAdd(T.Of(1.0 / 3) * wall.Beta, area * T.Sqrt(area), flow * flow / area);

    /// <summary>(f_L + f_R)/2 − (V_R − V_L)·Δx/2Δt, which is the averaging step of Budiawan and Mungkasi in flux form.</summary>
    [MethodImpl(AggressiveInlining)]
    private FaceFlux<T> Centred(int face, T ratio)
    {
        T half = T.Of(0.5),
            speed = half / ratio,
            before = cells[face - 1, CellField.OldFlow],
            after = cells[face, CellField.OldFlow];
        T jump = cells[face, CellField.OldExcess] - cells[face - 1, CellField.OldExcess];
        T momentum = half * (cells[face - 1, CellField.OldFlux] + cells[face, CellField.OldFlux]) - speed * (after - before);
        return new(half * (before + after) - speed * jump, momentum, momentum, jump, jump);
    }

    /// <summary>The HLL flux. Each cell's momentum flux leaves out ∫A dp up to its own edge, which its pressure term supplies.</summary>
    [MethodImpl(AggressiveInlining)]
    private FaceFlux<T> Hll(TubeLaw<T> wall, int face)
    {
        T pL = cells[face - 1, CellField.RightPressure],
            qL = cells[face - 1, CellField.RightFlow],
            excessL = wall.Excess(pL),
            areaL = wall.Area(excessL);
        T pR = cells[face, CellField.LeftPressure],
            qR = cells[face, CellField.LeftFlow],
            excessR = wall.Excess(pR),
            areaR = wall.Area(excessR);
        T uL = qL / areaL,
            uR = qR / areaR,
            cL = T.Sqrt(wall.SpeedSquared(pL)),
            cR = T.Sqrt(wall.SpeedSquared(pR));
        T slow = Lane.Min(Lane.Min(uL - cL, uR - cR), T.Of(0)),
            fast = Lane.Max(Lane.Max(uL + cL, uR + cR), T.Of(0));
        T scale = T.Of(1) / (fast - slow),
            jump = wall.MeanArea(areaL, areaR) * (pR - pL);
        T momentum = (fast * qL * uL - slow * T.MulAdd(qR, uR, jump) + slow * fast * (qR - qL)) * scale;
        return new((fast * qL - slow * qR + slow * fast * (excessR - excessL)) * scale, momentum, momentum - jump, areaL, areaR);
    }

    [MethodImpl(AggressiveInlining)]
    private T HalfSlope(int first, int field, T steady) =>
        Limiter.HalfSlope(
            cells[first + 1, field] - cells[first, field] - steady,
            cells[first + 2, field] - cells[first + 1, field] - steady
        );

    [MethodImpl(AggressiveInlining)]
    private T Drag(int vessel, TubeLaw<T> wall, T area)
    {
        T friction = tubes[vessel, TubeField.Friction];
        if (wall.Law == WallLaw.Collapsible)
            friction *= T.IfLess(T.Of(0), tubes[vessel, TubeField.Flattens], wall.Root / T.Sqrt(area), T.Of(1));
        return friction / area + tubes[vessel, TubeField.LinearFriction];
    }

    [MethodImpl(AggressiveInlining)]
    private void EndResidual(int end, T pressure, T flow)
    {
        exchange.Set(end, ExchangeField.Pressure, pressure);
        exchange.Set(end, ExchangeField.Flow, flow);
    }

    [MethodImpl(AggressiveInlining)]
    private TubeLaw<T> Wall(int cell, int row, int root) =>
        new(TScheme.IsMuscl ? (WallLaw)links[cell, CellLink.Law] : WallLaw.SquareRoot, walls[row, root], walls[row, root + 1]);
}
