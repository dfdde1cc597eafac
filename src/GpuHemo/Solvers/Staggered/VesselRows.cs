using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Staggered;

namespace GpuHemo.Solvers.Staggered;

/// <summary>One vessel of a lane of members in the tables of a staggered batch. Each table starts at that vessel's first row.</summary>
internal readonly struct VesselRows<T>
    where T : unmanaged, IHostLane<T>
{
    public readonly VesselGroup Group;
    public readonly HostTable<T> State,
        Walls,
        Coefficients,
        Ends,
        Residuals;

    /// <param name="tables">The batch's tables.</param>
    /// <param name="lane">Which of its lanes of members.</param>
    /// <param name="vessel">Which vessel.</param>
    public VesselRows(StaggeredTables tables, int lane, int vessel)
    {
        VesselSlot slot = tables.Plan[vessel];
        ref StaggeredLayout layout = ref tables.Layouts[slot.Group];
        HostTable<T> Table(TableLayout table, int row) => tables.Memory.Table<T>(table, lane).Element(slot.Element).From(row);
        Group = tables.Plan.Groups[slot.Group];
        (State, Walls) = (Table(layout.State, slot.FirstPoint), Table(layout.Walls, slot.FirstPoint));
        (Coefficients, Ends) = (Table(layout.Vessels, slot.Row), Table(layout.Ends, 2 * slot.Row));
        Residuals = Table(layout.Residuals, 2 * (Group.FirstRow + slot.Row));
    }
}
