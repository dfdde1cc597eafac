using GpuHemo.Solvers;
using GpuHemo.Solvers.Marching;
using GpuHemo.Studies;

namespace GpuHemo.Tests.Solvers;

/// <summary>Lesions, aneurysms, stents and steep tapers on the default mesh, against the steady equations integrated as an ODE.</summary>
public sealed class GeometryTests : Scratch
{
    private const double Flow = 2.5 * Ml,
        EndPressure = 70 * MmHg;

    /// <summary>Rows of radius in mm and of wave speed in m/s, by the position in mm.</summary>
    private static readonly Dictionary<string, (double[][] Radius, double[][] Speed)> Schemas = new()
    {
        ["lesion"] = (
            [
                [0, 1.5],
                [20, 1.5],
                [28, 0.65],
                [32, 0.65],
                [40, 1.5],
                [60, 1.5],
            ],
            [
                [0, 8],
                [60, 8],
            ]
        ),
        ["web"] = (
            [
                [0, 1.5],
                [23.8, 1.5],
                [24.3, 0.6],
                [25.7, 0.6],
                [26.2, 1.5],
                [60, 1.5],
            ],
            [
                [0, 10],
                [60, 10],
            ]
        ),
        ["steps"] = (
            [
                [0, 2],
                [20, 2],
                [20, 0.8],
                [33, 0.8],
                [33, 1.4],
                [60, 1.4],
            ],
            [
                [0, 9],
                [60, 7],
            ]
        ),
        ["aneurysm"] = (
            [
                [0, 1],
                [19, 1],
                [25, 4],
                [31, 1],
                [60, 1],
            ],
            [
                [0, 9],
                [19, 9],
                [25, 5],
                [31, 9],
                [60, 9],
            ]
        ),
        ["soft spot"] = (
            [
                [0, 1],
                [60, 1],
            ],
            [
                [0, 12],
                [23, 12],
                [23, 4],
                [27, 4],
                [27, 12],
                [60, 12],
            ]
        ),
        ["cone"] = (
            [
                [0, 1.5],
                [14, 0.6],
            ],
            [
                [0, 10],
                [14, 10],
            ]
        ),
        ["diffuser"] = (
            [
                [0, 0.8],
                [14, 2],
            ],
            [
                [0, 10],
                [14, 10],
            ]
        ),
    };

    private static readonly double[] Places = [0, 0.36, 0.4, 0.42, 0.5, 0.61, 1];

    public static TheoryData<string, string> EveryShapeAndMethod
    {
        get
        {
            TheoryData<string, string> runs = [];
            foreach (string shape in Schemas.Keys)
            {
                foreach (string method in Methods.All.Select(method => method.Name).Append("steady"))
                    runs.Add(shape, method);
            }
            return runs;
        }
    }

    [Theory, MemberData(nameof(EveryShapeAndMethod))]
    public void EveryMethodReadsTheLocalPressureAndArea(string shape, string method) =>
        MatchesTheOde(shape, Samples.Solve(Artery(shape, method == "steady"), method == "steady" ? [] : [$"solver.method={method}"]));

    [Theory, InlineData("staggered"), InlineData("staggered-implicit"), InlineData("spectral")]
    public void TheMomentumFluxCoefficientActsInAThroat(string method) =>
        MatchesTheOde("lesion", Samples.Solve(Artery("lesion"), $"solver.method={method}", "blood.momentum_flux=1.33"), 1.33);

    [Theory, InlineData("staggered"), InlineData("staggered-implicit"), InlineData("characteristics")]
    public void AViscousWallDoesNotChangeASlowFlow(string method) =>
        MatchesTheOde("web", Samples.Solve(Artery("web"), $"solver.method={method}", "wall.retardation_time=10ms"));

