using System.Collections.Concurrent;
using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

internal sealed class StaggeredSolver : MarchingSolver
{
    /// <summary>From this many vessels on, the CPU fills its lanes with vessels and not with members.</summary>
    public const int LargeNetwork = 1000;

    private const double DefaultCourant = 0.95;

    /// <summary>
    /// In a flowing vessel, trains of waves a few cells long grow unless Δx/Δt exceeds 1.15c + 2.05u (by von Neumann analysis).
    /// These weights give that at the default Courant number. A vessel of few cells has no room for a train.
    /// </summary>
    private const double WaveWeight = 1.15 * DefaultCourant,
        VelocityWeight = 2.05 * DefaultCourant,
        ShortestWaveTrain = 6;

    /// <summary>Above this many steps between samples, halves would save little and split a study into too many batches.</summary>
    private const int FewSteps = 8;

    private readonly ConcurrentDictionary<(int PackWidth, bool OnDevice), StaggeredPlan> plans = [];
    private readonly Bridges bridges;
    private readonly Lazy<CoarseStart?> coarseStart;

    public StaggeredSolver(Problem problem)
        : base(problem) => (bridges, coarseStart) = (new(problem), new(() => CoarseStart.For(problem, this)));

    public override int BatchSize(Backend backend) => PackWidth(backend) > 0 ? 1 : KernelBatchSize(backend);

    /// <summary>
    /// Leapfrog is stable for ωΔt &lt; 2, and ω² is at most the largest sum, over the two points of a face, of
    /// (conductance of the point's faces)/(its capacity). A junction's capacity includes all its half cells,
    /// and the face of a bridged vessel is stable at any step.
    /// </summary>
    public override (double Step, int Vessel) StepLimit(Member member)
    {
        Mesh mesh = member.Mesh;
        double[] conductance = new double[mesh.Nodes.Length],
            capacity = new double[mesh.Nodes.Length];
        var speeds = new SignalSpeeds[mesh.VesselCount];
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            speeds[v] = new SignalSpeeds(member, v);
            for (int side = 0; side < 2; side++)
            {
                int point = mesh.Point(new(v, side));
                // A viscous end is twice as stiff to a sudden load.
                capacity[mesh.NodeAt(v, side)] +=
                    Capacity(v, point, member.EndLength(new(v, side))) / (member.Case.Vessels[v].Wall.Retardation > 0 ? 2 : 1);
                if (!bridges.Spans(v))
                    conductance[mesh.NodeAt(v, side)] += Conductance(v, point - side);
            }
        }
        (double Squared, int Vessel) highest = (0, 0);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            if (bridges.Spans(v))
                continue;
            double before = conductance[mesh.NodeAt(v, 0)] / capacity[mesh.NodeAt(v, 0)];
            for (int i = mesh.FirstPoint[v] + 1, last = mesh.FirstPoint[v + 1] - 1; i <= last; i++)
            {
                double after =
                    i < last
                        ? (Conductance(v, i - 1) + Conductance(v, i)) / Capacity(v, i, member.CellLength(v))
                        : conductance[mesh.NodeAt(v, 1)] / capacity[mesh.NodeAt(v, 1)];
                double train =
                    mesh.Cells[v] < ShortestWaveTrain
                        ? 0
                        : 2 * speeds[v].At(member.Tube(v, i), WaveWeight, VelocityWeight) / member.CellLength(v);
                if (Math.Max(before + after, train * train) is var squared && squared > highest.Squared)
                    highest = (squared, v);
                before = after;
            }
        }
        return ((member.Case.Solver.Courant ?? DefaultCourant) * 2 / Math.Sqrt(highest.Squared), highest.Vessel);

        double Conductance(int v, int face) => member.FaceArea(v, face) / member.CellLength(v);

        double Capacity(int v, int point, double length)
        {
            var tube = member.Tube(v, point);
            double speed = speeds[v].At(tube);
            return length * tube.Area(0).Value / (speed * speed);
        }
    }

    public override IBatch Start(IReadOnlyList<Member> members, int steps, Backend backend)
    {
        StaggeredPlan plan = plans.GetOrAdd((PackWidth(backend), backend.Device is not null), key => new StaggeredPlan(
            members[0],
            bridges,
            key.PackWidth,
            key.OnDevice
        ));
        return new StaggeredBatch(plan, members, steps, SignalSteps(steps), backend);
    }

    protected override IReadOnlyList<Member> WarmUp(IReadOnlyList<Member> members, int steps, Backend backend, CancellationToken cancel) =>
        coarseStart.Value?.Run(members, steps, backend, cancel) ?? members;

    protected override double Grain(double least) =>
        Problem.Case.Solver.TimeStep is null && Problem.Intervals % 2 == 0 && least < FewSteps ? 0.5 : 1;

    protected override double SecondsPerUpdate(Backend backend) => 5e-9 / backend.Width;

    private int PackWidth(Backend backend) => backend.Device is null && Problem.Mesh.VesselCount >= LargeNetwork ? backend.Width : 0;
}
