using System.Runtime.CompilerServices;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Stages;

/// <summary>The longest time step that a method would choose, in s, and the index of the vessel that sets it, or −1.</summary>
internal readonly record struct StepLimit<T>(T Step, T Vessel)
    where T : unmanaged, IHostLane<T>
{
    public static StepLimit<T> None => new(double.PositiveInfinity, -1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StepLimit<T> AtMost(T step, int vessel) => new(T.IfLess(step, Step, step, Step), T.IfLess(step, Step, vessel, Vessel));
}

/// <summary>Bounds the speed of signals in one vessel over a run, from the lumped estimate of its pressures.</summary>
internal readonly struct SignalSpeeds<T>
    where T : unmanaged, IHostLane<T>
{
    /// <summary>Kinematic pressures above rest: the one at which waves are fastest, the highest, and the swing about the mean.</summary>
    private readonly T stiffest,
        highest,
        swing;

    /// <summary>The size of the mean flow, and 2α − 1, by which the velocity counts in the speed of a signal.</summary>
    private readonly T flow,
        convection;

    public SignalSpeeds(Members<T> members, int vessel)
    {
        T mean = members.Lumped.MeanPressure(vessel, 0.5) / members.Density - members.RestPressure(vessel);
        (swing, flow) = (members.Lumped.Swing(vessel) / members.Density, T.Abs(members.Lumped.MeanFlow(vessel)));
        T reach = swing + T.Abs(members.Head(vessel)) / 2;
        (T low, T high) = (mean - reach, mean + reach);
        if (members.Problem.Regime == Regime.Transient)
        {
            // The lumped mean of a run from rest is about half of what it ends with.
            (low, high) = (Lane.Min(low + Lane.Min(mean, 0), 0), Lane.Max(high + Lane.Max(mean, 0), 0));
            for (int k = 0, cells = members.Mesh.Cells[vessel]; members.Case.Vessels[vessel].Initial is not null && k <= cells; k++)
            {
                (T pressure, T start) = members.Initial(
                    vessel,
                    (double)k / cells,
                    members.Tube(vessel, members.Mesh.FirstPoint[vessel] + k)
                );
                (low, high, flow) = (Lane.Min(low, pressure), Lane.Max(high, pressure), Lane.Max(flow, T.Abs(start)));
            }
            swing = Lane.Max(swing, (high - low) / 2);
        }
        TubeLaw<T> tube = members.Tube(new(vessel, 0));
        (highest, stiffest) = (high, T.IfLess(tube.SpeedSquared(high), tube.SpeedSquared(low), low, high));
        convection = 2 * members.Vessels[vessel].MomentumFlux - 1;
    }

    /// <summary>The largest wave speed c, and the largest velocity: the mean flow's and that of a wave with a share of the swing, but below c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (T Wave, T Velocity) At(TubeLaw<T> tube, T share)
    {
        T speed = T.Sqrt(tube.SpeedSquared(LumpedNetwork<T>.Inside(tube, stiffest)));
        return (speed, convection * Lane.Min(speed, flow / tube.Area(0) + share * swing / speed));
    }

    public T WidestArea(TubeLaw<T> tube) => tube.Area(tube.Excess(LumpedNetwork<T>.Inside(tube, highest)));

    /// <summary>The shortest time in which a signal crosses a cell, times the Courant number.</summary>
    public static StepLimit<T> CourantLimit(Members<T> members, double courant)
    {
        StepLimit<T> limit = StepLimit<T>.None;
        for (int v = 0; v < members.Mesh.VesselCount; v++)
        {
            var speeds = new SignalSpeeds<T>(members, v);
            T reach = (members.Case.Solver.Courant ?? courant) * members.CellLength(v);
            for (int i = members.Mesh.FirstPoint[v]; i < members.Mesh.FirstPoint[v + 1]; i++)
                limit = limit.AtMost(reach / speeds.Fastest(members, v, i), v);
        }
        return limit;
    }

    /// <summary>
    /// An integrated cell exchanges waves with the true wall at its vessel's end, and a mismatch of their impedances acts as a higher
    /// speed. So does friction that would stop its blood within a step.
    /// </summary>
    private T Fastest(Members<T> members, int v, int point)
    {
        (int first, int last) = (members.Mesh.FirstPoint[v], members.Mesh.FirstPoint[v + 1] - 1);
        int cell = Math.Min(point, last - 1);
        TubeLaw<T> end = members.Tube(v, point),
            tube = members.Mesh.IsIntegrated(v) ? members.CellTube(v, cell) : end;
        (T wave, T velocity) = At(tube, share: 1);
        if (!members.Mesh.IsIntegrated(v))
            return wave + velocity;
        (T inverse, T inverseSquared) = members.Integrals.Means(v, cell, 0, 0, 0);
        T mismatch = point > first && point < last ? 1 : T.Sqrt(end.Area(0) * end.Compliance(0) / tube.Compliance(0) * inverse),
            braking = members.Vessels[v].Drag(inverse, inverseSquared) / inverse;
        return Lane.Max((wave + tube.Area(0) * inverse * velocity) * Lane.Max(mismatch, 1 / mismatch), braking * members.CellLength(v));
    }
}
