using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Physics;

/// <summary>A station is a stretch of a cell, replaced by the uniform tube that has its inertance and its resistance.</summary>
internal static class StationField
{
    /// <summary>√A0 [m] of that tube.</summary>
    public const int Root = 0;

    /// <summary>β [m/s²] of that tube.</summary>
    public const int Beta = 1;

    /// <summary>[1] Its length, as a share of the cell's.</summary>
    public const int Weight = 2;

    /// <summary>[1] The total pressure there exceeds the pressure by Kinetic·Q²/A².</summary>
    public const int Kinetic = 3;

    /// <summary>[1] The share of the total pressure's fall along the cell that lies before it.</summary>
    public const int Place = 4;
    public const int Count = 5;
}

/// <summary>
/// Integrates over a cell whose radius or wall varies along it. A cell is far shorter than a wave, so one flow passes all its stations,
/// and each takes the area that the local total pressure and Bernoulli's equation give it. A narrow throat thus costs no small cell or step.
/// </summary>
/// <param name="firsts">The first station of the cell after each point. A cell's stations end where those of the next begin.</param>
/// <param name="table">The stations.</param>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Stations<T, TTable, TLinks>(TLinks firsts, TTable table)
    where T : unmanaged, ILane<T>
    where TTable : struct, ITable<T>
    where TLinks : struct, ITable<int>
{
    [MethodImpl(AggressiveInlining)]
    public bool Cover(int cell) => firsts[cell, 0] < firsts[cell + 1, 0];

    /// <summary>The means of 1/A and 1/A² along a cell, from the total pressures above rest at its two ends. They are NaN if the flow is choked.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Integrate(int cell, WallLaw law, T before, T after, T flow, out T inverse, out T inverseSquared)
    {
        T first = T.Of(0),
            second = T.Of(0);
        for (int station = firsts[cell, 0], last = firsts[cell + 1, 0]; station < last; station++)
        {
            T perArea = T.Of(1) / Area(station, law, before, after, flow),
                term = table[station, StationField.Weight] * perArea;
            first += term;
            second = T.MulAdd(term, perArea, second);
        }
        inverse = first;
        inverseSquared = second;
    }

    [MethodImpl(AggressiveInlining)]
    public T Area(int station, WallLaw law, T before, T after, T flow)
    {
        var wall = new TubeLaw<T>(law, table[station, StationField.Root], table[station, StationField.Beta]);
        T totalPressure = Lane.Lerp(before, after, table[station, StationField.Place]);
        return wall.Area(wall.Excess(wall.PressureAt(totalPressure, table[station, StationField.Kinetic] * flow * flow)));
    }
}
