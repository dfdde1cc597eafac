namespace GpuHemo.Kernels.Schemes.Staggered;

// The tables of real numbers of the staggered scheme, in SI with every pressure divided by the density. docs/methods.md has the
// equations. A constant named Count gives the fields that a level of physics needs.

/// <summary>Row i holds point i and the face after it. Faces are half a step behind the points.</summary>
internal static class PointField
{
    /// <summary>A − A0 [m²].</summary>
    public const int Excess = 0;

    /// <summary>Â [m²], the area extrapolated half a step ahead.</summary>
    public const int MidArea = 1;

    /// <summary>H = p + u²/2 [m²/s²], without the viscous pressure.</summary>
    public const int TotalPressure = 2;

    /// <summary>K [m²/s²], the last change of H times w·|u|, whose second difference damps short waves. It is 0 at an end.</summary>
    public const int Kick = 3;

    /// <summary>u [m/s] at the face. The CPU's sweep of plain physics stores nothing more.</summary>
    public const int Velocity = 4;
    public const int SweepCount = 5;

    /// <summary>Q [m³/s] through the face.</summary>
    public const int Flow = 5;

    /// <summary>û [m/s], the face's velocity extrapolated to the points' time.</summary>
    public const int Ahead = 6;
    public const int PlainCount = 7;

    /// <summary>v [m²/s²], the wall's viscous pressure.</summary>
    public const int Viscous = 7;

    /// <summary>[s/m] The change of the face's velocity in a step for a unit fall of pressure across it.</summary>
    public const int Mobility = 8;

    /// <summary>[1] The multiplier of the tridiagonal solver for v.</summary>
    public const int Multiplier = 9;
    public const int ViscousCount = 10;

    /// <summary>Q²/A [m⁴/s²].</summary>
    public const int Momentum = 10;
    public const int FullCount = 11;

    /// <summary>Q/u [m²] at the face, which is the cell's harmonic mean area.</summary>
    public const int FaceArea = 11;

    /// <summary>[1] The cell's friction over that of a uniform tube of that area.</summary>
    public const int FrictionFactor = 12;
    public const int IntegratedCount = 13;

    [MethodImpl(AggressiveInlining)]
    public static int Count<TPhysics>()
        where TPhysics : struct, IPhysics =>
        TPhysics.Integrated ? IntegratedCount
        : TPhysics.Full ? FullCount
        : TPhysics.Viscous ? ViscousCount
        : PlainCount;
}

/// <summary>Row i holds the wall at point i, and any local loss in the cell after it.</summary>
internal static class WallField
{
    /// <summary>√A0 [m].</summary>
    public const int Root = 0;

    /// <summary>β = K/(ρ√A0) [m/s²].</summary>
    public const int Beta = 1;
    public const int PlainCount = 2;

    /// <summary>[1/m²] A local loss changes u by −(Drag + Turbulence·|Q|)·Q in a step.</summary>
    public const int Drag = 2;

    /// <summary>[s/m⁵] The other coefficient of that loss.</summary>
    public const int Turbulence = 3;

    /// <summary>[1] The share that the loss adds to the cell's mass.</summary>
    public const int Inertia = 4;
    public const int FullCount = 5;

    /// <summary>[1] An end has the true wall there, and its half cell is as compliant as this many half cells of that wall. It is 1 inside.</summary>
    public const int Extent = 5;
    public const int IntegratedCount = 6;

    [MethodImpl(AggressiveInlining)]
    public static int Count<TPhysics>()
        where TPhysics : struct, IPhysics =>
        TPhysics.Integrated ? IntegratedCount
        : TPhysics.Full ? FullCount
        : PlainCount;
}

internal static class VesselField
{
    /// <summary>Δt/Δx [s/m].</summary>
    public const int Ratio = 0;

    /// <summary>Δt·K_R [m²].</summary>
    public const int Friction = 1;

    /// <summary>Δt/(2Δx) [s/m].</summary>
    public const int HalfRatio = 2;

    /// <summary>−2Δt·K_R [m²].</summary>
    public const int Braking = 3;

    /// <summary>p0 [m²/s²], at which A = A0.</summary>
    public const int RestPressure = 4;

    /// <summary>Δx/2 [m].</summary>
    public const int HalfCell = 5;

