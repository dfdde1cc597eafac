using System.Numerics;
using GpuHemo.Numerics;
using GpuHemo.Solvers.Spectral;

namespace GpuHemo.Verification;

/// <summary>The finite elements of Lee and Jang's appendix, without the term R2 that cancels the inertia.</summary>
internal static class QuadraticElements
{
    private const int NearElements = 10;
    private static readonly int[,] Mass =
        {
            { 4, 2, -1 },
            { 2, 16, 2 },
            { -1, 2, 4 },
        },
        Stiffness =
        {
            { 7, -8, 1 },
            { -8, 16, -8 },
            { 1, -8, 7 },
        };
    private static readonly int[,] Convection =
    {
        { -3, -4, 1 },
        { 4, 0, -4 },
        { -1, 4, 3 },
    };

    /// <summary>
    /// The pressure halfway along the first of two vessels in series, with a flow into it and no pressure at the far end.
    /// </summary>
    public static Complex PressureAtMiddle(
        ElementCoefficients near,
        double nearLength,
        ElementCoefficients far,
        double farLength,
        int farElements,
        double omega,
        double inflow
    )
    {
        int elements = NearElements + farElements,
            nodes = 2 * elements + 1;
        (int A, int B)[] local = [(0, 1), (0, 2), (1, 2)];
        var matrix = new GraphMatrix<Complex>(
            new Elimination(nodes, [.. Enumerable.Range(0, elements).SelectMany(e => local.Select(p => (2 * e + p.A, 2 * e + p.B)))]),
            Complex.One
        );
        Complex s = new(0, omega);
        for (int e = 0; e < elements; e++)
        {
            (ElementCoefficients c, double h) = e < NearElements ? (near, nearLength / NearElements) : (far, farLength / farElements);
            Complex Y(int a, int b) =>
                s * c.C1 * h * Mass[a, b] / 30
                + ((c.C0 + s * c.C1 * c.C4) * Stiffness[a, b] / (3 * h) - 2 * s * c.C1 * c.C3 * Convection[a, b] / 6) / (s + c.C2);
            for (int k = 0; k < 3; k++)
            {
                matrix.AddDiagonal(2 * e + k, Y(k, k));
                matrix.AddEdge(3 * e + k, Y(local[k].A, local[k].B), Y(local[k].B, local[k].A));
            }
        }
        matrix.AddDiagonal(nodes - 1, 1e30);
        Complex[] pressure = [inflow, .. new Complex[nodes - 1]];
        matrix.Factor();
        matrix.Solve(pressure);
        return pressure[NearElements];
    }
}
