namespace GpuHemo.Kernels.Physics;

// The tables of vessel ends and samples, which all kernel methods share.

internal static class EndLink
{
    /// <summary>The row of the end's point, or of its cell.</summary>
    public const int Point = 0;

    /// <summary>The row of its face.</summary>
    public const int Face = 1;

    /// <summary>The row of its vessel.</summary>
    public const int Vessel = 2;

    /// <summary>That vessel's wall law. The staggered scheme adds its own flags.</summary>
    public const int Law = 3;

    /// <summary>1 at the vessel's far end, and 0 at its start.</summary>
    public const int Outward = 4;
    public const int Count = 5;
}

internal static class SampleField
{
    /// <summary>p/ρ [m²/s²].</summary>
    public const int Pressure = 0;

    /// <summary>Q [m³/s].</summary>
    public const int Flow = 1;

    /// <summary>A [m²].</summary>
    public const int Area = 2;
    public const int Count = 3;
}
