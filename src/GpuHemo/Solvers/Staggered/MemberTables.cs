using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Reads and shifts the state of one lane of members in a staggered batch.</summary>
internal sealed class MemberTables<T>(StaggeredPlan plan, Members<T> members, BatchMemory memory, StaggeredLayout layout, int group)
    where T : unmanaged, IHostLane<T>
{
    private readonly Mesh mesh = members.Mesh;
    private readonly HostTable<T> poles = memory.Table<T>(layout.Poles, group);

    /// <summary>The state <paramref name="lag"/> of a step ago.</summary>
    public void Read(NetworkState<T> into, double lag)
    {
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            if (plan.Integrated)
                Read<IntegratedPhysics>(v, into, lag);
            else if (plan.Full)
                Read<FullPhysics>(v, into, lag);
            else
                Read<PlainPhysics>(v, into, lag);
        }
        plan.Terminals.ReadPoles(members, poles, into);
    }

    public void Shift(LumpedState<T> shift)
    {
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            var rows = new VesselRows<T>(memory, layout, group, plan[v]);
            (T start, T end, int cells) = (shift.At(mesh, v, 0) / members.Density, shift.At(mesh, v, 1) / members.Density, mesh.Cells[v]);
            for (int k = 0; k <= cells; k++)
            {
                TubeLaw<T> tube = members.Tube(v, mesh.FirstPoint[v] + k);
                T rise = Lane.Lerp<T>(start, end, (double)k / cells),
                    excess = rows.State[k, PointField.Excess];
                // A closed network is not shifted, and must keep its volume to the last bit.
                T growth = HostLane.Select(members.Lumped.Drains, tube.Excess(tube.Pressure(excess) + rise) - excess, 0);
                rows.State.Add(k, PointField.Excess, growth);
                rows.State.Add(k, PointField.MidArea, growth);
                rows.State.Add(k, PointField.TotalPressure, rise);
            }
            for (int side = 0; side < 2; side++)
            {
                rows.Ends.Add(0, side * plan.EndFields + EndField.TotalPressure, side == 0 ? start : end);
                rows.Ends.Add(0, side * plan.EndFields + EndField.Elastic, side == 0 ? start : end);
            }
        }
        plan.Terminals.ShiftPoles(members, poles, shift);
    }

    private void Read<TPhysics>(int v, NetworkState<T> into, double lag)
        where TPhysics : struct, IPhysics
    {
        var rows = new VesselRows<T>(memory, layout, group, plan[v]);
        var vessel = new VesselStep<T, HostTable<T>, HostTable<T>, TPhysics>(
            rows.State,
            rows.Walls,
            rows.Coefficients,
            0,
            (int)members.Case.Vessels[v].Wall.Law
        );
        for (int k = 0, cells = mesh.Cells[v], i = mesh.FirstPoint[v]; k <= cells; k++, i++)
        {
            vessel.ReadPoint(k, k < cells ? 0 : 1, lag, out T pressure, out into.Flow[i], out into.Area[i]);
            into.Pressure[i] = members.Density * pressure;
        }
    }
}
