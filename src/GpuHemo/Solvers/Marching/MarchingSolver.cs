namespace GpuHemo.Solvers.Marching;

/// <summary>What all time-stepping methods share: the step count, the cycles, snapshots, and what to do when a member breaks down.</summary>
internal abstract class MarchingSolver(Problem problem) : ISolver
{
    private const int Retries = 2, TypicalCycles = 5;

    /// <summary>Cell updates between looks at the cancellation token.</summary>
    private const double UpdatesPerCall = 2e8;

    protected Problem Problem => problem;

    /// <summary>Whether the method stays valid where blood outruns the waves.</summary>
    protected virtual bool CapturesShocks => false;

    public virtual int BatchSize(Backend backend) => 1;

    /// <summary>The longest step that the method would choose for a member, and the vessel that sets it.</summary>
    public abstract (double Step, int Vessel) StepLimit(Member member);

    public abstract IBatch Start(IReadOnlyList<Member> members, int stride, Backend backend);

    public int Stride(Member member)
    {
        double step = member.Case.Solver.TimeStep ?? StepLimit(member).Step, stride = Math.Ceiling(member.Span / problem.Intervals / step - 1e-6);
        if (!(stride * problem.Intervals <= Limits.Steps))
        {
            throw new CaseException("solver", $"it would take {stride * problem.Intervals:G3} steps of {step:G3} s, and the limit is {Limits.Steps:N0}. "
                + "Use the method staggered-implicit, larger cells or a shorter duration.");
        }
        return (int)Math.Max(1, stride);
    }

    public double Cost(Member member, Backend backend) => SecondsPerUpdate(backend) * problem.Mesh.PointCount * Stride(member)
        * problem.Intervals * (problem.Regime == Regime.Periodic ? TypicalCycles : 1);

    public MemberResult[] Solve(IReadOnlyList<Member> members, int stride, Backend backend, CancellationToken cancel)
    {
        MemberResult[] results = March(members, stride, backend, watch: false, cancel);
        for (int m = 0; m < results.Length; m++)
        {
            // The step comes from an estimate of the pressure, so a shorter one may cure a breakdown. A step that the user fixed stays.
            // Retries run alone on the CPU and are watched sample by sample, to name the place if they fail too.
            bool free = members[m].Case.Solver.TimeStep is null && ((long)stride << Retries) * problem.Intervals <= Limits.Steps;
            for (int retry = 1; retry <= (free ? Retries : 1) && results[m].Status == MemberStatus.Failed; retry++)
                results[m] = March([members[m]], free ? stride << retry : stride, backend with { Device = null }, watch: true, cancel)[0];
        }
        return results;
    }

    protected abstract double SecondsPerUpdate(Backend backend);

    /// <summary>A lane's worth of members on the CPU; on a device, as many as its memory holds.</summary>
    protected int KernelBatchSize(Backend backend)
    {
        long values = 16L * problem.Mesh.PointCount + 3L * problem.Samples * problem.Case.Probes.Count + 4096;
        return backend.Device?.Capacity(values * backend.ElementSize) ?? backend.Width;
    }

    /// <summary>The steps for which a batch needs signals. A duration takes one more, which records its last sample.</summary>
    protected int SignalSteps(int stride) => problem.Intervals * stride + 1;

    private MemberResult[] March(IReadOnlyList<Member> members, int stride, Backend backend, bool watch, CancellationToken cancel)
    {
        using IBatch batch = Start(members, stride, backend);
        var results = new MemberResult?[members.Count];
        SnapshotRecorder[] snapshots = [.. members.Select(member => new SnapshotRecorder(member))];
        Settling[] settling = [.. members.Select(member => new Settling(member))];
        NetworkState state = NetworkState.For(members[0]), previous = watch ? NetworkState.For(members[0]) : state;
        HashSet<int> stops = [.. snapshots.SelectMany(recorder => recorder.Samples)];
        int leap = watch ? 1 : (int)Math.Clamp(UpdatesPerCall / problem.Mesh.PointCount / stride, 1, problem.Intervals);
        bool periodic = problem.Regime == Regime.Periodic;
        for (int m = 0; m < members.Count && (periodic || watch); m++)
        {
            batch.Read(m, previous);
            settling[m].Begin(previous, null);
        }
        for (int cycle = 1; results.Contains(null); cycle++)
        {
            for (int sample = 0, next; sample < problem.Samples; sample = next)
            {
                cancel.ThrowIfCancellationRequested();
                for (int m = 0; m < members.Count && stops.Contains(sample); m++)
                {
                    if (results[m] is not null) continue;
                    batch.Read(m, state);
                    snapshots[m].Take(sample, state);
                }
                int end = Math.Min(sample + leap, problem.Samples);
                next = stops.Where(stop => stop > sample && stop < end).DefaultIfEmpty(end).Min();
                batch.Advance(sample * stride, Math.Min(next * stride, SignalSteps(stride)));
                if (!watch) continue;
                batch.Read(0, state);
                if (IsBroken(members[0], state))
                {
                    string when = $"at t = {next * members[0].Span / problem.Intervals:G4} s" + (periodic ? $" of cycle {cycle}" : "");
                    string cause = batch.Trouble is { } trouble ? $"{when}: {trouble}" : Diagnosis.Explain(members[0], state.IsSound() ? state : previous, state, when);
                    return [MemberResult.Failure(cause, cycle, members[0].Span)];
                }
                (state, previous) = (previous, state);
            }
            backend.Profile.CountUpdates((long)members.Count * problem.Mesh.CellCount * problem.Intervals * stride);
            for (int m = 0; m < members.Count; m++) results[m] ??= EndCycle(batch, m, members[m], cycle, settling[m], snapshots[m], state);
        }
        return results!;
    }

    private bool IsBroken(Member member, NetworkState state) => !state.IsSound() || (!CapturesShocks && Diagnosis.IsSupercritical(member, state));

    /// <summary>The member's result if it is finished; else it is moved towards the periodic state.</summary>
    private MemberResult? EndCycle(IBatch batch, int m, Member member, int cycle, Settling settling, SnapshotRecorder snapshots, NetworkState state)
    {
        batch.Read(m, state);
        if (IsBroken(member, state)) return MemberResult.Failure("the solution blew up.", cycle, member.Span);
        SolverSettings settings = member.Case.Solver;
        (double distance, LumpedState? shift) = problem.Regime == Regime.Periodic ? settling.Measure(state) : (0, null);
        if (distance > settings.Tolerance && cycle < settings.MaxCycles)
        {
            if (shift is not null) batch.Shift(m, shift);
            settling.Begin(state, shift);
            return null;
        }
        var result = new MemberResult(MemberStatus.Converged, cycle, member.Span) { Waves = batch.Waves(m), Snapshots = snapshots.Values };
        return distance <= settings.Tolerance ? result : result with
        {
            Status = MemberStatus.NotConverged,
            Message = $"after {cycle} cycles it was about {distance / Clinical.MmHg:G3} mmHg from the periodic state. Raise solver.max_cycles.",
        };
    }
}
