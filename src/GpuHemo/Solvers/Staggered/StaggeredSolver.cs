using System.Collections.Concurrent;
using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;
using MathNet.Numerics;

namespace GpuHemo.Solvers.Staggered;

internal sealed class StaggeredSolver : KernelSolver
{
    /// <summary>Above this many steps between samples, fractions would save little and split a study into too many batches.</summary>
    private const int FewSteps = 8;

    /// <summary>Bounds the memory of the batches that are solved together, in numbers for each element of a vector.</summary>
    private const long MostValuesTogether = 400_000;

    private readonly ConcurrentDictionary<(int PackWidth, bool OnDevice), StaggeredPlan> plans = [];
    private readonly Bridges bridges;
    private readonly Lazy<CoarseStart?> coarseStart;

    /// <param name="typical">The base case.</param>
    /// <param name="leastCrossing">See <see cref="Bridges"/>.</param>
    public StaggeredSolver(Members<DoubleLane> typical, double leastCrossing = 0)
        : base(typical) => (bridges, coarseStart) = (new(typical, leastCrossing), new(() => CoarseStart.For(this)));

    public CoarseStart? CoarseStart => coarseStart.Value;
    public StaggeredPlan PlanOnDevice => Plan(0, onDevice: true);

    public override int BatchSize(Backend backend) => PackWidth(backend) > 0 ? 1 : base.BatchSize(backend);

    /// <summary>See <see cref="VectorBatches{T}"/>. Only the cycles of a periodic run differ between members.</summary>
    public override int BatchesTogether(Backend backend) =>
        backend.Device is null && Problem.Regime == Regime.Periodic && UsesVectors(backend)
            ? (int)Math.Clamp(MostValuesTogether / MemberValues, 1, 8)
            : 1;

    public override StepLimit<T> StepLimit<T>(Members<T> members) => new Stability<T>(members, bridges).Limit();

    public override IBatch<T> Start<T>(Members<T>[] groups, int steps, Backend backend)
    {
        StaggeredPlan plan = Plan(PackWidth(backend), backend.Device is not null);
        return backend.Device is null && groups.Length * HostLane.Count<T>() > backend.Width
            ? new VectorBatches<T>(plan, groups, steps, backend)
            : new StaggeredBatch<T>(plan, groups, steps, backend);
    }

    protected override PeriodicStart<T>[]? FindStarts<T>(ReadOnlySpan<Job> jobs, int steps, Worker worker) =>
        CoarseStart?.Run<T>(jobs, steps, worker);

    /// <summary>A squeeze is known only at the steps, so there the samples fall on them.</summary>
    protected override double Grain(double least) =>
        Problem.Case.Solver.TimeStep is null && Problem.Squeezed.Length == 0 && least < FewSteps
            ? 1.0 / Euclid.GreatestCommonDivisor(Problem.Intervals, least < FewSteps / 2 ? Sampling.Quarters : 2)
            : 1;

    protected override double SecondsPerUpdate(Backend backend) => 5e-9 / backend.Width;

    private StaggeredPlan Plan(int packWidth, bool onDevice) =>
        plans.GetOrAdd((packWidth, onDevice), key => new StaggeredPlan(Typical, bridges, key.PackWidth, key.OnDevice));

    private int PackWidth(Backend backend) => backend.Device is null && Problem.Mesh.VesselCount >= LargeNetwork ? backend.Width : 0;
}
