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
    /// <summary>A − A0 [m²].</summary>
    public const int Excess = 0;

    /// <summary>Q [m³/s].</summary>
    public const int Flow = 1;

    /// <summary>p [m²/s²].</summary>
    public const int Pressure = 2;

    /// <summary>p [m²/s²] at the cell's first edge, half a step ahead. An integrated cell's edges hold total pressures.</summary>
    public const int LeftPressure = 3;

    /// <summary>Q [m³/s] there.</summary>
    public const int LeftFlow = 4;

    /// <summary>p [m²/s²] at its other edge.</summary>
    public const int RightPressure = 5;

    /// <summary>Q [m³/s] there.</summary>
    public const int RightFlow = 6;

    /// <summary>[m²] An integrated cell's harmonic mean area.</summary>
    public const int HarmonicArea = 7;

    /// <summary>[1/(m·s)] The total pressure that its friction takes from a unit flow.</summary>
    public const int Resistance = 8;

    /// <summary>c/A [1/(m·s)], its characteristic impedance.</summary>
    public const int Impedance = 9;

    /// <summary>[m/s] The speed of its faster wave.</summary>
    public const int Speed = 10;
    public const int Count = 11;

    /// <summary>A − A0 [m²] before the step. Lax–Friedrichs has no edges, and keeps this and the next two in their place.</summary>
    public const int OldExcess = LeftPressure;

    /// <summary>Q [m³/s] before the step.</summary>
    public const int OldFlow = LeftFlow;

    /// <summary>The flux of momentum before the step.</summary>
    public const int OldFlux = RightPressure;
}

internal static class CellWall
{
    /// <summary>√A0 [m] of the cell.</summary>
    public const int Root = 0;

    /// <summary>β [m/s²] of the cell.</summary>
    public const int Beta = 1;

    /// <summary>√A0 [m] at the face before it.</summary>
    public const int FaceRoot = 2;

    /// <summary>β [m/s²] there.</summary>
    public const int FaceBeta = 3;
    public const int Count = 4;
}

internal static class TubeField
{
    /// <summary>Δt/Δx [s/m].</summary>
    public const int Ratio = 0;

    /// <summary>Δt·K_R [m²].</summary>
    public const int Friction = 1;

    /// <summary>Δt·C_f [1].</summary>
    public const int LinearFriction = 2;

    /// <summary>p0 [m²/s²], at which A = A0.</summary>
    public const int RestPressure = 3;

    /// <summary>g·Δz [m²/s²], by which the pressure of blood at rest rises across a cell.</summary>
    public const int Head = 4;

    /// <summary>1 if a collapsible wall flattens, and else 0.</summary>
    public const int Flattens = 5;
    public const int Count = 6;
}

/// <summary>Row 2v + side. The kernels write the state just inside an end, and the host replaces it by the state at the end.</summary>
internal static class ExchangeField
{
    /// <summary>p [m²/s²].</summary>
    public const int Pressure = 0;

    /// <summary>Q [m³/s].</summary>
    public const int Flow = 1;
    public const int Count = 2;
}

internal static class CellLink
{
    /// <summary>The row of its vessel; −1 in a row without a cell.</summary>
    public const int Vessel = 0;

    /// <summary>That vessel's wall law.</summary>
    public const int Law = 1;

    /// <summary>The first of the three cells that give the slope, or −1 for none.</summary>
    public const int Stencil = 2;

    /// <summary>1 for a vessel's first cell, and else 0.</summary>
    public const int IsFirst = 3;

    /// <summary>The same for its last.</summary>
    public const int IsLast = 4;
    public const int Count = 5;
}

internal static class CellProbeLink
{
    /// <summary>The row of the first of the two cells whose centres are nearest to the probe.</summary>
    public const int Before = 0;

    /// <summary>That of the second.</summary>
    public const int After = 1;
    public const int Count = 2;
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
