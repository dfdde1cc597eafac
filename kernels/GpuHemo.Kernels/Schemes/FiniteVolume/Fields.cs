using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Schemes.FiniteVolume;

// The tables of the finite-volume schemes. Row i holds cell i and the face before it; a vessel's last row holds only its last face.
// SI, with pressures measured from the vessel's rest pressure and divided by the density.

/// <summary>Chooses the scheme at compile time.</summary>
internal interface IScheme
{
    static abstract bool IsMuscl { get; }
}

internal readonly struct LaxFriedrichs : IScheme
{
    public static bool IsMuscl => false;
}

internal readonly struct Muscl : IScheme
{
    public static bool IsMuscl => true;
}

internal static class CellField
{
    public const int Excess = 0,
        Flow = 1,
        Pressure = 2;

    /// <summary>The state at the cell's two edges half a step ahead. Lax–Friedrichs keeps its old area, flow and flux here.</summary>
    public const int LeftPressure = 3,
        LeftFlow = 4,
        RightPressure = 5,
        RightFlow = 6;

    /// <summary>An integrated cell's harmonic mean area, and the total pressure that friction takes from a unit flow. Its edges hold total pressures.</summary>
    public const int HarmonicArea = 7,
        Resistance = 8;

    /// <summary>Its characteristic impedance, and the speed of its faster wave.</summary>
    public const int Impedance = 9,
        Speed = 10,
        Count = 11;
    public const int OldExcess = LeftPressure,
        OldFlow = LeftFlow,
        OldFlux = RightPressure;
}

internal static class CellWall
{
    public const int Root = 0,
        Beta = 1,
        FaceRoot = 2,
        FaceBeta = 3,
        Count = 4;
}

internal static class TubeField
{
    /// <summary>Δt/Δx, Δt·K_R, Δt·C_f, and the rest pressure.</summary>
    public const int Ratio = 0,
        Friction = 1,
        LinearFriction = 2,
        RestPressure = 3,
        Count = 4;
}

/// <summary>Row 2v + side. The kernels write the state just inside an end, and the host replaces it by the state at the end.</summary>
internal static class ExchangeField
{
    public const int Pressure = 0,
        Flow = 1,
        Count = 2;
}

internal static class CellLink
{
    /// <summary>
    /// Stencil is the first of the three cells that give the slope, or −1 for none. Vessel is −1 in a row without a cell.
    /// </summary>
    public const int Vessel = 0,
        Law = 1,
        Stencil = 2,
        IsFirst = 3,
        IsLast = 4,
        Count = 5;
}

/// <summary>The sizes of a batch and the places of its tables.</summary>
internal struct VolumeLayout
{
    public TableLayout Cells,
        Walls,
        Stations,
        Tubes,
        Exchange,
        Probes,
        Samples,
        CellLinks,
        StationLinks,
        ProbeLinks;
    public int Rows,
        ProbeCount,
        Members;
}
