using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Reads and shifts the state of one lane of members in a staggered batch.</summary>
internal sealed class MemberTables<T>(StaggeredTables tables, Members<T> members, int lane)
    where T : unmanaged, IHostLane<T>
{
    private readonly Mesh mesh = members.Mesh;
    private readonly StaggeredPlan plan = tables.Plan;
    private readonly HostTable<T> poles = tables.Memory.Table<T>(tables.Shared.Poles, lane);

    /// <summary>The state <paramref name="lag"/> of a step ago.</summary>
    public void Read(NetworkState<T> into, double lag)
    {
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            VesselGroup group = plan.Groups[plan[v].Group];
            if (group.IsIntegrated)
                Read<IntegratedPhysics>(v, into, lag);
            else if (group.IsFull)
                Read<FullPhysics>(v, into, lag);
            else if (group.IsViscous)
                Read<ViscousPhysics>(v, into, lag);
            else
                Read<PlainPhysics>(v, into, lag);
        }
        plan.Terminals.ReadPoles(members, poles, into);
    }

    public void Shift(LumpedState<T> shift)
    {
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            var rows = new VesselRows<T>(tables, lane, v);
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
                rows.Ends.Add(0, side * rows.Group.EndFields + EndField.NodePressure, side == 0 ? start : end);
                rows.Ends.Add(0, side * rows.Group.EndFields + EndField.Elastic, side == 0 ? start : end);
            }
        }
        plan.Terminals.ShiftPoles(members, poles, shift);
    }

    private void Read<TPhysics>(int v, NetworkState<T> into, double lag)
        where TPhysics : struct, IPhysics
    {
        var rows = new VesselRows<T>(tables, lane, v);
        var vessel = new VesselStep<T, HostTable<T>, HostTable<T>, TPhysics>(rows.State, rows.Walls, rows.Coefficients, 0, plan.Form(v));
        (int first, int cells) = (mesh.FirstPoint[v], mesh.Cells[v]);
        ReadPoints(vessel, first, cells, into, lag);
        // A point's flow is that through the face after it, and what the wall between them takes up. The last has its face before it.
        T flow = 0;
        for (int k = 0; k < cells; k++)
            into.Flow[first + k] += flow = vessel.FaceFlow(k, k > 0, k + 1 < cells, lag);
        into.Flow[first + cells] = flow - into.Flow[first + cells];
    }

    /// <summary>Leaves each point's uptake in the place of its flow.</summary>
    private void ReadPoints<TPhysics>(
        in VesselStep<T, HostTable<T>, HostTable<T>, TPhysics> vessel,
        int first,
        int cells,
        NetworkState<T> into,
        double lag
    )
        where TPhysics : struct, IPhysics
    {
        for (int k = 0, i = first; k <= cells; k++, i++)
        {
            vessel.ReadPoint(k, lag, out T pressure, out into.Area[i], out into.Flow[i]);
            into.Pressure[i] = members.Density * (vessel.IsViscous ? pressure + vessel.ViscousAt(k, k > 0 && k < cells, lag) : pressure);
        }
    }
}
