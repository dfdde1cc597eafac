using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.FiniteVolume;

/// <summary>
/// The finite-volume step in a vessel whose cells are integrated over their stations: A_t + Q_x = 0 and u_t + H_x = −friction,
/// with H = p + u²/2. Each cell is reconstructed about its own steady flow, so such a flow is kept however the radius varies.
/// This form holds only while the flow is subcritical.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct IntegratedStep<T, TTable, TLinks, TScheme>(
    TTable cells,
    TTable walls,
    TTable tubes,
    TTable exchange,
    TLinks links,
    Stations<T, TTable, TLinks> stations
)
    where T : unmanaged, ILane<T>
    where TTable : struct, ITable<T>
    where TLinks : struct, ITable<int>
    where TScheme : struct, IScheme
{
    [MethodImpl(AggressiveInlining)]
    public bool Covers(int i) => stations.Cover(i);

    [MethodImpl(AggressiveInlining)]
    public void Predict(int i)
    {
        int vessel = links[i, CellLink.Vessel],
            stencil = links[i, CellLink.Stencil];
        T half = T.Of(0.5),
            totalPressure = TotalPressure(i),
            flow = cells[i, CellField.Flow],
            area = cells[i, CellField.HarmonicArea],
            resistance = cells[i, CellField.Resistance],
            ratio = tubes[vessel, TubeField.Ratio],
            compliance = Wall(i, i, CellWall.Root).Compliance(cells[i, CellField.Pressure]),
            rise = T.Of(0),
            gain = T.Of(0);
        cells.Set(i, CellField.Impedance, T.Of(1) / T.Sqrt(area * compliance));
        cells.Set(i, CellField.Speed, T.Sqrt(area / compliance) + T.Abs(flow) / area);
        if (TScheme.IsMuscl && stencil >= 0)
        {
            rise = Limiter.HalfSlope(Imbalance(stencil), Imbalance(stencil + 1));
            gain = Limiter.HalfSlope(
                cells[stencil + 1, CellField.Flow] - cells[stencil, CellField.Flow],
                cells[stencil + 2, CellField.Flow] - cells[stencil + 1, CellField.Flow]
            );
            T u = flow / area;
            totalPressure -= ratio * T.MulAdd(u, rise, gain / compliance);
            flow -= ratio * T.MulAdd(area, rise, u * gain) / T.MulAdd(half * ratio, area * resistance, T.Of(1));
        }
        rise -= half * (resistance * flow - tubes[vessel, TubeField.Head]);
        cells.Set(i, CellField.LeftPressure, totalPressure - rise);
        cells.Set(i, CellField.LeftFlow, flow - gain);
        cells.Set(i, CellField.RightPressure, totalPressure + rise);
        cells.Set(i, CellField.RightFlow, flow + gain);
    }

    /// <summary>Hands the state just inside a vessel's end to the host, after <see cref="Predict"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public void EndResidual(int i, int side)
    {
        int end = 2 * links[i, CellLink.Vessel] + side;
        T totalPressure = cells[i, side == 0 ? CellField.LeftPressure : CellField.RightPressure],
            flow = cells[i, side == 0 ? CellField.LeftFlow : CellField.RightFlow];
        exchange.Set(end, ExchangeField.Pressure, Wall(i, i + side, CellWall.FaceRoot).PressureAt(totalPressure, T.Of(0.5) * flow * flow));
        exchange.Set(end, ExchangeField.Flow, flow);
    }

    /// <summary>
    /// The flow and the total pressure at one of a cell's faces. AxialProfile the characteristics dH ± Z·dQ = 0, with each cell's own impedance Z.
    /// Lax–Friedrichs adds the dissipation of waves that would cross a whole cell in a step.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Flux(int i, int side, out T flow, out T totalPressure)
    {
        int vessel = links[i, CellLink.Vessel],
            face = i + side;
        if (links[i, CellLink.IsFirst + side] != 0)
        {
            TubeLaw<T> wall = Wall(i, face, CellWall.FaceRoot);
            T pressure = exchange[2 * vessel + side, ExchangeField.Pressure];
            flow = exchange[2 * vessel + side, ExchangeField.Flow];
            T u = flow / wall.Area(wall.Excess(pressure));
            totalPressure = T.MulAdd(T.Of(0.5) * u, u, pressure);
            return;
        }
        T hL = cells[face - 1, CellField.RightPressure],
            qL = cells[face - 1, CellField.RightFlow],
            zL = cells[face - 1, CellField.Impedance];
        T hR = cells[face, CellField.LeftPressure],
            qR = cells[face, CellField.LeftFlow],
            zR = cells[face, CellField.Impedance];
        T scale = T.Of(1) / (zL + zR),
            dissipation = TScheme.IsMuscl
                ? T.Of(1)
                : T.Of(1) / (tubes[vessel, TubeField.Ratio] * Lane.Max(cells[face - 1, CellField.Speed], cells[face, CellField.Speed]));
        flow = qL + (zR * (qR - qL) + dissipation * (hL - hR)) * scale;
        totalPressure = hL + zL * (hR - hL + dissipation * zR * (qL - qR)) * scale;
    }

    /// <summary>Takes the flows and total pressures at the cell's two faces.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Update(int i, T inflow, T before, T outflow, T after)
    {
        T ratio = tubes[links[i, CellLink.Vessel], TubeField.Ratio],
            area = cells[i, CellField.HarmonicArea],
            drop = cells[i, CellField.Resistance] * T.Of(0.5) * (cells[i, CellField.LeftFlow] + cells[i, CellField.RightFlow]);
        T flow = T.MulAdd(ratio * area, before - after - drop + tubes[links[i, CellLink.Vessel], TubeField.Head], cells[i, CellField.Flow]),
            excess = T.MulAdd(ratio, inflow - outflow, cells[i, CellField.Excess]);
        cells.Set(i, CellField.Excess, excess);
        cells.Set(i, CellField.Pressure, Wall(i, i, CellWall.Root).Pressure(excess));
        cells.Set(i, CellField.Flow, flow);
        Integrate(i);
        // The step has found the velocity, which the new area carries.
        cells.Set(i, CellField.Flow, flow * cells[i, CellField.HarmonicArea] / area);
    }

    /// <summary>Brings a cell's harmonic mean area and resistance up to date with its state.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Integrate(int i)
    {
        int vessel = links[i, CellLink.Vessel];
        T totalPressure = TotalPressure(i),
            fall = T.Of(0.5) * Drop(i);
        stations.Integrate(
            i,
            (WallLaw)links[i, CellLink.Law],
            totalPressure + fall,
            totalPressure - fall,
            cells[i, CellField.Flow],
            out T inverse,
            out T inverseSquared
        );
        cells.Set(i, CellField.HarmonicArea, T.Of(1) / inverse);
        cells.Set(
            i,
            CellField.Resistance,
            T.MulAdd(tubes[vessel, TubeField.Friction], inverseSquared, tubes[vessel, TubeField.LinearFriction] * inverse)
                / tubes[vessel, TubeField.Ratio]
        );
    }

    /// <summary>
    /// The state at a face: between cells a and b if <paramref name="at"/> is ½, before a if it is −½, and after b if it is 1½.
    /// The area is that of the cells beside it, and the pressure what the face's total pressure leaves at that area.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Read(int a, int b, T at, out T pressure, out T flow, out T area)
    {
        T half = T.Of(0.5),
            bend = a == b ? T.Of(0) - at * Drop(a) : half * (half - T.Abs(at - half)) * (Drop(b) - Drop(a));
        flow = Lane.Lerp(cells[a, CellField.Flow], cells[b, CellField.Flow], at);
        area = Lane.Lerp(Area(a), Area(b), Lane.Max(T.Of(0), Lane.Min(at, T.Of(1))));
        T u = flow / area;
        pressure =
            tubes[links[a, CellLink.Vessel], TubeField.RestPressure]
            + Lane.Lerp(TotalPressure(a), TotalPressure(b), at)
            + bend
            - half * u * u;
    }

    [MethodImpl(AggressiveInlining)]
    private T Area(int i) => Wall(i, i, CellWall.Root).Area(cells[i, CellField.Excess]);

    [MethodImpl(AggressiveInlining)]
    private T TotalPressure(int i)
    {
        T u = cells[i, CellField.Flow] / Area(i);
        return T.MulAdd(T.Of(0.5) * u, u, cells[i, CellField.Pressure]);
    }

    /// <summary>The fall of the total pressure across a cell in a steady flow.</summary>
    [MethodImpl(AggressiveInlining)]
    private T Drop(int i) => cells[i, CellField.Resistance] * cells[i, CellField.Flow] - tubes[links[i, CellLink.Vessel], TubeField.Head];

    /// <summary>The rise of the total pressure from cell i to the next that friction and gravity do not account for. It is 0 in a steady flow.</summary>
    [MethodImpl(AggressiveInlining)]
    private T Imbalance(int i) => T.MulAdd(T.Of(0.5), Drop(i) + Drop(i + 1), TotalPressure(i + 1) - TotalPressure(i));

    [MethodImpl(AggressiveInlining)]
    private TubeLaw<T> Wall(int cell, int row, int root) => new((WallLaw)links[cell, CellLink.Law], walls[row, root], walls[row, root + 1]);
}
