using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>
/// Several vectors of members on the CPU. A vector costs the same however few of its members need another cycle, so those that do are
/// moved into the places of retired ones, stepped there, and moved back. No element of a vector affects another, so that changes no bit.
/// </summary>
internal sealed class VectorBatches<T> : IBatch<T>
    where T : unmanaged, IHostLane<T>
{
    private readonly List<StaggeredBatch<T>> vectors = [];
    private readonly int width;

    /// <summary>For each place in the vectors, whether it holds a member that is still running.</summary>
    private readonly bool[] running;

    public VectorBatches(StaggeredPlan plan, Members<T>[] groups, int steps, Backend backend)
    {
        width = backend.Width;
        foreach (Members<T>[] own in groups.Chunk(GroupsInVector))
            vectors.Add(new(plan, own, steps, backend));
        running = new bool[vectors.Count * width];
        Array.Fill(running, true, 0, groups.Sum(group => group.Count));
    }

    private int GroupsInVector => width / HostLane.Count<T>();

    public void Advance(int fromStep, int toStep)
    {
        int needed = (running.AsSpan().Count(true) + width - 1) / width;
        List<(int Home, int Place)> moved = [];
        for (int home = needed * width, place = 0; home < running.Length; home++)
        {
            if (!running[home])
                continue;
            place = Array.IndexOf(running, false, place);
            moved.Add((home, place));
            Copy(home, place++);
        }
        foreach ((int index, StaggeredBatch<T> vector) in vectors.Index())
        {
            if (index < needed)
                vector.Advance(fromStep, toStep);
            else
                vector.StopAt(toStep);
        }
        foreach ((int home, int place) in moved)
            Copy(place, home);
    }

    public void Read(int group, NetworkState<T> state) => vectors[group / GroupsInVector].Read(group % GroupsInVector, state);

    public void ReadWaves(int group, T[] into) => vectors[group / GroupsInVector].ReadWaves(group % GroupsInVector, into);

    public void Retire(int group, int member) => running[group * HostLane.Count<T>() + member] = false;

    public void Shift(int group, LumpedState<T> shift) => vectors[group / GroupsInVector].Shift(group % GroupsInVector, shift);

    public void Dispose() => vectors.ForEach(vector => vector.Dispose());

    private void Copy(int from, int to) => vectors[from / width].Memory.CopyMember(from % width, vectors[to / width].Memory, to % width);
}
