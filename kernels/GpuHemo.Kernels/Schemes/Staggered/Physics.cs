using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>The terms that a vessel's equations need. Each level has all of the one before.</summary>
internal enum PhysicsLevel
{
    /// <summary>A square-root wall and the friction of the velocity profile.</summary>
    Plain,

    /// <summary>Wall viscosity.</summary>
    Viscous,

    /// <summary>Any tube law, local losses, linear friction, gravity and a momentum-flux coefficient.</summary>
    Full,

    /// <summary>Cells that are integrated over their stations.</summary>
    Integrated,
}

/// <summary>A <see cref="PhysicsLevel"/> as a type, so that a kernel is compiled with only the terms of that level.</summary>
internal interface IPhysics
{
    static abstract bool Viscous { get; }
    static abstract bool Full { get; }
    static abstract bool Integrated { get; }
}

internal readonly struct PlainPhysics : IPhysics
{
    public static bool Viscous => false;
    public static bool Full => false;
    public static bool Integrated => false;
}

internal readonly struct ViscousPhysics : IPhysics
{
    public static bool Viscous => true;
    public static bool Full => false;
    public static bool Integrated => false;
}

internal readonly struct FullPhysics : IPhysics
{
    public static bool Viscous => true;
    public static bool Full => true;
    public static bool Integrated => false;
}

internal readonly struct IntegratedPhysics : IPhysics
{
    public static bool Viscous => true;
    public static bool Full => true;
    public static bool Integrated => true;
}

/// <summary>
/// What a kernel must know of one vessel at run time, in one integer. With it, a kernel of any level high enough gives the vessel the
/// same numbers: the CPU takes the lowest for each group of vessels, and a device one for all.
/// </summary>
internal static class VesselForm
{
    public const int LawMask = 0xFF,
        Viscous = 0x100,
        Integrated = 0x200;

    public static int Of(WallLaw law, bool viscous, bool integrated) => (int)law | (viscous ? Viscous : 0) | (integrated ? Integrated : 0);
}
