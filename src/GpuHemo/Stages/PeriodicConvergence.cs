using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;

namespace GpuHemo.Stages;

/// <summary>
/// Estimates how far a cycle was from the periodic state, from the change of the whole state across it.
/// Slow filling and draining change little in a cycle, so the lumped network supplies what they still have to go;
/// waves that are still ringing are bounded by a geometric series at the rate observed.
/// </summary>
internal sealed class PeriodicConvergence<T>
    where T : unmanaged, IHostLane<T>
{
    /// <summary>The slowest decay per cycle that is believed, so that rounding noise cannot hold a member back for ever.</summary>
    private const double SlowestRatio = 0.98;

    private readonly Members<T> members;
    private readonly LumpedState<T> scratch;

    /// <summary>The last cycle's change and what it left to go, and the share of a shift that is trusted.</summary>
    private readonly T[] history = [double.NaN, double.PositiveInfinity, 1];

    /// <summary>Notes the state in which the first cycle starts.</summary>
    public PeriodicConvergence(Members<T> members, NetworkState<T> state)
    {
        (this.members, Shift, scratch, Workspace space) = (
            members,
            members.Lumped.NewState(),
            members.Lumped.NewState(),
            members.Workspace
        );
        Start = new(
            members.Mesh,
            space.Take<T>(state.Flow.Length),
            space.Take<T>(state.Flow.Length),
            space.Take<T>(state.Poles.Length),
            new(members)
        );
        Begin(state);
    }

    /// <summary>The state in which the present cycle started.</summary>
    public PeriodicStart<T> Start { get; }

    /// <summary>The rise of pressure that should take the last state measured to the periodic one.</summary>
    public LumpedState<T> Shift { get; }

    /// <summary>All that it carries from one cycle to the next.</summary>
    public T[][] Memory => [history, Start.Pressure, Start.Flow, Start.Poles];

    /// <summary>Notes that a cycle starts in <paramref name="state"/> raised by <see cref="Shift"/>.</summary>
    public void Begin(NetworkState<T> state)
    {
        Mesh mesh = members.Mesh;
        state.Flow.CopyTo(Start.Flow, 0);
        state.Circuits.CopyTo(Start.Circuits);
        for (int j = 0; j < Start.Circuits.Pressure.Length; j++)
            Start.Circuits.Pressure[j] += Shift.Nodes[j];
        for (int p = 0; p < state.Poles.Length; p++)
            Start.Poles[p] = p < Shift.Poles.Length ? state.Poles[p] + Shift.Poles[p] : state.Poles[p];
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            T first = Shift.At(mesh, v, 0),
                slope = (Shift.At(mesh, v, 1) - first) / mesh.Cells[v];
            for (int k = 0, i = mesh.FirstPoint[v]; k <= mesh.Cells[v]; k++, i++)
                Start.Pressure[i] = state.Pressure[i] + first + k * slope;
        }
    }

    /// <summary>The distance in Pa at the start of the cycle just run, where it is largest. It also finds the <see cref="Shift"/>.</summary>
    public T Measure(NetworkState<T> state)
    {
        (T lastChange, T lastRemaining, T gain) = (history[0], history[1], history[2]);
        T change = FindDrift(state),
            ratio = T.IfLess(change, lastChange, Lane.Min(change / lastChange, SlowestRatio), SlowestRatio),
            drains = members.Lumped.Drains,
            remaining = HostLane.Select(drains, members.Lumped.FindRemaining(Shift, scratch), 0);
        // Where the lumped network misjudges a nonlinear one, its shifts overshoot; trust it less each time that shows.
        gain = T.IfLess(Lane.Max(lastRemaining, change), remaining, 0.7 * gain, gain);
        (history[0], history[1], history[2]) = (change, remaining, gain);
        foreach (T[] part in (ReadOnlySpan<T[]>)[Shift.Nodes, Shift.Poles])
        {
            foreach (ref T rise in part.AsSpan())
                rise = HostLane.Select(drains, gain * rise, 0);
        }
        return Lane.Max(change + remaining, change / (1 - ratio));
    }

    /// <summary>Puts the cycle's change of the lumped state into <see cref="Shift"/>, and returns the largest change anywhere.</summary>
    private T FindDrift(NetworkState<T> state)
    {
        Mesh mesh = members.Mesh;
        Array.Clear(Shift.Nodes);
        T change = 0;
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            (T impedance, T sum, T largest) = (members.Blood.Impedance(members.Tube(v, mesh.FirstPoint[v])), 0, 0);
            for (int i = mesh.FirstPoint[v]; i < mesh.FirstPoint[v + 1]; i++)
            {
                T rise = state.Pressure[i] - Start.Pressure[i];
                largest = Lane.Max(largest, Lane.Max(T.Abs(rise), impedance * T.Abs(state.Flow[i] - Start.Flow[i])));
                sum += rise;
            }
            change = Lane.Max(change, largest);
            // A vessel's mean stands for its volume; its ends would also show passing waves.
            for (int side = 0; side < 2; side++)
                Shift.Nodes[mesh.NodeAt(v, side)] += members.Lumped.Share(v, side) * sum / (mesh.Cells[v] + 1);
        }
        foreach ((int c, int node) in mesh.CompartmentNodes.Index())
        {
            // What a chamber has gained counts as it would at the peak of its beat.
            (CompartmentLanes<T> own, T rise) = (members.Compartments[c], state.Circuits.Pressure[node] - Start.Circuits.Pressure[node]);
            change = Lane.Max(change, T.Abs(rise) * (own.Beat is { } beat ? beat.Most * own.Compliance : 1));
            Shift.Nodes[node] += own.Compliance / members.Lumped.Capacity(node) * rise;
        }
        for (int p = 0; p < state.Poles.Length; p++)
        {
            change = Lane.Max(change, T.Abs(state.Poles[p] - Start.Poles[p]));
            if (p < Shift.Poles.Length)
                Shift.Poles[p] = state.Poles[p] - Start.Poles[p];
        }
        return change;
    }
}
