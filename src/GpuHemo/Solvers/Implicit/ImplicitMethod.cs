using GpuHemo.Backends;
using GpuHemo.Compilation;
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
    public override Features Features => Methods.Default.Features;
    public override IReadOnlyList<string> Options => ["time_step", "theta", "iteration"];

    public override ISolver Prepare(Problem problem) => new Solver(problem);

    private sealed class Solver(Problem problem) : MarchingSolver(problem)
    {
        public override (double Step, int Vessel) StepLimit(Member member) =>
            (Math.Min(member.Span / DefaultSteps, LongestDefaultStep), -1);

        public override IBatch Start(IReadOnlyList<Member> members, int steps, Backend backend) =>
            new ThetaScheme(
                members[0],
                members[0].Span / steps,
                steps / Problem.Intervals,
                SignalSteps(steps),
                Problem.Case.Solver.Theta ?? DefaultTheta
            );

        protected override double SecondsPerUpdate(Backend backend) => 100e-9;
    }
}
