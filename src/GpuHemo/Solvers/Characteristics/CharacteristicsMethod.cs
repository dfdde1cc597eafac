using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Characteristics;

/// <summary>The method of characteristics of Virag et al., with a Voigt wall.</summary>
internal sealed class CharacteristicsMethod : Method
{
    public override string Name => "characteristics";
    public override Features Features => Methods.Default.Features & ~Features.MomentumFlux;
    public override IReadOnlyList<string> Options => ["time_step", "courant"];

    public override ISolver Prepare(Problem problem) => new Solver(problem);

    private sealed class Solver(Problem problem) : MarchingSolver(problem)
    {
        public override (double Step, int Vessel) StepLimit(Member member) => SignalSpeeds.CourantLimit(member, 0.95);

        public override IBatch Start(IReadOnlyList<Member> members, int steps, Backend backend) =>
            new CharacteristicScheme(members[0], members[0].Span / steps, steps / Problem.Intervals, SignalSteps(steps));

        protected override double SecondsPerUpdate(Backend backend) => 40e-9;
    }
}
