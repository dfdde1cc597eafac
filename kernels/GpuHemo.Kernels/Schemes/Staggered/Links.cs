namespace GpuHemo.Kernels.Schemes.Staggered;

// The tables of integers of the staggered scheme, which say how the network is connected. All members share them.

internal static class VesselLink
{
    /// <summary>The row of its first point.</summary>
    public const int FirstPoint = 0;

    /// <summary>The number of its cells.</summary>
    public const int Cells = 1;

    /// <summary>Its <see cref="VesselForm"/>.</summary>
    public const int Form = 2;

    /// <summary>0 where the first point's wall stands for all, and else 1.</summary>
    public const int WallStep = 3;

    /// <summary>The row of the terminal at its start; −1 at a junction.</summary>
    public const int StartTerminal = 4;

    /// <summary>The same at its far end.</summary>
    public const int EndTerminal = 5;

    /// <summary>The column of signals that gives its rest pressure at the end of each step, or −1 if that is constant.</summary>
    public const int Signal = 6;
    public const int Count = 7;
}

/// <summary>Bridged junctions stand together in a cluster, each before the one that it hangs on.</summary>
internal static class JunctionLink
{
    /// <summary>Where its part of the list of residuals starts.</summary>
    public const int FirstResidual = 0;

    /// <summary>The length of that part. Its bridge's residual is next in the list.</summary>
    public const int Residuals = 1;

    /// <summary>Its bridge. The last of a cluster has none, and holds the complement of the number of junctions that hang on it.</summary>
    public const int Bridge = 2;
    public const int Count = 3;
}

/// <summary>A flat kernel's share of the nodes for one thread: a terminal, or a cluster of junctions.</summary>
internal static class ClusterLink
{
    /// <summary>Its first row in the table of ends.</summary>
    public const int FirstEnd = 0;

    /// <summary>The number of its ends.</summary>
    public const int Ends = 1;

    /// <summary>Its first row in the table of junctions.</summary>
    public const int FirstJunction = 2;

    /// <summary>The number of its junctions.</summary>
    public const int Junctions = 3;

    /// <summary>Its row in the table of terminals, or −1.</summary>
    public const int Terminal = 4;
    public const int Count = 5;
}

/// <summary>
/// Where a vessel end meets the others of its node in a group's shared memory. There a node's residuals lie side by side: those of its ends,
/// and those that come through bridges from the junctions below it. The rows of this table are those of the table of ends.
/// </summary>
internal static class ExchangeLink
{
    /// <summary>The row of the end's own residual.</summary>
    public const int Row = 0;

    /// <summary>The first row of its node, and the number of those rows.</summary>
    public const int FirstRow = 1,
        Rows = 2;

    /// <summary>The node's row in the table of terminals, or −1.</summary>
    public const int Terminal = 3;

    /// <summary>The number of bridges between the node and the top of its cluster, and the first of them or −1.</summary>
    public const int Depth = 4,
        Bridge = 5;

    /// <summary>At the lower end of a bridged vessel, the row of the bridge's residual; and else −1.</summary>
    public const int Above = 6;

    /// <summary>At its upper end, the first row of the junction below, which is then free to take the rise; and else −1.</summary>
    public const int Below = 7;
    public const int Count = 8;
}

/// <summary>A device thread's point.</summary>
internal static class PointLink
{
    /// <summary>The row of its vessel.</summary>
    public const int Vessel = 0;

    /// <summary>That vessel's <see cref="VesselForm"/>.</summary>
    public const int Form = 1;

    /// <summary>Its <see cref="PointRole"/>.</summary>
    public const int Role = 2;
    public const int Count = 3;
}

/// <summary>How much of a step a point takes itself. The ends belong to their nodes, and the last point has no face after it.</summary>
internal enum PointRole
{
    Last,
    First,
    Interior,
}

internal static class ProbeLink
{
    /// <summary>The row of the point before the probe.</summary>
    public const int Point = 0;

    /// <summary>The row of its vessel.</summary>
    public const int Vessel = 1;

    /// <summary>That vessel's <see cref="VesselForm"/>.</summary>
    public const int Form = 2;

    /// <summary>The element of the lane that holds that vessel.</summary>
    public const int Element = 3;

    /// <summary>1 if that point is an interior one, and else 0.</summary>
    public const int FromInterior = 4;

    /// <summary>The same for the next point.</summary>
    public const int ToInterior = 5;
    public const int Count = 6;
}
