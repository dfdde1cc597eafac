using GpuHemo.Kernels.FiniteVolume;
using GpuHemo.Solvers.Marching;

namespace GpuHemo.Solvers.FiniteVolume;

/// <summary>The Lax–Friedrichs scheme of Budiawan and Mungkasi, or well-balanced MUSCL–Hancock.</summary>
internal sealed class VolumeMethod<TScheme> : Method
    where TScheme : struct, IScheme
{
    public override string Name => TScheme.IsMuscl ? "muscl" : "lax-friedrichs";
    public override Features Features =>
        Features.TimeDomain | Features.LinearFriction | (TScheme.IsMuscl ? Features.OtherTubeLaws : Features.None);
    public override bool HasKernels => true;
    public override IReadOnlyList<string> Options => ["time_step", "courant"];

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