    [Fact]
    public void EveryMemberIntegratesItsOwnRadiusAndStiffness()
    {
        const string Parameters = """
            parameters:
              - {name: width, scale: vessels.artery.radius, uniform: [0.9, 1.4]}
              - {name: speed, scale: vessels.artery.wall.wave_speed, uniform: [0.8, 1.5]}
            """;
        using Results result = Results.Open(Run(Study("kind: latin-hypercube, members: 11", Parameters, Artery("web"))));
        Assert.All(Enumerable.Range(0, 11), m =>
        {
            (SteadyFlow web, double width, double speed) = (
                Ode("web"),
                result.Read("parameters/width")[m],
                result.Read("parameters/speed")[m]
            );
            web = web with { Radius = x => width * Ode("web").Radius(x), Speed = x => speed * Ode("web").Speed(x) };
            Expect.Within(web.At(0, Flow, EndPressure).Pressure, result.Read("metrics/mean_pressure")[m * Places.Length], 0.05 * MmHg);
        });
    }

    [Fact]
    public void ASnapshotShowsTheStateAtItsPoints()
    {
        Outcome run = Samples.Solve(Artery("lesion") + "snapshots: [{vessel: artery, times: [0]}]");
        Assert.All(run.Frames().Single().Points, point => Expect.Near(Ode("lesion").At(point.X, Flow, EndPressure).Area, point.Area, 2e-3));
    }

    /// <summary>Both probes lie in the cell that holds the stenosis, 4 mm apart, where friction takes under 0.02 mmHg.</summary>
    [Theory, InlineData("staggered"), InlineData("staggered-implicit"), InlineData("characteristics"), InlineData("spectral")]
    public void AProbeBesideAStenosisReadsItsOwnSide(string method)
    {
        string tube = Samples
            .Tube(
                "flow: {sine: {mean: 6 ml/s, amplitude: 0.01 ml/s, period: 1 s}}",
                "resistance: 2e9",
                vessel: "stenosis: {at: 0.52, length: 2 mm, severity: 0.9}"
            )
            .Replace(
                "{name: middle, vessel: tube}",
                "{name: a, vessel: tube, at: 0.51}, {name: b, vessel: tube, at: 0.53}",
                StringComparison.Ordinal
            );
        Outcome run = Samples.Solve(tube, $"solver.method={method}");
        double[] mean = [.. Enumerable.Range(0, 4).Select(probe => run.Pressure(probe, MmHg).Average())];
        Assert.True(mean[0] - mean[3] > 5);
        Expect.Within([mean[0], mean[3]], [mean[1], mean[2]], 0.2);
    }

    /// <summary>The end of such a vessel is much narrower, or stiffer, than the half cell behind it.</summary>
    [Theory]
    [InlineData("[[0, 1.2 mm], [2 mm, 3 mm], [0.1, 3 mm]]", "7", "1cm")]
    [InlineData("[[0, 1.5 mm], [2 mm, 3 mm], [0.1, 3 mm]]", "7", "2.5mm")]
    [InlineData("[[0, 3 mm], [96 mm, 3 mm], [0.1, 5.4 mm]]", "[[0, 7], [96 mm, 7], [96 mm, 20], [0.1, 20]]", "2.5mm")]
    public void AFlareAtAnEndIsStable(string radius, string speed, string cellSize)
    {
        string network = $$"""
            format: 1
            wall: {wave_speed: 7}
            vessels:
              - {name: a, from: in, to: fork, length: 0.1, radius: {{radius}}, wall: {wave_speed: {{speed}} } }
              - {name: b, from: x, to: fork, length: 0.15, radius: 2.5 mm}
              - {name: c, from: fork, to: y, length: 0.08, radius: 2 mm}
            inlets: [{node: in, flow: {sine: {amplitude: 3 ml/s, mean: 4 ml/s, period: 0.8} } }]
            outlets: [{node: x, windkessel: {r1: matched, c: 1e-10, total: 5e9} }, {node: y, resistance: 7e9}]
            """;
        Outcome run = Samples.Solve(network, $"solver.cell_size={cellSize}"),
            expected = Samples.Solve(network, "solver.method=staggered-implicit", "solver.cell_size=2.5mm");
        Expect.Within(expected.Pressure(0, MmHg), run.Pressure(0, MmHg), 0.5);
    }

