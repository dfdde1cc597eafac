using System.Runtime.CompilerServices;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Meshing;

/// <summary>One member's case laid on the shared mesh.</summary>
internal sealed class Member
{
    private readonly double[] roots,
        betas;
    private readonly (WallLaw Law, double CellLength, double RestHead)[] vessels;
    private PeriodicStart? periodicStart;

    public Member(Problem problem, Case model)
    {
        Problem = problem;
        Case = model;
        Density = model.Blood.Density;
        Span = Problem.Span(model);
        vessels =
        [
            .. model.Vessels.Select((vessel, v) => (vessel.Wall.Law, vessel.Length / Mesh.Cells[v], vessel.Wall.RestPressure / Density)),
        ];
        roots = new double[Mesh.PointCount];
        betas = new double[Mesh.PointCount];
        for (int v = 0; v < Mesh.VesselCount; v++)
            LayWall(v);
        Terminations = new Termination[model.Boundaries.Count];
        for (int b = 0; b < Terminations.Length; b++)
            Terminations[b] = Termination.Of(this, b);
        Lumped = new LumpedNetwork(this);
    }

    public Problem Problem { get; }
    public Case Case { get; }
    public Mesh Mesh => Problem.Mesh;
    public double Density { get; }

    /// <summary>Its own period, or the duration.</summary>
    public double Span { get; }
    public Termination[] Terminations { get; }
    public LumpedNetwork Lumped { get; }

    /// <summary>Whether it has one periodic state, whatever its start. A closed network keeps the blood that it starts with.</summary>
    public bool ForgetsItsStart => Problem.Regime == Regime.Periodic && Lumped.Drains;

    public ReadOnlySpan<double> StartPoles => ForgetsItsStart ? Periodic.Poles : Lumped.StartPoles;

    private PeriodicStart Periodic => periodicStart ??= HarmonicStart.Of(this);

    public Member StartingFrom(PeriodicStart start)
    {
        var copy = (Member)MemberwiseClone();
        copy.periodicStart = start;
        return copy;
    }

    public double CellLength(int vessel) => vessels[vessel].CellLength;

    /// <summary>The pressure at which the vessel has its rest area, divided by the density.</summary>
    public double RestHead(int vessel) => vessels[vessel].RestHead;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TubeLaw<DoubleLane> Tube(int vessel, int point) => new(vessels[vessel].Law, roots[point], betas[point]);

    public TubeLaw<DoubleLane> Tube(VesselEnd end) => Tube(end.Vessel, Mesh.Point(end));

    /// <summary>The sum of the local losses in each cell, at the index of the point before it.</summary>
    public LocalLoss[] LossesByCell()
    {
        var losses = new LocalLoss[Mesh.PointCount];
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            foreach (LocalLoss loss in LocalLoss.Of(Case, Case.Vessels[v]))
            {
                ref LocalLoss sum = ref losses[Mesh.FirstPoint[v] + loss.Cell(Mesh.Cells[v])];
                sum = new(loss.At, sum.Drag + loss.Drag, sum.Turbulence + loss.Turbulence, sum.Inertia + loss.Inertia);
            }
        }
        return losses;
    }

    /// <summary>The pressure above rest, divided by the density, and the flow with which a point starts.</summary>
    public (double Pressure, double Flow) Start(int vessel, double at, TubeLaw<DoubleLane> tube)
    {
        if (Problem.Regime != Regime.Transient)
        {
            (double absolute, double flow) = ForgetsItsStart
                ? Periodic.At(vessel, at)
                : (Lumped.StartPressure(vessel, at), Lumped.StartFlow(vessel));
            return (LumpedNetwork.Inside(tube, absolute / Density - RestHead(vessel)), flow);
        }
        if (Case.Vessels[vessel].Initial is not { } initial)
            return (0, 0);
        double pressure = initial.Pressure?.At(at) / Density - RestHead(vessel) ?? 0;
        if (initial.Radius is not null)
            pressure = tube.Pressure(Math.PI * Math.Pow(initial.Radius.At(at), 2) - tube.Area(0).Value).Value;
        return (pressure, initial.Flow?.At(at) ?? initial.Velocity?.At(at) * tube.Area(tube.Excess(pressure)).Value ?? 0);
    }

    private void LayWall(int v)
    {
        Vessel vessel = Case.Vessels[v];
        int cells = Mesh.Cells[v],
            first = Mesh.FirstPoint[v];
        bool tabulated = vessel.Radius.IsTable || vessel.Wall.HasTable;
        for (int k = 0; k <= cells; k++)
        {
            if (!tabulated)
            {
                TubeLaw<DoubleLane> tube = vessel.TubeAt((double)k / cells, Density);
                (roots[first + k], betas[first + k]) = (tube.Root.Value, tube.Beta.Value);
                continue;
            }
            // A table may jump within a node's volume, so the node takes the mean area and compliance of its two halves.
            double reach = k == 0 || k == cells ? 1e-9 : 0.25;
            TubeLaw<DoubleLane> before = vessel.TubeAt(Math.Abs(k - reach) / cells, Density);
            TubeLaw<DoubleLane> after = vessel.TubeAt(1 - Math.Abs(cells - k - reach) / cells, Density);
            roots[first + k] = Math.Sqrt((before.Area(0) + after.Area(0)).Value / 2);
            betas[first + k] = 2 * roots[first + k] / (before.Root / before.Beta + after.Root / after.Beta).Value;
        }
    }
}
