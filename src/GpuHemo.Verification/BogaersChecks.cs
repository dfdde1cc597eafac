using GpuHemo.Model;
using static GpuHemo.Verification.BudiawanChecks;

namespace GpuHemo.Verification;

/// <summary>The cases of Bogaers et al., in dyn/cm², ml/s and ms.</summary>
internal static class BogaersChecks
{
    private const string Limit = "Lax–Wendroff, grid limit",
        Scheme = "their scheme, coded apart",
        Exact = "exact simple wave";
    private static readonly int[] Vessels = [1, 46, 49];

    public static IEnumerable<Check> Stent(Rig rig)
    {
        const string Healthy = "vessels.tube.wall.beta=451352 dyn/cm3",
            Imposed = "absorbing: true => absorbing: false",
            Sweep = "solver.iteration=gauss-seidel";
        string[] fine = ["solver.cell_size=0.025 cm", "solver.theta=0.5", "solver.time_step=2e-5"];
        Outcome paper = rig.Run("stent", Sweep),
            limit = rig.Run("stent", fine),
            healthy = rig.Run("stent", Healthy);
        Outcome healthyImposed = rig.Run("stent", [.. fine, Healthy, Imposed]),
            imposed = rig.Run("stent", [.. fine, Imposed]);
        double Completes(double step, params string[] changes) =>
            rig.Run(
                "stent",
                [$"solver.time_step={step}", $"solver.duration={5000 * step}", "solver.samples=101", "100 ms, 150 ms => 40 ms", .. changes]
            ).Result.Status == MemberStatus.Converged
                ? 1
                : 0;
        return
        [
            .. AtProbes("healthy, peak p", Limit, [20160, 20020, 19863], 5, p => Peak(healthy, p)),
            .. AtProbes("fine grid, peak p", Limit, [20932, 19863, 19725], 10, p => Peak(limit, p)),
            .. AtProbes("its time", Limit, [83.9, 91.9, 101.0], 0.5, p => PeakTime(limit, p)),
            .. AtProbes("paper's grid and sweep, peak p", Scheme, [20957, 19865, 19714], 30, p => Peak(paper, p)),
            .. AtProbes("healthy, imposed, peak p", Limit, [19885, 19747, 19592], 5, p => Peak(healthyImposed, p)),
            .. AtProbes("imposed, peak p", Limit, [19810, 19130, 18585], 185, p => Peak(imposed, p)),
            new("the sweep converges at Δt = 2.2e-5", Scheme, 1, Completes(2.2e-5, Sweep), 0),
            new("the sweep converges at Δt = 2.4e-5", Scheme, 0, Completes(2.4e-5, Sweep), 0),
            new("θ = 0 is stable at Δt = 1e-5", Scheme, 0, Completes(1e-5, "solver.theta=0"), 0),
            .. AtProbes("Courant number 2,200, peak p", Limit, [20932, 19863, 19725], 100, p =>
                Peak(rig.Run("stent", "solver.cell_size=0.002 cm", "solver.theta=0.55", "solver.time_step=1e-3", "solver.samples=201"), p)
            ),
        ];
    }

    public static IEnumerable<Check> WaveSpeed(Rig rig)
    {
        Outcome run = rig.Run("wave-speed");
        return
        [
            .. AtProbes("foot", Exact, [10, 20, 30], 0.05, p => 1000 * run.Foot(run.Pressure(p, Cgs.Pressure), 2e4, 0.165, level: 0.1)),
            .. AtProbes("time of p = 1e4", Exact, [36.69, 45.88, 55.07], 0.05, p =>
                1000 * run.Crossing(run.Pressure(p, Cgs.Pressure), 1e4)
            ),
            .. AtProbes("peak p", Exact, [2e4, 2e4, 2e4], 2, p => Peak(run, p)),
            .. AtProbes("its time", Exact, [91.01, 99.53, 108.04], 0.05, p => PeakTime(run, p)),
        ];
    }

    public static IEnumerable<Check> MatchedFork(Rig rig) =>
        Fork(
            rig.Run("bifurcation-matched"),
            [
                [1, 0, 0],
                [0, 1, 1],
                [0, 0, 0],
                [0, 0, 0],
            ]
        );

    public static IEnumerable<Check> ReflectingFork(Rig rig) =>
        Fork(
            rig.Run("bifurcation-reflecting"),
            [
                [1, 0, 0],
                [0.5, 1.5, 1.5],
                [0, 1.5, 0],
                [0.375, -1.125, 0.375],
            ]
        );

    public static IEnumerable<Check> Arteries(Rig rig)
    {
        Outcome run = rig.Run("55-artery");
        (double Max, double Min, double Mean, double Flow)[] expected =
        [
            (17010, -2080, 5655, 3.192),
            (39310, -19790, 5535, 0.1569),
            (52170, -33040, 5467, 0.0519),
        ];
        return expected.SelectMany(
            (e, p) =>
                (Check[])
                    [
                        Check.Relative($"max p in vessel {Vessels[p]}", Limit, e.Max, LastBeat(run.Pressure(p, Cgs.Pressure)).Max(), 0.02),
                        new($"min p in vessel {Vessels[p]}", Limit, e.Min, LastBeat(run.Pressure(p, Cgs.Pressure)).Min(), 500),
                        Check.Relative(
                            $"mean p in vessel {Vessels[p]}",
                            Limit,
                            e.Mean,
                            LastBeat(run.Pressure(p, Cgs.Pressure)).Average(),
                            0.005
                        ),
                        Check.Relative($"mean Q in vessel {Vessels[p]}", Limit, e.Flow, LastBeat(run.Flow(p, Cgs.Flow)).Average(), 0.01),
                    ]
        );
    }

    public static IEnumerable<Check> ShortLobe(Rig rig)
    {
        Outcome run = rig.Run("55-artery", "width: 0.3 s => width: 0.15 s");
        return ((double[])[16250, 41800, 57610]).Select(
            (max, p) => Check.Relative($"max p in vessel {Vessels[p]}", Limit, max, LastBeat(run.Pressure(p, Cgs.Pressure)).Max(), 0.02)
        );
    }

    private static double[] LastBeat(double[] wave) => wave[^1000..];

    private static IEnumerable<Check> Fork(Outcome run, double[][] expected) =>
        expected.SelectMany(
            (row, t) =>
                row.Select(
                    (value, p) =>
                        new Check(
                            $"p in {"ABC"[p]} at {75 + 100 * t} ms",
                            "linear theory",
                            value,
                            run.Pressure(p, Cgs.Pressure)[75 + 100 * t],
                            0.015
                        )
                )
        );
}
