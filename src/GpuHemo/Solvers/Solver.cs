using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers;

/// <summary>A member to solve: its parameters, the row that receives its numbers, and who is told once that is filled.</summary>
internal sealed record Job(double[] Parameters, Memory<double> Row, Action<MemberResult> Finished)
{
    public bool IsFinished { get; private set; }

    public void Finish(MemberResult result)
    {
        IsFinished = true;
        Finished(result);
    }
}

/// <summary>The last stage, which measures the waves that a solver has recorded and finishes their jobs.</summary>
internal interface IResultSink
{
    /// <param name="members">A lane of members.</param>
    /// <param name="waves">Their waves at the gauges, which may be overwritten.</param>
    /// <param name="jobs">Their jobs.</param>
    /// <param name="results">Null for each member that is not to be finished now.</param>
    void Store<T>(Members<T> members, T[] waves, ReadOnlySpan<Job> jobs, ReadOnlySpan<MemberResult?> results)
        where T : unmanaged, IHostLane<T>;
}

/// <summary>What one thread solves with.</summary>
internal sealed record Worker(Backend Backend, Workspace Workspace, IResultSink Sink, CancellationToken Cancel)
{
    /// <summary>How often the step of a member that has broken down is halved before it is given up.</summary>
    public int Halvings { get; init; } = 2;
}

/// <summary>A method made ready for one problem, whose base case is <paramref name="typical"/>. It is called from many threads.</summary>
internal abstract class Solver(Members<DoubleLane> typical)
{
    private int? typicalSteps;

    /// <summary>The harmonics for which it gives an input impedance.</summary>
    public virtual int Harmonics => 0;

    public Members<DoubleLane> Typical => typical;
    protected Problem Problem => typical.Problem;

    /// <summary>The members that it solves side by side.</summary>
    public virtual int BatchSize(Backend backend) => 1;

    /// <summary>The most batches that it gains by being given at once.</summary>
    public virtual int BatchesTogether(Backend backend) => 1;

    /// <summary>Whether its stages run on vectors of members. That never depends on how many there are, so neither do their last bits.</summary>
    public virtual bool UsesVectors(Backend backend) => false;

    /// <summary>The steps of a cycle or a duration, from each member alone. Members with equal counts can share a batch.</summary>
    public virtual T Steps<T>(Members<T> members)
        where T : unmanaged, IHostLane<T> => 1;

    /// <summary>Those of the base case.</summary>
    public int Steps() => typicalSteps ??= (int)Steps(typical).Value;

    /// <summary>The fewest steps that it can take in a cycle or a duration, of at least so many.</summary>
    public virtual int RoundSteps(double least) => 1;

    /// <summary>A rough time for one member on one core, in seconds, which sizes the first block to be saved.</summary>
    public abstract double Cost(Backend backend);

    /// <summary>The seconds that a batch would take, from a short trial of it. Null where a batch is soon done, and will show that itself.</summary>
    public virtual double? Trial(Backend backend) => null;

    /// <summary>Finishes every job. All take the same steps.</summary>
    public abstract void Run(ReadOnlySpan<Job> jobs, int steps, Worker worker);

    /// <summary>Binds a lane of members. Each element of <paramref name="faults"/> receives one's fault; without it, a fault is thrown.</summary>
    public Members<T> Bind<T>(ReadOnlySpan<Job> jobs, Workspace workspace, CaseException?[]? faults = null)
        where T : unmanaged, IHostLane<T>
    {
        if (Problem.Slots.Parameters.Count == 0 && typical is Members<T> only)
            return only;
        double[][] rows = new double[jobs.Length][];
        for (int m = 0; m < rows.Length; m++)
            rows[m] = jobs[m].Parameters;
        return new(Problem, rows, workspace, faults);
    }
}

/// <summary>A solver that takes one member at a time on the host, and does not step in time.</summary>
internal abstract class DirectSolver(Members<DoubleLane> typical) : Solver(typical)
{
    public override void Run(ReadOnlySpan<Job> jobs, int steps, Worker worker)
    {
        foreach (Job job in jobs)
        {
            worker.Cancel.ThrowIfCancellationRequested();
            worker.Workspace.Release();
            Members<DoubleLane> member = Bind<DoubleLane>([job], worker.Workspace);
            DoubleLane[] waves = worker.Workspace.Take<DoubleLane>(Wave.Length(Problem));
            worker.Sink.Store(member, waves, [job], [Solve(member, waves, worker.Cancel)]);
        }
    }

    protected abstract MemberResult Solve(Members<DoubleLane> member, DoubleLane[] waves, CancellationToken cancel);
}
