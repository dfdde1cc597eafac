using System.Diagnostics;
using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Kernels.Schemes.FiniteVolume;
using GpuHemo.Solvers.Marching;

namespace GpuHemo.Solvers.FiniteVolume;

/// <summary>Alternates between the cells, on vector lanes or on a device, and the junctions on the host.</summary>
internal sealed class VolumeStepper<TScheme> : IStepper, ILaneUser<Action<int>>
    where TScheme : struct, IScheme
{
    private readonly VolumePlan plan;
    private readonly BatchMemory memory;
    private readonly VolumeLayout layout;
    private readonly JunctionLayout junctions;
    private readonly int stride;
    private readonly Backend backend;
    private readonly Action<int> solveJunctions;
    private readonly IStepper cells;

    public VolumeStepper(VolumePlan plan, BatchMemory memory, VolumeLayout layout, JunctionLayout junctions, int stride, Backend backend)
    {
        (this.plan, this.memory, this.layout, this.junctions, this.stride, this.backend) = (
            plan,
            memory,
            layout,
            junctions,
            stride,
            backend
        );
        solveJunctions = backend.OnVectors(this);
        cells = backend.Device is null ? backend.OnVectors(new CellFactory(this)) : backend.OnScalars(new CellFactory(this));
    }

    public void Advance(int fromStep, int toStep, bool changed) => cells.Advance(fromStep, toStep, changed);

    Action<int> ILaneUser<Action<int>>.With<T>() =>
        step =>
        {
            for (int m = 0; m < memory.Members; m += backend.Width)
            {
                var terminals = new Terminals<T, StridedTable<T>, RowTable<int>>(
                    plan.Links.Table(plan.Terminals.Links),
                    memory.Lanes<T>(junctions.Nodes, m),
                    memory.Lanes<T>(junctions.Poles, m),
                    memory.Lanes<T>(junctions.Signals, m)
                );
                new HostJunctions<T>(
                    memory.Lanes<T>(layout.Exchange, m),
                    memory.Lanes<T>(layout.Walls, m),
                    memory.Lanes<T>(layout.Tubes, m),
                    memory.Lanes<T>(junctions.Work, m),
                    plan.Links.Table(plan.Ends),
                    terminals
                ).Solve(junctions.Count, step);
            }
        };

    private sealed class CellFactory(VolumeStepper<TScheme> owner) : ILaneUser<IStepper>
    {
        public IStepper With<T>()
            where T : unmanaged, ILane<T> => owner.backend.Device is null ? new OnLanes<T>(owner) : new OnDevice<T>(owner);
    }

    private sealed class OnLanes<T>(VolumeStepper<TScheme> owner) : IStepper
        where T : unmanaged, ILane<T>
    {
        public void Advance(int fromStep, int toStep, bool changed)
        {
            (BatchMemory memory, VolumeLayout layout, LinkTables links) = (owner.memory, owner.layout, owner.plan.Links);
            var cells = new VolumeNetwork<T, RowTable<T>, RowTable<int>, TScheme>(
                memory.Lanes<T>(layout.Cells),
                memory.Lanes<T>(layout.Walls),
                memory.Lanes<T>(layout.Tubes),
                memory.Lanes<T>(layout.Exchange),
                links.Table(layout.CellLinks),
                new(links.Table(layout.StationLinks), memory.Lanes<T>(layout.Stations))
            );
            long start = Stopwatch.GetTimestamp(),
                onHost = 0;
            for (int step = fromStep; step < toStep; step++)
            {
                for (int p = 0; step % owner.stride == 0 && p < layout.ProbeCount; p++)
                    cells.Sample(
                        links.Table(layout.ProbeLinks),
                        memory.Lanes<T>(layout.Probes),
                        p,
                        memory.Lanes<T>(layout.Samples),
                        step / owner.stride * layout.ProbeCount + p
                    );
                VolumeLoops<T, TScheme>.Predict(cells, layout.Rows);
                onHost -= Stopwatch.GetTimestamp();
                owner.solveJunctions(step);
                onHost += Stopwatch.GetTimestamp();
                VolumeLoops<T, TScheme>.Update(cells, layout.Rows);
            }
            owner.backend.Timings.Add(Phase.HostJunctions, onHost);
            owner.backend.Timings.Book(Phase.Kernels, start + onHost);
        }
    }

    /// <summary>Within a step, only the states at the vessel ends cross to the host and back.</summary>
    private sealed class OnDevice<T>(VolumeStepper<TScheme> owner) : IStepper
        where T : unmanaged, ILane<T>
    {
        private readonly DeviceMirror<T> mirror = new(owner.backend, owner.memory, owner.plan.Links);
        private bool loaded;

        public void Advance(int fromStep, int toStep, bool changed)
        {
            (VolumeLayout layout, Timings timings) = (owner.layout, owner.backend.Timings);
            Action<int, int> probes = mirror.Tables.Launcher(VolumeKernels<T, TScheme>.Probes, layout),
                predict = mirror.Tables.Launcher(VolumeKernels<T, TScheme>.Predict, layout);
            Action<int, int> update = mirror.Tables.Launcher(VolumeKernels<T, TScheme>.Update, layout);
            if (changed || !loaded)
                mirror.Upload((0, loaded ? layout.Samples.Offset : owner.memory.Length));
            loaded = true;
            for (int step = fromStep; step < toStep; step++)
            {
                long start = Stopwatch.GetTimestamp();
                if (step % owner.stride == 0)
                    probes(layout.ProbeCount * layout.Members, step / owner.stride);
                predict(layout.Rows * layout.Members, layout.Rows);
                mirror.Tables.Stream.Synchronize();
                timings.Book(Phase.Kernels, start);
                mirror.Download((layout.Exchange.Offset, layout.Walls.Offset));
                start = Stopwatch.GetTimestamp();
                owner.solveJunctions(step);
                timings.Book(Phase.HostJunctions, start);
                mirror.Upload((layout.Exchange.Offset, layout.Walls.Offset));
                update(layout.Rows * layout.Members, layout.Rows);
            }
            mirror.Download((0, layout.Exchange.Offset));
        }
    }
}