    /// <summary>A throat that the nodes do not see must not be passed as if it were open.</summary>
    [Theory, InlineData("staggered"), InlineData("muscl"), InlineData("staggered-implicit"), InlineData("characteristics")]
    public void AChokedThroatFailsAndIsNamed(string method)
    {
        string choked = Artery("web").Replace("mean: 2.5 ml/s, amplitude: 0.01", "mean: 5 ml/s, amplitude: 4.5", StringComparison.Ordinal);
        MemberResult result = Samples.Solve(choked, $"solver.method={method}").Result;
        Assert.Equal(MemberStatus.Failed, result.Status);
        Assert.Matches(@"artery, 2\.[3-6]\d* cm.*supercritical", result.Message);
    }

    [Fact]
    public void ALesionAddsNoCellAndNoStepToAWholeBodyWhichHasNoStationsWithoutIt()
    {
        Assert.Equal(0, Examples.Load("adan56").Plan.Problem.Mesh.Stations.Count);
        var plain = Examples.Load("adan56", "solver.cell_size=1cm").Plan;
        AxialProfile lesion = AxialProfile.Table([0, 0.42, 0.43, 0.44, 0.45, 1], [3e-3, 3e-3, 1e-3, 1e-3, 3e-3, 3e-3]);
        Vessel[] vessels =
        [
            .. plain.Study.Case.Vessels.Select(vessel => vessel.Name == "femoral_R_II" ? vessel with { Radius = lesion } : vessel),
        ];
        var narrowed = new RunPlan(plain.Study with { Case = plain.Study.Case with { Vessels = vessels } });
        Assert.Equal(plain.Problem.Mesh.CellCount, narrowed.Problem.Mesh.CellCount);
        Assert.InRange(narrowed.Problem.Mesh.Stations.Count, 1, plain.Problem.Mesh.CellCount / 4);
        Expect.Near(
            ((MarchingSolver)plain.Solver).StepLimit(plain.Typical).Step,
            ((MarchingSolver)narrowed.Solver).StepLimit(narrowed.Typical).Step,
            0.2
        );
    }

    /// <summary>The inflow barely pulsates unless it is steady, so that each method runs, and its mean is the steady state.</summary>
    internal static string Artery(string shape, bool steady = false)
    {
        static string Rows(double[][] rows, string unit) => $"[{string.Join(", ", rows.Select(row => $"[{row[0]} mm, {row[1]} {unit}]"))}]";
        (double[][] radius, double[][] speed) = Schemas[shape];
        return $$"""
            format: 1
            wall: {wave_speed: {{Rows(speed, "m/s")}}, reference_pressure: 90 mmHg}
            vessels: [{name: artery, from: in, to: out, length: {{radius[^1][0]}} mm, radius: {{Rows(radius, "mm")}} }]
            inlets: [{node: in, flow: {{(steady ? "2.5 ml/s" : "{sine: {mean: 2.5 ml/s, amplitude: 0.01 ml/s, period: 0.4 s}}")}} }]
            outlets: [{node: out, resistance: 28 mmHg s/ml}]
            probes: [{{string.Join(", ", Places.Select((at, p) => $"{{name: p{p}, vessel: artery, at: {at}}}"))}}]
            solver: {tolerance: 0.01 mmHg}

            """;
    }

    private static SteadyFlow Ode(string shape) =>
        new(
            Schemas[shape].Radius[^1][0] / 1e3,
            SteadyFlow.Table(Schemas[shape].Radius),
            SteadyFlow.Table(Schemas[shape].Speed, 1),
            90 * MmHg
        );

    private static void MatchesTheOde(string shape, Outcome run, double alpha = 1) => Assert.All(Places.Index(), place =>
        {
            SteadyFlow ode = Ode(shape) with { Alpha = alpha };
            (double pressure, double area) = ode.At(place.Item * ode.Length, Flow, EndPressure);
            Expect.Within(pressure / MmHg, run.Pressure(place.Index, MmHg).Average(), 0.1);
            Expect.Near(area, run.Area(place.Index).Average(), 3e-3);
            Expect.Near(Flow, run.Flow(place.Index).Average(), 2e-3);
        });
}
