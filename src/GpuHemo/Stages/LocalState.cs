using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;

namespace GpuHemo.Stages;

/// <summary>Pressure, flow and area at one place and time, in SI.</summary>
internal readonly record struct PointState<T>(T Pressure, T Flow, T Area);

/// <summary>
/// The state at a place inside a cell, from that at its two points. The total pressure falls by the friction and the local losses that
/// lie before the place, and by the share of the cell's inertance that does. The true wall there then gives the pressure and the area.
/// </summary>
internal sealed class LocalState<T>
    where T : unmanaged, IHostLane<T>
{
    private readonly Members<T> members;
    private readonly int vessel,
        point;
    private readonly double weight;
    private readonly TubeLaw<T> wall;

    /// <summary>The cell's own losses; those of them and of others that the place has passed, less those that its first point has.</summary>
    private readonly LocalLoss<T> own,
        passed;

    /// <summary>Each station of the cell, with the shares of its inertance and of its resistance that lie before the place.</summary>
    private readonly (int Index, T Weight, T Inertance, T Resistance)[] stations;

    public LocalState(Members<T> members, Site place)
    {
        (this.members, vessel, VesselShape<T> shape) = (members, place.Vessel, members.Shape(place.Vessel));
        ((int cell, weight), int cells) = (members.Mesh.Locate(place), members.Mesh.Cells[vessel]);
        (point, wall, own) = (members.Mesh.FirstPoint[vessel] + cell, shape.TubeAt(place.At), Numbers.LossIn(cell, cells));
        foreach (LocalLoss<T> loss in Numbers.Losses)
        {
            // The rate of the flow is known only through the cell's own balance, so another cell's inertia stays where it is.
            passed = passed.Plus(
                loss with
                {
                    Inertia = loss.IsIn(cell, cells) * loss.Inertia,
                },
                loss.ShareBefore(place.At) - loss.IsWithin(cell, cells)
            );
        }
        stations =
        [
            .. members
                .Integrals.Within(vessel, point)
                .Select(station =>
                {
                    Stretch<T> part = Stretch<T>.Of(shape, station.From, Math.Min(place.At, station.To)),
                        whole = Stretch<T>.Of(shape, station.From, station.To);
                    return (station.Index, station.Weight, part.Inertance / whole.Inertance, part.Resistance / whole.Resistance);
                }),
        ];
    }

    private ref VesselLanes<T> Numbers => ref members.Vessels[vessel];

    public PointState<T> Between(in PointState<T> before, in PointState<T> after)
    {
        (T first, T firstViscous) = TotalPressure(before, point);
        (T last, T lastViscous) = TotalPressure(after, point + 1);
        T mean = 0.5 * (before.Flow + after.Flow),
            dx = members.CellLength(vessel),
            inertance = 2 * dx / (before.Area + after.Area),
            inertanceBefore = weight * inertance,
            friction = Numbers.BrakingRate(dx / inertance) * inertance * mean,
            frictionBefore = weight * friction;
        if (stations.Length > 0)
            (inertance, inertanceBefore, friction, frictionBefore) = (0, 0, 0, 0);
        WallLaw law = members.Case.Vessels[vessel].Wall.Law;
        foreach (var station in stations)
        {
            T area = members.Integrals.Stations.Area(station.Index, law, first - firstViscous, last - lastViscous, mean),
                part = dx * station.Weight / area,
                drop = Numbers.BrakingRate(area) * part * mean;
            (inertance, inertanceBefore) = (inertance + part, inertanceBefore + station.Inertance * part);
            (friction, frictionBefore) = (friction + drop, frictionBefore + station.Resistance * drop);
        }
        T head = members.Head(vessel) / members.Mesh.Cells[vessel],
            rate = (first - last + head - friction - own.Drop(mean)) / (inertance + own.Inertia),
            total = first + weight * head - frictionBefore - passed.Drop(mean) - rate * (inertanceBefore + passed.Inertia),
            flow = Lane.Lerp<T>(before.Flow, after.Flow, weight),
            viscous = Lane.Lerp<T>(firstViscous, lastViscous, weight),
            elastic = wall.PressureAt(total - viscous, 0.5 * Numbers.MomentumFlux * flow * flow);
        return new((Numbers.RestPressure + elastic + viscous) * members.Density, flow, wall.Area(wall.Excess(elastic)));
    }

    /// <summary>A point's kinematic total pressure above rest, and the part of it that the wall's viscosity or a squeeze bears.</summary>
    private (T Total, T Viscous) TotalPressure(in PointState<T> state, int at)
    {
        TubeLaw<T> tube = members.Tube(vessel, at);
        T pressure = state.Pressure / members.Density - Numbers.RestPressure,
            u = state.Flow / state.Area;
        return (
            pressure + 0.5 * Numbers.MomentumFlux * u * u,
            HostLane.Select(
                members.Case.Vessels[vessel].Wall.IsSqueezed ? 1 : Numbers.Retardation,
                pressure - tube.Pressure(state.Area - tube.Area(0)),
                0
            )
        );
    }
}
