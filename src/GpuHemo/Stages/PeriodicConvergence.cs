using GpuHemo.Compilation;

namespace GpuHemo.Stages;

/// <summary>
/// Estimates how far a cycle was from the periodic state, from the change of the whole state across it.
/// Slow filling and draining change little in a cycle, so the lumped network supplies what they still have to go;
/// waves that are still ringing are bounded by a geometric series at the rate observed.
/// </summary>
internal sealed class PeriodicConvergence(Member member)
{
    /// <summary>The slowest decay per cycle that is believed, so that rounding noise cannot hold a member back for ever.</summary>
    private const double SlowestRatio = 0.98;

    private double[] pressure = [],
        flow = [],
        poles = [];
    private double lastChange = double.NaN,
        lastRemaining = double.PositiveInfinity,
        gain = 1;

    public PeriodicStart Start => new(member.Mesh, pressure, flow, poles);

    /// <summary>Notes the state in which a cycle starts: <paramref name="state"/> raised by <paramref name="shift"/>.</summary>
    public void Begin(NetworkState state, LumpedState? shift)
    {
        if (pressure.Length == 0)
            (pressure, flow, poles) = (new double[state.Flow.Length], new double[state.Flow.Length], new double[state.Poles.Length]);
        state.Pressure.CopyTo(pressure, 0);
        state.Flow.CopyTo(flow, 0);
        state.Poles.CopyTo(poles, 0);
        if (shift is null)
            return;
        for (int p = 0; p < shift.Poles.Length; p++)
            poles[p] += shift.Poles[p];
        Mesh mesh = member.Mesh;
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            double start = member.Lumped.Between(shift, v, 0),
                slope = (member.Lumped.Between(shift, v, 1) - start) / mesh.Cells[v];
            for (int k = 0; k <= mesh.Cells[v]; k++)
                pressure[mesh.FirstPoint[v] + k] += start + k * slope;
        }
    }

    /// <summary>The distance in Pa at the start of the cycle just run, where it is largest, and the shift that should close it.</summary>
    public (double Distance, LumpedState? Shift) Measure(NetworkState state)
    {
        Mesh mesh = member.Mesh;
        var drift = new LumpedState(new double[mesh.Nodes.Length], new double[member.Lumped.Mean.Poles.Length]);
        double change = 0;
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            double impedance = Termination.CharacteristicImpedance(member.Tube(v, mesh.FirstPoint[v]), member.Density),
                sum = 0;
            for (int i = mesh.FirstPoint[v]; i < mesh.FirstPoint[v + 1]; i++)
            {
                double rise = state.Pressure[i] - pressure[i],
                    surge = impedance * Math.Abs(state.Flow[i] - flow[i]);
                change = double.MaxNative(change, double.MaxNative(Math.Abs(rise), surge));
                sum += rise;
            }
            // A vessel's mean stands for its volume; its ends would also show passing waves.
            for (int side = 0; side < 2; side++)
                drift.Nodes[mesh.NodeAt(v, side)] += member.Lumped.Share(v, side) * sum / (mesh.Cells[v] + 1);
        }
        for (int p = 0; p < poles.Length; p++)
        {
            change = Math.Max(change, Math.Abs(state.Poles[p] - poles[p]));
            if (p < drift.Poles.Length)
                drift.Poles[p] = state.Poles[p] - poles[p];
        }
        double ratio = change < lastChange ? Math.Min(change / lastChange, SlowestRatio) : SlowestRatio;
        lastChange = change;
        if (!member.Lumped.Drains)
            return (change / (1 - ratio), null);

        LumpedState shift = member.Lumped.Remaining(drift);
        double remaining = shift.Nodes.Concat(shift.Poles).Max(Math.Abs);
        // Where the lumped network misjudges a nonlinear one, its shifts overshoot; trust it less each time that shows.
        if (remaining > lastRemaining && remaining > change)
            gain *= 0.7;
        lastRemaining = remaining;
        foreach (double[] part in (double[][])[shift.Nodes, shift.Poles])
        {
            for (int i = 0; i < part.Length; i++)
                part[i] *= gain;
        }
        return (Math.Max(change + remaining, change / (1 - ratio)), shift);
    }
}
