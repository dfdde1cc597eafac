using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>The staggered tables of some members: fills them, reads them, and hands the stepping to a back end.</summary>
internal sealed class StaggeredBatch<TStage> : IBatch<TStage>, ILaneUser<IStepper>
    where TStage : unmanaged, IHostLane<TStage>
{
    private readonly StaggeredPlan plan;
    private readonly Members<TStage>[] groups;
    private readonly int steps;
    private readonly Backend backend;
    private readonly BatchMemory memory;
    private readonly StaggeredLayout layout;
    private readonly IStepper stepper;
    private bool changed;

    /// <summary>The share of a step by which the state is past the time of the sample at which it has stopped.</summary>
    private double lag;

    public StaggeredBatch(StaggeredPlan plan, Members<TStage>[] groups, int steps, Backend backend)
    {
        (this.plan, this.groups, this.steps, this.backend) = (plan, groups, steps, backend);
        (Problem problem, int signalSteps) = (groups[0].Problem, MarchingSolver.SignalSteps(steps));
        memory = backend.Device is null
            ? new(backend.Width, backend.Precision, Arrangement.MembersTogether)
            : new(groups.Length * HostLane.Count<TStage>(), backend.Precision, Arrangement.RowsTogether);

        // What changes comes first, then the samples, so that each crosses to or from a device in one copy.
        layout = plan.Layout;
        layout.Sampling = new Sampling(2 * steps / problem.Intervals);
        layout.State = memory.Reserve(plan.PointRows, layout.StateFields);
        layout.Ends = memory.Reserve(plan.VesselRows, 2 * plan.EndFields);
        layout.Residuals = memory.Reserve(2 * plan.VesselRows + plan.BridgeRows, ResidualField.Count);
        layout.Poles = memory.Reserve(plan.Terminals.PoleCount, PoleField.Count);
        int samples = problem.Samples * layout.ProbeCount;
        layout.Samples =
            plan.PackWidth == 0 ? memory.Reserve(samples, SampleField.Count) : memory.ReserveForOne(samples, SampleField.Count);
        layout.Vessels = memory.Reserve(plan.VesselRows, plan.VesselFields);
        layout.Walls = memory.Reserve(plan.PointRows, plan.WallFields);
        layout.Stations = memory.Reserve(plan.StationRows, StationField.Count);
        layout.Bridges = memory.Reserve(plan.BridgeRows, BridgeField.Count);
        layout.Terminals = memory.Reserve(plan.Terminals.Rows, NodeField.Count);
        layout.Signals = memory.Reserve(signalSteps, plan.Terminals.SignalCount);
        layout.Probes = memory.Reserve(layout.ProbeCount, 1);
        memory.Allocate();
        for (int g = 0; g < groups.Length; g++)
            new MemberLoader<TStage>(plan, groups[g], memory, layout, g, groups[g].Span / steps).Load(signalSteps);
        stepper = backend.Device is null ? backend.OnVectors(this) : backend.OnScalars(this);
    }

    public void Advance(int fromStep, int toStep)
    {
        stepper.Advance(fromStep, toStep, changed);
        changed = false;
        lag = toStep < steps && layout.Sampling.SampleAt(toStep) is >= 0 and var sample ? layout.Sampling.Lag<DoubleLane>(sample).Value : 0;
    }

    public void Read(int group, NetworkState<TStage> state) => Tables(group).Read(state, lag);

    public void ReadWaves(int group, TStage[] into) =>
        SampleTable.ToWaves(memory.Table<TStage>(layout.Samples, group), groups[group], into);

    public void Shift(int group, LumpedState<TStage> shift)
    {
        Tables(group).Shift(shift);
        changed = true;
    }

    public void Dispose()
    {
        stepper.Dispose();
        memory.Dispose();
    }

    IStepper ILaneUser<IStepper>.With<T>() =>
        plan.Integrated ? Stepper<T, IntegratedPhysics>()
        : plan.Full ? Stepper<T, FullPhysics>()
        : Stepper<T, PlainPhysics>();

    private IStepper Stepper<T, TPhysics>()
        where T : unmanaged, ILane<T>
        where TPhysics : struct, IPhysics =>
        backend.Device is not null ? new DeviceStepper<T, TPhysics>(plan, memory, layout, backend)
        : plan.PackWidth == 0 ? new CpuStepper<T, T, TPhysics>(plan, memory, layout, backend)
        : backend.Precision == Precision.Single ? new CpuStepper<T, SingleLane, TPhysics>(plan, memory, layout, backend)
        : new CpuStepper<T, DoubleLane, TPhysics>(plan, memory, layout, backend);

    private MemberTables<TStage> Tables(int group) => new(plan, groups[group], memory, layout, group);
}
