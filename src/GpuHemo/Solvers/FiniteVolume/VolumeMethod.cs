using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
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
        Features.TimeDomain
        | Features.LinearFriction
        | (TScheme.IsMuscl ? Features.OtherTubeLaws | Features.Veins | Features.Flattening : Features.None);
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
            && !vessel.Wall.Flattens
            && Enumerable.Range(0, cells).Any(k => Math.Max(Across(k, k + 1).Size, Across(k - 0.5, k + 0.5).OfRadius) > Resolved);
    }

    public override Solver Prepare(Members<DoubleLane> typical) => new VolumeSolver(typical);

    private sealed class VolumeSolver(Members<DoubleLane> typical) : KernelSolver(typical)
    {
        private VolumePlan? plan;

        public override bool CapturesShocks => true;

        public override StepLimit<T> StepLimit<T>(Members<T> members) =>
            SignalSpeeds<T>.CourantLimit(members, TScheme.IsMuscl ? 0.8 : 0.95);

        public override IBatch<T> Start<T>(Members<T>[] groups, int steps, Backend backend) =>
            new VolumeBatch<T, TScheme>(plan ??= new VolumePlan(Typical), groups, steps / Problem.Intervals, SignalSteps(steps), backend);

        protected override double SecondsPerUpdate(Backend backend) => (TScheme.IsMuscl ? 40e-9 : 12e-9) / backend.Width;
    }
}
