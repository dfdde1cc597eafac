using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Schemes.FiniteVolume;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.FiniteVolume;

/// <summary>The Lax–Friedrichs scheme of Budiawan and Mungkasi, or well-balanced MUSCL–Hancock.</summary>
internal sealed class VolumeMethod<TScheme> : Method
    where TScheme : struct, IScheme
{
    /// <summary>The <see cref="Variation"/> that one cell resolves.</summary>
    private const double Resolved = 0.02;

    public override string Name => TScheme.IsMuscl ? "muscl" : "lax-friedrichs";
    public override Features Features =>
        Features.TimeDomain | Features.LinearFriction | (TScheme.IsMuscl ? Features.OtherTubeLaws : Features.None);
    public override bool HasKernels => true;
    public override IReadOnlyList<string> Options => ["time_step", "courant"];

    /// <summary>
    /// Lax–Friedrichs keeps a state of rest only in a uniform vessel, so it integrates every other. MUSCL follows shocks only in
    /// cells that are not integrated, so it integrates no vessel whose cells resolve it, with any jump of stiffness on a face.
    /// </summary>
    public override bool Integrates(Case model, Vessel vessel, int cells, bool usually)
    {
        if (!TScheme.IsMuscl)
            return !vessel.IsUniform;
        Variation Across(double from, double to) =>
            Variation.Of(vessel, Math.Max(0, from / cells), Math.Min(1, to / cells), model.Blood.Density);
        return usually
            && Enumerable.Range(0, cells).Any(k => Math.Max(Across(k, k + 1).Size, Across(k - 0.5, k + 0.5).OfRadius) > Resolved);
    }

    public override ISolver Prepare(Problem problem) => new Solver(problem);

    private sealed class Solver(Problem problem) : MarchingSolver(problem)
    {
        private VolumePlan? plan;

        protected override bool CapturesShocks => true;

        public override int BatchSize(Backend backend) => KernelBatchSize(backend);

        public override (double Step, int Vessel) StepLimit(Member member) =>
            SignalSpeeds.CourantLimit(member, TScheme.IsMuscl ? 0.8 : 0.95);

        public override IBatch Start(IReadOnlyList<Member> members, int steps, Backend backend) =>
            new VolumeBatch<TScheme>(plan ??= new VolumePlan(members[0]), members, steps / Problem.Intervals, SignalSteps(steps), backend);

        protected override double SecondsPerUpdate(Backend backend) => (TScheme.IsMuscl ? 40e-9 : 12e-9) / backend.Width;
    }
}
