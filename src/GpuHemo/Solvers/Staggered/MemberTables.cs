using System.Buffers;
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
    public unsafe void Read(NetworkState<T> into, double lag)
    {
        T[] room = ArrayPool<T>.Shared.Rent(
            (plan.MostCells + 1) * (PointField.IntegratedCount + WallField.IntegratedCount) + VesselField.IntegratedCount
        );
        fixed (T* scratch = room)
        {
            for (int v = 0; v < mesh.VesselCount; v++)
            {
                VesselGroup group = plan.Groups[plan[v].Group];
                if (group.IsIntegrated)
                    Read<IntegratedPhysics>(v, into, lag, scratch);
                else if (group.IsFull)
                    Read<FullPhysics>(v, into, lag, scratch);
                else if (group.IsViscous)
                    Read<ViscousPhysics>(v, into, lag, scratch);
                else
                    Read<PlainPhysics>(v, into, lag, scratch);
            }
        }
        ArrayPool<T>.Shared.Return(room);
        plan.Terminals.ReadPoles(members, poles, into);
        if (members.Problem.HasCircuits)
            new CircuitTables<T>(tables, members, lane).Read(into.Circuits);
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
                // A closed network whose volume is not known is not shifted, and must keep its volume to the last bit.
                T growth = HostLane.Select(members.Lumped.Drains, tube.Excess(tube.Pressure(excess) + rise) - excess, 0);
                rows.State.Add(k, PointField.Excess, growth);
                rows.State.Add(k, PointField.MidArea, growth);
                rows.State.Add(k, PointField.TotalPressure, rise);
            }
            for (int side = 0; side < 2; side++)
            {
                rows.Ends.Add(side, EndField.NodePressure, side == 0 ? start : end);
                rows.Ends.Add(side, EndField.Elastic, side == 0 ? start : end);
            }
        }
        plan.Terminals.ShiftPoles(members, poles, shift);
        if (members.Problem.HasCircuits)
            new CircuitTables<T>(tables, members, lane).Shift(shift);
    }

    /// <summary>Reading a batch's table takes several branches, so a vessel's rows are first copied, once each, into plain lanes.</summary>
    private unsafe void Read<TPhysics>(int v, NetworkState<T> into, double lag, T* scratch)
        where TPhysics : struct, IPhysics
    {
        var rows = new VesselRows<T>(tables, lane, v);
        (int first, int cells) = (mesh.FirstPoint[v], mesh.Cells[v]);
        var vessel = new VesselStep<T, RowTable<T>, RowTable<T>, TPhysics>(
            Copy(rows.State, cells + 1, rows.Group.StateFields(onDevice: false), ref scratch),
            Copy(rows.Walls, cells + 1, rows.Group.WallFields, ref scratch),
            Copy(rows.Coefficients, 1, rows.Group.VesselFields, ref scratch),
            0,
            plan.Form(v)
        );
        ReadPoints(vessel, first, cells, into, lag);
        // A point's flow is that through the face after it, and what the wall between them takes up. The last has its face before it.
        T flow = 0;
        for (int k = 0; k < cells; k++)
            into.Flow[first + k] += flow = vessel.FaceFlow(k, k > 0, k + 1 < cells, lag);
        into.Flow[first + cells] = flow - into.Flow[first + cells];
    }

    private static unsafe RowTable<T> Copy(HostTable<T> table, int rows, int fields, ref T* scratch)
    {
        var copy = new RowTable<T>(scratch, fields);
        table.CopyTo(scratch, rows, fields);
        scratch += rows * fields;
        return copy;
    }

    /// <summary>Leaves each point's uptake in the place of its flow.</summary>
    private void ReadPoints<TPhysics>(
        in VesselStep<T, RowTable<T>, RowTable<T>, TPhysics> vessel,
        int first,
        int cells,
        NetworkState<T> into,
        double lag
    )
        where TPhysics : struct, IPhysics
    {
        T density = members.Density;
        for (int k = 0, i = first; k <= cells; k++, i++)
        {
            vessel.ReadPoint(k, lag, out T pressure, out into.Area[i], out into.Flow[i]);
            into.Pressure[i] = density * (vessel.IsViscous ? pressure + vessel.ViscousAt(k, k > 0 && k < cells, lag) : pressure);
        }
    }
}
