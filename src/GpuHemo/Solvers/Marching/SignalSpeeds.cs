using GpuHemo.Kernels.Physics;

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
        double rest = member.RestHead(vessel),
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
                double step = (member.Case.Solver.Courant ?? courant) * member.CellLength(v) / speeds.At(member.Tube(v, i));
                if (step < limit.Step)
                    limit = (step, v);
            }
        }
        return limit;
    }
}
