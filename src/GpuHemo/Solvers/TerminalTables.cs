using GpuHemo.Backends;
using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers;

/// <summary>Lays a network's nodes, inlets and outlets out as the tables that <see cref="Terminals{T, TTable, TLinks}"/> reads.</summary>
internal sealed class TerminalTables
{
    private readonly Mesh mesh;

    /// <summary>By node: its row, and its element of the lane if terminals share rows. Junctions may have no row.</summary>
    private readonly (int Row, int Element)?[] places;

    /// <summary>By boundary: its column of signals, its first row of poles, and its first pole in a network's state.</summary>
    private readonly (int Signal, int PoleRow, int Pole)[] boundaries;
    private readonly (int Row, int Element)[] polePlaces;

    /// <summary>A row for every node.</summary>
    /// <param name="typical">Any member; all have the same kinds of terminal.</param>
    /// <param name="links">Receives the table of nodes.</param>
    /// <param name="copiesCells">Whether the method can give a transmissive end the state of its neighbour.</param>
    public TerminalTables(Member typical, LinkTables links, bool copiesCells = false)
        : this(typical, links, [.. Enumerable.Range(0, typical.Mesh.Nodes.Length).Chunk(1)], copiesCells) { }

    /// <summary>A row for each pack of nodes, which have one <see cref="Form"/> and lie side by side in a lane.</summary>
    public TerminalTables(Member typical, LinkTables links, IReadOnlyList<int[]> packs, bool copiesCells = false)
    {
        (mesh, Rows) = (typical.Mesh, packs.Count);
        Termination[] ends = typical.Terminations;
        (places, boundaries) = (new (int, int)?[mesh.Nodes.Length], new (int, int, int)[ends.Length]);
        List<int[]> rows = [];
        for (int row = 0, firstEnd = 0; row < packs.Count; firstEnd += mesh.Nodes[packs[row++][0]].Ends.Length)
        {
            foreach ((int element, int j) in packs[row].Index())
                places[j] = (row, element);
            Node node = mesh.Nodes[packs[row][0]];
            if (Form(typical, node.Boundary) is not var (kind, poles, varies))
            {
                rows.Add([firstEnd, node.Ends.Length, (int)NodeKind.Junction, -1, 0, 0]);
                continue;
            }
            int signal = varies ? SignalCount++ : -1;
            bool copy = copiesCells && typical.Case.Boundaries[node.Boundary] is Reflection { Style: ReflectionStyle.Transmissive };
            rows.Add([firstEnd, 1, (int)(copy ? NodeKind.Copy : kind), signal, PoleCount, poles]);
            foreach (int j in packs[row])
                boundaries[mesh.Nodes[j].Boundary] = (signal, PoleCount, 0);
            PoleCount += PoleRows(ends[node.Boundary]);
        }
        Links = links.Add(NodeLink.Count, rows);
        List<(int, int)> inState = [];
        foreach (int b in Enumerable.Range(0, ends.Length).OrderBy(b => ends[b].Kind == NodeKind.Ventricle))
        {
            boundaries[b].Pole = inState.Count;
            for (int p = 0; p < PoleRows(ends[b]); p++)
                inState.Add((boundaries[b].PoleRow + p, Place(b).Element));
        }
        polePlaces = [.. inState];
    }

    /// <summary>Ends are numbered row by row.</summary>
    public TableLayout Links { get; }
    public int Rows { get; }
    public int SignalCount { get; }
    public int PoleCount { get; }

    /// <summary>What decides the branches that a terminal takes in a kernel; null for a junction.</summary>
    public static (NodeKind Kind, int Poles, bool Varies)? Form(Member typical, int boundary) =>
        boundary < 0
            ? null
            : (
                typical.Terminations[boundary].Kind,
                typical.Terminations[boundary].Poles.Length,
                !typical.Case.Boundaries[boundary].Signals.All(s => s is Constant)
            );

    public static int PoleRows(Termination end) => end.Kind == NodeKind.Ventricle ? 1 : end.Poles.Length;

    /// <summary>
    /// Fills one member's tables for a run of equal steps. <paramref name="weight"/> gives each boundary's place in the step.
    /// </summary>
    public void Load(Member member, TerminalRows all, double dt, int steps, Func<int, double> weight)
    {
        double density = member.Density;
        for (int j = 0; j < places.Length; j++)
        {
            if (places[j] is var (row, element))
                all.Nodes.Element(element).Set(row, NodeField.Kinetic, mesh.Nodes[j].Kinetic);
        }
        for (int b = 0; b < boundaries.Length; b++)
        {
            Termination end = member.Terminations[b];
            ((int node, int element), (int signal, int pole, int start)) = (Place(b), boundaries[b]);
            var rows = new TerminalRows(all.Nodes.Element(element), all.Poles.Element(element), all.Signals.Element(element));
            double place = weight(b);
            rows.Nodes.Set(node, NodeField.Weight, place);
            rows.Nodes.Set(node, NodeField.Resistance, end.Kind == NodeKind.Wave ? end.Gamma : end.Resistance / density);
            rows.Nodes.Set(node, NodeField.Source, Signal(end, 0, density));
            for (int step = 0; signal >= 0 && step < steps; step++)
                rows.Signals.Set(step, signal, Signal(end, (step + place) * dt, density));
            foreach (Pole part in end.Poles)
            {
                rows.Poles.Set(pole, PoleField.State, member.StartPoles[start++] / density);
                rows.Poles.Set(pole, PoleField.Rate, -double.ExpM1(-dt / part.Time));
                rows.Poles.Set(pole++, PoleField.Resistance, part.Resistance / density);
            }
            if (member.Case.Boundaries[b] is not Ventricle heart)
                continue;
            rows.Nodes.Set(node, NodeField.Resistance, heart.ValveResistance / density);
            rows.Nodes.Set(node, NodeField.Source, heart.FillingPressure / density);
            rows.Poles.Set(pole, PoleField.State, heart.FillingPressure / heart.Elastance.Min);
            rows.Poles.Set(pole, PoleField.Rate, dt);
            rows.Poles.Set(pole, PoleField.Resistance, heart.FillingResistance / density);
        }
    }

    public void ReadPoles(Member member, HostTable poles, NetworkState state)
    {
        for (int p = 0; p < polePlaces.Length; p++)
            state.Poles[p] = poles.Element(polePlaces[p].Element).Get(polePlaces[p].Row, PoleField.State) * member.Density;
        for (int b = 0; b < boundaries.Length; b++)
        {
            if (member.Case.Boundaries[b] is Ventricle heart)
                state.Poles[boundaries[b].Pole] *= heart.Elastance.Max / member.Density;
        }
    }

    public void ShiftPoles(Member member, HostTable poles, LumpedState shift)
    {
        for (int p = 0; p < shift.Poles.Length; p++)
            poles.Element(polePlaces[p].Element).Add(polePlaces[p].Row, PoleField.State, shift.Poles[p] / member.Density);
    }

    public (int Row, int Element) Place(int boundary) => places[mesh.BoundaryNodes[boundary]]!.Value;

    private static double Signal(Termination end, double time, double density) =>
        end.Kind switch
        {
            NodeKind.Flow => end.Source(time),
            NodeKind.Wave => end.Incoming!(time),
            NodeKind.Ventricle => end.Signal.At(time) / density,
            _ => end.Source(time) / density,
        };
}

/// <summary>One member's view of the terminal tables.</summary>
internal readonly record struct TerminalRows(HostTable Nodes, HostTable Poles, HostTable Signals);
