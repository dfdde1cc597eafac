using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Verification;

/// <summary>The collapsible law and gravity, against exact solutions. All is in cgs, as those are.</summary>
internal static class VeinChecks
{
    private const string Riemann = "exact Riemann solution";

    /// <summary>Each has A/A0 and u on both sides, the same between the waves, a ray x/t that lies there, and the speed of any shock.</summary>
    private static readonly (
        string Name,
        double[] Left,
        double[] Right,
        double Area,
        double Velocity,
        double Ray,
        double? Shock
    )[] Problems =
    [
        ("two fans", [1.2, -40], [1.2, 40], 0.885016, 0, 30, null),
        ("a fan and a shock", [1.2, 0], [1, 0], 1.115761, 15.0224, 0, 144.79),
        ("a transcritical fan", [1.2, 0], [0.2, 0], 0.457619, 78.0704, 80, 138.68),
        ("collapse", [1, -70], [1, 70], 0.343489, 0, 40, null),
    ];

    /// <summary>The pressure over K and the wave speed at some areas, and the areas at some pressures.</summary>
    public static IEnumerable<Check> Law()
    {
        const string Source = "the law's formula";
        var wall = new TubeLaw<DoubleLane>(WallLaw.Collapsible, 1, CollapsibleLaw.StiffnessRatio);
        foreach (
            (double a, double pressure, double speed) in ((double, double, double)[])
                [
                    (0.01, -1000, 11.420805),
                    (0.1, -31.62278, 2.030938),
                    (0.5, -2.827451, 0.608091),
                    (0.718971, -1.603428, 0.496035),
                    (1.2, 5.431011, 2.341654),
                    (1.5, 57.12071, 7.086220),
                    (2, 1023.646, 29.840927),
                ]
        )
        {
            yield return Check.Relative($"p/K at A/A0 = {a}", Source, pressure, wall.Pressure(a - 1), 2e-6);
            yield return Check.Relative(
                "c/c0 there",
                Source,
                speed,
                Math.Sqrt(wall.SpeedSquaredOfArea(a - 1) / wall.RestSpeedSquared),
                2e-6
            );
        }
        foreach (
            (double pressure, double a) in ((double, double)[])
                [
                    (-100, 0.04641589),
                    (-10, 0.21544347),
                    (-1, 0.86674045),
                    (1, 1.06671934),
                    (10, 1.26748136),
                    (100, 1.58568514),
                    (1000, 1.99533309),
                ]
        )
            yield return new($"A/A0 at p/K = {pressure}", Source, a, wall.Area(wall.Excess(pressure)), 1e-7);
    }

    /// <summary>Riemann problems of the kind that Toro and Siviglia (2013) solve, by muscl on 1,000 cells.</summary>
    public static IEnumerable<Check> Shocks(Rig rig)
    {
        foreach ((string name, double[] left, double[] right, double area, double velocity, double ray, double? shock) in Problems)
        {
            string Jump(Func<double[], string> value) =>
                $"[[0, {value(left)}], [25 cm, {value(left)}], [25 cm, {value(right)}], [50 cm, {value(right)}]]";
            var points = Solve(
                rig,
                $"{{name: v, from: a, to: b, length: 50 cm, cells: 1000, radius: {Radius(1)}, wall: {{law: collapsible, stiffness: 100}}, "
                    + $"initial: {{radius: {Jump(side => Radius(side[0]))}, velocity: {Jump(side => $"{side[1]} cm/s")}}}}}",
                "solver: {method: muscl, duration: 0.05, samples: 11}"
            );
            (double a, double u) = At(points, 25 + 0.05 * ray);
            yield return Check.Relative($"{name}: A/A0 between the waves", Riemann, area, a, 0.005);
            yield return new($"{name}: u there in cm/s", Riemann, velocity, u, 0.01 * Math.Max(velocity, right[1]));
            if (shock is { } speed)
                yield return new(
                    $"{name}: the shock's place in cm",
                    Riemann,
                    0.05 * speed,
                    points.LastOrDefault(p => p.Area > (area + right[0]) / 2).X - 25,
                    0.15
                );
        }
    }

