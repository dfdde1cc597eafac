using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Implicit;

/// <summary>The state under constant inflows and pressures: the implicit scheme with steps that grow without bound.</summary>
internal sealed class SteadySolver(Members<DoubleLane> typical) : DirectSolver(typical)
{
    /// <summary>A step after which every outlet's capacitors have charged, in s.</summary>
    private const double Forever = 1e12;

    public override double Cost(Backend backend) => 2e-6 * Problem.Updates;

    protected override MemberResult Solve(Members<DoubleLane> member, DoubleLane[] waves, CancellationToken cancel)
    {
        if (member.Lumped.Drains == 0)
            return MemberResult.Failure("no outlet lets blood leave, so there is no steady state. Open one, or set solver.duration.");
        using var scheme = new ThetaScheme(member, Forever, stride: 1, steps: 1, theta: 1);
        NetworkState<DoubleLane> state = new NetworkState<DoubleLane>(member);
        bool settled = scheme.Settle();
        scheme.Read(0, state);
        if (!settled || Diagnosis.IsBroken(member, state) > 0)
            return MemberResult.Failure(Diagnosis.Explain(member, state, state, "on the way to the steady state"));
        state.Record(0, waves);
        scheme.Circuits?.Record(waves);
        var snapshots = new SnapshotRecorder<DoubleLane>(member);
        snapshots.Take(0, state);
        return new MemberResult(MemberStatus.Converged, 0, 0) { Snapshots = snapshots.Values[0] };
    }
}
