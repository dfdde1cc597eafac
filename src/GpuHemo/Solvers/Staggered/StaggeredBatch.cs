using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>The staggered tables of some members: fills them, reads them, and hands the stepping to a back end.</summary>
internal sealed class StaggeredBatch<TStage> : IBatch<TStage>, ILaneUser<IStepper>
    where TStage : unmanaged, IHostLane<TStage>
{
    private readonly Members<TStage>[] lanes;
    private readonly int steps;
    private readonly Backend backend;
    private readonly StaggeredTables tables;
    private readonly IStepper stepper;
    private bool changed;

    /// <summary>The share of a step by which the state is past the time of the sample at which it has stopped.</summary>
    private double lag;

    public StaggeredBatch(StaggeredPlan plan, Members<TStage>[] lanes, int steps, Backend backend)
    {
        (this.lanes, this.steps, this.backend) = (lanes, steps, backend);
        tables = new StaggeredTables(plan, lanes[0].Problem, lanes.Length * HostLane.Count<TStage>(), steps, backend);
        for (int lane = 0; lane < lanes.Length; lane++)
            new MemberLoader<TStage>(tables, lanes[lane], lane, lanes[lane].Span / steps).Load(MarchingSolver.SignalSteps(steps));
        stepper = backend.Device is null ? backend.OnVectors(this) : backend.OnScalars(this);
        for (int spare = lanes[^1].Count; spare < HostLane.Count<TStage>(); spare++)
            Retire(lanes.Length - 1, spare);
    }

    public BatchMemory Memory => tables.Memory;

    public void Advance(int fromStep, int toStep)
    {
        stepper.Advance(fromStep, toStep, changed);
        changed = false;
        StopAt(toStep);
    }

    /// <summary>Notes the step that its members have reached.</summary>
    public void StopAt(int toStep)
    {
        Sampling sampling = tables.Shared.Sampling;
        lag = toStep < steps && sampling.SampleAt(toStep) is >= 0 and var sample ? sampling.Lag<DoubleLane>(sample).Value : 0;
    }

    public void Read(int group, NetworkState<TStage> state) => new MemberTables<TStage>(tables, lanes[group], group).Read(state, lag);

    public void ReadWaves(int group, TStage[] into)
    {
        stepper.FetchSamples();
        SampleTable.ToWaves(tables.Memory.Table<TStage>(tables.Shared.Samples, group), lanes[group], into);
        if (lanes[group].Problem.HasCircuits)
            new CircuitTables<TStage>(tables, lanes[group], group).ReadWaves(into);
    }

    public void Retire(int group, int member) => stepper.Retire(group * HostLane.Count<TStage>() + member);

    public void Shift(int group, LumpedState<TStage> shift)
    {
        new MemberTables<TStage>(tables, lanes[group], group).Shift(shift);
        changed = true;
    }

    public void Dispose()
    {
        (stepper as IDisposable)?.Dispose();
        tables.Dispose();
    }

    IStepper ILaneUser<IStepper>.With<T>() =>
        backend.Device is not null ? new DeviceStepper<T>(tables, backend)
        : tables.Plan.PackWidth == 0 ? new CpuStepper<T, T>(tables, backend)
        : backend.Precision == Precision.Single ? new CpuStepper<T, SingleLane>(tables, backend)
        : new CpuStepper<T, DoubleLane>(tables, backend);
}
