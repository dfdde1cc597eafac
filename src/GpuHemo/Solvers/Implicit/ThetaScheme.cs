using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Solvers.Marching;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Implicit;

/// <summary>
/// Mass at the nodes and momentum at the faces, both weighted θ at the new time. The unknowns are each node's total pressure
/// (total pressure, or what its node shares) and each face's flow. Pressures are divided by the density.
/// </summary>
internal sealed class ThetaScheme : HostBatch
{
    private const int NewtonIterations = 40,
        Sweeps = 5000;

    /// <summary>Newton stops at this share of the largest pressure. The sweep stops as the paper's does, at 1e-6 dyn/cm² in Pa.</summary>
    private const double NewtonTolerance = 1e-8,
        SweepTolerance = 1e-7;

    private readonly double theta;
    private readonly bool sweeps;
    private readonly Point[] now,
        old;

    public ThetaScheme(Members<DoubleLane> member, double dt, int stride, int steps, double theta)
        : base(member, dt, stride, steps, Math.Max(theta, 0.5))
    {
        this.theta = theta;
        sweeps = member.Case.Solver.Iteration == Iteration.GaussSeidel && member.Problem.Regime != Regime.Steady;
        (now, old) = (new Point[Mesh.PointCount], new Point[Mesh.PointCount]);
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            for (int k = 0, cells = Mesh.Cells[v], i = Mesh.FirstPoint[v]; k <= cells; k++, i++)
            {
                TubeLaw<DoubleLane> tube = member.Tube(v, i);
                (double pressure, double flow) = member.Start(v, (double)k / cells, tube);
                double excess = tube.Excess(pressure).Value,
                    area = tube.Area(excess).Value,
                    kinetic = Mesh.KineticAt(v, i) ?? 0.5;
                now[i] = new()
                {
                    TotalPressure = member.RestPressure(v) + pressure + kinetic * Math.Pow(flow / area, 2),
                    Elastic = pressure,
                    Excess = excess,
                    Area = area,
                    Flow = flow,
                    Length = k == 0 || k == cells ? member.EndLength(new(v, k / cells)) : member.CellLength(v),
                    Recovery = k == 0 || k == cells ? member.Recovery(new(v, k / cells)) : 0,
                };
                if (k > 0)
                    now[i - 1].Flow = (now[i - 1].Flow + flow) / 2;
            }
        }
        foreach (Node node in Mesh.Nodes)
        {
            foreach (VesselEnd end in node.Ends)
                now[Mesh.Point(end)].TotalPressure = now[Mesh.Point(node.Ends[0])].TotalPressure;
        }
        now.CopyTo(old, 0);
        Evaluate(guessing: true);
        Circuits = member.Problem.HasCircuits ? new(member) : null;
    }

    /// <summary>Only a steady state may have them.</summary>
    public SteadyCircuits? Circuits { get; }

    /// <summary>Lengthens the step until the time derivatives vanish, and shortens it where Newton's method loses its way.</summary>
    public bool Settle()
    {
        const double First = 1e-2,
            Last = 1e6,
            Shortest = 1e-7;
        TimeStep = First;
        for (int attempt = 0; attempt < 400 && TimeStep > Shortest; attempt++)
        {
            Step(0);
            if (!Stopped && TimeStep >= Last)
                return true;
            TimeStep *= Stopped ? 0.1 : 4;
            if (Stopped)
                old.CopyTo(now, 0);
            Circuits?.EndStep(keep: !Stopped);
            Stopped = false;
        }
        return false;
    }

    protected override void Step(int step)
    {
        now.CopyTo(old, 0);
        if (Member.Problem.Features.HasFlag(Features.ViscousWall))
            Evaluate();
        double change = double.PositiveInfinity;
        for (int iteration = 0; change > 1 && iteration < (sweeps ? Sweeps : NewtonIterations); iteration++)
            change = sweeps ? Sweep(step) : Newton(step);
        Stopped = !(change <= 1);
        if (Stopped && sweeps)
            Trouble =
                "the Gauss–Seidel sweep diverged, as it does unless θcΔt/Δx < 1/2. "
                + "Shorten solver.time_step, or set solver.iteration to newton.";
        if (Stopped)
            return;
        // A steady state keeps nothing in its terminals from one step to the next.
        for (int b = 0; b < Member.Terminations.Length && Circuits is null; b++)
        {
            VesselEnd end = Mesh.BoundaryEnd(b);
            Terminals.Commit(Mesh.BoundaryNodes[b], step, -MassResidual(end.Vessel, Mesh.Point(end)));
        }
    }

    protected override void ReadPoints(NetworkState<DoubleLane> state)
    {
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            for (int i = Mesh.FirstPoint[v]; i < Mesh.FirstPoint[v + 1]; i++)
                (state.Pressure[i], state.Flow[i], state.Area[i]) = (
                    (Member.RestPressure(v) + now[i].Elastic + now[i].Viscous) * Member.Density,
                    now[i].NodeFlow,
                    now[i].Area
                );
        }
    }

    protected override void Raise(int vessel, int point, double rise)
    {
        ref Point p = ref now[point];
        TubeLaw<DoubleLane> tube = Member.Tube(vessel, point);
        (p.TotalPressure, p.Elastic, p.Total) = (p.TotalPressure + rise, p.Elastic + rise, p.Total + rise);
        double growth = tube.Excess(p.Elastic).Value - p.Excess;
        (p.Excess, p.Stored) = (p.Excess + growth, p.Stored + growth);
        p.Area = tube.Area(p.Excess).Value;
    }

    /// <summary>Brings all that follows from the total pressures and flows up to date. A guess at them is not held to be subcritical.</summary>
    private void Evaluate(bool guessing = false)
    {
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            VesselLanes<DoubleLane> vessel = Member.Vessels[v];
            int first = Mesh.FirstPoint[v],
                last = first + Mesh.Cells[v];
            double dx = Member.CellLength(v),
                rest = Member.RestPressure(v),
                head = Member.Head(v) / Mesh.Cells[v],
                lag = vessel.Retardation / TimeStep,
                share = lag > 0 ? theta / (theta + lag) : 1;
            double friction = vessel.Friction,
                extraFlux = vessel.MomentumFlux - 1,
                linear = Member.Blood.LinearFriction;
            bool integrated = Mesh.IsIntegrated(v);
            for (int i = first; i <= last; i++)
            {
                ref Point p = ref now[i];
                TubeLaw<DoubleLane> tube = Member.Tube(v, i);
                double kinetic = i > first && i < last ? 0.5 : Mesh.KineticAt(v, i)!.Value;
                p.NodeFlow =
                    i == first ? 1.5 * p.Flow - 0.5 * now[Math.Min(i + 1, last - 1)].Flow
                    : i == last ? 1.5 * now[i - 1].Flow - 0.5 * now[Math.Max(i - 2, first)].Flow
                    : (now[i - 1].Flow + p.Flow) / 2;
                double u = p.NodeFlow / p.Area,
                    pressure = p.TotalPressure - kinetic * u * u - rest;
                // Voigt: the weighted mean of the viscous pressure is τ times the rate of the elastic one.
                p.Elastic = lag > 0 ? (theta * pressure + (1 - theta) * old[i].Viscous + lag * old[i].Elastic) / (theta + lag) : pressure;
                (p.Viscous, p.Excess, p.Total, p.Convection) = (
                    pressure - p.Elastic,
                    tube.Excess(p.Elastic).Value,
                    rest + pressure + u * u / 2,
                    2 * kinetic * u / p.Area
                );
                p.Area = tube.Area(p.Excess).Value;
                p.Compliance = share * p.Area / tube.SpeedSquared(p.Elastic).Value;
                p.Momentum = p.NodeFlow * u;
                p.Stored = p.Excess + p.Compliance * p.Recovery * u * u;
                p.Convection -= 2 * p.Recovery * u / p.Area;
                if (i == first)
                    continue;
                ref Point face = ref now[i - 1];
                ref readonly LocalLoss<DoubleLane> loss = ref Losses[i - 1];
                double inverse = 2 / (face.Area + p.Area),
                    inverseSquared = inverse * inverse,
                    perArea = inverse,
                    turbulent = loss.Turbulence * Math.Abs(face.Flow);
                if (integrated)
                {
                    double TotalPressure(in Point node) => node.Elastic + (1 + extraFlux) / 2 * node.Momentum / node.Area;
                    (inverse, inverseSquared) = guessing
                        ? Member.Integrals.GuessMeans(v, i - 1, TotalPressure(face), TotalPressure(p), face.Flow)
                        : Member.Integrals.Means(v, i - 1, TotalPressure(face), TotalPressure(p), face.Flow);
                    // Over the nodes' harmonic mean area, a steady change of Q²/A is exactly that of u²/2.
                    perArea = (1 / face.Area + 1 / p.Area) / 2;
                }
                if (Member.Case.Vessels[v].Wall.Flattens)
                    inverseSquared *= Math.Sqrt(Member.FaceArea(v, i - 1) * inverse);
                face.InverseArea = inverse;
                face.Drag = dx * (friction * inverseSquared + linear * inverse) + loss.Drag + 2 * turbulent;
                face.Force = (face.Drag - turbulent) * face.Flow + extraFlux * (p.Momentum - face.Momentum) * perArea - head;
            }
        }
    }

    private double MassResidual(int v, int i)
    {
        bool first = i == Mesh.FirstPoint[v],
            last = i == Mesh.FirstPoint[v + 1] - 1;
        double Through(int face) => theta * now[face].Flow + (1 - theta) * old[face].Flow;
        return now[i].Length * (now[i].Stored - old[i].Stored) / TimeStep + (last ? 0 : Through(i)) - (first ? 0 : Through(i - 1));
    }

    /// <summary>A face's momentum equation, linearised and solved for δQ = Alone + Before·δH_i + After·δH_(i+1).</summary>
    private (double Alone, double Before, double After) FaceUpdate(int i, double dx, double extraDrag)
    {
        ref readonly Point a = ref now[i],
            b = ref now[i + 1],
            was = ref old[i];
        double rate = 1 / TimeStep,
            u = a.Flow * a.InverseArea,
            inertia = Losses[i].Inertia * rate;
        double residual =
            dx * rate * (u - was.Flow * was.InverseArea)
            + inertia * (a.Flow - was.Flow)
            + theta * (b.Total - a.Total + a.Force)
            + (1 - theta) * (old[i + 1].Total - was.Total + was.Force);
        double scale = -1 / (dx * rate * a.InverseArea + inertia + theta * (a.Drag + extraDrag)),
            widening = -dx * rate * u / (a.Area + b.Area);
        return (residual * scale, (widening * a.Compliance - theta) * scale, (widening * b.Compliance + theta) * scale);
    }

    /// <summary>
    /// One Newton step, with the flows eliminated; terms of the order of (u/c)² are left out of the Jacobian. Returns its size in
    /// tolerances.
    /// </summary>
    private double Newton(int step)
    {
        System.Clear();
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            int first = Mesh.FirstPoint[v],
                last = first + Mesh.Cells[v];
            double dx = Member.CellLength(v);
            for (int i = first; i < last; i++)
            {
                ref Point a = ref now[i],
                    b = ref now[i + 1];
                (a.Alone, a.Before, a.After) = FaceUpdate(
                    i,
                    dx,
                    i == last - 1 ? Math.Max(0, StaticSlope(v, last) - StaticSlope(v, first)) : 0
                );
                double through = theta * a.Flow + (1 - theta) * old[i].Flow;
                // Each cell brings half of an interior node's length, and all of an end's.
                double near = (i == first ? a.Length : dx / 2) / TimeStep,
                    far = (i == last - 1 ? b.Length : dx / 2) / TimeStep;
                double leaves = theta - near * a.Compliance * a.Convection,
                    enters = -theta - far * b.Compliance * b.Convection;
                System.AddCell(
                    i,
                    near * a.Compliance + leaves * a.Before,
                    leaves * a.After,
                    -near * (a.Stored - old[i].Stored) - through - leaves * a.Alone,
                    enters * a.Before,
                    far * b.Compliance + enters * a.After,
                    -far * (b.Stored - old[i + 1].Stored) + through - enters * a.Alone
                );
            }
        }
        for (int b = 0; b < Member.Terminations.Length; b++)
        {
            (double flow, double conductance) = Terminal(b, step);
            System.AddNode(Mesh.BoundaryNodes[b], conductance, -flow);
        }
        Circuits?.AddTo(System, NodePressure);
        System.Solve();
        double[] rise = System.Values;
        (double largest, double scale) = Circuits?.Raise(System.Nodes) ?? (0, 1e-6);
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            for (int i = Mesh.FirstPoint[v], last = i + Mesh.Cells[v]; i <= last; i++)
            {
                ref Point p = ref now[i];
                double gain = i < last ? p.Alone + p.Before * rise[i] + p.After * rise[i + 1] : 0;
                (p.TotalPressure, p.Flow) = (p.TotalPressure + rise[i], p.Flow + gain);
                (largest, scale) = (
                    Math.Max(largest, Math.Abs(rise[i]) + Math.Abs(gain * p.Convection)),
                    double.MaxNative(scale, Math.Abs(p.TotalPressure) + Math.Abs(p.Total))
                );
            }
        }
        Evaluate();
        return largest / (NewtonTolerance * scale);
    }

    /// <summary>The paper's sweep: areas and total pressures from the mass balance, then flows from the momentum balance.</summary>
    private double Sweep(int step)
    {
        double sum = 0;
        foreach (Node node in Mesh.Nodes)
        {
            (double residual, double slope) = node.Boundary < 0 ? (0, 0) : Terminal(node.Boundary, step);
            foreach (VesselEnd end in node.Ends)
            {
                residual += MassResidual(end.Vessel, Mesh.Point(end));
                slope += now[Mesh.Point(end)].Length * now[Mesh.Point(end)].Compliance / TimeStep;
            }
            foreach (VesselEnd end in node.Ends)
                now[Mesh.Point(end)].TotalPressure -= residual / slope;
            sum += Math.Abs(residual / slope);
        }
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            for (int i = Mesh.FirstPoint[v] + 1; i < Mesh.FirstPoint[v + 1] - 1; i++)
            {
                double rise = -MassResidual(v, i) * TimeStep / (Member.CellLength(v) * now[i].Compliance);
                now[i].TotalPressure += rise;
                sum += Math.Abs(rise);
            }
        }
        Evaluate();
        for (int v = 0; v < Mesh.VesselCount; v++)
        {
            for (int i = Mesh.FirstPoint[v]; i < Mesh.FirstPoint[v + 1] - 1; i++)
                now[i].Flow += FaceUpdate(i, Member.CellLength(v), 0).Alone;
        }
        Evaluate();
        return sum * Member.Density / Math.Sqrt(Mesh.PointCount) / SweepTolerance;
    }

    /// <summary>How an end's total pressure follows its flow, where the unknown is the static pressure.</summary>
    private double StaticSlope(int v, int i) => (1 - 2 * Mesh.KineticAt(v, i)!.Value) * now[i].NodeFlow / (now[i].Area * now[i].Area);

    private (double Flow, double Conductance) Terminal(int boundary, int step)
    {
        if (Circuits is not null)
            return Outflow(boundary, step, NodePressure(Mesh.BoundaryNodes[boundary]));
        int i = Mesh.Point(Mesh.BoundaryEnd(boundary));
        double weight = Terminals.Nodes[Mesh.BoundaryNodes[boundary], NodeField.Weight];
        (double flow, double conductance) = Outflow(boundary, step, double.Lerp(old[i].TotalPressure, now[i].TotalPressure, weight));
        return (flow, weight * conductance);
    }

    private double NodePressure(int node) =>
        Mesh.Nodes[node].Ends is [var end, ..] ? now[Mesh.Point(end)].TotalPressure : Circuits!.Pressure(node);

    /// <summary>A node, and the face after it.</summary>
    private struct Point
    {
        public double TotalPressure,
            Flow;

        /// <summary>The node holds Length·Stored of blood above rest, with Stored the excess area and what an end's recovery adds.</summary>
        public double Length,
            Recovery,
            Stored;

        /// <summary>At the node. Compliance is ∂A/∂H, and Convection is ∂(H − p)/∂Q.</summary>
        public double Elastic,
            Viscous,
            Total,
            Excess,
            Area,
            Compliance,
            Convection,
            NodeFlow,
            Momentum;

        /// <summary>At the face. Force is the loss of total pressure across it, and Drag its derivative by the flow.</summary>
        public double InverseArea,
            Force,
            Drag,
            Alone,
            Before,
            After;
    }
}
