using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Staggered;

/// <summary>
/// Turns the surpluses that the ends of a junction have offered into the rise r of its head, which takes their place.
/// A bridge is a capacitor x between two junctions: C·r + x(r − r′) = surplus. Bridges form trees, which are eliminated from the leaves.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Junctions<T, TTable, TLinks>(TLinks links, TLinks offerRows, TTable offers, TTable bridges)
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
            int first = links[junction, JunctionLink.FirstOffer],
                last = first + links[junction, JunctionLink.Offers],
                bridge = links[junction, JunctionLink.Bridge];
            T surplus = offers[offerRows[first, 0], OfferField.Surplus],
                capacity = offers[offerRows[first, 0], OfferField.Capacity];
            for (int offer = first + 1; offer < last; offer++)
            {
                surplus += offers[offerRows[offer, 0], OfferField.Surplus];
                capacity += offers[offerRows[offer, 0], OfferField.Capacity];
            }
            if (bridge >= 0)
            {
                Eliminate(bridge, offerRows[last, 0], surplus, capacity);
                continue;
            }
            Raise(first, last, surplus / capacity);
            for (int below = junction - 1; below >= junction - ~bridge; below--)
                Follow(below);
        }
    }

    /// <summary>Offers a junction, as it is felt through its bridge, to the one above.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Eliminate(int bridge, int offer, T surplus, T capacity)
    {
        T coupling = bridges[bridge, BridgeField.Coupling],
            inverse = T.Of(1) / (capacity + coupling),
            pull = coupling * inverse;
        bridges.Set(bridge, BridgeField.Own, surplus * inverse);
        bridges.Set(bridge, BridgeField.Pull, pull);
        offers.Set(offer, OfferField.Surplus, pull * surplus);
        offers.Set(offer, OfferField.Capacity, pull * capacity);
    }

    [MethodImpl(AggressiveInlining)]
    private void Follow(int junction)
    {
        int first = links[junction, JunctionLink.FirstOffer],
            last = first + links[junction, JunctionLink.Offers],
            bridge = links[junction, JunctionLink.Bridge];
        T above = offers[offerRows[last, 0], OfferField.Surplus];
        Raise(first, last, T.MulAdd(bridges[bridge, BridgeField.Pull], above, bridges[bridge, BridgeField.Own]));
    }

    [MethodImpl(AggressiveInlining)]
    private void Raise(int first, int last, T rise)
    {
        for (int offer = first; offer < last; offer++)
            offers.Set(offerRows[offer, 0], OfferField.Surplus, rise);
    }
}