    /// <summary>Δt [s].</summary>
    public const int TimeStep = 6;

    /// <summary>κ = (1 − ν²)/12 [1], for the Courant number ν; 0 where the dispersion is not cancelled.</summary>
    public const int Dispersion = 7;

    /// <summary>w/2 [s/m], half the weight of the kick.</summary>
    public const int HalfFilter = 8;
    public const int PlainCount = 9;

    /// <summary>τ/Δt [1] of a Voigt wall.</summary>
    public const int Retardation = 9;

    /// <summary>exp(−mΔt/τ) [1], by which an end's viscous pressure decays in a step.</summary>
    public const int EndDecay = 10;

    /// <summary>1/(1 + (τ/Δt)(1 − exp(−mΔt/τ))) [1], the share of a sudden load that an end's elastic pressure takes.</summary>
    public const int EndShare = 11;
    public const int ViscousCount = 12;

    /// <summary>Δt·C_f/2 [1].</summary>
    public const int LinearFriction = 12;

    /// <summary>α − 1 [1].</summary>
    public const int ExtraMomentum = 13;

    /// <summary>g·Δz [m²/s²], the fall of gravity's potential across a cell.</summary>
    public const int Head = 14;
    public const int FullCount = 15;

    /// <summary>[s/m] Times 2|u|, a retardation of the wall in steps, which damps an integrated vessel in place of the kick.</summary>
    public const int HalfDamping = 15;
    public const int IntegratedCount = 16;

    [MethodImpl(AggressiveInlining)]
    public static int Count<TPhysics>()
        where TPhysics : struct, IPhysics =>
        TPhysics.Integrated ? IntegratedCount
        : TPhysics.Full ? FullCount
        : TPhysics.Viscous ? ViscousCount
        : PlainCount;
}

/// <summary>There is a row for each vessel's start, then one for its far end.</summary>
internal static class EndField
{
    /// <summary>[m²/s²] The pressure that the node's ends share, p + Kinetic·u².</summary>
    public const int NodePressure = 0;

    /// <summary>[m²/s²] The wall's elastic pressure above rest.</summary>
    public const int Elastic = 1;

    /// <summary>[m³] The volume that the wall has yet to take up.</summary>
    public const int Leftover = 2;

    /// <summary>|u| [m/s].</summary>
    public const int Speed = 3;

    /// <summary>[1] As in the node's row.</summary>
    public const int Kinetic = 4;

    /// <summary>[s/m] Times |u|, a retardation of a junction's pressure in steps. A terminal has none.</summary>
    public const int Damping = 5;

    /// <summary>1/β [s²/m] of the end's wall, which spares each step a division.</summary>
    public const int Softness = 6;
    public const int PlainCount = 7;

    /// <summary>[1] The blood in an integrated half cell is slower than at a narrow end, so its pressure is Recovery·u² higher.</summary>
    public const int Recovery = 7;

    /// <summary>[m³] The volume that this holds.</summary>
    public const int Held = 8;
    public const int IntegratedCount = 9;

    [MethodImpl(AggressiveInlining)]
    public static int Count<TPhysics>()
        where TPhysics : struct, IPhysics => TPhysics.Integrated ? IntegratedCount : PlainCount;
}

/// <summary>What an end and its node exchange. There is a row for each vessel's start and far end, then one for each bridge.</summary>
internal static class ResidualField
{
    /// <summary>[m³] The end's residual: the volume that the node's pressure does not account for.</summary>
    public const int Surplus = 0;

    /// <summary>[m²/s²] The node answers with the rise of its pressure, in the same place.</summary>
    public const int Rise = Surplus;

    /// <summary>[m·s²] The growth of the half cell's volume with that pressure.</summary>
    public const int Capacity = 1;
    public const int Count = 2;
}

internal static class BridgeField
{
    /// <summary>θΔt²A/Δx [m·s²], the capacitor between the two junctions.</summary>
    public const int Coupling = 0;

    /// <summary>[m²/s²] The lower junction rises by this, and by the share Pull of the upper one's rise.</summary>
    public const int Own = 1;

    /// <summary>[1] That share.</summary>
    public const int Pull = 2;
    public const int Count = 3;
}
