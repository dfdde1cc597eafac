using GpuHemo.Backends;
using GpuHemo.Kernels.Schemes.Staggered;

namespace GpuHemo.Solvers.Staggered;

/// <summary>One member's vessel in the tables of a staggered batch. Each table starts at that vessel's first row.</summary>
internal readonly record struct VesselRows(HostTable State, HostTable Walls, HostTable Coefficients, HostTable Ends, HostTable Residuals)
{
    public static VesselRows Of(BatchMemory memory, in StaggeredLayout layout, int member) =>
        new(
            memory.Table(layout.State, member),
            memory.Table(layout.Walls, member),
            memory.Table(layout.Vessels, member),
            memory.Table(layout.Ends, member),
            memory.Table(layout.Residuals, member)
        );

    /// <summary>From the member's first rows to those of another vessel.</summary>
    public VesselRows At(VesselSlot slot) =>
        new(
            State.Element(slot.Element).From(slot.FirstPoint),
            Walls.Element(slot.Element).From(slot.FirstPoint),
            Coefficients.Element(slot.Element).From(slot.Row),
            Ends.Element(slot.Element).From(slot.Row),
            Residuals.Element(slot.Element).From(2 * slot.Row)
        );
}
