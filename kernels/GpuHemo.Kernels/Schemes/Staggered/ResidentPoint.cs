using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>A point and the face after it, as a thread keeps them for a whole launch: its wall and its vessel's constants in registers.</summary>
internal struct ResidentPoint<T, TPhysics> : IThreadPoints<T, TPhysics>
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    private VesselStep<T, ViewTable<T>, RegisterTable<T>, TPhysics> step;
    private Stations<T, ViewTable<T>, ViewTable<int>> stations;
    private PointRole role,
        nextRole;

    public static int Count => 1;

    /// <summary>A place beyond the group's points gets the last of them, which has nothing to do.</summary>
    public void Open(ResidentGroup<T, TPhysics> group, in StaggeredLayout layout, int slot)
    {
        slot = Math.Min(slot, group.Count * layout.PointCount - 1);
        int point = slot % layout.PointCount,
            next = Math.Min(point + 1, layout.PointCount - 1);
        MemberView<T, TPhysics> member = group.Member(layout, slot / layout.PointCount);
        ViewTable<int> points = member.Links(layout.PointLinks, PointLink.Count, 0);
        step = new(
            group.State(0).From(slot),
            new(member.ByFields(layout.Walls, point), member.ByFields(layout.Walls, next), WallField.Count<TPhysics>()),
            new(member.Coefficients(layout, points[point, PointLink.Vessel]), VesselField.Count<TPhysics>()),
            0,
            points[point, PointLink.Form]
        );
        stations = member.Stations(layout, point);
        role = (PointRole)points[point, PointLink.Role];
        nextRole = (PointRole)points[next, PointLink.Role];
    }

    public readonly void Faces()
    {
        if (role == PointRole.Last)
            return;
        if (TPhysics.Integrated)
            step.Integrate(0, stations);
        step.Face(0, step.Fall(0, role == PointRole.Interior, nextRole == PointRole.Interior));
    }

    public readonly void Continuity()
    {
        if (role == PointRole.Interior)
            step.Continuity(0);
    }
}