    /// <summary>Two vessels whose walls differ, joined by their total pressure.</summary>
    public static IEnumerable<Check> WallJump(Rig rig)
    {
        string vessels =
            $"{{name: v, from: a, to: m, length: 25 cm, cells: 500, radius: {Radius(2)}, wall: {{law: collapsible, stiffness: 100}}, initial: {{radius: {Radius(2.6)}}}}}, "
            + $"{{name: w, from: m, to: b, length: 25 cm, cells: 500, radius: {Radius(1.5)}, wall: {{law: collapsible, stiffness: 1000}}}}";
        const string Settings = "solver: {method: muscl, duration: 0.05, samples: 11}";
        ((double areaBefore, double before), (double areaAfter, double after)) = (
            At(Solve(rig, vessels, Settings), 20),
            At(Solve(rig, vessels, Settings, "w"), 8)
        );
        return
        [
            Check.Relative("A/A0 before the jump", Riemann, 1.248141, areaBefore / 2, 0.005),
            Check.Relative("A/A0 after it", Riemann, 1.057636, areaAfter / 1.5, 0.005),
            new("u before it in cm/s", Riemann, 13.408, before, 0.21),
            new("u after it", Riemann, 21.098, after, 0.21),
        ];
    }

    /// <summary>A standing vein, 40 cm long and closed at both ends, that holds 1.2 times its volume at rest. Its top collapses.</summary>
    public static IEnumerable<Check> Column(Rig rig)
    {
        const double Bottom = 35178.1,
            Top = Bottom - 1.05 * 981 * 40;
        const string Source = "hydrostatics, by quadrature";
        Point[] Stand(string method, int cells, string initial, double seconds, int tilt = 90) =>
            Solve(
                rig,
                $"{{name: v, from: a, to: b, length: 40 cm, cells: {cells}, radius: {Radius(1)}, wall: {{law: collapsible, stiffness: 100}}, initial: {{{initial}}}}}",
                $"solver: {{method: {method}, duration: {seconds}, samples: 11}}\ntilt: {tilt} deg\ngravity: [0, 0, -9.81]\nnodes: [{{name: a, position: [0, 0, 0]}}, {{name: b, position: [0, 0, 40 cm]}}]",
                viscosity: 0.04,
                ends: "reflection: 1",
                seconds: seconds
            );
        foreach (string method in (string[])["staggered", "muscl"])
        {
            var points = Stand(method, 200, $"pressure: [{Bottom * Cgs.Pressure}, {Top * Cgs.Pressure}]", 0.2);
            yield return Check.AtMost(
                $"{method}, from its equilibrium: largest |u| in cm/s",
                "rest stays at rest",
                1e-8,
                points.Max(p => Math.Abs(p.Velocity))
            );
            yield return Check.Relative($"{method}: A/A0 at 30 cm", Source, 1.176037, At(points, 30).Area, 1e-4);
        }
        var settled = Stand("muscl", 50, $"radius: {Radius(1.2)}", 20);
        yield return Check.Relative("muscl, from a uniform area: p at the bottom after 20 s", Source, Bottom, settled[0].Pressure, 0.005);
        // At a steeper tilt this start turns supercritical at the top.
        var tilted = Stand("staggered", 200, $"radius: {Radius(1.2)}", 1, tilt: 5);
        double volume = 0.2 * (tilted.Sum(p => p.Area) - (tilted[0].Area + tilted[^1].Area) / 2);
        yield return Check.Relative("staggered, from that area at a tilt of 5°: the volume in ml", "mass is conserved", 48, volume, 1e-9);
    }

