using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Metrics;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Solvers.Staggered;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation.OnDevice;

/// <summary>
/// A study's stages as two tapes for a device: one that finds a member's steps or its fault, and one that takes it from its parameters to
/// its metrics. The first registers of both are the parameters. The properties give the numbers of segments and of other registers.
/// </summary>
internal sealed class MemberTape
{
    /// <summary>A tape has about 600 instructions for each point or station, and beyond this many, recording it takes too long.</summary>
    private const int MostPoints = 4000;

    private MemberTape(StaggeredSolver solver)
    {
        (Solver, Problem) = (solver, solver.Typical.Problem);
        (Counting, LeastSteps) = RecordCounting();
        using var tape = new Tape();
        TracedLane[] parameters = ReadParameters(tape);
        int probes = Problem.Probes.Length;
        Verdict = tape.Reserve(2);
        Inputs = tape.Reserve(MeterInput.Count + probes);
        Choked = tape.Reserve(probes);
        OfPairs = tape.Reserve(PairMetrics.Names.Length * Problem.Case.Pairs.Count);
        OfProbes = tape.Reserve(ProbeField.Count * probes);

        PeriodicStart<TracedLane>? start = null;
        if (solver.CoarseStart is { } coarse)
        {
            var first = new Members<TracedLane>(coarse.Solver.Typical.Problem, parameters);
            using (Coarse = new(coarse.Solver.PlanOnDevice, first))
            {
                GroupRun<TracedLane> trial = Begin(first, Coarse);
                CoarseBeginning = tape.Cut();
                Coarse.Reload();
                start = trial.NextStart();
                CoarseEnding = tape.Cut();
            }
        }
        var members = new Members<TracedLane>(Problem, parameters);
        members = start is null ? members : members.StartingFrom(start);
        (TracedLane period, TracedLane beat) = ProbeMetrics.Rhythm(members);
        Write(
            tape,
            Inputs,
            [
                members.Span,
                period,
                beat,
                members.Density,
                .. Enumerable.Range(0, probes).Select(p => ProbeMetrics.StressPerRate(members, p)),
            ]
        );
        using (Fine = new(solver.PlanOnDevice, members))
        {
            (Beginning, Judging, Shifting) = RecordCycle(tape, members);
            Fine.ChangeSamples(samples => ReadBracketed(members, samples));
            Bracketing = tape.Cut();
        }
        var pairs = new TracedLane[OfProbes - OfPairs];
        new PairMetrics(Problem).Measure<TracedLane>(members, Read(tape, OfProbes, ProbeField.Count * probes), pairs);
        Write(tape, OfPairs, pairs);
        Pairing = tape.Cut();
        Solving = new(tape);
    }

    public StaggeredSolver Solver { get; }
    public Problem Problem { get; }
    public TapeSchedule Counting { get; }
    public TapeSchedule Solving { get; }

    /// <summary>The tables on the coarse mesh, if the start uses one, and on the case's own.</summary>
    public TracedBatch? Coarse { get; }
    public TracedBatch Fine { get; }

    // The segments that follow the filling of the tables, in their order. Judging follows every cycle, and Shifting all but the last.
    public int CoarseBeginning { get; }
    public int CoarseEnding { get; }
    public int Beginning { get; }
    public int Judging { get; }
    public int Shifting { get; }
    public int Bracketing { get; }
    public int Pairing { get; }

    /// <summary>The register in which counting leaves the least steps, or NaN for a member with a fault.</summary>
    public int LeastSteps { get; }

    /// <summary>The flag that the member has broken down, and its distance from the periodic state. The <see cref="MeterInput"/>s follow.</summary>
    public int Verdict { get; }
    public int Inputs { get; }

    /// <summary>The results: each probe's flag that it is choked, then [metric, pair], then [<see cref="ProbeField"/>, probe].</summary>
    public int Choked { get; }
    public int OfPairs { get; }
    public int OfProbes { get; }
    public int ResultsEnd => OfProbes + ProbeField.MetricCount * Problem.Probes.Length;

