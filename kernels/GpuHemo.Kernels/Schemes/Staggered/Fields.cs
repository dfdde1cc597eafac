namespace GpuHemo.Kernels.Schemes.Staggered;

// The tables of the staggered scheme. Point i holds point i and the face after it. SI, with pressures divided by the density.

/// <summary>Chooses at compile time which terms a kernel carries, so a plain case pays for nothing else.</summary>
internal interface IPhysics
{
    static abstract bool Full { get; }
    static abstract bool Integrated { get; }
}

/// <summary>Square-root walls and profile friction.</summary>
internal readonly struct PlainPhysics : IPhysics
{
    public static bool Full => false;
    public static bool Integrated => false;
}

/// <summary>Any tube law, wall viscosity, local losses, linear friction and a momentum-flux coefficient.</summary>
internal readonly struct FullPhysics : IPhysics
{
    public static bool Full => true;
    public static bool Integrated => false;
}

/// <summary>All that, and cells that are integrated over their stations.</summary>
internal readonly struct IntegratedPhysics : IPhysics
{
    public static bool Full => true;
    public static bool Integrated => true;
}

internal static class PointField
{
    /// <summary>At the point: A − A0, the area half a step ahead, and the total pressure.</summary>
    public const int Excess = 0,
        MidArea = 1,
        TotalPressure = 2;

    /// <summary>At the face, half a step behind the points. A fused sweep of plain physics stores nothing more.</summary>
    public const int Velocity = 3,
        FusedCount = 4;

    /// <summary>The face's flow, and its velocity extrapolated to the points' time.</summary>
    public const int Flow = 4,
        Ahead = 5,
        PlainCount = 6;

    /// <summary>Q²/A, the wall's viscous pressure, the face's response to pressure, and the tridiagonal solver's multiplier.</summary>
    public const int Momentum = 6,
        Viscous = 7,
        Mobility = 8,
        Multiplier = 9,
        FullCount = 10;

    /// <summary>Q/u at the face, which is the cell's harmonic mean area, and its friction over that of a uniform tube of that area.</summary>
    public const int FaceArea = 10,
        FrictionFactor = 11,
        IntegratedCount = 12;
}

internal static class WallField
{
    public const int Root = 0,
        Beta = 1,
        PlainCount = 2;

    /// <summary>A local loss at the face changes u by −(Drag + Turbulence·|Q|)·Q a step, and adds the share Inertia to its mass.</summary>
    public const int Drag = 2,
        Turbulence = 3,
        Inertia = 4,
        FullCount = 5;

    /// <summary>An end has the true wall there. Its half cell is as compliant as this many half cells of that wall. It is 1 inside.</summary>
    public const int Extent = 5,
        IntegratedCount = 6;
}

internal static class VesselField
{
    /// <summary>Δt/Δx, Δt·K_R, the pressure at which A = A0, and Δx/2. Damping times |u| is a wall viscosity, in steps.</summary>
    public const int Ratio = 0,
        Friction = 1,
        RestPressure = 2,
        HalfCell = 3,
        Damping = 4,
        TimeStep = 5,
        PlainCount = 6;

    /// <summary>Δt·C_f/2, α − 1, τ/Δt, and the decay and gain of an end's viscous pressure.</summary>
    public const int LinearFriction = 6,
        ExtraMomentum = 7,
        Retardation = 8,
        EndDecay = 9,
        EndGain = 10,
        FullCount = 11;
}

/// <summary>A vessel's row holds these for its start, then for its far end.</summary>
internal static class EndField
{
    /// <summary>The node's total pressure, the wall's elastic pressure above rest, the volume that the wall has yet to take up, and |u|.</summary>
    public const int TotalPressure = 0,
        Elastic = 1,
        Leftover = 2,
        Speed = 3;

    /// <summary>As in the node's and the vessel's rows; a terminal has no damping.</summary>
    public const int Kinetic = 4,
        Damping = 5;

    /// <summary>1/β of the end's wall, which spares each step its divisions.</summary>
    public const int Softness = 6,
        PlainCount = 7;

    /// <summary>The blood in an integrated half cell is slower than at a narrow end, so its pressure is Recovery·u² higher. That holds the volume Held.</summary>
    public const int Recovery = 7,
        Held = 8,
        IntegratedCount = 9;

    [MethodImpl(AggressiveInlining)]
    public static int Count<TPhysics>()
        where TPhysics : struct, IPhysics => TPhysics.Integrated ? IntegratedCount : PlainCount;
}

/// <summary>What an end and its node exchange. There is a row for each vessel's start and far end, then one for each bridge.</summary>
internal static class ResidualField
{
    /// <summary>
    /// The volume that the total pressure does not account for, and its growth with the total pressure. The node replaces Surplus by the total pressure's rise.
    /// </summary>
    public const int Surplus = 0,
        Capacity = 1,
        Count = 2;
}

internal static class BridgeField
{
    /// <summary>The capacitor between the two junctions. The lower one rises by Own plus the share Pull of the upper one's rise.</summary>
    public const int Coupling = 0,
        Own = 1,
        Pull = 2,
        Count = 3;
}

internal static class VesselLink
{
    /// <summary>WallStep is 0 where the first point's wall stands for all, and else 1.</summary>
    public const int FirstPoint = 0,
        Cells = 1,
        Law = 2,
        WallStep = 3;

    /// <summary>The row of the terminal at the start, then at the far end; −1 at a junction.</summary>
    public const int Terminal = 4,
        Count = 6;
}

/// <summary>Bridged junctions stand together, each before the one that it hangs on.</summary>
internal static class JunctionLink
{
    /// <summary>
    /// Its part of the list of offers, and its bridge, whose offer is next in that list.
    /// The last of a cluster has no bridge; it holds the complement of the number of junctions that hang on it.
    /// </summary>
    public const int FirstResidual = 0,
        Residuals = 1,
        Bridge = 2,
        Count = 3;
}

/// <summary>A device thread's share of the nodes: a terminal, or a cluster of junctions.</summary>
internal static class ClusterLink
{
    public const int FirstEnd = 0,
        Ends = 1,
        FirstJunction = 2,
        Junctions = 3,
        Terminal = 4,
        Count = 5;
}

/// <summary>A point's vessel, and how much of a step it takes itself: ends belong to their nodes.</summary>
internal static class PointLink
{
    public const int Vessel = 0,
        Law = 1,
        Role = 2,
        Count = 3;
    public const int Last = 0,
        First = 1,
        Interior = 2;
}

/// <summary>The point before a probe, and the element of the lane that holds its vessel.</summary>
internal static class ProbeLink
{
    public const int Point = 0,
        Vessel = 1,
        Law = 2,
        Element = 3,
        Count = 4;
}