    /// <summary>
    /// A giraffe's jugular vein, after Pedley, Brook and Seymour (1996), with the friction of a flattened or a round tube. Blood falls supercritically
    /// through the collapsed vein, and a standing jump joins that to the distended end. It starts near that state, because its sloshing
    /// would otherwise take a minute to die down.
    /// </summary>
    public static IEnumerable<Check> Giraffe(Rig rig, bool flattens)
    {
        (double collapsed, double jump, double[] below) = flattens
            ? (0.076895, 148.13, (double[])[1.83616, 1.90569, 1.95792])
            : (0.040493, 148.56, [1.83619, 1.90571, 1.95793]);
        const string Source = "the steady equation, integrated";
        static double Pressure(double opening) => 5 * (Math.Pow(opening, 10) - Math.Pow(opening, -1.5));
        (double inlet, double outlet) = (Pressure(collapsed), Pressure(2));
        string yaml = $$"""
            physiological: false
            blood: {density: 1000, viscosity: 0.004, profile: 2}
            gravity: [0, 0, -9.81]
            nodes: [{name: a, position: [0, 0, 2]}, {name: b, position: [0, 0, 0]}]
            vessels:
              - {name: v, from: a, to: b, length: 2, cells: 400, radius: {{Radius(
                5
            )}}, wall: {law: collapsible, stiffness: 5, flattens: {{flattens}} },
                 initial: {flow: 40 ml/s, pressure: [[0, {{inlet}}], [1.48, {{inlet}}], [1.48, 20], [2, {{outlet}}]]} }
            outlets: [{node: a, open: transmissive}, {node: b, pressure: {{outlet}} }]
            probes: [{name: upper, vessel: v, at: 0.85}, {name: middle, vessel: v, at: 0.9}, {name: lower, vessel: v, at: 0.95}]
            snapshots: [{vessel: v, times: [2]}]
            solver: {method: muscl, duration: 2}
            """;
        Outcome outcome = rig.RunText(yaml);
        var points = Points(outcome);
        // The jump rocks between cells, and keeps the blood below it ringing.
        double Mean(int probe) => outcome.Area(probe, 5 * Cgs.Area)[500..].Average();
        return
        [
            Check.Relative("A/A0 at 100 cm", Source, collapsed, At(points, 100).Area / 5, 0.01),
            new("the jump's place in cm", Source, jump, points.FirstOrDefault(p => p.Area / 5 > 0.65676).X, 1),
            Check.Relative("A/A0 at 170 cm, mean over a second", Source, below[0], Mean(0), 0.002),
            Check.Relative("the same at 180 cm", Source, below[1], Mean(1), 0.002),
            Check.Relative("the same at 190 cm", Source, below[2], Mean(2), 0.002),
        ];
    }

    /// <summary>That of an area in cm².</summary>
    private static string Radius(double area) => FormattableString.Invariant($"{Math.Sqrt(area / Math.PI)} cm");

    private static (double Area, double Velocity) At(Point[] points, double x) =>
        points.MinBy(p => Math.Abs(p.X - x)) is var nearest ? (nearest.Area, nearest.Velocity) : default;

    /// <summary>The state along a vessel at the end of a run, for a network from the node a to the node b.</summary>
    private static Point[] Solve(
        Rig rig,
        string vessels,
        string settings,
        string along = "v",
        double viscosity = 0,
        string ends = "open: transmissive",
        double seconds = 0.05
    ) =>
        Points(
            rig.RunText(
                $$"""
                physiological: false
                blood: {density: 1050, viscosity: {{viscosity}} P, profile: 2}
                vessels: [{{vessels}}]
                outlets: [{node: a, {{ends}} }, {node: b, {{ends}} }]
                snapshots: [{vessel: {{along}}, times: [{{seconds}}]}]
                {{settings}}
                """
            )
        );

    private static Point[] Points(Outcome outcome) =>
        [
            .. outcome
                .Frames()
                .Single()
                .Points.Select(p => new Point(
                    p.X / Cgs.Length,
                    p.Pressure / Cgs.Pressure,
                    p.Area / Cgs.Area,
                    p.Flow / p.Area / Cgs.Length
                )),
        ];

    private readonly record struct Point(double X, double Pressure, double Area, double Velocity);
}
