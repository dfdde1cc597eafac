using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers;

/// <summary>Collects the snapshots of a lane of members, each at the stored sample nearest to its time.</summary>
internal sealed class SnapshotRecorder<T>(Members<T> members)
    where T : unmanaged, IHostLane<T>
{
    private readonly Problem problem = members.Problem;

    /// <summary>For each member, the snapshots of its <see cref="MemberResult"/>.</summary>
    public double[][][] Values { get; } = [.. Enumerable.Range(0, members.Count).Select(_ => Room(members.Problem))];

    /// <summary>Every sample at which some member has a snapshot.</summary>
    public IEnumerable<int> Samples =>
        from time in problem.Case.Snapshots.SelectMany(snapshot => snapshot.Times)
        from member in Enumerable.Range(0, members.Count)
        select Sample(time, member);

    /// <summary>Members that are <paramref name="finished"/> keep the snapshots that they have.</summary>
    public void Take(int sample, NetworkState<T> state, bool[]? finished = null)
    {
        foreach ((int s, Snapshot snapshot) in problem.Case.Snapshots.Index())
        {
            (int vessel, int times) = (problem.SnapshotVessels[s], snapshot.Times.Count);
            int points = problem.Mesh.Cells[vessel] + 1;
            PointState<T>[]? along = null;
            for (int t = 0; t < times; t++)
            {
                for (int m = 0; m < members.Count; m++)
                {
                    if (Sample(snapshot.Times[t], m) != sample || finished?[m] == true)
                        continue;
                    along ??= [.. Enumerable.Range(0, points).Select(k => Read(vessel, k, state))];
                    double[] values = Values[m][s];
                    values[t] = sample * members.Span.Of(m) / problem.Intervals;
                    for (int k = 0, at = times + points * (1 + t); k < points; k++, at++)
                    {
                        values[times + k] = k * members.CellLength(vessel).Of(m);
                        (values[at], values[at + points * times], values[at + 2 * points * times]) = (
                            along[k].Pressure.Of(m),
                            along[k].Flow.Of(m),
                            along[k].Area.Of(m)
                        );
                    }
                }
            }
        }
    }

    private static double[][] Room(Problem problem) =>
        [
            .. problem.Case.Snapshots.Select(
                (snapshot, s) =>
                    new double[
                        snapshot.Times.Count
                            + (problem.Mesh.Cells[problem.SnapshotVessels[s]] + 1) * (1 + Wave.Count * snapshot.Times.Count)
                    ]
            ),
        ];

    /// <summary>An integrated vessel's points hold means over a cell's length, and a snapshot shows the state at the place itself.</summary>
    private PointState<T> Read(int vessel, int k, NetworkState<T> state)
    {
        if (!problem.Mesh.IsIntegrated(vessel))
            return state.At(problem.Mesh.FirstPoint[vessel] + k);
        var place = new Site(vessel, (double)k / problem.Mesh.Cells[vessel]);
        int point = problem.Mesh.FirstPoint[vessel] + problem.Mesh.Locate(place).Cell;
        return new LocalState<T>(members, place).Between(state.At(point), state.At(point + 1));
    }

    private int Sample(double time, int member) =>
        members.Span.Of(member) is > 0 and var span
            ? (int)Math.Round(time / span * problem.Intervals / problem.Stride) * problem.Stride % problem.Samples
            : 0;
}
