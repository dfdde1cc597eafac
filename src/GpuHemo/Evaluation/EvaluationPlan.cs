using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Evaluation.OnDevice;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Tapes;
using GpuHemo.Model;
using GpuHemo.Solvers;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation;

/// <summary>A case and its parameters, compiled: the mesh made, and the method chosen and checked. It is all that a run needs but the hardware.</summary>
internal class EvaluationPlan
{
    private readonly Lazy<MemberTape?> tape;

    /// <param name="typical">The base case on its mesh.</param>
    /// <param name="keepsWaves">Whether rows hold waveforms.</param>
    /// <param name="method">The method, if it is not to be chosen from the case.</param>
    public EvaluationPlan(Members<DoubleLane> typical, bool keepsWaves = true, Method? method = null)
    {
        (Typical, tape) = (typical, new(() => MemberTape.For(this)));
        Method = method ?? Methods.Choose(Typical, Notes);
        Solver = Methods.Prepare(Method, Typical, Notes);
        // Counting the steps refuses a base case that would take too many.
        Solver.Steps();
        Layout = new ResultLayout(Problem, Solver.Harmonics, keepsWaves);
        UsesKernels = Method.HasKernels && Problem.Regime != Regime.Steady;
        Precision? asked = Problem.Case.Solver.Precision;
        Precision = !UsesKernels ? Precision.Double : asked ?? (Problem.Slots.Parameters.Count == 0 ? Precision.Double : Precision.Single);
        if (!UsesKernels && asked == Precision.Single)
            Notes.Add("This run is solved on the host, always in double precision.");
        Rerun = SupercriticalRerun.For(this);
    }

    /// <summary>The base case as a member.</summary>
    public Members<DoubleLane> Typical { get; }
    public Problem Problem => Typical.Problem;
    public Method Method { get; }

    /// <summary>The method that does the work; a steady state is always the implicit one's.</summary>
    public string SolvedBy => (Problem.Regime == Regime.Steady ? Methods.Implicit : Method).Name;
    public Solver Solver { get; }

    public ResultLayout Layout { get; }
    public SupercriticalRerun? Rerun { get; }
    public bool UsesKernels { get; }
    public Precision Precision { get; }

    /// <summary>Choices made for the user, and keys that have no effect.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The stages as a back end's device runs them, which takes double precision. Null if they run on the host.</summary>
    public MemberTape? TapeFor(Backend backend) =>
        backend.Device is { Info.HasDoubles: true, GroupSize: >= TapeLaunch.Members * TapeLaunch.Width } ? tape.Value : null;

    /// <summary>The members that a back end solves side by side.</summary>
    public int BatchSize(Backend backend) =>
        TapeFor(backend) is { } own ? DeviceRun.BatchSize(own, Layout, backend, Solver.Steps()) : Solver.BatchSize(backend);

    /// <summary>
    /// The back ends of the threads that work on so many members, from one for each device or one for the CPU. All threads feed the
    /// devices, and each gets at least two, so that one copies while the other computes. On the CPU, threads beyond the members help with
    /// a large one.
    /// </summary>
    public Backend[] Workers(IReadOnlyList<Backend> backends, int threads, int members)
    {
        if (UsesKernels && backends[0].Device is not null)
        {
            int count = Math.Max(threads, 2 * backends.Count),
                each = (count + backends.Count - 1) / backends.Count;
            return [.. Enumerable.Range(0, count).Select(i => backends[i % backends.Count] with { Workers = each })];
        }
        int workers = Math.Clamp(members, 1, threads);
        return [.. Enumerable.Repeat(backends[0] with { Device = null, Threads = threads / workers }, workers)];
    }
}