    /// <summary>Null where the stages stay on the host: see docs/performance.md.</summary>
    public static MemberTape? For(EvaluationPlan plan)
    {
        Problem problem = plan.Problem;
        if (
            plan.Solver is not StaggeredSolver solver
            || problem.Slots.Parameters.Count == 0
            || problem.Case.Snapshots.Count > 0
            || problem.Case.Outputs != new OptionalOutputs()
            || problem.HasCircuits
        )
            return null;
        try
        {
            return problem.Mesh.PointCount + problem.Mesh.Stations.Count <= MostPoints ? new(solver) : null;
        }
        catch (UntraceableException)
        {
            return null;
        }
    }

    private static TracedLane[] Read(Tape tape, int first, int count) =>
        [.. Enumerable.Range(first, count).Select(register => tape.Access(Operation.Read, register))];

    private static void Write(Tape tape, int first, TracedLane[] values)
    {
        foreach ((int index, TracedLane value) in values.Index())
            tape.Access(Operation.Write, first + index, value);
    }

    private static GroupRun<TracedLane> Begin(Members<TracedLane> members, TracedBatch batch)
    {
        batch.Reload();
        return new(members, batch, 0, new(members));
    }

    /// <summary>Replaces the samples at the gauges before bracketed probes by those at the probes themselves.</summary>
    private static void ReadBracketed(Members<TracedLane> members, HostTable<TracedLane> samples)
    {
        PointState<TracedLane> At(int row) =>
            new(members.Density * samples[row, SampleField.Pressure], samples[row, SampleField.Flow], samples[row, SampleField.Area]);
        int gauges = members.Problem.Gauges.All.Count;
        foreach ((int probe, int after) in members.Problem.Gauges.Bracketed)
        {
            var local = new LocalState<TracedLane>(members, members.Problem.Probes[probe]);
            for (int row = 0; row < TracedBatch.Round * gauges; row += gauges)
            {
                PointState<TracedLane> state = local.Between(At(row + probe), At(row + after));
                samples.Set(row + probe, SampleField.Pressure, state.Pressure / members.Density);
                samples.Set(row + probe, SampleField.Flow, state.Flow);
                samples.Set(row + probe, SampleField.Area, state.Area);
            }
        }
    }

    private TracedLane[] ReadParameters(Tape tape) =>
        Read(tape, tape.Reserve(Problem.Slots.Parameters.Count), Problem.Slots.Parameters.Count);

    private (TapeSchedule, int Register) RecordCounting()
    {
        using var tape = new Tape();
        TracedLane least = Solver.LeastSteps(new Members<TracedLane>(Problem, ReadParameters(tape)));
        int register = tape.Reserve(1);
        tape.Access(Operation.Write, register, HostLane.Select(tape.Fault, double.NaN, least));
        tape.Cut();
        return (new(tape), register);
    }

    /// <summary>What the convergence test remembers passes from cycle to cycle through registers of its own.</summary>
    private (int Beginning, int Judging, int Shifting) RecordCycle(Tape tape, Members<TracedLane> members)
    {
        GroupRun<TracedLane> run = Begin(members, Fine);
        (TracedLane[] Values, int First)[] memory = [.. run.Memory.Select(values => (values, tape.Reserve(values.Length)))];
        Array.ForEach(memory, part => Write(tape, part.First, part.Values));
        int beginning = tape.Cut();

        Array.ForEach(memory, part => Read(tape, part.First, part.Values.Length).CopyTo(part.Values, 0));
        Fine.Reload();
        (TracedLane broken, TracedLane distance) = run.Measure(capturesShocks: false);
        Write(tape, Verdict, [broken, distance]);
        int judging = tape.Cut();

        if (Problem.Regime == Regime.Periodic)
            run.Shift();
        Array.ForEach(memory, part => Write(tape, part.First, part.Values));
        return (beginning, judging, tape.Cut(mayBeSkipped: true));
    }
}
