using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Marching;

/// <summary>Bounds the speed of signals in one vessel over a run, from the lumped estimate of its pressures.</summary>
internal readonly struct SignalSpeeds
{
    private readonly double stiffest,
        highest,
        swing,
        flow,
        convection;

    public SignalSpeeds(Member member, int vessel)
    {
        Vessel model = member.Case.Vessels[vessel];
        double rest = member.RestPressure(vessel),
            mean = member.Lumped.MeanPressure(vessel, 0.5) / member.Density - rest;
        swing = member.Lumped.Swing / member.Density;
        flow = Math.Abs(member.Lumped.MeanFlow(vessel));
        double low = mean - swing,
            high = mean + swing;
        if (member.Problem.Regime == Regime.Transient)
        {
            // The lumped mean of a run from rest is about half of what it ends with.
            (low, high) = (Math.Min(0, low + Math.Min(0, mean)), Math.Max(0, high + Math.Max(0, mean)));
            for (int k = 0, cells = member.Mesh.Cells[vessel]; model.Initial is not null && k <= cells; k++)
            {
                (double pressure, double start) = member.Start(
                    vessel,
                    (double)k / cells,
                    member.Tube(vessel, member.Mesh.FirstPoint[vessel] + k)
                );
                (low, high, flow) = (Math.Min(low, pressure), Math.Max(high, pressure), Math.Max(flow, Math.Abs(start)));
            }
            swing = Math.Max(swing, (high - low) / 2);
        }
        highest = high;
        stiffest = model.Wall.Law == WallLaw.Olufsen ? low : high;
        convection = 2 * member.Case.MomentumFlux(model) - 1;
    }

    /// <summary>
    /// c plus the velocity, which is the mean flow's and a wave's of the full swing, but below c. Each may be given a weight.
    /// </summary>
    public double At(TubeLaw<DoubleLane> tube, double ofWave = 1, double ofVelocity = 1)
    {
        double speed = Math.Sqrt(tube.SpeedSquared(LumpedNetwork.Inside(tube, stiffest)).Value);
        return ofWave * speed + ofVelocity * convection * Math.Min(speed, flow / tube.Area(0).Value + swing / speed);
    }

    public double WidestArea(TubeLaw<DoubleLane> tube) => tube.Area(tube.Excess(LumpedNetwork.Inside(tube, highest))).Value;

    /// <summary>The shortest time in which a signal crosses a cell, times the Courant number, and the vessel where it does.</summary>
    public static (double Step, int Vessel) CourantLimit(Member member, double courant)
    {
        (double Step, int Vessel) limit = (double.PositiveInfinity, 0);
        for (int v = 0; v < member.Mesh.VesselCount; v++)
        {
            var speeds = new SignalSpeeds(member, v);
            for (int i = member.Mesh.FirstPoint[v]; i < member.Mesh.FirstPoint[v + 1]; i++)
            {
                double step = (member.Case.Solver.Courant ?? courant) * member.CellLength(v) / Fastest(member, speeds, v, i);
                if (step < limit.Step)
                    limit = (step, v);
            }
        }
        return limit;
    }

    /// <summary>
    /// An integrated cell exchanges waves with the true wall at its vessel's end, and a mismatch of their impedances acts as a higher
    /// speed. So does friction that would stop its blood within a step.
    /// </summary>
    private static double Fastest(Member member, SignalSpeeds speeds, int v, int point)
    {
        if (!member.Mesh.IsIntegrated(v))
            return speeds.At(member.Tube(v, point));
        (int first, int last) = (member.Mesh.FirstPoint[v], member.Mesh.FirstPoint[v + 1] - 1);
        int cell = Math.Min(point, last - 1);
        TubeLaw<DoubleLane> tube = member.CellTube(v, cell),
            end = member.Tube(v, point);
        (double inverse, double inverseSquared) = member.Integrals.Means(v, cell, 0, 0, 0);
        double mismatch = point > first && point < last
                ? 1
                : Math.Sqrt((end.Area(0) * end.Compliance(0) / tube.Compliance(0)).Value * inverse),
            braking = member.Case.Drag(member.Case.Vessels[v], inverse, inverseSquared) / inverse;
        double speed = speeds.At(tube, ofVelocity: tube.Area(0).Value * inverse);
        return Math.Max(speed * Math.Max(mismatch, 1 / mismatch), braking * member.CellLength(v));
    }
}
