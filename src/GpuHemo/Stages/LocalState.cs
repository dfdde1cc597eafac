using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;

namespace GpuHemo.Stages;

/// <summary>Pressure, flow and area at one place and time, in SI.</summary>
internal readonly record struct PointState(double Pressure, double Flow, double Area);

/// <summary>
/// The state at a place inside a cell, from that at its two points. The total pressure falls by the friction and the local losses that lie before
/// the place, and by the share of the cell's inertance that does. The true wall there then gives the pressure and the area.
/// </summary>
internal sealed class LocalState
{
    private readonly Member member;
    private readonly int vessel,
        point;
    private readonly Vessel model;
    private readonly double weight,
        kinetic;
    private readonly TubeLaw<DoubleLane> wall;

    /// <summary>The cell's own losses; those of them and of others that the place has passed, less those that its first point has.</summary>
    private readonly LocalLoss own,
        passed;

    /// <summary>Each station of the cell, with the shares of its inertance and of its resistance that lie before the place.</summary>
    private readonly (int Index, double Weight, double Inertance, double Resistance)[] stations;

    public LocalState(Member member, Probe place)
    {
        (this.member, vessel, model) = (member, place.Vessel, member.Case.Vessels[place.Vessel]);
        (int cell, weight) = member.Mesh.Locate(place);
        (point, kinetic, wall) = (
            member.Mesh.FirstPoint[vessel] + cell,
            member.Case.MomentumFlux(model) / 2,
            model.TubeAt(place.At, member.Density)
        );
        foreach (LocalLoss loss in LocalLoss.Of(member.Case, model))
        {
            int holder = loss.Cell(member.Mesh.Cells[vessel]);
            own = own.Plus(loss, holder == cell ? 1 : 0);
            // The rate of the flow is known only through the cell's own balance, so another cell's inertia stays where it is.
            passed = passed.Plus(holder == cell ? loss : loss with { Inertia = 0 }, loss.ShareBefore(place.At) - (holder < cell ? 1 : 0));
        }
        stations =
        [
            .. member
                .Integrals.Within(vessel, point)
                .Select(station =>
                {
                    Stretch Until(double to) => Stretch.Of(model, station.From, to, member.Density);
                    (Stretch part, Stretch whole) = (Until(Math.Clamp(place.At, station.From, station.To)), Until(station.To));
                    return (station.Index, station.Weight, part.Inertance / whole.Inertance, part.Resistance / whole.Resistance);
                }),
        ];
    }

    public PointState Between(PointState before, PointState after)
    {
        (double first, double firstViscous) = TotalPressure(before, point);
        (double last, double lastViscous) = TotalPressure(after, point + 1);
        double mean = (before.Flow + after.Flow) / 2,
            dx = member.CellLength(vessel);
        (double inertance, double inertanceBefore) = (2 * dx / (before.Area + after.Area), 2 * dx * weight / (before.Area + after.Area));
        double friction = member.Case.BrakingRate(model, dx / inertance) * inertance * mean,
            frictionBefore = weight * friction;
        if (stations.Length > 0)
            (inertance, inertanceBefore, friction, frictionBefore) = (0, 0, 0, 0);
        foreach (var station in stations)
        {
            double area =
                    member.Integrals.Stations.Area(station.Index, model.Wall.Law, first - firstViscous, last - lastViscous, mean).Value,
                part = dx * station.Weight / area,
                drop = member.Case.BrakingRate(model, area) * part * mean;
            (inertance, inertanceBefore) = (inertance + part, inertanceBefore + station.Inertance * part);
            (friction, frictionBefore) = (friction + drop, frictionBefore + station.Resistance * drop);
        }
        double rate = (first - last - friction - own.Drop(mean)) / (inertance + own.Inertia),
            totalPressure = first - frictionBefore - passed.Drop(mean) - rate * (inertanceBefore + passed.Inertia);
        double flow = double.Lerp(before.Flow, after.Flow, weight),
            viscous = double.Lerp(firstViscous, lastViscous, weight),
            elastic = wall.PressureAt(totalPressure - viscous, kinetic * flow * flow).Value;
        return new((member.RestPressure(vessel) + elastic + viscous) * member.Density, flow, wall.Area(wall.Excess(elastic)).Value);
    }

    /// <summary>A point's total pressure above rest, and the part of it that the wall's viscosity bears.</summary>
    private (double TotalPressure, double Viscous) TotalPressure(PointState point, int at)
    {
        TubeLaw<DoubleLane> tube = member.Tube(vessel, at);
        double pressure = point.Pressure / member.Density - member.RestPressure(vessel),
            u = point.Flow / point.Area;
        return (pressure + kinetic * u * u, model.Wall.Retardation > 0 ? pressure - tube.Pressure(point.Area - tube.Area(0)).Value : 0);
    }
}
