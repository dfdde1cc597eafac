using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Schemes.Circuits;

/// <summary>
/// One link's part of a step, by the backward differences of second order (BDF2). Its law Δp = R·Q + B·Q|Q| + L·dQ/dt holds at the end of
/// the step, so a valve is judged by the new pressures and nothing rings, however small the link's time constant. The nodes' volumes obey
/// the same rule if the link carries the mean flow Q̄ = (2Q + the last Q̄)/3, which conserves blood exactly.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct LinkStep<T, TTable>(TTable links, int row, int kind)
    where T : unmanaged, ILane<T>
    where TTable : struct, ITable<T>
{
    /// <summary>ζ stops here, before its powers underflow.</summary>
    private const double LeastOpening = 1e-9;

    /// <summary>Q̄ grows by this for each unit that Δp rises.</summary>
    public T MeanConductance
    {
        [MethodImpl(AggressiveInlining)]
        get => T.Of(2.0 / 3) * links[row, LinkField.Conductance];
    }

    /// <summary>Q̄ if Δp stays as it is.</summary>
    public T MeanFlow
    {
        [MethodImpl(AggressiveInlining)]
        get => T.MulAdd(MeanConductance, links[row, LinkField.Drive], T.Of(1.0 / 3) * links[row, LinkField.Mean]);
    }

    /// <summary>Makes the law linear, given the present difference of its nodes' pressures and a guess at how that will rise.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Linearise(T difference, T rise)
    {
        T fall = difference + links[row, LinkField.Head],
            inertia = links[row, LinkField.Inertia],
            impedance = links[row, LinkField.Forward],
            loss = links[row, LinkField.Loss];
        if ((kind & LinkKind.Dynamic) != 0)
        {
            T perArea = T.Of(1) / Swing(T.MulAdd(T.Of(0.5), rise, fall)),
                jet = links[row, LinkField.Length] * perArea;
            inertia += jet;
            impedance = T.MulAdd(T.Of(1.5), jet, impedance);
            loss = T.MulAdd(T.Of(0.5) * perArea, perArea, loss);
        }
        T drive = T.MulAdd(inertia, T.MulAdd(T.Of(-0.5), links[row, LinkField.Previous], T.Of(2) * links[row, LinkField.Flow]), fall),
            expected = drive + rise;
        if ((kind & LinkKind.Diode) != 0)
            impedance = T.IfLess(expected, T.Of(0), links[row, LinkField.Backward], impedance);
        // This is Z + B|Q| for the Q that solves Z·Q + B·Q|Q| = expected. Unlike a tangent, it never makes the link a source.
        if ((kind & LinkKind.Quadratic) != 0)
            impedance = T.MulAdd(T.Of(0.5), impedance, T.Sqrt(T.MulAdd(T.Of(0.25) * impedance, impedance, loss * T.Abs(expected))));
        links.Set(row, LinkField.Conductance, T.Of(1) / impedance);
        links.Set(row, LinkField.Drive, drive);
    }

    /// <summary>Ends the step, given the rise of Δp, and returns Q̄.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Advance(T rise)
    {
        T flow = links[row, LinkField.Conductance] * (links[row, LinkField.Drive] + rise);
        if ((kind & LinkKind.Tight) != 0)
            flow = Lane.Max(flow, T.Of(0));
        if ((kind & LinkKind.Dynamic) != 0)
            links.Set(row, LinkField.Opening, links[row, LinkField.NextOpening]);
        T mean = T.Of(1.0 / 3) * (flow + flow + links[row, LinkField.Mean]);
        links.Set(row, LinkField.Previous, links[row, LinkField.Flow]);
        links.Set(row, LinkField.Flow, flow);
        links.Set(row, LinkField.Mean, mean);
        links.Set(row, LinkField.Passed, links[row, LinkField.Passed] + mean);
        return mean;
    }

    /// <summary>
    /// Moves a dynamic valve under the Δp of the middle of the step, and returns its new area. What is left of its way shrinks by
    /// exp(−x), for which a series of exp(x) stands, so ζ stays within its range at any step.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private T Swing(T fall)
    {
        T zero = T.Of(0),
            one = T.Of(1),
            x = T.Abs(fall) * T.IfLess(zero, fall, links[row, LinkField.OpeningRate], links[row, LinkField.ClosingRate]),
            growth = T.MulAdd(T.MulAdd(T.MulAdd(T.MulAdd(T.Of(1.0 / 24), x, T.Of(1.0 / 6)), x, T.Of(0.5)), x, one), x, one),
            target = T.IfLess(zero, fall, one, T.Of(LeastOpening)),
            opening = Lane.Max(target + (links[row, LinkField.Opening] - target) / growth, T.Of(LeastOpening));
        links.Set(row, LinkField.NextOpening, opening);
        return Lane.Lerp(links[row, LinkField.LeakArea], links[row, LinkField.OpenArea], opening);
    }
}
