using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Numerics;

namespace GpuHemo.Stages;

/// <summary>The lumped form of a network that has only vessels, inlets and outlets, none of which switches within a cycle.</summary>
internal sealed class LinearNetwork<T> : LumpedNetwork<T>
    where T : unmanaged, IHostLane<T>
{
    private readonly Members<T> members;
    private readonly Mesh mesh;
    private readonly GraphMatrix<T> matrix;
    private readonly T swing;

    public LinearNetwork(Members<T> members)
        : base(members)
    {
        (this.members, mesh) = (members, members.Mesh);
        matrix = new GraphMatrix<T>(mesh.Elimination, 1, members.Workspace.Take<T>(mesh.Elimination.EntryCount));
        // Two passes let areas and losses follow the pressure. One implicit step stands for a run with a duration.
        T rate = members.Problem.Regime == Regime.Transient ? 1 / members.Span : 1 - Drains;
        for (int pass = 0; pass < 2; pass++)
        {
            Linearise(withFlow: pass > 0);
            Mean = Solve(rate, rate, Rest, Sources, NewState());
        }
        if (members.Problem.Regime == Regime.Steady)
            return;
        (swing, T wave) = EstimateSwing();
        InletShare = wave / swing;
    }

    public override T Swing(int vessel) => swing;

    public override PeriodicStart<T> Start() =>
        members.Problem.Regime == Regime.Periodic ? HarmonicStart<T>.Of(members) : HarmonicStart<T>.Mean(members);

    /// <summary>
    /// A mode that decays by e^(−x) a cycle has 1/(eˣ − 1) of its last change to come, and 1/(x(1 + 0.6x)) is close to this for slow
    /// modes and small for fast ones.
    /// </summary>
    public override T FindRemaining(LumpedState<T> drift, LumpedState<T> scratch)
    {
        T rate = 1 / (0.6 * members.Span),
            most = 0;
        Solve(rate, rate, Solve(0, 1 / members.Span, drift, null, scratch), null, drift);
        foreach (T[] part in (ReadOnlySpan<T[]>)[drift.Nodes, drift.Poles])
        {
            foreach (T rise in part)
                most = Lane.Max(most, T.Abs(rise));
        }
        return most;
    }

    /// <summary>Solves rate·C·y + (what flows away under y) = weight·C·from + sources, for nodes and poles together. Gravity is a source.</summary>
    private LumpedState<T> Solve(T rate, T weight, LumpedState<T> from, T[]? sources, LumpedState<T> state)
    {
        matrix.Clear();
        for (int j = 0; j < mesh.Nodes.Length; j++)
        {
            matrix.AddDiagonal(j, rate * Capacity(j));
            state.Nodes[j] = weight * Capacity(j) * from.Nodes[j];
        }
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            T conductance = 1 / Elements(v).Resistance;
            matrix.AddEdge(v, -conductance, -conductance);
            for (int side = 0; side < 2; side++)
                matrix.AddDiagonal(mesh.NodeAt(v, side), conductance);
            for (int side = 0; side < 2 && sources is not null && members.Case.Gravity is not null; side++)
                state.Nodes[mesh.NodeAt(v, side)] += (2 * side - 1) * conductance * members.Density * members.Head(v);
        }
        for (int b = 0, p = 0; b < Series.Length; p += members.Terminations[b++].Poles.Length)
        {
            (T source, T load) = Outlet(b, p);
            bool imposed = members.Terminations[b].Kind == NodeKind.Flow;
            if (!imposed)
                matrix.AddDiagonal(mesh.BoundaryNodes[b], 1 / load);
            state.Nodes[mesh.BoundaryNodes[b]] += imposed ? source : source / load;
        }
        matrix.Factor();
        matrix.Solve(state.Nodes);
        for (int b = 0, p = 0; b < Series.Length; b++)
        {
            (T source, T load) = Outlet(b, p);
            T flow = (state.Nodes[mesh.BoundaryNodes[b]] - source) / load;
            foreach (Pole<T> pole in members.Terminations[b].Poles)
            {
                state.Poles[p] = (pole.Resistance * flow + weight * pole.Time * from.Poles[p]) / (1 + rate * pole.Time);
                p++;
            }
        }
        return state;

        (T Source, T Load) Outlet(int b, int p)
        {
            (T source, T load) = (sources?[b] ?? 0, Series[b]);
            foreach (Pole<T> pole in members.Terminations[b].Poles)
            {
                T kept = 1 / (1 + rate * pole.Time);
                source += weight * pole.Time * from.Poles[p++] * kept;
                load += pole.Resistance * kept;
            }
            return (source, load);
        }
    }
}
