using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Circuits;
using GpuHemo.Kernels.Schemes.Staggered;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>Fills, reads and shifts the circuits of one lane of members in a staggered batch.</summary>
internal sealed class CircuitTables<T>(StaggeredTables tables, Members<T> members, int lane)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>
    /// A link has at least the resistance that drains the larger of its two nodes in this share of a step, and a shut diode this many
    /// times that. Rounding would swamp the flow through less.
    /// </summary>
    private const double LeastTime = 0.01,
        ShutRatio = 1e12;

    private readonly Mesh mesh = members.Mesh;
    private readonly CircuitPlan plan = tables.Plan.Circuits;
    private readonly HostTable<T> nodes = tables.Memory.Table<T>(tables.Circuits.Nodes, lane),
        links = tables.Memory.Table<T>(tables.Circuits.Links, lane);

    /// <summary>A node's kinematic capacity at rest: that of its compartment and of its vessels' half cells.</summary>
    public static T Capacity(Members<T> members, int node)
    {
        T capacity = members.Mesh.Nodes[node].Compartment is >= 0 and var c ? members.Density * members.Compartments[c].Compliance : 0;
        foreach (VesselEnd end in members.Mesh.Nodes[node].Ends)
            capacity += members.EndLength(end) * members.Tube(end).Compliance(0);
        return capacity;
    }

    /// <summary>The vessels must have been loaded, because a node has the pressure of its ends.</summary>
    public void Load(T dt, int signalSteps)
    {
        (CircuitState<T> start, T density, T most) = (members.Guess.Circuits, members.Density, 0);
        tables.Memory.Table<T>(tables.Circuits.Clock, lane).Set(0, 0, dt);
        foreach ((int row, int j) in plan.Nodes.Index())
        {
            Node node = mesh.Nodes[j];
            T pressure =
                node.Ends is [var end, ..] ? new VesselRows<T>(tables, lane, end.Vessel).Ends[end.Side, EndField.NodePressure]
                : IsImposed(node) ? members.Terminations[node.Boundary].Source(0) / density
                : start.Pressure[j] / density;
            nodes.Set(row, CircuitNodeField.Pressure, pressure);
            most = Lane.Max(most, Capacity(members, j));
            if (node.Compartment < 0)
                continue;
            CompartmentLanes<T> own = members.Compartments[node.Compartment];
            T given = members.Problem.Regime == Regime.Transient ? own.InitialPressure ?? density * pressure : density * pressure;
            nodes.Set(row, CircuitNodeField.Volume, own.StressedVolume(given));
            nodes.Set(row, CircuitNodeField.Compliance, density * own.Compliance);
            nodes.Set(row, CircuitNodeField.External, own.External.At(0) / density);
        }
        for (int k = 0; k < members.Links.Length; k++)
        {
            T larger = Lane.Max(Capacity(members, mesh.LinkNodes[k].From), Capacity(members, mesh.LinkNodes[k].To));
            LoadLink(k, dt, LeastTime * dt / HostLane.Select(larger, larger, HostLane.Select(most, most, 1)));
            StartLink(k, dt, start);
        }
        HostTable<T> signals = tables.Memory.Table<T>(tables.Shared.Signals, lane);
        foreach ((int column, (int c, bool isCompliance)) in plan.Signals.Index())
        {
            CompartmentLanes<T> own = members.Compartments[c];
            for (int step = 0; step < signalSteps; step++)
                signals.Set(
                    step,
                    plan.FirstSignal + column,
                    isCompliance ? density / own.Elastance.At((step + 1) * dt) : own.External.At((step + 1) * dt) / density
                );
        }
        RestoreVolume();
    }

    public void Read(CircuitState<T> into)
    {
        foreach ((int row, int j) in plan.Nodes.Index())
            into.Pressure[j] = members.Density * nodes[row, CircuitNodeField.Pressure];
        foreach ((int k, int row) in plan.LinkRows.Index())
            (into.Flow[k], into.Opening[k]) = (links[row, LinkField.Flow], links[row, LinkField.Opening]);
    }

    /// <summary>Turns the kernel's samples into the elements' part of an array of waves, in SI.</summary>
    public void ReadWaves(T[] waves)
    {
        (Problem problem, HostTable<T> samples) = (members.Problem, tables.Memory.Table<T>(tables.Circuits.Samples, lane));
        for (int element = 0; element < problem.Elements; element++)
        {
            Span<T> first = Wave.OfElement<T>(waves, problem, element, 0),
                second = Wave.OfElement<T>(waves, problem, element, 1);
            (T factor, T offset) =
                element < members.Compartments.Length ? (members.Density, members.Compartments[element].UnstressedVolume) : (1, 0);
            for (int sample = 0, row = element; sample < first.Length; sample++, row += problem.Elements)
                (first[sample], second[sample]) = (factor * samples[row, 0], offset + samples[row, 1]);
        }
    }

    /// <summary>The vessels must have been shifted.</summary>
    public void Shift(LumpedState<T> shift)
    {
        foreach ((int row, int j) in plan.Nodes.Index())
            Raise(row, j, shift.Nodes[j]);
        RestoreVolume();
    }

    private bool IsImposed(Node node) =>
        node is { Boundary: >= 0, Compartment: < 0 } && members.Case.Boundaries[node.Boundary] is ImposedPressure;

    private void Raise(int row, int node, T rise)
    {
        nodes.Add(row, CircuitNodeField.Pressure, rise / members.Density);
        if (mesh.Nodes[node].Compartment is >= 0 and var c)
            nodes.Add(row, CircuitNodeField.Volume, members.Compartments[c].Compliance * rise);
    }

    private void LoadLink(int k, T dt, T least)
    {
        (LinkLanes<T> link, HostTable<T> own, T density) = (members.Links[k], links.From(plan.LinkRows[k]), members.Density);
        T inertia = link.Inertance / (density * dt);
        own.Set(0, LinkField.Inertia, inertia);
        own.Set(0, LinkField.Forward, Lane.Max(link.Resistance / density + 1.5 * inertia, link.Leaflets is null ? least : 0));
        own.Set(0, LinkField.Backward, LaneMath.Clamp(link.Reverse / density + 1.5 * inertia, least, ShutRatio * least));
        own.Set(0, LinkField.Loss, link.Loss / density);
        own.Set(0, LinkField.Head, members.Potential(mesh.LinkNodes[k].From) - members.Potential(mesh.LinkNodes[k].To));
        if (link.Leaflets is not { } valve)
            return;
        own.Set(0, LinkField.LeakArea, valve.LeakArea);
        own.Set(0, LinkField.OpenArea, valve.Area);
        own.Set(0, LinkField.Length, valve.Length / dt);
        own.Set(0, LinkField.OpeningRate, density * dt * valve.OpeningRate);
        own.Set(0, LinkField.ClosingRate, density * dt * valve.ClosingRate);
    }

    /// <summary>
    /// BDF2 also needs the flow of a step ago, and errs at first order without it. In a duration, the link's law gives that: for one with
    /// no inertia the flow itself, and else its rate, as far as the flow does not settle within a step.
    /// </summary>
    private void StartLink(int k, T dt, CircuitState<T> start)
    {
        ((int from, int to), HostTable<T> own) = (mesh.LinkNodes[k], links.From(plan.LinkRows[k]));
        (T flow, T previous) = (start.Flow[k], start.Flow[k]);
        bool IsKnown(Node node) => node.Ends.Length > 0 || node.Compartment >= 0 || IsImposed(node);
        if (
            members.Problem.Regime == Regime.Transient
            && members.Links[k].Leaflets is null
            && IsKnown(mesh.Nodes[from])
            && IsKnown(mesh.Nodes[to])
        )
        {
            T fall =
                    nodes[plan.RowOf(from), CircuitNodeField.Pressure]
                    - nodes[plan.RowOf(to), CircuitNodeField.Pressure]
                    + own[0, LinkField.Head],
                inertia = own[0, LinkField.Inertia],
                loss = own[0, LinkField.Loss],
                resistance =
                    T.IfLess(HostLane.Select(T.Abs(flow), flow, fall), 0, own[0, LinkField.Backward], own[0, LinkField.Forward])
                    - 1.5 * inertia;
            T settled = resistance / 2 + T.Sqrt(resistance * resistance / 4 + loss * T.Abs(fall));
            flow = T.IfLess(inertia, settled, HostLane.Select(T.Abs(flow), flow, fall / settled), flow);
            previous = T.IfLess(inertia, settled, flow, flow - (fall - (resistance + loss * T.Abs(flow)) * flow) / inertia);
        }
        own.Set(0, LinkField.Flow, flow);
        own.Set(0, LinkField.Previous, previous);
        own.Set(0, LinkField.Mean, (flow + previous) / 2);
        own.Set(0, LinkField.Passed, flow * members.Span / members.Problem.Intervals / dt);
        own.Set(0, LinkField.Opening, start.Opening[k]);
    }

    /// <summary>
    /// Gives a closed loop exactly its volume, which a start and a shift meet only to first order, and from which rounding strays.
    /// The compartments that have no vessel take up the difference under one rise of pressure; if there are none, the vessels' ends do.
    /// </summary>
    private void RestoreVolume()
    {
        if (members.BloodVolume is not { } missing)
            return;
        (T ofEnds, T ofCompartments) = (0, 0);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            var rows = new VesselRows<T>(tables, lane, v);
            for (int k = 0; k <= mesh.Cells[v]; k++)
                missing -= Filling.Length(members, v, k) * members.Tube(v, mesh.FirstPoint[v] + k).Area(rows.State[k, PointField.Excess]);
            for (int side = 0; side < 2; side++)
                (missing, ofEnds) = (missing - rows.Ends[side, EndField.Leftover], ofEnds + rows.Residuals[side, ResidualField.Capacity]);
        }
        foreach (CompartmentLanes<T> own in members.Compartments)
            missing -= own.UnstressedVolume;
        for (int row = 0; row < plan.Nodes.Count; row++)
            missing -= nodes[row, CircuitNodeField.Volume] + nodes[row, CircuitNodeField.Carry];
        int[] takers = [.. mesh.CompartmentNodes.Where(j => mesh.Nodes[j].Ends.Length == 0)];
        foreach (int j in takers)
            ofCompartments += members.Compartments[mesh.Nodes[j].Compartment].Compliance;
        foreach (int j in takers)
            Raise(plan.RowOf(j), j, missing / ofCompartments);
        for (int end = 0; end < 2 * mesh.VesselCount && takers.Length == 0; end++)
        {
            var rows = new VesselRows<T>(tables, lane, end / 2);
            rows.Ends.Add(end % 2, EndField.Leftover, missing * rows.Residuals[end % 2, ResidualField.Capacity] / ofEnds);
        }
    }
}
