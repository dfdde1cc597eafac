using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.Stages;

/// <summary>
/// The lumped form of a network with circuits. A heart pumps because its elastance and its valves switch, so each node has a pressure for
/// each of two <see cref="Phases{T}"/>, and each valve is open or shut in each. That holds the Frank–Starling law for any arrangement
/// of chambers, and its periodic state is one sparse solve. A closed loop leaves the level of pressure free, so a second right-hand side
/// finds how the pressures answer more blood, and the two are mixed to give the volume.
/// </summary>
internal sealed class TwoPhaseNetwork<T> : LumpedNetwork<T>
    where T : unmanaged, IHostLane<T>
{
    /// <summary>Each lets valves, losses and areas follow the pressures of the last.</summary>
    private const int Passes = 6;

    /// <summary>Each node is pulled towards rest by this share in a cycle, which keeps a closed loop's matrix regular.</summary>
    private const double Leak = 1e-7;

    /// <summary>The fall across a link that its quadratic loss is first taken at, in Pa.</summary>
    private const double FirstFall = 300;

    private readonly Members<T> members;
    private readonly Mesh mesh;
    private readonly Phases<T> phases;
    private readonly GraphMatrix<Matrix2<T>> matrix;

    /// <summary>By node: the periodic pressures, the compartment's compliances, and room for a right-hand side.</summary>
    private readonly Matrix2<T>[] pressures,
        compartments,
        values;

    /// <summary>The admittance of each vessel and then of each link; and that of each boundary, with its source.</summary>
    private readonly Matrix2<T>[] edges,
        outlets,
        sources;

    /// <summary>By node: the part of the network that its vessels join it to, and for such a part, its swing.</summary>
    private readonly int[] parts;
    private readonly T[] swings;

    public TwoPhaseNetwork(Members<T> members)
        : base(members)
    {
        (this.members, mesh, phases, Workspace space) = (members, members.Mesh, new(members), members.Workspace);
        Matrix2<T>[] Take(int count) => space.Take<Matrix2<T>>(count);
        matrix = new(mesh.Elimination, Matrix2<T>.One, Take(mesh.Elimination.EntryCount));
        (pressures, compartments, values) = (Take(mesh.Nodes.Length), Take(mesh.Nodes.Length), Take(mesh.Nodes.Length));
        (edges, outlets, sources) = (Take(mesh.VesselCount + members.Links.Length), Take(Series.Length), Take(Series.Length));
        foreach ((int c, int node) in mesh.CompartmentNodes.Index())
            compartments[node] = phases.Compliance(members.Compartments[c]);
        for (int b = 0; b < Series.Length; b++)
            sources[b] = phases.Source(members.Terminations[b], Sources[b]);
        // One implicit step stands for a run with a duration.
        T leak = members.Problem.Regime == Regime.Transient ? 1 / members.Span : Lane.Max(1 - Drains, Leak) / phases.Period;
        for (int pass = 0; pass < Passes; pass++)
        {
            Linearise(withFlow: pass > 0);
            Admit(first: pass == 0, ofChanges: false);
            Mean = Solve(leak);
        }
        (parts, swings) = (mesh.VesselParts, space.Take<T>(mesh.Nodes.Length));
        if (members.Problem.Regime != Regime.Steady)
            EstimateSwings();
    }

    /// <summary>The share of its pressure above rest by which a vein is taken to swing at least, since two phases miss its ringing.</summary>
    public override T Swing(int vessel) =>
        members.Case.Vessels[vessel].Wall.Law == WallLaw.Collapsible
            ? Lane.Max(
                swings[parts[mesh.NodeAt(vessel, 0)]],
                0.5 * T.Abs(MeanPressure(vessel, 0.5) - members.Density * members.RestPressure(vessel))
            )
            : swings[parts[mesh.NodeAt(vessel, 0)]];

    /// <summary>For a duration, only its circuits count, and they are as the case gives them.</summary>
    public override PeriodicStart<T> Start()
    {
        T guessed = members.Problem.Regime == Regime.Transient ? 0 : Drains;
        LumpedState<T> state = NewState();
        for (int j = 0; j < pressures.Length; j++)
            state.Nodes[j] = HostLane.Select(guessed, AtStart(j, pressures[j] - External(j)) + External(j).A, Rest.Nodes[j]);
        for (int p = 0; p < state.Poles.Length; p++)
            state.Poles[p] = HostLane.Select(guessed, Mean.Poles[p], Rest.Poles[p]);
        var start = PeriodicStart<T>.Spread(members, state, v => guessed * phases.Start(Flow(v)));
        state.Nodes.CopyTo(start.Circuits.Pressure, 0);
        for (int k = 0; k < members.Links.Length; k++)
        {
            start.Circuits.Flow[k] = HostLane.Select(guessed, phases.Start(Flow(mesh.VesselCount + k)), members.Links[k].InitialFlow);
            start.Circuits.Opening[k] = HostLane.Less(0, start.Circuits.Flow[k]);
        }
        return start;
    }

    /// <summary>
    /// If a cycle turns a departure x from the periodic state into Jx, what remains after a change d is δ = J(δ + d). That is the periodic
    /// state of the departures when each cycle starts with d added. Implicit steps make modes that decay within a few cycles too slow,
    /// which a second solve, of the departures relaxing towards the first, takes back.
    /// </summary>
    public override T FindRemaining(LumpedState<T> drift, LumpedState<T> scratch)
    {
        var added = Matrix2<T>.Column((1 - phases.AtStart) / phases.Systole, phases.AtStart / phases.Diastole);
        Admit(first: false, ofChanges: true);
        for (int j = 0; j < values.Length; j++)
            values[j] = Capacity(j) * drift.Nodes[j] * added;
        for (int b = 0, p = 0; b < outlets.Length; b++)
        {
            foreach (Pole<T> pole in members.Terminations[b].Poles)
                values[mesh.BoundaryNodes[b]] += outlets[b] * (pole.Time * drift.Poles[p++] * (Lag(pole) * added));
        }
        SolveFor(Leak / phases.Period, volume: 0);
        T most = 0,
            rate = 1 / (0.3 * phases.Period);
        for (int b = 0, p = 0; b < outlets.Length; b++)
        {
            (Pole<T>[] poles, Matrix2<T> across) = (members.Terminations[b].Poles, values[mesh.BoundaryNodes[b]]);
            for (int i = 0; i < poles.Length; i++)
                across -= poles[i].Time * drift.Poles[p + i] * (Lag(poles[i]) * added);
            foreach (Pole<T> pole in poles)
            {
                drift.Poles[p] = phases.Start(Lag(pole) * (pole.Resistance * (outlets[b] * across) + pole.Time * drift.Poles[p] * added));
                most = Lane.Max(most, T.Abs(drift.Poles[p++]));
            }
        }
        if (drift.Poles.Length == 0)
        {
            for (int j = 0; j < values.Length; j++)
                values[j] = rate * (Compliance(j) * values[j]);
            SolveFor(rate, volume: 0);
        }
        for (int j = 0; j < values.Length; j++)
            (drift.Nodes[j], most) = (AtStart(j, values[j]), Lane.Max(most, Lane.Max(T.Abs(values[j].A), T.Abs(values[j].C))));
        return most;
    }

    private Matrix2<T> Compliance(int node) => compartments[node] + OfVessels(node) * Matrix2<T>.One;

    private T OfVessels(int node) =>
        mesh.Nodes[node].Compartment is >= 0 and var c ? Capacity(node) - members.Compartments[c].Compliance : Capacity(node);

    /// <summary>The pressure around a node's compartment. Two phases cannot follow a signal there, so it stays as it is at time 0.</summary>
    private Matrix2<T> External(int node) =>
        mesh.Nodes[node].Compartment is >= 0 and var c ? members.Compartments[c].External.At(0) * Matrix2<T>.Column(1, 1) : default;

    /// <summary>The pressure at time 0 that gives a node the volume which some pressures give it then.</summary>
    private T AtStart(int node, Matrix2<T> vector) =>
        mesh.Nodes[node].Compartment < 0 ? phases.Start(vector) : phases.Start(Compliance(node) * vector) / Capacity(node);

    /// <summary>1/(1 + τ·d/dt).</summary>
    private Matrix2<T> Lag(Pole<T> pole) => (Matrix2<T>.One + pole.Time * phases.Rate).Inverse;

    private (int From, int To) Ends(int edge) =>
        edge < mesh.VesselCount ? (mesh.NodeAt(edge, 0), mesh.NodeAt(edge, 1)) : mesh.LinkNodes[edge - mesh.VesselCount];

    private Matrix2<T> Head(int edge) =>
        Ends(edge) is var (from, to)
            ? members.Density * (members.Potential(from) - members.Potential(to)) * Matrix2<T>.Column(1, 1)
            : default;

    private Matrix2<T> Fall(int edge) => pressures[Ends(edge).From] - pressures[Ends(edge).To] + Head(edge);

    private Matrix2<T> Flow(int edge) => edges[edge] * Fall(edge);

    /// <summary>Finds the admittances at the present pressures.</summary>
    /// <param name="first">Whether there are none yet, so that every valve is open.</param>
    /// <param name="ofChanges">
    /// Whether they are for small changes, which feel twice a quadratic loss. A valve that neither phase opens may open under what they
    /// leave out, such as a squeeze. It then counts as open, which can only make the shift too small.
    /// </param>
    private void Admit(bool first, bool ofChanges)
    {
        T compliance = 0;
        for (int j = 0; j < pressures.Length; j++)
            compliance += Capacity(j);
        for (int v = 0; v < mesh.VesselCount; v++)
            edges[v] = (Elements(v).Resistance * Matrix2<T>.One + Elements(v).Inertance * phases.Rate).Inverse;
        // The range of resistances is bounded, so that neither an ideal nor a shut valve spoils the solve.
        T usual = HostLane.Select(compliance, phases.Period / compliance, 1e8);
        for (int k = 0, edge = mesh.VesselCount; k < members.Links.Length; k++, edge++)
        {
            Matrix2<T> fall = first ? Matrix2<T>.Column(FirstFall, FirstFall) : Fall(edge);
            T stuck = ofChanges ? HostLane.Less(Lane.Max(fall.A, fall.C), 0) : 0;
            (T Resistance, T Inertance) At(T drop)
            {
                (T resistance, T loss, T inertance) = members.Links[k].Settled(T.IfLess(drop, 0, stuck, 1), members.Density);
                resistance = LaneMath.Clamp(resistance, 1e-5 * usual, 1e12 * usual);
                T withLoss = resistance / 2 + T.Sqrt(resistance * resistance / 4 + loss * T.Abs(drop));
                return (ofChanges ? 2 * withLoss - resistance : withLoss, inertance);
            }
            ((T systolic, T inertance), (T diastolic, _)) = (At(fall.A), At(fall.C));
            edges[edge] = (Matrix2<T>.Diagonal(systolic, diastolic) + inertance * phases.Rate).Inverse;
        }
        for (int b = 0; b < outlets.Length; b++)
        {
            Matrix2<T> impedance = Series[b] * Matrix2<T>.One;
            foreach (Pole<T> pole in members.Terminations[b].Poles)
                impedance += pole.Resistance * Lag(pole);
            outlets[b] = members.Terminations[b].Kind == NodeKind.Flow ? default : impedance.Inverse;
        }
    }

    /// <summary>Finds the periodic pressures, and returns their means.</summary>
    private LumpedState<T> Solve(T leak)
    {
        // The volume is linear about the last means.
        T stressed = members.BloodVolume ?? 0;
        for (int v = 0; v < mesh.VesselCount; v++)
            stressed -= Volume(v) - Elements(v).Compliance * MeanPressure(v, 0.5);
        for (int j = 0; j < values.Length; j++)
        {
            Matrix2<T> displaced = compartments[j] * External(j);
            values[j] =
                leak * Capacity(j) * (Rest.Nodes[j] - External(j).A) * Matrix2<T>.Column(1, 1)
                + leak * (Compliance(j) * External(j))
                + phases.Rate * displaced;
            stressed += phases.Start(displaced);
        }
        foreach (CompartmentLanes<T> own in members.Compartments)
            stressed -= own.UnstressedVolume;
        for (int edge = 0; edge < edges.Length && members.Case.Gravity is not null; edge++)
        {
            values[Ends(edge).From] -= edges[edge] * Head(edge);
            values[Ends(edge).To] += edges[edge] * Head(edge);
        }
        for (int b = 0; b < outlets.Length; b++)
            values[mesh.BoundaryNodes[b]] += members.Terminations[b].Kind == NodeKind.Flow ? sources[b] : outlets[b] * sources[b];
        SolveFor(leak, stressed);
        values.CopyTo(pressures, 0);
        LumpedState<T> mean = NewState();
        for (int j = 0; j < values.Length; j++)
            mean.Nodes[j] = phases.Mean(pressures[j]);
        for (int b = 0, p = 0; b < outlets.Length; b++)
        {
            foreach (Pole<T> pole in members.Terminations[b].Poles)
                mean.Poles[p++] = pole.Resistance * phases.Mean(outlets[b] * (pressures[mesh.BoundaryNodes[b]] - sources[b]));
        }
        return mean;
    }

    /// <summary>
    /// Replaces the inflows in <see cref="values"/> by the pressures that they cause, while each node loses a share of its blood in a
    /// second. In a closed loop, the sum of compliance times pressure is made to be a given volume.
    /// </summary>
    private void SolveFor(T leak, T volume)
    {
        matrix.Clear();
        for (int j = 0; j < values.Length; j++)
        {
            matrix.AddDiagonal(j, (phases.Rate + leak * Matrix2<T>.One) * Compliance(j));
            values[j] = values[j] with { B = Capacity(j), D = Capacity(j) };
        }
        for (int edge = 0; edge < edges.Length; edge++)
        {
            matrix.AddEdge(edge, default(Matrix2<T>) - edges[edge], default(Matrix2<T>) - edges[edge]);
            matrix.AddDiagonal(Ends(edge).From, edges[edge]);
            matrix.AddDiagonal(Ends(edge).To, edges[edge]);
        }
        for (int b = 0; b < outlets.Length; b++)
            matrix.AddDiagonal(mesh.BoundaryNodes[b], outlets[b]);
        matrix.Factor();
        matrix.Solve(values);
        Matrix2<T> held = default;
        for (int j = 0; j < values.Length; j++)
            held += Compliance(j) * values[j];
        Matrix2<T> mix = Matrix2<T>.Column(
            1,
            members.Problem.IsClosed ? (volume - phases.Start(held)) / phases.Start(Matrix2<T>.Column(held.B, held.D)) : 0
        );
        for (int j = 0; j < values.Length; j++)
            values[j] *= mix;
    }

    /// <summary>
    /// Vessels that only links join to the others, as veins are to arteries, have a swing of their own: the largest pulse among them,
    /// and the largest wave that a link or a boundary sends in. A flow peaks at about twice its mean over a phase.
    /// </summary>
    private void EstimateSwings()
    {
        T[] waves = members.Workspace.Take<T>(swings.Length);
        T external = EstimateSwing().Swing;
        bool everywhere =
            members.Problem.Regime == Regime.Transient
            || members.Problem.Squeezed.Length > 0
            || members.Compartments.Any(c => !c.External.IsConstant);
        T[] driven = members.Workspace.Take<T>(swings.Length);
        for (int j = 0; j < swings.Length; j++)
        {
            Node node = mesh.Nodes[j];
            swings[parts[j]] = Lane.Max(swings[parts[j]], T.Abs(pressures[j].A - pressures[j].C));
            if (everywhere || (node.Boundary >= 0 && !members.Terminations[node.Boundary].Signal.IsConstant))
                driven[parts[j]] = external;
            foreach (VesselEnd end in node.IsInCircuit ? node.Ends : [])
            {
                Matrix2<T> flow = Flow(end.Vessel);
                waves[parts[j]] = Lane.Max(waves[parts[j]], 2 * members.Blood.Impedance(members.Tube(end)) * T.Abs(flow.A - flow.C));
            }
        }
        for (int j = 0; j < swings.Length; j++)
            swings[j] += Lane.Max(waves[j], driven[j]);
    }
}
