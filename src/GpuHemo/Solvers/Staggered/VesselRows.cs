using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Staggered;

namespace GpuHemo.Solvers.Staggered;

/// <summary>One vessel of a lane of members in the tables of a staggered batch. Each table starts at that vessel's first row.</summary>
internal readonly struct VesselRows<T>(BatchMemory memory, in StaggeredLayout layout, int group, VesselSlot slot)
    where T : unmanaged, IHostLane<T>
{
    public readonly HostTable<T> State = memory.Table<T>(layout.State, group).Element(slot.Element).From(slot.FirstPoint),
        Walls = memory.Table<T>(layout.Walls, group).Element(slot.Element).From(slot.FirstPoint),
        Coefficients = memory.Table<T>(layout.Vessels, group).Element(slot.Element).From(slot.Row),
        Ends = memory.Table<T>(layout.Ends, group).Element(slot.Element).From(slot.Row),
        Residuals = memory.Table<T>(layout.Residuals, group).Element(slot.Element).From(2 * slot.Row);
}
