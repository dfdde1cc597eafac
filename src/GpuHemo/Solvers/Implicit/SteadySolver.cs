using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Implicit;

/// <summary>The state under constant inflows and pressures: the implicit scheme with steps that grow without bound.</summary>
internal sealed class SteadySolver(Problem problem) : ISolver
{
    /// <summary>A step after which every outlet's capacitors have charged, in s.</summary>
    private const double Forever = 1e12;

    public int BatchSize(Backend backend) => 1;

    public int Steps(Member member) => 1;

    public double Cost(Member member, Backend backend) => 2e-6 * problem.Mesh.PointCount;

    public void Run(IReadOnlyList<Job> jobs, int steps, Backend backend, CancellationToken cancel)
    {
        foreach (Job job in jobs)
        {
            cancel.ThrowIfCancellationRequested();
            job.Finish(Solve(job.Member));
        }
    }

    private MemberResult Solve(Member member)
    {
        if (!member.Lumped.Drains)
            return MemberResult.Failure("no outlet lets blood leave, so there is no steady state. Open one, or set solver.duration.");
        using var scheme = new ThetaScheme(member, Forever, stride: 1, steps: 1, theta: 1);
        NetworkState state = NetworkState.For(member);
        bool settled = scheme.Settle();
        scheme.Read(0, state);
        if (!settled || Diagnosis.IsBroken(member, state))
            return MemberResult.Failure(Diagnosis.Explain(member, state, state, "on the way to the steady state"));
        double[] waves = ProbeWaves.Allocate(problem);
        state.Record(problem, 0, waves);
        var snapshots = new SnapshotRecorder(member);
        snapshots.Take(0, state);
        var result = new MemberResult(MemberStatus.Converged, 0, 0)
        {
            Waves = ProbeWaves.From(waves, member),
            Snapshots = snapshots.Values,
        };
        return Diagnosis.ChokedProbe(member, result) is { } choked ? MemberResult.Failure(choked) : result;
    }
}
