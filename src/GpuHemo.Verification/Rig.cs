using GpuHemo.Backends;
using GpuHemo.Evaluation;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Documents;
using GpuHemo.Model;
using GpuHemo.Studies;

namespace GpuHemo.Verification;

/// <summary>Runs one case, or the first member of a study, in memory, on the CPU or on a device.</summary>
internal sealed class Rig(KernelDevice? device = null, CancellationToken cancel = default)
{
    public CancellationToken Cancel => cancel;

    /// <summary>The device, unless it lacks that precision.</summary>
    public Backend BackendFor(Precision precision) =>
        new(precision, precision == Precision.Single || device?.Info.HasDoubles == true ? device : null);

    /// <summary>Takes the changes of <see cref="Examples.Load"/>.</summary>
    public Outcome Run(string example, params IEnumerable<string> changes) => Run(Examples.Load(example, changes).Plan);

    /// <summary>Runs a case file that lacks only its format.</summary>
    public Outcome RunText(string yaml) =>
        Run(new Input(new SourceFiles([KeyValuePair.Create("case.yaml", $"format: 1\n{yaml}")]), []).Plan);

    public Outcome Run(RunPlan plan) => Run(plan, BackendFor(plan.Precision));

    public Outcome Run(RunPlan plan, Backend backend)
    {
        using var evaluator = new Evaluator(plan, new() { Threads = 1 }, backend);
        ResultRows rows = evaluator.Evaluate([plan.Study.Design.Values(0)], cancel);
        return new(plan, rows.Results[0], rows.Row(0).ToArray());
    }
}

/// <summary>The papers' units in SI.</summary>
internal static class Cgs
{
    public const double Pressure = 0.1,
        Flow = 1e-6,
        Area = 1e-4,
        Length = 1e-2;
}
