using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Schemes.Circuits;

// The tables of circuits, in SI with every pressure divided by the density. A circuit is a set of nodes that links join, or a single
// node that has a compartment, or an inlet or outlet without being a vessel's open end.

internal static class CircuitNodeField
{
    /// <summary>p [m²/s²], and its rise in the last step.</summary>
    public const int Pressure = 0,
        Rise = 1;

    /// <summary>[m³] A compartment's stressed volume. At another node, the little that its pressure has yet to account for.</summary>
    public const int Volume = 2;

    /// <summary>[m³] What rounding has left out of that (Kahan's summation), and its growth in the last step.</summary>
    public const int Carry = 3,
        Growth = 4;

    /// <summary>[m³] What its links have brought in the step.</summary>
    public const int Inflow = 5;

    /// <summary>C [m·s²] and p_ext [m²/s²] of a compartment, at the end of the step.</summary>
    public const int Compliance = 6,
        External = 7;

    /// <summary>The sums of the surpluses [m³] and the capacities [m·s²] of its vessel ends.</summary>
    public const int EndSurplus = 8,
        EndCapacity = 9;

    /// <summary>The same for all of the node, with its compartment and its inlet or outlet.</summary>
    public const int Surplus = 10,
        Capacity = 11;

    /// <summary>The same again, with its links and what the elimination has passed on to it.</summary>
    public const int Load = 12,
        Shunt = 13;
    public const int Count = 14;
}

internal static class LinkField
{
    /// <summary>Q [m³/s] now, a step ago, and on average over that step.</summary>
    public const int Flow = 0,
        Previous = 1,
        Mean = 2;

    /// <summary>[m³/s] The sum of those averages since the last sample.</summary>
    public const int Passed = 3;

    /// <summary>The coming Q is Conductance [m·s] times the sum of Drive [m²/s²] and the coming rise of Δp.</summary>
    public const int Conductance = 4,
        Drive = 5;

    /// <summary>R + 3L/(2Δt) [1/(m·s)] for forward and for backward flow.</summary>
    public const int Forward = 6,
        Backward = 7;

    /// <summary>L/Δt [1/(m·s)].</summary>
    public const int Inertia = 8;

    /// <summary>B [1/m⁴].</summary>
    public const int Loss = 9;

    /// <summary>g·Δz [m²/s²], the fall of gravity's potential along it.</summary>
    public const int Head = 10;

    /// <summary>ζ [1] of a dynamic valve, now and at the end of the coming step.</summary>
    public const int Opening = 11,
        NextOpening = 12;

    /// <summary>Its areas [m²] when shut and when open, and l/Δt [m/s].</summary>
    public const int LeakArea = 13,
        OpenArea = 14,
        Length = 15;

    /// <summary>ρΔt·K_o and ρΔt·K_c [s²/m²].</summary>
    public const int OpeningRate = 16,
        ClosingRate = 17;
    public const int Count = 18;
}

/// <summary>A row for each sample and each compartment, then each link.</summary>
internal static class ElementSample
{
    /// <summary>A compartment's pressure and stressed volume.</summary>
    public const int Pressure = 0,
        Volume = 1;

    /// <summary>A link's flow, and the volume that has passed it since the last sample.</summary>
    public const int Flow = 0,
        Passed = 1;
    public const int Count = 2;
}

/// <summary>Where one circuit's rows lie in the other tables: each range's first row, and the one after its last.</summary>
internal static class CircuitRange
{
    public const int FirstNode = 0,
        LastNode = 1,
        FirstLink = 2,
        LastLink = 3,
        FirstEdge = 4,
        LastEdge = 5;

    /// <summary>On a device, its rows in the table of vessel ends.</summary>
    public const int FirstEnd = 6,
        LastEnd = 7;

    /// <summary>How often a step is solved: twice if a link is not linear, and else once.</summary>
    public const int Passes = 8;
    public const int Count = 9;
}

/// <summary>A circuit's nodes stand in the order of their elimination.</summary>
internal static class CircuitNodeIndex
{
    /// <summary>Where its part of the list starts, which gives the rows of its vessel ends' residuals, and their number.</summary>
    public const int FirstResidual = 0,
        Residuals = 1;

    /// <summary>
    /// The number of its neighbours when it is eliminated. After the residuals, the list gives each one's row and the edge to it,
    /// and then the edge between each pair of them.
    /// </summary>
    public const int Neighbours = 2;

    /// <summary>Its row in the table of terminals, or −1.</summary>
    public const int Terminal = 3;

    /// <summary>The columns of signals that give its compliance and its external pressure, or −1 for a constant.</summary>
    public const int Compliance = 4,
        External = 5;

    /// <summary>The number of its compartment, or −1.</summary>
    public const int Element = 6;
    public const int Count = 7;
}

internal static class LinkIndex
{
    /// <summary>The rows of its nodes, and that of the edge between them.</summary>
    public const int From = 0,
        To = 1,
        Edge = 2;

    /// <summary>Its <see cref="LinkKind"/>.</summary>
    public const int Kind = 3;

    /// <summary>Its number among the elements that are sampled.</summary>
    public const int Element = 4;
    public const int Count = 5;
}

/// <summary>The terms that a link has beyond R and L, as bits.</summary>
internal static class LinkKind
{
    public const int Quadratic = 1,
        Diode = 2,
        Dynamic = 4;

    /// <summary>A diode that lets nothing back.</summary>
    public const int Tight = 8;
}

/// <summary>The places of the circuits' tables in a batch. Clock holds Δt, and Edges one conductance for each pair of coupled nodes.</summary>
internal struct CircuitLayout
{
    public TableLayout Nodes,
        Links,
        Edges,
        Clock,
        Samples;
    public TableLayout Ranges,
        NodeIndices,
        LinkIndices,
        List;
    public int CircuitCount,
        ElementCount;

    /// <summary>The step that a device's launch takes.</summary>
    public int Step;
}
