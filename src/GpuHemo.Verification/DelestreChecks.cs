namespace GpuHemo.Verification;

/// <summary>The aneurysm of Delestre et al., in cgs units.</summary>
internal static class DelestreChecks
{
    /// <summary>K and t, then u, p at x = −2, 0 and 2, and Q at 0.</summary>
    private static readonly double[][] Values =
    [
        [2e4, 0, 0, 49.254372, -0.495, -50.244372, 0],
        [2e4, 0.05, 0.835716, 18.216313, -0.066855, -18.350023, 4.102289],
        [2e4, 0.2, -0.585746, 4.898026, -0.004808, -4.907641, -2.875272],
        [2e4, 0.4, -0.184417, -16.814327, -0.056167, 16.701992, -0.905249],
        [2e4, 0.9, -0.040662, -5.046009, -0.005082, 5.035845, -0.199601],
        [1e4, 0.05, 0.677355, 22.970468, -0.215027, -23.400522, 3.324843],
    ];

    public static IEnumerable<Check> Run(Rig rig) => [.. Values.SelectMany(Formulas), .. Scheme(rig, "muscl"), .. Scheme(rig, "staggered")];

    private static AneurysmSolution Solution(double stiffness) =>
        new(1, stiffness, radius: 1, halfLength: 4, bulge: 0.25, friction: 5, amplitude: 1);

    private static IEnumerable<Check> Formulas(double[] row)
    {
        (AneurysmSolution exact, double t) = (Solution(row[0]), row[1]);
        (string Name, double Value)[] computed =
        [
            ("u", exact.Velocity(t)),
            ("p(−2)", exact.Pressure(-2, t)),
            ("p(0)", exact.Pressure(0, t)),
            ("p(2)", exact.Pressure(2, t)),
            ("Q(0)", exact.Flow(0, t)),
        ];
        return computed.Select(
            (c, i) => new Check($"{c.Name} at t = {t}, K = {row[0]}", "their formulas, coded apart", row[2 + i], c.Value, 1e-6)
        );
    }

    private static Check[] Scheme(Rig rig, string method)
    {
        string everyMillisecond = string.Join(", ", Enumerable.Range(0, 901).Select(ms => $"{ms} ms"));
        Outcome run = rig.Run(
            "aneurysm",
            $"solver.method={method}",
            "solver.samples=901",
            $"0.05 s, 0.2 s, 0.4 s, 0.9 s => {everyMillisecond}"
        );
        AneurysmSolution exact = Solution(2e4);
        var errors = run.Frames()
            .SelectMany(frame =>
                frame.Points.Select(p =>
                    (
                        Velocity: Math.Abs(p.Flow / p.Area / Cgs.Length - exact.Velocity(frame.Time)),
                        Pressure: Math.Abs(p.Pressure / Cgs.Pressure - exact.Pressure(p.X / Cgs.Length - 4, frame.Time))
                    )
                )
            )
            .ToList();
        return
        [
            Check.AtMost($"{method}: largest error in u", "exact solution", 0.02, errors.Select(e => e.Velocity).Aggregate(Math.Max)),
            Check.AtMost($"{method}: largest error in p", "exact solution", 1, errors.Select(e => e.Pressure).Aggregate(Math.Max)),
        ];
    }
}
