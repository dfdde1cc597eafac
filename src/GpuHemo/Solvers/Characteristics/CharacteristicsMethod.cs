using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Characteristics;

/// <summary>The method of characteristics of Virag et al., with a Voigt wall.</summary>
internal sealed class CharacteristicsMethod : Method
{
    public override string Name => "characteristics";
    public override Features Features =>
        Features.TimeDomain | Features.LinearFriction | Features.OtherTubeLaws | Features.ViscousWall | Features.LocalLosses;
    public override IReadOnlyList<string> Options => ["time_step", "courant"];

    public override Solver Prepare(Members<DoubleLane> typical) => new CharacteristicsSolver(typical);

    private sealed class CharacteristicsSolver(Members<DoubleLane> typical) : HostSolver(typical)
    {
        public override StepLimit<T> StepLimit<T>(Members<T> members) => SignalSpeeds<T>.CourantLimit(members, 0.95);

        protected override HostBatch Start(Members<DoubleLane> member, int steps) =>
            new CharacteristicScheme(member, member.Span / steps, steps / Problem.Intervals, SignalSteps(steps));

        protected override double SecondsPerUpdate(Backend backend) => 40e-9;
    }
}
