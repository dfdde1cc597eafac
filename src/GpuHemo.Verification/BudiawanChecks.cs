namespace GpuHemo.Verification;

/// <summary>The pulse of Budiawan and Mungkasi, in dyn/cm² and ms.</summary>
internal static class BudiawanChecks
{
    private const string Example = "lax-friedrichs-pulse",
        Scheme = "their scheme, coded apart",
        Exact = "exact simple wave";

    public static IEnumerable<Check> Run(Rig rig)
    {
        Outcome paper = rig.Run(Example),
            halved = rig.Run(Example, "solver.cell_size=0.0025 cm", "solver.time_step=5e-6");
        Outcome shortStep = rig.Run(Example, "solver.time_step=5e-6"),
            twoLobes = rig.Run(Example, "half-sine, width: 2.5 ms => sine, width: 5 ms");
        Outcome limit = rig.Run(Example, "solver.method=muscl", "solver.cell_size=0.0025 cm", "solver.time_step=5e-6");
        return
        [
            .. AtProbes("peak p", Scheme, [984.6, 969.4, 954.3], 0.5, p => Peak(paper, p)),
            .. AtProbes("its time", Scheme, [9.58, 17.92, 26.26], 0.02, p => PeakTime(paper, p)),
            .. AtProbes("peak p, Δz and Δt halved", Scheme, [992.3, 984.6, 977.0], 0.5, p => Peak(halved, p)),
            .. AtProbes("peak p, Δt halved", Scheme, [878.4, 777.8, 700.7], 1, p => Peak(shortStep, p)),
            .. AtProbes("trough p, two lobes", Scheme, [-982.5, -965.4, -948.7], 0.5, p => twoLobes.Pressure(p, Cgs.Pressure).Min()),
            .. AtProbes("muscl, peak p", Exact, [1000, 1000, 1000], 0.5, p => Peak(limit, p)),
            .. AtProbes("muscl, its time", Exact, [9.5832, 17.9164, 26.2496], 0.001, p =>
                1000 * limit.Crest(limit.Pressure(p, Cgs.Pressure), 1000)
            ),
            .. AtProbes("muscl, foot", Exact, [8.3853, 16.7705, 25.1558], 0.001, p =>
                1000 * limit.Foot(limit.Pressure(p, Cgs.Pressure), 1000, 2.5e-3, level: 0.35)
            ),
        ];
    }

    /// <summary>The probes P, M and D, which Bogaers et al. use too.</summary>
    public static IEnumerable<Check> AtProbes(
        string quantity,
        string source,
        double[] expected,
        double tolerance,
        Func<int, double> computed
    ) => expected.Select((value, p) => new Check($"{quantity} at {"PMD"[p]}", source, value, computed(p), tolerance));

    public static double Peak(Outcome outcome, int probe) => outcome.Pressure(probe, Cgs.Pressure).Max();

    public static double PeakTime(Outcome outcome, int probe) => 1000 * outcome.Interval * Outcome.Peak(outcome.Pressure(probe)).At;
}
