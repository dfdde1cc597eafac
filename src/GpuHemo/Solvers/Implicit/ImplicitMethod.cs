using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Implicit;

/// <summary>The θ scheme of Bogaers et al. on the staggered grid.</summary>
internal sealed class ImplicitMethod : Method
{
    /// <summary>Just above 1/2: nearly second order, and the waves that a long step cannot follow die out.</summary>
    private const double DefaultTheta = 0.55;
    private const int DefaultSteps = 1000;
    private const double LongestDefaultStep = 2e-3;

    public override string Name => "staggered-implicit";
    public override Features Features =>
        Features.TimeDomain
        | Features.LinearFriction
        | Features.OtherTubeLaws
        | Features.Veins
        | Features.ViscousWall
        | Features.LocalLosses
        | Features.MomentumFlux
        | Features.Flattening;
    public override IReadOnlyList<string> Options => ["time_step", "theta", "iteration"];

    public override Solver Prepare(Members<DoubleLane> typical) => new ImplicitSolver(typical);

    private sealed class ImplicitSolver(Members<DoubleLane> typical) : HostSolver(typical)
    {
        public override StepLimit<T> StepLimit<T>(Members<T> members) => new(Lane.Min(members.Span / DefaultSteps, LongestDefaultStep), -1);

        protected override HostBatch Start(Members<DoubleLane> member, int steps) =>
            new ThetaScheme(
                member,
                member.Span / steps,
                steps / Problem.Intervals,
                SignalSteps(steps),
                Problem.Case.Solver.Theta ?? DefaultTheta
            );

        protected override double SecondsPerUpdate(Backend backend) => 100e-9;
    }
}
