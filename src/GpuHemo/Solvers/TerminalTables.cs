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
    public TerminalTables(Members<DoubleLane> typical, LinkTables links, bool copiesCells = false)
        : this(typical, links, [.. Enumerable.Range(0, typical.Mesh.Nodes.Length).Chunk(1)], copiesCells) { }

    /// <summary>A row for each pack of nodes, which have one <see cref="Form"/> and lie side by side in a lane.</summary>
    public TerminalTables(Members<DoubleLane> typical, LinkTables links, IReadOnlyList<int[]> packs, bool copiesCells = false)
    {
        (mesh, Rows) = (typical.Mesh, packs.Count);
        Termination<DoubleLane>[] ends = typical.Terminations;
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
            bool copy = copiesCells && typical.Case.Boundaries[node.Boundary] is OpenEnd { Kind: OpenEndKind.Transmissive };
            rows.Add([firstEnd, 1, (int)(copy ? NodeKind.Copy : kind), signal, PoleCount, poles]);
            foreach (int j in packs[row])
                boundaries[mesh.Nodes[j].Boundary] = (signal, PoleCount, 0);
            PoleCount += ends[node.Boundary].StateCount;
        }
        Links = links.Add(NodeLink.Count, rows);
        List<(int, int)> inState = [];
        foreach (int b in Enumerable.Range(0, ends.Length).OrderBy(b => ends[b].Kind == NodeKind.Ventricle))
        {
            boundaries[b].Pole = inState.Count;
            for (int p = 0; p < ends[b].StateCount; p++)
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
    public static (NodeKind Kind, int Poles, bool Varies)? Form(Members<DoubleLane> typical, int boundary) =>
        boundary < 0
            ? null
            : (
                typical.Terminations[boundary].Kind,
                typical.Terminations[boundary].Poles.Length,
                !typical.Case.Boundaries[boundary].Signals.All(s => s is Constant)
            );

    /// <summary>
    /// Fills the tables of a lane of members for a run of equal steps. <paramref name="weight"/> gives each boundary's place in the step.
    /// </summary>
    public void Load<T>(Members<T> members, TerminalRows<T> all, T dt, int steps, Func<int, T> weight)
        where T : unmanaged, IHostLane<T>
    {
        T density = members.Density;
        for (int j = 0; j < places.Length; j++)
        {
            if (places[j] is var (row, element))
                all.Nodes.Element(element).Set(row, NodeField.Kinetic, mesh.Nodes[j].Kinetic);
        }
        for (int b = 0; b < boundaries.Length; b++)
        {
            (Termination<T> end, T place) = (members.Terminations[b], weight(b));
            ((int node, int element), (_, int pole, int start)) = (Place(b), boundaries[b]);
            (HostTable<T> nodes, HostTable<T> poles) = (all.Nodes.Element(element), all.Poles.Element(element));
            nodes.Set(node, NodeField.Weight, place);
            nodes.Set(node, NodeField.Resistance, end.Wave?.Gamma ?? (end.Chamber?.ValveResistance ?? end.Resistance) / density);
            nodes.Set(node, NodeField.Source, end.Chamber is null ? Signal(end, 0, density) : end.Chamber.FillingPressure / density);
            foreach (Pole<T> part in end.Poles)
            {
                poles.Set(pole, PoleField.State, members.StartPoles[start] / density);
                poles.Set(pole, PoleField.Rate, -LaneMath.ExpM1(-dt / part.Time));
                poles.Set(pole, PoleField.Resistance, part.Resistance / density);
                (pole, start) = (pole + 1, start + 1);
            }
            if (end.Chamber is not { } heart)
                continue;
            poles.Set(pole, ChamberField.Volume, heart.FillingPressure / heart.MinElastance);
            poles.Set(pole, ChamberField.TimeStep, dt);
            poles.Set(pole, ChamberField.FillingResistance, heart.FillingResistance / density);
        }
        LoadSignals(members, all.Signals, dt, 0, steps, weight);
    }

    /// <summary>Fills the first rows of a table of signals with some steps, from a given one on.</summary>
    public void LoadSignals<T>(Members<T> members, HostTable<T> signals, T dt, T first, int steps, Func<int, T> weight)
        where T : unmanaged, IHostLane<T>
    {
        for (int b = 0; b < boundaries.Length; b++)
        {
            if (boundaries[b].Signal < 0)
                continue;
            (Termination<T> end, T place, HostTable<T> own) = (members.Terminations[b], weight(b), signals.Element(Place(b).Element));
            for (int step = 0; step < steps; step++)
                own.Set(step, boundaries[b].Signal, Signal(end, (first + step + place) * dt, members.Density));
        }
    }

    public void ReadPoles<T>(Members<T> members, HostTable<T> poles, NetworkState<T> state)
        where T : unmanaged, IHostLane<T>
    {
        for (int p = 0; p < polePlaces.Length; p++)
            state.Poles[p] = poles.Element(polePlaces[p].Element)[polePlaces[p].Row, PoleField.State] * members.Density;
        for (int b = 0; b < boundaries.Length; b++)
        {
            if (members.Terminations[b].Chamber is { } heart)
                state.Poles[boundaries[b].Pole] *= heart.MaxElastance / members.Density;
        }
    }

    public void ShiftPoles<T>(Members<T> members, HostTable<T> poles, LumpedState<T> shift)
        where T : unmanaged, IHostLane<T>
    {
        for (int p = 0; p < shift.Poles.Length; p++)
            poles.Element(polePlaces[p].Element).Add(polePlaces[p].Row, PoleField.State, shift.Poles[p] / members.Density);
    }

    public (int Row, int Element) Place(int boundary) => places[mesh.BoundaryNodes[boundary]]!.Value;

    /// <summary>What a kernel reads at a time: an inflow, an incoming wave, or a source pressure or an elastance over the density.</summary>
    private static T Signal<T>(Termination<T> end, T time, T density)
        where T : unmanaged, IHostLane<T> =>
        end.Wave is not null ? end.Wave.Incoming(time)
        : end.Chamber is not null ? end.Signal.At(time) / density
        : end.Kind == NodeKind.Flow ? end.Source(time)
        : end.Source(time) / density;
}

/// <summary>A lane's view of the terminal tables.</summary>
internal readonly record struct TerminalRows<T>(HostTable<T> Nodes, HostTable<T> Poles, HostTable<T> Signals)
    where T : unmanaged, IHostLane<T>;
