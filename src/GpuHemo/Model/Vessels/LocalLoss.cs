using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>A pressure drop Δp/ρ = Drag·Q + Turbulence·Q|Q| + Inertia·dQ/dt at one place of a vessel.</summary>
internal readonly record struct LocalLoss<T>(T Drag, T Turbulence, T Inertia)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>Its middle, and the length over which it arises, both as fractions of the vessel's length.</summary>
    public T At { get; init; }
    public T Extent { get; init; }

    /// <summary>The drop in a steady flow.</summary>
    public T Drop(T flow) => (Drag + Turbulence * T.Abs(flow)) * flow;

    /// <summary>This loss and a share of another.</summary>
    public LocalLoss<T> Plus(in LocalLoss<T> other, T share) =>
        new(Drag + share * other.Drag, Turbulence + share * other.Turbulence, Inertia + share * other.Inertia);

    /// <summary>How much of it lies before a place. The two ends of a vessel are its nodes, before and after all its losses.</summary>
    public T ShareBefore(double at)
    {
        (T from, T to) = (Lane.Max(At - Extent / 2, 0), Lane.Min(At + Extent / 2, 1));
        return at >= 1 ? 1 : T.IfLess(from, at, T.IfLess(at, to, (at - from) / (to - from), 1), 0);
    }

    /// <summary>The flag that it lies in one of the first few of a vessel's cells.</summary>
    public T IsWithin(int first, int cells) => first >= cells ? 1 : HostLane.Less(At * cells, first);

    /// <summary>The flag that it lies in this one of a vessel's cells.</summary>
    public T IsIn(int cell, int cells) => IsWithin(cell + 1, cells) - IsWithin(cell, cells);
}
