using System.Runtime.CompilerServices;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;

namespace GpuHemo.Stages;

/// <summary>One member's case laid on the shared mesh.</summary>
internal sealed class Member
{
    private readonly double[] roots,
        betas;
    private readonly (WallLaw Law, double CellLength, double RestPressure)[] vessels;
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
        Integrals = new CellIntegrals(model, Mesh);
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
    public CellIntegrals Integrals { get; }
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
    public double RestPressure(int vessel) => vessels[vessel].RestPressure;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TubeLaw<DoubleLane> Tube(int vessel, int point) => new(vessels[vessel].Law, roots[point], betas[point]);

    public TubeLaw<DoubleLane> Tube(VesselEnd end) => Tube(end.Vessel, Mesh.Point(end));

    /// <summary>The tube that stands for the cell after a point.</summary>
    public TubeLaw<DoubleLane> CellTube(int vessel, int point) =>
        Mesh.IsIntegrated(vessel)
            ? Integrals.Cell(vessel, point)
            : Case.Vessels[vessel].TubeAt((point - Mesh.FirstPoint[vessel] + 0.5) / Mesh.Cells[vessel], Density);

    /// <summary>The area at rest through which that cell's flow passes.</summary>
    public double FaceArea(int vessel, int point) =>
        Mesh.IsIntegrated(vessel)
            ? Integrals.HarmonicArea(vessel, point)
            : (Tube(vessel, point).Area(0) + Tube(vessel, point + 1).Area(0)).Value / 2;

    /// <summary>The length of an end's own tube that is as compliant as its half cell.</summary>
    public double EndLength(VesselEnd end) =>
        CellLength(end.Vessel) / 2 * (Mesh.IsIntegrated(end.Vessel) ? Integrals.Extent(end, Tube(end)) : 1);

    /// <summary>
    /// How far the pressure in an end's half cell is above that at the end itself, over the square of the velocity there.
    /// Without it the whole half cell would feel the suction of a narrow end, which feeds energy into an inflow's ripples.
    /// </summary>
    public double Recovery(VesselEnd end) =>
        Mesh.IsIntegrated(end.Vessel)
            ? Case.MomentumFlux(Case.Vessels[end.Vessel]) / 2 * (1 - Math.Pow(Tube(end).Area(0).Value / Integrals.EndArea(end), 2))
            : 0;

    /// <summary>The sum of the local losses in each cell, at the index of the point before it.</summary>
    public LocalLoss[] LossesByCell()
    {
        var losses = new LocalLoss[Mesh.PointCount];
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            foreach (LocalLoss loss in LocalLoss.Of(Case, Case.Vessels[v]))
            {
                ref LocalLoss sum = ref losses[Mesh.FirstPoint[v] + loss.Cell(Mesh.Cells[v])];
                sum = sum.Plus(loss);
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
            return (LumpedNetwork.Inside(tube, absolute / Density - RestPressure(vessel)), flow);
        }
        if (Case.Vessels[vessel].Initial is not { } initial)
            return (0, 0);
        // A given radius or velocity belongs to the wall at that very place.
        if (Mesh.IsIntegrated(vessel))
            tube = Case.Vessels[vessel].TubeAt(at, Density);
        double pressure = initial.Pressure?.At(at) / Density - RestPressure(vessel) ?? 0;
        if (initial.Radius is not null)
            pressure = tube.Pressure(Math.PI * Math.Pow(initial.Radius.At(at), 2) - tube.Area(0).Value).Value;
        return (pressure, initial.Flow?.At(at) ?? initial.Velocity?.At(at) * tube.Area(tube.Excess(pressure)).Value ?? 0);
    }

    private void LayWall(int v)
    {
        Vessel vessel = Case.Vessels[v];
        int cells = Mesh.Cells[v],
            first = Mesh.FirstPoint[v];
        for (int k = 0; k <= cells; k++)
        {
            TubeLaw<DoubleLane> tube =
                Mesh.IsIntegrated(v) && k > 0 && k < cells ? Integrals.Point(v, first + k) : vessel.TubeAt((double)k / cells, Density);
            (roots[first + k], betas[first + k]) = (tube.Root.Value, tube.Beta.Value);
        }
    }
}
