using GpuHemo.Kernels.Staggered;

namespace GpuHemo.Solvers.Staggered;

/// <summary>One member's vessel in the tables of a staggered batch. Each table starts at that vessel's first row.</summary>
internal readonly record struct VesselRows(HostTable State, HostTable Walls, HostTable Coefficients, HostTable Ends, HostTable Offers)
{
    public static VesselRows Of(BatchMemory memory, in StaggeredLayout layout, int member) =>
        new(
            memory.Table(layout.State, member),
            memory.Table(layout.Walls, member),
            memory.Table(layout.Vessels, member),
            memory.Table(layout.Ends, member),
            memory.Table(layout.Offers, member)
        );

    /// <summary>From the member's first rows to those of another vessel.</summary>
    public VesselRows At(Seat seat) =>
        new(
            State.Element(seat.Element).From(seat.FirstPoint),
            Walls.Element(seat.Element).From(seat.FirstPoint),
            Coefficients.Element(seat.Element).From(seat.Row),
            Ends.Element(seat.Element).From(seat.Row),
            Offers.Element(seat.Element).From(2 * seat.Row)
        );
}
