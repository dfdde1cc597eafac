using System.Diagnostics;
using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Solvers.Marching;

namespace GpuHemo.Solvers.Staggered;

/// <summary>
/// Steps on the CPU. Either each element of the lane T is a member, and TMember is T;
/// or each is a vessel of one large network, TMember is a scalar, and several threads share the work.
/// </summary>
internal sealed class CpuStepper<T, TMember, TPhysics> : IStepper
    where T : unmanaged, ILane<T>
    where TMember : unmanaged, ILane<TMember>
    where TPhysics : struct, IPhysics
{
    private readonly StaggeredLayout layout;
    private readonly Timings timings;
    private readonly bool viscous;
    private readonly VesselLoops<T, TMember, TPhysics> vessels;
    private readonly NetworkLoops<T, TMember, TPhysics> network;
    private readonly Barrier? barrier;
    private readonly WorkShares vesselShares,
        junctionShares;

    public CpuStepper(StaggeredPlan plan, BatchMemory memory, StaggeredLayout layout, Backend backend)
    {
        (this.layout, timings, viscous) = (layout, backend.Timings, plan.Viscous);
        RowTable<int> links = plan.Links.Table(layout.VesselLinks),
            junctions = plan.Links.Table(layout.JunctionLinks);
        var terminals = new Terminals<T, RowTable<T>, RowTable<int>>(
            plan.Links.Table(layout.TerminalLinks),
            memory.Lanes<T>(layout.Terminals),
            memory.Lanes<T>(layout.Poles),
            memory.Lanes<T>(layout.Signals)
        );
        vessels = new(
            memory.Lanes<T>(layout.State),
            memory.Lanes<T>(layout.Walls),
            memory.Lanes<T>(layout.Vessels),
            memory.Lanes<T>(layout.Ends),
            memory.Lanes<T>(layout.Residuals),
            links,
            terminals,
            new(plan.Links.Table(layout.StationLinks), memory.Lanes<T>(layout.Stations))
        );
        StridedTable<TMember> Across(TableLayout table) =>
            memory.Lanes<TMember>(plan.PackWidth == 0 ? table : table with { RowStride = 1 }, 0);
        network = new(
            vessels,
            new(junctions, plan.Links.Table(layout.ResidualLinks), Across(layout.Residuals), Across(layout.Bridges)),
            plan.Links.Table(layout.ProbeLinks),
            memory.Lanes<T>(layout.Probes),
            memory.Lanes<TMember>(layout.Samples, 0)
        );

        int threads = plan.PackWidth == 0 ? 1 : backend.Threads;
        barrier = threads > 1 ? new Barrier(threads) : null;
        // A vessel's ends cost as much as five of its points. A cluster of junctions stays with one thread.
        vesselShares = new(plan.VesselRows, threads, row => links[row, VesselLink.FirstPoint] + 5 * row, _ => true);
        junctionShares = new(layout.JunctionCount, threads, row => row, row => row == 0 || junctions[row - 1, JunctionLink.Bridge] < 0);
    }

    public void Advance(int fromStep, int toStep, bool changed)
    {
        if (barrier is null)
            Run(0, fromStep, toStep);
        else
            RunTogether(barrier.ParticipantCount, fromStep, toStep);
    }

    public void Dispose() => barrier?.Dispose();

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
        ((int from, int to), int parts) = (vesselShares.Own(part), barrier?.ParticipantCount ?? 1);
        for (int step = fromStep; step < toStep; step++)
        {
            int sample = layout.Sampling.SampleAt(step),
                probes = layout.ProbeCount;
            bool settled = sample >= 0 || step == fromStep;
            if (sample >= 0)
            {
                if (step > fromStep)
                    vessels.Settle(from, to);
                barrier?.SignalAndWait();
                network.Sample(probes * part / parts, probes * (part + 1) / parts, sample * probes, layout.Sampling.Lag<T>(sample));
                barrier?.SignalAndWait();
            }
            while (vesselShares.Take(part) is var (first, last))
            {
                if (viscous || TPhysics.Integrated)
                    vessels.SweepInPasses(first, last, step, settled, viscous);
                else
                    vessels.Sweep(first, last, step, settled);
            }
            barrier?.SignalAndWait();
            vesselShares.Renew(part);
            (int firstJunction, int lastJunction) = junctionShares.Own(part);
            network.Balance(firstJunction, lastJunction);
            barrier?.SignalAndWait();
        }
        if (toStep > fromStep)
            vessels.Settle(from, to);
        timings.Book(Phase.Kernels, start);
    }
}
