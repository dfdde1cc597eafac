namespace GpuHemo.Kernels.Physics;

// The tables of vessel ends, probes and samples, which all kernel methods share.

internal static class EndLink
{
    /// <summary>Outward is 1 at the vessel's far end and 0 at its start.</summary>
    public const int Point = 0,
        Face = 1,
        Vessel = 2,
        Law = 3,
        Outward = 4,
        Count = 5;
}

internal static class CellProbeLink
{
    public const int Before = 0,
        After = 1,
        Count = 2;
}

internal static class SampleField
{
    public const int Pressure = 0,
        Flow = 1,
        Area = 2,
        Count = 3;
}
