using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Schemes.Staggered;

internal static class Bridge
{
    /// <summary>The junction below a bridge rises by what this returns, and by the share <paramref name="pull"/> of the upper one's rise.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Eliminate<T>(T coupling, T surplus, T capacity, out T pull)
        where T : unmanaged, ILane<T>
    {
        T inverse = T.Of(1) / (capacity + coupling);
        pull = coupling * inverse;
        return surplus * inverse;
    }
}

/// <summary>
/// Turns the surpluses that the ends of a junction have left into the rise r of its pressure, which takes their place.
/// A bridge is a capacitor x between two junctions: C·r + x(r − r′) = surplus. Bridges form trees, which are eliminated from the leaves.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Junctions<T, TTable, TLinks>(TLinks links, TLinks residualRows, TTable residuals, TTable bridges)
    where T : unmanaged, ILane<T>
    where TTable : struct, ITable<T>
    where TLinks : struct, ITable<int>
{
    /// <summary>The range must hold whole clusters.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Balance(int from, int to)
    {
        for (int junction = from; junction < to; junction++)
        {
            int first = links[junction, JunctionLink.FirstResidual],
                last = first + links[junction, JunctionLink.Residuals],
                bridge = links[junction, JunctionLink.Bridge];
            T surplus = residuals[residualRows[first, 0], ResidualField.Surplus],
                capacity = residuals[residualRows[first, 0], ResidualField.Capacity];
            for (int residual = first + 1; residual < last; residual++)
            {
                surplus += residuals[residualRows[residual, 0], ResidualField.Surplus];
                capacity += residuals[residualRows[residual, 0], ResidualField.Capacity];
            }
            if (bridge >= 0)
            {
                Eliminate(bridge, residualRows[last, 0], surplus, capacity);
                continue;
            }
            Raise(first, last, surplus / capacity);
            for (int below = junction - 1; below >= junction - ~bridge; below--)
                Follow(below);
        }
    }

    /// <summary>Passes a junction's residual, as it is felt through its bridge, to the one above.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Eliminate(int bridge, int residual, T surplus, T capacity)
    {
        bridges.Set(bridge, BridgeField.Own, Bridge.Eliminate(bridges[bridge, BridgeField.Coupling], surplus, capacity, out T pull));
        bridges.Set(bridge, BridgeField.Pull, pull);
        residuals.Set(residual, ResidualField.Surplus, pull * surplus);
        residuals.Set(residual, ResidualField.Capacity, pull * capacity);
    }

    [MethodImpl(AggressiveInlining)]
    private void Follow(int junction)
    {
        int first = links[junction, JunctionLink.FirstResidual],
            last = first + links[junction, JunctionLink.Residuals],
            bridge = links[junction, JunctionLink.Bridge];
        T above = residuals[residualRows[last, 0], ResidualField.Rise];
        Raise(first, last, T.MulAdd(bridges[bridge, BridgeField.Pull], above, bridges[bridge, BridgeField.Own]));
    }

    [MethodImpl(AggressiveInlining)]
    private void Raise(int first, int last, T rise)
    {
        for (int residual = first; residual < last; residual++)
            residuals.Set(residualRows[residual, 0], ResidualField.Rise, rise);
    }
}
