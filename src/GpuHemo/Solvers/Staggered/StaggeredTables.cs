using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Circuits;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Solvers.Marching;

namespace GpuHemo.Solvers.Staggered;

/// <summary>The memory of one staggered batch, and where each table lies in it.</summary>
internal sealed class StaggeredTables : IDisposable
{
    /// <summary>On a device, the samples and the signals fill whole rounds of this many, which a tape takes at a time.</summary>
    public const int DeviceRound = 32;

    /// <param name="plan">The rows.</param>
    /// <param name="problem">It gives the samples.</param>
    /// <param name="members">The members that a device's batch must hold. That of the CPU always holds a vector of them.</param>
    /// <param name="steps">The steps of a cycle or a duration.</param>
    /// <param name="backend">Where it will run.</param>
    public StaggeredTables(StaggeredPlan plan, Problem problem, int members, int steps, Backend backend)
    {
        bool onDevice = plan.OnDevice;
        int Padded(int count) => onDevice ? (count + DeviceRound - 1) / DeviceRound * DeviceRound : count;
        (Plan, Layouts) = (plan, new StaggeredLayout[plan.Groups.Count]);
        Memory = onDevice
            ? new(members, backend.Precision, Arrangement.TablesTogether)
            : new(backend.Width, backend.Precision, Arrangement.MembersTogether);

        // What changes comes first, then the samples, so that each is one range of a member's memory.
        TableLayout[] states = [.. plan.Groups.Select(group => Memory.ReserveSwept(group.PointRows, group.StateFields(onDevice)))],
            ends = [.. plan.Groups.Select(group => Memory.Reserve(2 * group.Rows, group.EndFields))];
        TableLayout Coefficients(VesselGroup group) => Memory.Reserve(group.Rows, group.VesselFields);
        TableLayout[]? squeezed = plan.HasSqueezes ? [.. plan.Groups.Select(Coefficients)] : null;
        StaggeredLayout shared = plan.Layout;
        shared.Sampling = SamplingFor(steps, problem.Intervals);
        shared.Residuals = Memory.Reserve(2 * plan.VesselRows + plan.BridgeRows, ResidualField.Count);
        shared.Poles = Memory.Reserve(plan.Terminals.PoleCount, PoleField.Count);
        CircuitPlan circuits = plan.Circuits;
        Circuits = circuits.Layout with
        {
            Nodes = Memory.Reserve(circuits.Nodes.Count, CircuitNodeField.Count),
            Links = Memory.Reserve(circuits.LinkRows.Length, LinkField.Count),
            Edges = Memory.Reserve(circuits.EdgeCount, 1),
            Clock = Memory.Reserve(problem.HasCircuits ? 1 : 0, 1),
        };
        int samples = Padded(problem.Samples) * shared.ProbeCount;
        shared.Samples =
            plan.PackWidth == 0 ? Memory.Reserve(samples, SampleField.Count) : Memory.ReserveForOne(samples, SampleField.Count);
        Circuits = Circuits with { Samples = Memory.Reserve(problem.Samples * problem.Elements, ElementSample.Count) };
        shared.Stations = Memory.Reserve(plan.StationRows, StationField.Count);
        shared.Bridges = Memory.Reserve(plan.BridgeRows, BridgeField.Count);
        shared.Terminals = Memory.Reserve(plan.Terminals.Rows, NodeField.Count);
        shared.Probes = Memory.Reserve(shared.ProbeCount, 1);
        foreach ((int g, VesselGroup group) in plan.Groups.Index())
        {
            Layouts[g] = shared with
            {
                State = states[g],
                Ends = ends[g],
                Vessels = squeezed?[g] ?? Coefficients(group),
                Walls = Memory.ReserveSwept(group.PointRows, group.WallFields),
            };
        }
        Faces = Memory.Reserve(onDevice ? 0 : backend.Threads, 2 * plan.MostCells + 2);
        // The signals come last, so that no other place depends on the number of steps.
        TableLayout signals = Memory.Reserve(Padded(MarchingSolver.SignalSteps(steps)), plan.SignalCount);
        foreach (ref StaggeredLayout layout in Layouts.AsSpan())
            (layout.Signals, layout.MemberLength) = (signals, Memory.Reserved);
        Memory.Allocate(backend.Device);
    }

    public StaggeredPlan Plan { get; }
    public BatchMemory Memory { get; }
    public CircuitLayout Circuits { get; }

    /// <summary>A row of scratch space for each thread of the CPU.</summary>
    public TableLayout Faces { get; }

    /// <summary>One for each group of vessels. They differ only in the group's own tables.</summary>
    public StaggeredLayout[] Layouts { get; }
    public ref StaggeredLayout Shared => ref Layouts[0];

    public static Sampling SamplingFor(int steps, int intervals) => new((int)((long)Sampling.Quarters * steps / intervals));

    public void Dispose() => Memory.Dispose();
}
