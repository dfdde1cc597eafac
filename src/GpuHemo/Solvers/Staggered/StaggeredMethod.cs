using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Explicit leapfrog on the staggered grid of Bogaers et al., with each junction a cell.</summary>
internal sealed class StaggeredMethod : Method
{
    public override string Name => "staggered";
    public override Features Features =>
        Features.TimeDomain
        | Features.LinearFriction
        | Features.OtherTubeLaws
        | Features.Veins
        | Features.Squeeze
        | Features.Circuits
        | Features.ViscousWall
        | Features.LocalLosses
        | Features.MomentumFlux;
    public override bool HasKernels => true;
    public override bool CancelsDispersion => true;
    public override IReadOnlyList<string> Options => ["time_step", "courant"];

    public override Solver Prepare(Members<DoubleLane> typical) => new StaggeredSolver(typical);
}
