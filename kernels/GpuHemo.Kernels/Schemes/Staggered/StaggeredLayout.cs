using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>The sizes of a batch and the places of its tables in one buffer of reals and one of integers.</summary>
internal struct StaggeredLayout
{
    public TableLayout State,
        Walls,
        Stations,
        Vessels,
        Ends,
        Residuals,
        Bridges,
        Terminals,
        Poles,
        Signals,
        Probes,
        Samples;
    public TableLayout VesselLinks,
        StationLinks,
        JunctionLinks,
        ResidualLinks,
        TerminalLinks,
        ProbeLinks;

    /// <summary>Only a device has these.</summary>
    public TableLayout PointLinks,
        EndLinks,
        ClusterLinks;

    /// <summary>Where a device's links list the members that a launch steps.</summary>
    public int RunningMembers;
    public int PointCount,
        StateFields,
        JunctionCount,
        ClusterCount,
        ProbeCount;
    public Sampling Sampling;

    /// <summary>The vessel count if any wall is viscous, else 0.</summary>
    public int ViscousVessels;
}
