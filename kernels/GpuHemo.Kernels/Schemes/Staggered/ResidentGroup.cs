using GpuHemo.Kernels.Lanes;
using ILGPU;

namespace GpuHemo.Kernels.Schemes.Staggered;

/// <summary>
/// The members of one group of threads, and their tables in its shared memory. Small networks share a group, one after the other in each
/// table. The last group of a launch may have fewer members than the others.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct ResidentGroup<T, TPhysics>(
    ArrayView<T> reals,
    ArrayView<int> links,
    ArrayView<T> shared,
    SharedRoom room,
    in StaggeredLayout sizes
)
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    public readonly int Count = Math.Min(1 << sizes.SharingBits, sizes.RunningCount - (Grid.IdxX << sizes.SharingBits));
    private readonly int points = sizes.PointCount,
        residualRows = sizes.ExchangeRows;

    /// <summary>The ends that its threads have room for.</summary>
    public int EndSlots => Group.DimX * room.EndsPerThread;

    [MethodImpl(AggressiveInlining)]
    public MemberView<T, TPhysics> Member(in StaggeredLayout layout, int member) =>
        new(reals, links, layout, (Grid.IdxX << layout.SharingBits) + member);

    /// <summary>A member's <see cref="PointField"/>s.</summary>
    [MethodImpl(AggressiveInlining)]
    public ViewTable<T> State(int member) => new(shared, new(0, points, 1, room.Points), member);

    /// <summary>A member's <see cref="ResidualField"/>s, in the rows that <see cref="ExchangeLink"/> gives.</summary>
    [MethodImpl(AggressiveInlining)]
    public ViewTable<T> Residuals(int member) =>
        new(shared, new(room.Points * PointField.Count<TPhysics>(), residualRows, 1, room.Residuals), member);

    /// <summary>Copies the state from global memory to shared, or back.</summary>
    [MethodImpl(AggressiveInlining)]
    public void CopyState(in StaggeredLayout layout, bool back)
    {
        for (int i = Group.IdxX; i < Count * points; i += Group.DimX)
        {
            ViewTable<T> home = Member(layout, i / points).ByFields(layout.State, i % points),
                here = State(0).From(i);
            for (int field = 0; field < PointField.Count<TPhysics>(); field++)
            {
                if (back)
                    home.Set(0, field, here[0, field]);
                else
                    here.Set(0, field, home[0, field]);
            }
        }
    }
}
