using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Staggered;
using GpuHemo.Solvers.Marching;

namespace GpuHemo.Solvers.Staggered;

/// <summary>The staggered tables of some members: fills them, reads them, and hands the stepping to a back end.</summary>
internal sealed class StaggeredBatch : IBatch, IRefillable, ILaneUser<IStepper>
{
    private readonly StaggeredPlan plan;
    private readonly Member[] members;
    private readonly int steps;
    private readonly Backend backend;
    private readonly BatchMemory memory;
    private readonly StaggeredLayout layout;
    private readonly IStepper stepper;
    private bool changed;

    public StaggeredBatch(StaggeredPlan plan, IReadOnlyList<Member> members, int stride, int steps, Backend backend)
    {
        (this.plan, this.members, this.steps, this.backend) = (plan, [.. members], steps, backend);
        Problem problem = members[0].Problem;
        memory =
            backend.Device is null && plan.PackWidth == 0
                ? new(backend.Width, backend.Precision, Arrangement.MembersTogether)
                : new(members.Count, backend.Precision, Arrangement.RowsTogether);

        // What changes comes first, then the samples, so that each crosses to or from a device in one copy.
        layout = plan.Layout;
        layout.Stride = stride;
        layout.State = memory.Reserve(plan.PointRows, layout.StateFields);
        layout.Ends = memory.Reserve(plan.VesselRows, 2 * EndField.Count);
        layout.Poles = memory.Reserve(plan.Terminals.PoleCount, PoleField.Count);
        layout.Samples = memory.Reserve(problem.Samples * layout.ProbeCount, SampleField.Count);
        layout.Vessels = memory.Reserve(plan.VesselRows, plan.VesselFields);
        layout.Walls = memory.Reserve(plan.PointRows, plan.WallFields);
        layout.Joints = memory.Reserve(layout.JointCount, JointField.Count);
        layout.Signals = memory.Reserve(steps, plan.Terminals.SignalCount);
        layout.Probes = memory.Reserve(layout.ProbeCount, 1);
        memory.Allocate();
        for (int m = 0; m < members.Count; m++)
            Load(m);
        stepper = backend.Device is null ? backend.OnVectors(this) : backend.OnScalars(this);
    }

    public bool CanRefill => backend.Device is null && plan.PackWidth == 0;

    public void Refill(int lane, Member member)
    {
        members[lane] = member;
        memory.Clear(lane);
        Load(lane);
    }

    public void Advance(int fromStep, int toStep)
    {
        stepper.Advance(fromStep, toStep, changed);
        changed = false;
    }

    public void Read(int member, NetworkState state) => Tables(member).Read(state);

    public double[] Waves(int member) => SampleTable.ToWaves(memory.Table(layout.Samples, member), members[member]);

    public void Shift(int member, LumpedState shift)
    {
        Tables(member).Shift(shift);
        changed = true;
    }

    public void Dispose()
    {
        stepper.Dispose();
        memory.Dispose();
    }

    IStepper ILaneUser<IStepper>.With<T>() => plan.Full ? Stepper<T, FullPhysics>() : Stepper<T, PlainPhysics>();

    private IStepper Stepper<T, TPhysics>()
        where T : unmanaged, ILane<T>
        where TPhysics : struct, IPhysics =>
        backend.Device is not null ? new DeviceStepper<T, TPhysics>(plan, memory, layout, backend)
        : plan.PackWidth == 0 ? new LaneStepper<T, TPhysics>(plan, memory, layout, backend.Profile)
        : backend.Precision == Precision.Single ? new PackedStepper<T, SingleLane, TPhysics>(plan, memory, layout, backend)
        : new PackedStepper<T, DoubleLane, TPhysics>(plan, memory, layout, backend);

    private void Load(int m) => Tables(m).Load(members[m].Span / (members[m].Problem.Intervals * layout.Stride), steps);

    private MemberTables Tables(int member) => new(plan, members[member], memory, layout, member);
}
