using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Characteristics;

/// <summary>
/// AxialProfile dx/dt = ξ = v ± c: A·dp + ξ·dQ − v²·dA = −fQξ·dt − τc²·Q_xt·dt, with p divided by the density.
/// Feet are interpolated linearly and coefficients lag. The viscous term is implicit, so an element's two relations
/// give its two flows from its two new pressures, and the mass balances at the nodes make one banded system.
/// An integrated vessel has the same relations for its total pressure H = p + v²/2, which is smooth across a lesion: A·dH ± c·dQ on the left.
/// </summary>
internal sealed class CharacteristicScheme : HostBatch
{
    /// <summary>At the nodes: the pressure above rest, its elastic part, and the flow.</summary>
    private readonly double[] pressure,
        elastic,
        flow;

    /// <summary>At the nodes of an integrated vessel: the total pressure above rest.</summary>
    private readonly double[] total;

    /// <summary>In the elements: τc²/(AΔx), and the wall.</summary>
    private readonly double[] viscosity;
    private readonly TubeLaw<DoubleLane>[] elements;
    private readonly (EndFlow Start, EndFlow End)[] flows;

    public CharacteristicScheme(Members<DoubleLane> member, double dt, int stride, int steps)
        : base(member, dt, stride, steps, weight: 1)
    {
        int points = Mesh.PointCount;
        (pressure, flow, elements, flows) = (
            new double[points],
            new double[points],
            new TubeLaw<DoubleLane>[points],
            new (EndFlow, EndFlow)[points]
        );
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            for (int k = 0, cells = Mesh.Cells[v], i = Mesh.FirstPoint[v]; k <= cells; k++, i++)
            {
                (pressure[i], flow[i]) = member.Start(v, (double)k / cells, member.Tube(v, i));
                if (k < cells)
                    elements[i] = member.CellTube(v, i);
            }
        }
        (elastic, viscosity, total) = ([.. pressure], new double[points], new double[points]);
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            for (int i = Mesh.FirstPoint[v]; Mesh.IsIntegrated(v) && i < Mesh.FirstPoint[v + 1]; i++)
                total[i] = pressure[i] + Math.Pow(flow[i] / Area(v, i), 2) / 2;
        }
    }

    protected override void Step(int step)
    {
        System.Clear();
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            if (Mesh.IsIntegrated(v))
                AssembleIntegrated(v);
            else
                Assemble(v);
        }
        for (int b = 0; b < Member.Terminations.Length; b++)
        {
            VesselEnd end = Mesh.BoundaryEnd(b);
            double before = pressure[Mesh.Point(end)] + Member.RestPressure(end.Vessel);
            (double outflow, double conductance) = Outflow(b, step, before);
            System.AddPoint(Mesh.Point(end), conductance, conductance * before - outflow);
        }
        System.Solve();
        double[] totalPressure = System.Values;
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            for (int i = Mesh.FirstPoint[v], last = i + Mesh.Cells[v]; i <= last; i++)
            {
                pressure[i] = totalPressure[i] - Offset(v, i);
                flow[i] =
                    i < last
                        ? flows[i].Start.At(totalPressure[i], totalPressure[i + 1])
                        : flows[i - 1].End.At(totalPressure[i - 1], totalPressure[i]);
                if (!Mesh.IsIntegrated(v))
                    continue;
                double squared = Math.Pow(flow[i] / Area(v, i), 2);
                pressure[i] = totalPressure[i] - Member.RestPressure(v) - (Mesh.KineticAt(v, i) ?? 0.5) * squared;
                total[i] = pressure[i] + squared / 2;
            }
            UpdateWall(v);
        }
        for (int b = 0; b < Member.Terminations.Length; b++)
            Terminals.Commit(Mesh.BoundaryNodes[b], step, Mesh.BoundaryEnd(b).Sign * flow[Mesh.Point(Mesh.BoundaryEnd(b))]);
    }

    protected override void ReadPoints(NetworkState<DoubleLane> state)
    {
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            for (int i = Mesh.FirstPoint[v]; i < Mesh.FirstPoint[v + 1]; i++)
                (state.Pressure[i], state.Flow[i], state.Area[i]) = (
                    (Member.RestPressure(v) + pressure[i]) * Member.Density,
                    flow[i],
                    Area(v, i)
                );
        }
    }

    protected override void Raise(int vessel, int point, double rise) =>
        (pressure[point], elastic[point], total[point]) = (pressure[point] + rise, elastic[point] + rise, total[point] + rise);

    /// <summary>An element's viscous pressure is −τ(c²/A)·Q_x. A node takes it from the line through its two nearest elements.</summary>
    private void UpdateWall(int v)
    {
        int first = Mesh.FirstPoint[v],
            last = first + Mesh.Cells[v];
        for (int i = first; i <= last; i++)
        {
            int before = Math.Clamp(i - 1, first, Math.Max(first, last - 2)),
                after = Math.Min(before + 1, last - 1);
            elastic[i] =
                pressure[i]
                + double.Lerp(
                    viscosity[before] * (flow[before + 1] - flow[before]),
                    viscosity[after] * (flow[after + 1] - flow[after]),
                    i - before - 0.5
                );
        }
    }

    private double Area(int v, int i) => Member.Tube(v, i).Area(Member.Tube(v, i).Excess(elastic[i])).Value;

    /// <summary>What a node's unknown exceeds its pressure above rest by; at a junction that includes the last step's u²/2.</summary>
    private double Offset(int v, int i)
    {
        double kinetic = Mesh.KineticAt(v, i) ?? 0;
        return Member.RestPressure(v) + (kinetic > 0 ? kinetic * Math.Pow(flow[i] / Area(v, i), 2) : 0);
    }

    private void Assemble(int v)
    {
        VesselLanes<DoubleLane> vessel = Member.Vessels[v];
        double dt = TimeStep,
            dx = Member.CellLength(v),
            ratio = dt / dx,
            friction = vessel.Friction,
            tau = vessel.Retardation;
        int first = Mesh.FirstPoint[v];
        (double areaBefore, double offsetBefore) = (Area(v, first), Offset(v, first));
        for (int i = first; i < first + Mesh.Cells[v]; i++)
        {
            (double areaAfter, double offsetAfter) = (Area(v, i + 1), Offset(v, i + 1));
            double mean = (elastic[i] + elastic[i + 1]) / 2,
                area = elements[i].Area(elements[i].Excess(mean)).Value,
                speedSquared = elements[i].SpeedSquared(mean).Value;
            double q = (flow[i] + flow[i + 1]) / 2,
                velocity = q / area,
                speed = Math.Sqrt(speedSquared),
                dq = flow[i + 1] - flow[i];
            double inertia = Losses[i].Inertia * area / dx,
                viscous = tau * speedSquared / dx;
            double mass =
                1
                + inertia
                + dt * (friction / area + Member.Blood.LinearFriction)
                + ratio * area * (Losses[i].Drag + Losses[i].Turbulence * Math.Abs(q));
            // All that is known in the relation that arrives at a node with the speed ξ.
            double Known(int node, double xi, double offset) =>
                area * (pressure[node] + offset - xi * ratio * (pressure[i + 1] - pressure[i]))
                + xi * ((1 + inertia) * flow[node] - xi * ratio * dq)
                + velocity * velocity * ratio * (xi * (areaAfter - areaBefore) - dq)
                + viscous * dq;
            AddElement(
                i,
                area,
                viscous,
                ((velocity + speed) * mass, Known(i + 1, velocity + speed, offsetAfter)),
                ((velocity - speed) * mass, Known(i, velocity - speed, offsetBefore))
            );
            viscosity[i] = viscous / area;
            (areaBefore, offsetBefore) = (areaAfter, offsetAfter);
        }
    }

    /// <summary>An element has its harmonic mean area, and the wave speed that this and its mean compliance give.</summary>
    private void AssembleIntegrated(int v)
    {
        VesselLanes<DoubleLane> vessel = Member.Vessels[v];
        double dx = Member.CellLength(v),
            ratio = TimeStep / dx;
        for (int i = Mesh.FirstPoint[v]; i < Mesh.FirstPoint[v + 1] - 1; i++)
        {
            double q = (flow[i] + flow[i + 1]) / 2,
                dq = flow[i + 1] - flow[i],
                before = total[i] + elastic[i] - pressure[i],
                after = total[i + 1] + elastic[i + 1] - pressure[i + 1];
            (double inverse, double inverseSquared) = Member.Integrals.Means(v, i, before, after, q);
            double area = 1 / inverse,
                compliance = elements[i].Compliance((elastic[i] + elastic[i + 1]) / 2).Value,
                speed = Math.Sqrt(area / compliance),
                inertia = Losses[i].Inertia * area / dx,
                viscous = vessel.Retardation * speed * speed / dx;
            double braking =
                ratio * area * (dx * vessel.Drag(inverse, inverseSquared) + Losses[i].Drag + Losses[i].Turbulence * Math.Abs(q));
            (double, double) Relation(int node, double c)
            {
                // Where the unknown is a static pressure, the rest of the total pressure is linearised about the last flow, if that damps it.
                double xi = q / elements[i].Area(0).Value + c,
                    u = flow[node] / Area(v, node),
                    missing = 0.5 - (Mesh.KineticAt(v, node) ?? 0.5),
                    slope = u * c > 0 ? 2 * missing * u * area / Area(v, node) : 0;
                double known =
                    area * (total[node] + Member.RestPressure(v) - missing * u * u - xi * ratio * (total[i + 1] - total[i]))
                    + (c + xi * inertia + slope) * flow[node]
                    + (viscous - c * xi * ratio) * dq;
                return (c + xi * (inertia + braking) + slope, known);
            }
            AddElement(i, area, viscous, Relation(i + 1, speed), Relation(i, -speed));
            viscosity[i] = viscous / area;
        }
    }

    /// <summary>Solves an element's two relations, area·(unknown) + Factor·Q + viscous·ΔQ = Known, for the flows at its ends.</summary>
    private void AddElement(
        int i,
        double area,
        double viscous,
        (double Factor, double Known) forward,
        (double Factor, double Known) backward
    )
    {
        double ahead = forward.Factor + viscous,
            behind = backward.Factor - viscous,
            scale = 1 / (ahead * behind + viscous * viscous);
        EndFlow start = new((ahead * backward.Known - viscous * forward.Known) * scale, -ahead * area * scale, viscous * area * scale);
        EndFlow end = new((behind * forward.Known + viscous * backward.Known) * scale, -viscous * area * scale, -behind * area * scale);
        flows[i] = (start, end);
        System.AddCell(i, start.Before, start.After, -start.Rest, -end.Before, -end.After, end.Rest);
    }

    /// <summary>The flow at one end of an element, as a linear function of the unknowns at both.</summary>
    private readonly record struct EndFlow(double Rest, double Before, double After)
    {
        public double At(double before, double after) => Rest + Before * before + After * after;
    }
}
