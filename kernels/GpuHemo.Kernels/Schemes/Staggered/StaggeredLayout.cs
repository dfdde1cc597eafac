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
        ExchangeLinks,
        ClusterLinks;

    /// <summary>On a device, the numbers in all the tables of one member, which lie together.</summary>
    public int MemberLength;

    /// <summary>Where a device's links list the members that a launch steps, and how many they are.</summary>
    public int RunningMembers,
        RunningCount;

    /// <summary>2 to this power is the number of members that share a group of threads, so that a thread finds its own without dividing.</summary>
    public int SharingBits;

    /// <summary>The rows of residuals that <see cref="ExchangeLink"/> counts, and its greatest depth.</summary>
    public int ExchangeRows,
        BridgeDepth;
    public int PointCount,
        EndCount,
        TerminalCount,
        JunctionCount,
        ClusterCount,
        ProbeCount;
    public Sampling Sampling;

    /// <summary>The vessel count if any wall is viscous, else 0.</summary>
    public int ViscousVessels;

    /// <summary>The same, for links that lie so far into their buffer.</summary>
    public readonly StaggeredLayout WithLinksAt(int first)
    {
        TableLayout Moved(TableLayout table) => table with { Offset = table.Offset + first };
        return this with
        {
            VesselLinks = Moved(VesselLinks),
            StationLinks = Moved(StationLinks),
            JunctionLinks = Moved(JunctionLinks),
            ResidualLinks = Moved(ResidualLinks),
            TerminalLinks = Moved(TerminalLinks),
            ProbeLinks = Moved(ProbeLinks),
            PointLinks = Moved(PointLinks),
            EndLinks = Moved(EndLinks),
            ExchangeLinks = Moved(ExchangeLinks),
            ClusterLinks = Moved(ClusterLinks),
        };
    }
}
