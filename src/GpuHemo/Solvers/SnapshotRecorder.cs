using GpuHemo.Compilation;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers;

/// <summary>Collects one member's snapshots, each at the stored sample nearest to its time.</summary>
internal sealed class SnapshotRecorder(Member member)
{
    private readonly IReadOnlyList<Snapshot> snapshots = member.Case.Snapshots;

    public double[][] Values { get; } = [.. member.Case.Snapshots.Select(s => new double[Size(member.Mesh, s)])];

    public IEnumerable<int> Samples => snapshots.SelectMany(s => s.Times).Select(Sample);

    public static int Size(Mesh mesh, Snapshot snapshot) =>
        snapshot.Times.Count + (mesh.Cells[snapshot.Vessel] + 1) * (1 + MemberResult.Quantities * snapshot.Times.Count);

    public void Take(int sample, NetworkState state)
    {
        foreach ((int s, Snapshot snapshot) in snapshots.Index())
        {
            int points = member.Mesh.Cells[snapshot.Vessel] + 1,
                times = snapshot.Times.Count;
            for (int t = 0; t < times; t++)
            {
                if (Sample(snapshot.Times[t]) != sample)
                    continue;
                Values[s][t] = sample * member.Span / member.Problem.Intervals;
                for (int k = 0, at = times + points * (1 + t); k < points; k++, at++)
                {
                    Values[s][times + k] = k * member.CellLength(snapshot.Vessel);
                    (Values[s][at], Values[s][at + points * times], Values[s][at + 2 * points * times]) = Read(snapshot.Vessel, k, state);
                }
            }
        }
    }

    /// <summary>An integrated vessel's nodes hold means over a cell's length, and a snapshot shows the state at the place itself.</summary>
    private PointState Read(int vessel, int node, NetworkState state)
    {
        if (!member.Mesh.IsIntegrated(vessel))
            return state.At(member.Mesh.FirstPoint[vessel] + node);
        var place = new Probe("", vessel, (double)node / member.Mesh.Cells[vessel]);
        int point = member.Mesh.FirstPoint[vessel] + member.Mesh.Locate(place).Cell;
        return new LocalState(member, place).Between(state.At(point), state.At(point + 1));
    }

    private int Sample(double time) =>
        member.Span == 0
            ? 0
            : (int)Math.Round(time / member.Span * member.Problem.Intervals / member.Problem.Stride)
                * member.Problem.Stride
                % member.Problem.Samples;
}
