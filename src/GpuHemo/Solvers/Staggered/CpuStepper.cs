using System.Diagnostics;
using System.Runtime.CompilerServices;
using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Circuits;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Solvers.Marching;

namespace GpuHemo.Solvers.Staggered;

/// <summary>
/// Steps on the CPU. Either each element of the lane T is a member, and TMember is T;
/// or each is a vessel of one large network, TMember is a scalar, and several threads share the work.
/// </summary>
internal sealed unsafe class CpuStepper<T, TMember> : IStepper, IDisposable
    where T : unmanaged, ILane<T>
    where TMember : unmanaged, ILane<TMember>
{
    private readonly Sampling sampling;
    private readonly Timings timings;
    private readonly Group[] groups;
    private readonly RowTable<int> junctionLinks,
        residualLinks;
    private readonly void* residuals,
        bridges;

    /// <summary>A row for each thread, in which a sweep keeps the values at a vessel's faces.</summary>
    private readonly T* faces;
    private readonly int faceValues;

    /// <summary>The group of each gauge's vessel.</summary>
    private readonly Group[] gauges;
    private readonly RowTable<int> probeLinks;
    private readonly RowTable<T> probes;
    private readonly StridedTable<TMember> samples;
    private readonly CircuitLoops<T, TMember>? circuits;
    private readonly int circuitCount;
    private readonly Barrier? barrier;
    private readonly WorkShares vesselShares,
        junctionShares;

    public CpuStepper(StaggeredTables tables, Backend backend)
    {
        (StaggeredPlan plan, BatchMemory memory, StaggeredLayout layout) = (tables.Plan, tables.Memory, tables.Shared);
        (sampling, timings) = (layout.Sampling, backend.Timings);
        groups = [.. plan.Groups.Select((group, g) => Group.Of(tables, g))];
        RowTable<int> links = plan.Links.Table(layout.VesselLinks);
        (junctionLinks, residualLinks) = (plan.Links.Table(layout.JunctionLinks), plan.Links.Table(layout.ResidualLinks));
        residuals = memory.At(layout.Residuals.Offset);
        bridges = memory.At(layout.Bridges.Offset);
        faces = (T*)memory.At(tables.Faces.Offset);
        faceValues = tables.Faces.RowStride / backend.Width;
        gauges = [.. plan.GaugeGroups.Select(group => groups[group])];
        (probeLinks, probes, samples) = (
            plan.Links.Table(layout.ProbeLinks),
            memory.Lanes<T>(layout.Probes),
            memory.Lanes<TMember>(layout.Samples, 0)
        );
        (circuitCount, circuits) = (tables.Circuits.CircuitCount, tables.Circuits.CircuitCount > 0 ? new(PointersOf(tables)) : null);

        int threads = plan.PackWidth == 0 ? 1 : backend.Threads;
        barrier = threads > 1 ? new Barrier(threads) : null;
        // A vessel's ends cost as much as five of its points. A cluster of junctions stays with one thread.
        int WorkBefore(int row) =>
            links[row, VesselLink.FirstPoint]
            + plan.Groups.Sum(group => group.FirstRow + group.Rows <= row ? group.PointRows : 0)
            + 5 * row;
        vesselShares = new(plan.VesselRows, threads, WorkBefore, _ => true);
        junctionShares = new(layout.JunctionCount, threads, row => row, row => row == 0 || junctionLinks[row - 1, JunctionLink.Bridge] < 0);
    }

    public void Advance(int fromStep, int toStep, bool changed)
    {
        if (barrier is null)
            Run(0, fromStep, toStep);
        else
            RunTogether(barrier.ParticipantCount, fromStep, toStep);
    }

    public void Dispose() => barrier?.Dispose();

    private static CircuitPointers PointersOf(StaggeredTables tables)
    {
        (CircuitLayout own, StaggeredLayout shared, LinkTables links) = (tables.Circuits, tables.Shared, tables.Plan.Links);
        void* Reals(TableLayout table) => tables.Memory.At(table.Offset);
        return new()
        {
            Nodes = Reals(own.Nodes),
            Links = Reals(own.Links),
            Edges = Reals(own.Edges),
            Clock = Reals(own.Clock),
            Samples = Reals(own.Samples),
            Residuals = Reals(shared.Residuals),
            Signals = Reals(shared.Signals),
            Terminals = Reals(shared.Terminals),
            Poles = Reals(shared.Poles),
            Ranges = links.At(own.Ranges),
            NodeIndices = links.At(own.NodeIndices),
            LinkIndices = links.At(own.LinkIndices),
            List = links.At(own.List),
            TerminalLinks = links.At(shared.TerminalLinks),
            SignalCount = tables.Plan.SignalCount,
            ElementCount = own.ElementCount,
        };
    }

    private void RunTogether(int threads, int fromStep, int toStep)
    {
        Thread[] helpers = [.. Enumerable.Range(1, threads - 1).Select(part => new Thread(() => Run(part, fromStep, toStep)))];
        Array.ForEach(helpers, helper => helper.Start());
        Run(0, fromStep, toStep);
        Array.ForEach(helpers, helper => helper.Join());
    }

    private void Run(int part, int fromStep, int toStep)
    {
        long start = Stopwatch.GetTimestamp();
        ((int from, int to), (int firstJunction, int lastJunction), int parts) = (
            vesselShares.Own(part),
            junctionShares.Own(part),
            barrier?.ParticipantCount ?? 1
        );
        for (int step = fromStep; step < toStep; step++)
        {
            int sample = gauges.Length == 0 ? -1 : sampling.SampleAt(step);
            bool settled = sample >= 0 || step == fromStep;
            if (sample >= 0)
            {
                if (step > fromStep)
                    Settle(from, to);
                barrier?.SignalAndWait();
                Sample(gauges.Length * part / parts, gauges.Length * (part + 1) / parts, sample);
                barrier?.SignalAndWait();
            }
            if (barrier is null)
                Sweep(from, to, step, settled, part);
            while (barrier is not null && vesselShares.Take(part) is var (first, last))
                Sweep(first, last, step, settled, part);
            barrier?.SignalAndWait();
            vesselShares.Renew(part);
            Balance(firstJunction, lastJunction);
            if (circuits is not null)
                StepCircuits(circuitCount * part / parts, circuitCount * (part + 1) / parts, step);
            barrier?.SignalAndWait();
        }
        if (toStep > fromStep)
            Settle(from, to);
        timings.Book(Phase.Kernels, start);
    }

    private void StepCircuits(int from, int to, int step)
    {
        int sample = sampling.SampleAt(step);
        for (int circuit = from; circuit < to; circuit++)
        {
            if (sample >= 0)
                circuits!.Sample(circuit, sample, sampling.Lag<TMember>(sample));
            circuits!.Step(circuit, step);
        }
    }

    private void Sweep(int from, int to, int step, bool settled, int part)
    {
        foreach (Group group in groups)
            group.Sweep(from, to, step, settled, faces + (nint)part * faceValues);
    }

    private void Settle(int from, int to)
    {
        foreach (Group group in groups)
            group.Settle(from, to);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Balance(int from, int to)
    {
        // The tables are made here, so that their strides are constants. In a packed lane, junctions count in elements and not in rows.
        int elements = sizeof(T) / sizeof(TMember);
        bool packed = typeof(T) != typeof(TMember);
        new Junctions<TMember, StridedTable<TMember>, RowTable<int>>(
            junctionLinks.Of(JunctionLink.Count),
            residualLinks.Of(1),
            new(residuals, packed ? 1 : ResidualField.Count, elements),
            new(bridges, packed ? 1 : BridgeField.Count, elements)
        ).Balance(from, to);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Sample(int from, int to, int sample)
    {
        T lag = sampling.Lag<T>(sample);
        for (int gauge = from; gauge < to; gauge++)
            gauges[gauge].Sample(probeLinks.From(gauge), probes[gauge, 0], lag, samples, sample * gauges.Length + gauge);
    }

    /// <summary>The loops of one group of vessels. Ranges are in the rows of all groups, and each takes its own part of them.</summary>
    private abstract class Group
    {
        public static Group Of(StaggeredTables tables, int index) =>
            tables.Plan.Groups[index].Level switch
            {
                PhysicsLevel.Plain => new Group<PlainPhysics>(tables, index),
                PhysicsLevel.Viscous => new Group<ViscousPhysics>(tables, index),
                PhysicsLevel.Full => new Group<FullPhysics>(tables, index),
                PhysicsLevel.Integrated or _ => new Group<IntegratedPhysics>(tables, index),
            };

        public abstract void Sweep(int from, int to, int step, bool settled, T* faces);

        public abstract void Settle(int from, int to);

        public abstract void Sample(RowTable<int> probe, in T at, in T lag, StridedTable<TMember> samples, int row);
    }

    private sealed class Group<TPhysics> : Group
        where TPhysics : struct, IPhysics
    {
        private readonly VesselLoops<T, TMember, TPhysics> loops;
        private readonly int first,
            rows;

        public Group(StaggeredTables tables, int index)
        {
            (LinkTables links, BatchMemory memory, StaggeredLayout layout) = (tables.Plan.Links, tables.Memory, tables.Layouts[index]);
            (first, rows) = (tables.Plan.Groups[index].FirstRow, tables.Plan.Groups[index].Rows);
            T* Reals(TableLayout table) => (T*)memory.At(table.Offset);
            loops = new(
                new()
                {
                    State = Reals(layout.State),
                    Walls = Reals(layout.Walls),
                    Vessels = Reals(layout.Vessels),
                    Ends = Reals(layout.Ends),
                    Residuals = Reals(layout.Residuals) + (nint)2 * first * ResidualField.Count,
                    Terminals = Reals(layout.Terminals),
                    Poles = Reals(layout.Poles),
                    Links = links.At(layout.VesselLinks) + first * VesselLink.Count,
                    TerminalLinks = links.At(layout.TerminalLinks),
                    Signals = memory.Lanes<T>(layout.Signals),
                    Stations = new(links.Table(layout.StationLinks), memory.Lanes<T>(layout.Stations)),
                }
            );
        }

        public override void Sweep(int from, int to, int step, bool settled, T* faces) =>
            loops.Sweep(Math.Max(from - first, 0), Math.Min(to - first, rows), step, settled, faces);

        public override void Settle(int from, int to) => loops.Settle(Math.Max(from - first, 0), Math.Min(to - first, rows));

        public override void Sample(RowTable<int> probe, in T at, in T lag, StridedTable<TMember> samples, int row) =>
            loops.Sample(probe, at, lag, samples, row);
    }
}
