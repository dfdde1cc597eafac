using System.Numerics;
using GpuHemo.Compilation;
using GpuHemo.Numerics;

namespace GpuHemo.Solvers;

/// <summary>
/// A linear system with an unknown at each point of the mesh: tridiagonal along each vessel, with the ends at a node
/// sharing one unknown and adding their rows. Each vessel is condensed to its ends, so the cost is linear on a tree.
/// </summary>
internal sealed class ChainSystem<T>(Mesh mesh)
    where T : INumberBase<T>
{
    private readonly GraphMatrix<T> matrix = new(mesh.Elimination, T.One);
    private readonly T[] lower = new T[mesh.PointCount],
        upper = new T[mesh.PointCount],
        diagonal = new T[mesh.PointCount];

    /// <summary>The right-hand side, and after <see cref="Solve"/> the solution.</summary>
    public T[] Values { get; } = new T[mesh.PointCount];

    /// <summary>The same for the nodes, beyond what their points bring.</summary>
    public T[] Nodes { get; } = new T[mesh.Nodes.Length];

    public void Clear()
    {
        matrix.Clear();
        Array.Clear(Nodes);
        Array.Clear(diagonal);
        Array.Clear(Values);
    }

    /// <summary>Adds the rows m11·x_i + m12·x_(i+1) = r1 and m21·x_i + m22·x_(i+1) = r2 of the cell after point i.</summary>
    public void AddCell(int i, T m11, T m12, T r1, T m21, T m22, T r2)
    {
        AddPoint(i, m11, r1);
        AddPoint(i + 1, m22, r2);
        (upper[i], lower[i + 1]) = (m12, m21);
    }

    public void AddPoint(int i, T coefficient, T value)
    {
        diagonal[i] += coefficient;
        Values[i] += value;
    }

    public void AddNode(int node, T coefficient, T value)
    {
        matrix.AddDiagonal(node, coefficient);
        Nodes[node] += value;
    }

    /// <summary>Adds a link that carries flow + conductance·(x_from − x_to).</summary>
    public void AddLink(int link, T conductance, T flow)
    {
        matrix.AddEdge(mesh.VesselCount + link, -conductance, -conductance);
        AddNode(mesh.LinkNodes[link].From, conductance, -flow);
        AddNode(mesh.LinkNodes[link].To, conductance, flow);
    }

    /// <summary>It uses up the rows, so <see cref="Clear"/> comes before the next.</summary>
    public void Solve()
    {
        (T[] x, T[] nodes) = (Values, Nodes);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            // After its turn, row i reads lower·x_first + x_i + upper·x_(i+1) = value.
            int first = mesh.FirstPoint[v],
                last = first + mesh.Cells[v];
            T reach = upper[first],
                own = diagonal[first],
                value = x[first];
            for (int i = first + 1; i < last; i++)
            {
                T pivot = T.One / diagonal[i],
                    toFirst = lower[i] *= pivot,
                    toNext = upper[i] *= pivot,
                    known = x[i] *= pivot,
                    below = lower[i + 1];
                (own, value, reach) = (own - reach * toFirst, value - reach * known, -reach * toNext);
                diagonal[i + 1] -= below * toNext;
                x[i + 1] -= below * known;
                lower[i + 1] = -below * toFirst;
            }
            matrix.AddEdge(v, reach, lower[last]);
            matrix.AddDiagonal(mesh.NodeAt(v, 0), own);
            matrix.AddDiagonal(mesh.NodeAt(v, 1), diagonal[last]);
            nodes[mesh.NodeAt(v, 0)] += value;
            nodes[mesh.NodeAt(v, 1)] += x[last];
        }
        matrix.Factor();
        matrix.Solve(nodes);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            int first = mesh.FirstPoint[v],
                last = first + mesh.Cells[v];
            (x[first], x[last]) = (nodes[mesh.NodeAt(v, 0)], nodes[mesh.NodeAt(v, 1)]);
            for (int i = last - 1; i > first; i--)
                x[i] -= lower[i] * x[first] + upper[i] * x[i + 1];
        }
    }
}
