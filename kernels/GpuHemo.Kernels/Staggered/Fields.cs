namespace GpuHemo.Kernels.Staggered;

// The tables of the staggered scheme. Point i holds node i and the face after it. SI, with pressures divided by the density.

/// <summary>Chooses at compile time which terms a kernel carries, so a plain case pays for nothing else.</summary>
internal interface IPhysics
{
    static abstract bool Full { get; }
}

/// <summary>Square-root walls and profile friction.</summary>
internal readonly struct PlainPhysics : IPhysics
{
    public static bool Full => false;
}

/// <summary>Any tube law, wall viscosity, local losses, linear friction and a momentum-flux coefficient.</summary>
internal readonly struct FullPhysics : IPhysics
{
    public static bool Full => true;
}

internal static class PointField
{
    /// <summary>At the node: A − A0, the area half a step ahead, and the total pressure.</summary>
    public const int Excess = 0,
        MidArea = 1,
        Head = 2;

    /// <summary>At the face: velocity and flow half a step behind the nodes, and the velocity extrapolated to the nodes' time.</summary>
    public const int Velocity = 3,
        Flow = 4,
        Ahead = 5,
        PlainCount = 6;

    /// <summary>Q²/A, the wall's viscous pressure, the face's response to pressure, and the tridiagonal solver's multiplier.</summary>
    public const int Momentum = 6,
        Viscous = 7,
        Mobility = 8,
        Multiplier = 9,
        FullCount = 10;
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
    /// <summary>The joint's head, the wall's elastic pressure above rest, the volume that the wall has yet to take up, and |u|.</summary>
    public const int Head = 0,
        Elastic = 1,
        Leftover = 2,
        Speed = 3;

    /// <summary>
    /// The volume that the head does not account for, and its growth with the head. The joint replaces Surplus by the head's rise.
    /// </summary>
    public const int Surplus = 4,
        Capacity = 5;

    /// <summary>As in the joint's and the vessel's rows; a terminal has no damping.</summary>
    public const int Kinetic = 6,
        Damping = 7,
        Count = 8;
}

internal static class VesselLink
{
    /// <summary>WallStep is 0 where the first point's wall stands for all, and else 1.</summary>
    public const int FirstPoint = 0,
        Cells = 1,
        Law = 2,
        WallStep = 3,
        Count = 4;
}

/// <summary>A point's vessel, and how much of a step it takes itself: ends belong to their joints.</summary>
internal static class PointLink
{
    public const int Vessel = 0,
        Law = 1,
        Role = 2,
        Count = 3;
    public const int LastNode = 0,
        FirstNode = 1,
        Interior = 2;
}
