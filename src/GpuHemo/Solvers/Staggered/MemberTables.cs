using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Reads and shifts the state of one member of a staggered batch.</summary>
internal sealed class MemberTables(StaggeredPlan plan, Member member, BatchMemory memory, StaggeredLayout layout, int index)
{
    private readonly Mesh mesh = member.Mesh;
    private readonly VesselRows all = VesselRows.Of(memory, layout, index);
    private readonly HostTable poles = memory.Table(layout.Poles, index);

    /// <summary>The state <paramref name="lag"/> of a step ago.</summary>
    public void Read(NetworkState into, double lag)
    {
        if (plan.Integrated)
            Read<IntegratedPhysics>(into, lag);
        else if (plan.Full)
            Read<FullPhysics>(into, lag);
        else
            Read<PlainPhysics>(into, lag);
        plan.Terminals.ReadPoles(member, poles, into);
    }

    public void Shift(LumpedState shift)
    {
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            (HostTable state, _, _, HostTable ends, _) = all.At(plan[v]);
            int cells = mesh.Cells[v];
            double start = member.Lumped.Between(shift, v, 0) / member.Density,
                end = member.Lumped.Between(shift, v, 1) / member.Density;
            for (int k = 0; k <= cells; k++)
            {
                var tube = member.Tube(v, mesh.FirstPoint[v] + k);
                double rise = start + (end - start) * k / cells,
                    excess = state.Get(k, PointField.Excess);
                double growth = tube.Excess(tube.Pressure(excess) + rise).Value - excess;
                state.Add(k, PointField.Excess, growth);
                state.Add(k, PointField.MidArea, growth);
                state.Add(k, PointField.TotalPressure, rise);
            }
            for (int side = 0; side < 2; side++)
            {
                ends.Add(0, side * plan.EndFields + EndField.TotalPressure, side == 0 ? start : end);
                ends.Add(0, side * plan.EndFields + EndField.Elastic, side == 0 ? start : end);
            }
        }
        plan.Terminals.ShiftPoles(member, poles, shift);
    }

    private void Read<TPhysics>(NetworkState into, double lag)
        where TPhysics : struct, IPhysics
    {
        double[] pressures = into.Pressure,
            flows = into.Flow,
            areas = into.Area;
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            VesselRows rows = all.At(plan[v]);
            var vessel = new VesselStep<DoubleLane, HostTable, HostTable, TPhysics>(
                rows.State,
                rows.Walls,
                rows.Coefficients,
                0,
                (int)member.Case.Vessels[v].Wall.Law
            );
            for (int k = 0, cells = mesh.Cells[v], i = mesh.FirstPoint[v]; k <= cells; k++, i++)
            {
                vessel.ReadPoint(k, k < cells ? 0 : 1, lag, out DoubleLane pressure, out DoubleLane flow, out DoubleLane area);
                (pressures[i], flows[i], areas[i]) = (member.Density * pressure.Value, flow.Value, area.Value);
            }
        }
    }
}
