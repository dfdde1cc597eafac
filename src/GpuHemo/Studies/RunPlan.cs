using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Model;
using GpuHemo.Solvers;
using GpuHemo.Stages;

namespace GpuHemo.Studies;

/// <summary>A study with its mesh made and its method chosen and checked: all that a run needs but the hardware.</summary>
internal sealed class RunPlan
{
    public RunPlan(Study study)
    {
        Study = study;
        CaseRules.Check(study.Case);
        Problem = MeshChoice.For(study);
        Typical = new Member(Problem, study.Case);
        Method = Methods.Choose(Typical, Notes);
        Solver = Methods.Prepare(Method, Typical, Notes);
        Solver.Steps(Typical);
        Layout = new ResultLayout(study, Problem, Solver.Harmonics);
        UsesKernels = Method.HasKernels && Problem.Regime != Regime.Steady;
        Precision = !UsesKernels
            ? Precision.Double
            : study.Case.Solver.Precision ?? (study.IsSingleRun ? Precision.Double : Precision.Single);
        if (!UsesKernels && study.Case.Solver.Precision == Precision.Single)
            Notes.Add("This run is solved on the host, always in double precision.");
    }

    public Study Study { get; }
    public Problem Problem { get; }

    /// <summary>The base case as a member.</summary>
    public Member Typical { get; }
    public Method Method { get; }

    /// <summary>The method that does the work; a steady state is always the implicit one's.</summary>
    public string SolvedBy => (Problem.Regime == Regime.Steady ? Methods.Implicit : Method).Name;
    public ISolver Solver { get; }
    public ResultLayout Layout { get; }
    public bool UsesKernels { get; }
    public Precision Precision { get; }

    /// <summary>Choices made for the user, and keys that have no effect.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>
    /// One back end for each worker thread. A device gets two, so that one copies while the other computes, and up to four.
    /// </summary>
    public IReadOnlyList<Backend> Workers(IReadOnlyList<KernelDevice> devices, int threads, int members)
    {
        var cpu = new Backend(Precision);
        if (UsesKernels && devices.Count > 0)
            return
            [
                .. Enumerable
                    .Range(0, Math.Clamp(threads, 2 * devices.Count, 4 * devices.Count))
                    .Select(i => cpu with { Device = devices[i % devices.Count] }),
            ];
        int workers = Math.Clamp(members, 1, threads);
        return [.. Enumerable.Repeat(cpu with { Threads = threads / workers }, workers)];
    }
}
