namespace GpuHemo.Solvers;

/// <summary>Collects one member's snapshots, each at the sample nearest to its time.</summary>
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
                for (int k = 0; k < points; k++)
                    Values[s][times + k] = k * member.CellLength(snapshot.Vessel);
                for (int q = 0; q < MemberResult.Quantities; q++)
                    Array.Copy(state[q], member.Mesh.FirstPoint[snapshot.Vessel], Values[s], times + points * (1 + q * times + t), points);
            }
        }
    }

    private int Sample(double time) =>
        member.Span == 0 ? 0 : (int)Math.Round(time / member.Span * member.Problem.Intervals) % member.Problem.Samples;
}
