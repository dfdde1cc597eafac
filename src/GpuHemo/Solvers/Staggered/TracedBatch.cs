using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>
/// A member's tables on a device, as the stages see them while they are recorded on a tape. The tables hold traced lanes, and what a
/// stage changes in them becomes a store. Nothing that is recorded depends on the number of steps, so one tape serves every batch.
/// </summary>
internal sealed unsafe class TracedBatch : IBatchState<TracedLane>, IDisposable
{
    /// <summary>The steps or the samples that one round of a segment takes, which fill the rows of its instructions.</summary>
    public const int Round = StaggeredTables.DeviceRound;

    private readonly Tape tape = Tape.Current;
    private readonly StaggeredTables tables;
    private readonly Members<TracedLane> members;
    private readonly int intervals;

    /// <summary>Records two segments: one that fills the tables, whose argument is the steps, and the rounds that fill the signals.</summary>
    public TracedBatch(StaggeredPlan plan, Members<TracedLane> members)
    {
        (this.members, intervals) = (members, members.Problem.Intervals);
        tables = new(plan, members.Problem, members: 1, steps: 1, new(Precision.Double));
        var loader = new MemberLoader<TracedLane>(tables, members, 0, members.Span / tape.Access(Operation.Argument));
        loader.Load(signalSteps: 0);
        Store(0, Layout.Samples.Offset);
        Store(Layout.Stations.Offset, Layout.Signals.Offset);
        Filling = tape.Cut();
        loader.LoadSignals(Round * tape.Access(Operation.Argument), Round);
        Store(Layout.Signals.Offset, Layout.Signals.Offset + SignalsInRound);
        Signalling = tape.Cut();
    }

    public StaggeredPlan Plan => tables.Plan;

    /// <summary>The numbers of those segments.</summary>
    public int Filling { get; }
    public int Signalling { get; }

    /// <summary>The numbers that a round adds to the table of signals, and to that of samples.</summary>
    public int SignalsInRound => Round * Plan.SignalCount;
    public int SamplesInRound => Round * Layout.ProbeCount * SampleField.Count;

    private ref StaggeredLayout Layout => ref tables.Shared;
    private Span<TracedLane> Values => new(tables.Memory.At(0), Layout.Signals.Offset + SignalsInRound);

    public static int Rounds(int count) => (count + Round - 1) / Round;

    /// <summary>The tables of members that take so many steps.</summary>
    public StaggeredLayout LayoutFor(int steps) =>
        Layout with
        {
            Sampling = StaggeredTables.SamplingFor(steps, intervals),
            MemberLength = Layout.Signals.Offset + Rounds(MarchingSolver.SignalSteps(steps)) * SignalsInRound,
        };

    /// <summary>Steps run between segments, so what the tables held before must be loaded again.</summary>
    public void Reload() => Load(0, Layout.Signals.Offset);

    public void Read(int group, NetworkState<TracedLane> state) => new MemberTables<TracedLane>(tables, members, 0).Read(state, lag: 0);

    public void Shift(int group, LumpedState<TracedLane> shift) =>
        Change(0, Layout.Samples.Offset, () => new MemberTables<TracedLane>(tables, members, 0).Shift(shift));

    /// <summary>Lets a stage rewrite one round of the samples, which has a row for each sample and gauge.</summary>
    public void ChangeSamples(Action<HostTable<TracedLane>> change)
    {
        Load(Layout.Samples.Offset, Layout.Samples.Offset + SamplesInRound);
        Change(Layout.Samples.Offset, Layout.Samples.Offset + SamplesInRound, () =>
            change(tables.Memory.Table<TracedLane>(Layout.Samples, 0))
        );
    }

    /// <summary>Frees the traced tables. The layout stays.</summary>
    public void Dispose() => tables.Dispose();

    private void Load(int from, int to)
    {
        for (int place = from; place < to; place++)
            Values[place] = tape.Access(Operation.Load, place);
    }

    private void Store(int from, int to)
    {
        for (int place = from; place < to; place++)
            tape.Access(Operation.Store, place, Values[place]);
    }

    private void Change(int from, int to, Action change)
    {
        TracedLane[] before = Values[from..to].ToArray();
        change();
        for (int place = from; place < to; place++)
        {
            if (!Values[place].IsSameAs(before[place - from]))
                Store(place, place + 1);
        }
    }
}
