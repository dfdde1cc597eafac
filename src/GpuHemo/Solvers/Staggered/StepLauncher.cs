using GpuHemo.Backends;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Circuits;
using GpuHemo.Kernels.Schemes.Staggered;
using ILGPU;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Queues steps on a device for the members that a layout lists: in shared memory if one fits there, else with flat kernels.</summary>
internal static class StepLauncher<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>
    /// The most point updates that a multiprocessor gets in one launch, and the most steps. They take a small integrated GPU about a
    /// third of the second that a display's watchdog allows.
    /// </summary>
    private const int UpdatesPerLaunch = 2_000_000,
        StepsPerLaunch = 10_000;

    public static void Launch(
        DeviceTables<T> tables,
        StaggeredPlan plan,
        StaggeredLayout layout,
        StepRange steps,
        CircuitLayout circuits = default
    )
    {
        // The resident kernels keep each rest pressure in a register, as a constant, and have no circuits.
        bool mayReside =
            !tables.Backend.ForcesFlatKernels
            && tables.Device.GroupSize >= SharedRoom.Threads
            && !plan.HasSqueezes
            && circuits.CircuitCount == 0;
        if (plan.Groups[0].IsIntegrated)
            Launch<IntegratedPhysics>(tables, layout, circuits, steps, mayReside);
        else if (plan.Groups[0].IsFull)
            Launch<FullPhysics>(tables, layout, circuits, steps, mayReside);
        else
            Launch<PlainPhysics>(tables, layout, circuits, steps, mayReside);
    }

    private static unsafe void Launch<TPhysics>(
        DeviceTables<T> tables,
        StaggeredLayout layout,
        CircuitLayout circuits,
        StepRange steps,
        bool mayReside
    )
        where TPhysics : struct, IPhysics
    {
        foreach ((SharedRoom room, var entry) in mayReside ? ResidentKernels<T, TPhysics>.All : [])
        {
            if (room.Members(layout) == 0 || room.Values<TPhysics>() * sizeof(T) > tables.Device.SharedBytes)
                continue;
            LaunchResident(
                tables,
                room,
                entry,
                layout with
                {
                    SharingBits = int.Log2(Math.Min(room.Members(layout), 2 * layout.RunningCount - 1)),
                },
                steps
            );
            return;
        }
        LaunchFlat<TPhysics>(tables, layout, circuits, steps);
    }

    private static void LaunchResident(
        DeviceTables<T> tables,
        SharedRoom room,
        Action<ArrayView<T>, ArrayView<int>, StaggeredLayout, StepRange> entry,
        StaggeredLayout layout,
        StepRange steps
    )
    {
        int membersEach = (layout.RunningCount - 1) / tables.Device.Accelerator.NumMultiprocessors + 1,
            leap = Math.Clamp(UpdatesPerLaunch / membersEach / layout.PointCount, 1, StepsPerLaunch);
        var config = new KernelConfig(((layout.RunningCount - 1) >> layout.SharingBits) + 1, room.ThreadsFor(layout));
        for (int step = steps.From; step < steps.To; step += leap)
            tables.Launch(entry, config, layout, new StepRange(step, Math.Min(step + leap, steps.To)));
    }

    private static void LaunchFlat<TPhysics>(DeviceTables<T> tables, StaggeredLayout layout, CircuitLayout circuits, StepRange steps)
        where TPhysics : struct, IPhysics
    {
        Action<int, int> Load(Action<ArrayView<T>, ArrayView<int>, StaggeredLayout, int> entry) =>
            tables.Launcher(entry, layout, layout.RunningCount);
        Action<int, int> probes = Load(FlatKernels<T, TPhysics>.Probes),
            faces = Load(FlatKernels<T, TPhysics>.Faces),
            points = Load(FlatKernels<T, TPhysics>.Points);
        Action<int, int>? walls = layout.ViscousVessels > 0 ? Load(FlatKernels<T, TPhysics>.Walls) : null;
        for (int step = steps.From; step < steps.To; step++)
        {
            if (layout.Sampling.SampleAt(step) is >= 0 and var sample)
                probes(layout.ProbeCount, sample);
            faces(layout.PointCount, step);
            walls?.Invoke(layout.ViscousVessels, layout.ViscousVessels);
            points(layout.PointCount, step);
            if (circuits.CircuitCount > 0)
                tables.Launch(
                    FlatKernels<T, TPhysics>.Circuits,
                    tables.Device.Cover(circuits.CircuitCount, layout.RunningCount, threads: 32),
                    layout,
                    circuits with
                    {
                        Step = step,
                    }
                );
        }
    }
}
