using System.Text.RegularExpressions;
using GpuHemo.Compilation;

namespace GpuHemo.Tests.Studies;

/// <summary>
/// Every path that a study can vary, against the same case written by hand. In the cases below, «path=number» marks a number and the
/// path that should reach it. A path that ends in a star can only be scaled, and may be marked more than once.
/// </summary>
public sealed partial class PathTests : Scratch
{
    private const double Factor = 1.08;

    private const string Settings = """
        format: 1
        error_check: false
        solver: {precision: double, time_step: 0.5 ms, duration: 0.5 s, samples: 26}

        """;

    private static readonly Dictionary<string, string> Cases = new()
    {
        ["walls"] = """
            blood:
              density: «blood.density=1050»
              viscosity: «blood.viscosity=0.004»
              profile: «blood.profile=4»
              momentum_flux: «blood.momentum_flux=1.1»
              linear_friction: «blood.linear_friction=0.3»
            wall: {reference_pressure: «wall.reference_pressure=400»}
            vessels:
              - name: a
                from: in
                to: p
                cells: 5
                length: «vessels.a.length=0.1»
                radius: «vessels.a.radius=0.006»
                profile: «vessels.a.profile=3»
                momentum_flux: «vessels.a.momentum_flux=1.2»
                initial: {pressure: «vessels.a.initial.pressure=900», flow: «vessels.a.initial.flow=2e-6»}
                entry_loss: «vessels.a.entry_loss=0.4»
                exit_loss: «vessels.a.exit_loss=0.5»
                wall:
                  young_modulus: «vessels.a.wall.young_modulus=4e5»
                  thickness: «vessels.a.wall.thickness=6e-4»
                  poisson_ratio: «vessels.a.wall.poisson_ratio=0.4»
                  viscosity: «vessels.a.wall.viscosity=800»
                  external_pressure: «vessels.a.wall.external_pressure=100»
              - name: b
                from: p
                to: q
                cells: 5
                length: 0.1
                radius: [«vessels.b.radius*=0.005», «vessels.b.radius*=0.0048»]
                stenosis:
                  severity: «vessels.b.stenosis.severity=0.6»
                  length: «vessels.b.stenosis.length=0.01»
                  at: «vessels.b.stenosis.at=0.58»
                  kt: «vessels.b.stenosis.kt=1.4»
                  ku: «vessels.b.stenosis.ku=2»
                initial: {radius: «vessels.b.initial.radius=0.005», velocity: «vessels.b.initial.velocity=0.05»}
                wall: {beta: «vessels.b.wall.beta=9e6», retardation_time: «vessels.b.wall.retardation_time=0.002»}
              - name: c
                from: q
                to: r
                cells: 4
                length: 0.08
                radius: [[0, «vessels.c.radius*=0.005»], [0.04, «vessels.c.radius*=0.004»], [0.08, «vessels.c.radius*=0.005»]]
                wall: {wave_speed: «vessels.c.wall.wave_speed=6», reference_pressure: «vessels.c.wall.reference_pressure=300»}
              - {name: d, from: r, to: s, cells: 4, length: 0.08, radius: 0.005, wall: {stiffness: «vessels.d.wall.stiffness=8e4», law: linear}}
              - name: e
                from: s
                to: out
                cells: 4
                length: 0.08
                radius: 0.003
                wall:
                  law: olufsen
                  olufsen: {k1: «vessels.e.wall.olufsen.k1=2e6», k2: «vessels.e.wall.olufsen.k2=-1500», k3: «vessels.e.wall.olufsen.k3=6e4»}
            inlets: [{node: in, flow: [[0, «inlets.in.flow*=1e-6»], [0.1, «inlets.in.flow*=2e-5»], [0.4, «inlets.in.flow*=1e-6»]], period: «inlets.in.period=0.3»}]
            outlets: [{node: out, resistance: «outlets.out.resistance=3e8», outflow_pressure: «outlets.out.outflow_pressure=500»}]
            """,
        ["outlets"] = Star(
            """
            ventricle:
                  heart_rate: «inlets.in.ventricle.heart_rate=2»
                  max_elastance: «inlets.in.ventricle.max_elastance=2e8»
                  min_elastance: «inlets.in.ventricle.min_elastance=3e7»
                  contraction_time: «inlets.in.ventricle.contraction_time=0.15»
                  relaxation_time: «inlets.in.ventricle.relaxation_time=0.1»
                  filling_pressure: «inlets.in.ventricle.filling_pressure=900»
                  filling_resistance: «inlets.in.ventricle.filling_resistance=2e6»
                  valve_resistance: «inlets.in.ventricle.valve_resistance=2e6»
            """,
            "windkessel: {r1: «outlets.o0.windkessel.r1=1e8», c: «outlets.o0.windkessel.c=2e-10», r2: «outlets.o0.windkessel.r2=8e8»}",
            "windkessel: {r1: matched, c: 2e-10, total: «outlets.o1.windkessel.total=9e8»}",
            "reflection: «outlets.o2.reflection=0.5»",
            "pressure: «outlets.o3.pressure=300»",
            """
            coronary: {ra1: «outlets.o4.coronary.ra1=2e8», ca: «outlets.o4.coronary.ca=3e-11», ra2: «outlets.o4.coronary.ra2=6e8»,
                  cim: «outlets.o4.coronary.cim=2e-10», rv: «outlets.o4.coronary.rv=3e8»,
                  myocardial_pressure: [[0, 0], [0.1, «outlets.o4.coronary.myocardial_pressure*=3000»], [0.3, 0]]}
            """,
            """
            structured_tree: {min_radius: «outlets.o5.structured_tree.min_radius=5e-4», alpha: «outlets.o5.structured_tree.alpha=0.8»,
                  beta: «outlets.o5.structured_tree.beta=0.6», length_ratio: «outlets.o5.structured_tree.length_ratio=40»,
                  olufsen: {k1: «outlets.o5.structured_tree.olufsen.k1=2e6», k2: «outlets.o5.structured_tree.olufsen.k2=-2000», k3: «outlets.o5.structured_tree.olufsen.k3=9e4»}}
            """
        ),
        ["loop"] = """
            circulation: {heart_rate: «circulation.heart_rate=2.5», blood_volume: «circulation.blood_volume=1.5e-4»}
            vessels: [{name: v, from: p, to: q, cells: 4, length: 0.08, radius: 0.006, wall: {wave_speed: 6}}]
            compartments:
              - name: a
                unstressed_volume: «compartments.a.unstressed_volume=1e-5»
                external_pressure: «compartments.a.external_pressure=100»
                chamber:
                  min_elastance: «compartments.a.chamber.min_elastance=2e7»
                  max_elastance: «compartments.a.chamber.max_elastance=1e8»
                  onset: «compartments.a.chamber.onset=0.03»
                  contraction_time: «compartments.a.chamber.contraction_time=0.12»
                  relaxation_time: «compartments.a.chamber.relaxation_time=0.08»
              - name: b
                chamber:
                  min_elastance: 2e7
                  max_elastance: 4e7
                  two_hill:
                    tau1: «compartments.b.chamber.two_hill.tau1=0.05»
                    tau2: «compartments.b.chamber.two_hill.tau2=0.1»
                    m1: «compartments.b.chamber.two_hill.m1=1.5»
                    m2: «compartments.b.chamber.two_hill.m2=12»
            links:
              - name: out
                from: a
                to: p
                valve:
                  area: «links.out.valve.area=1e-4»
                  leak_area: «links.out.valve.leak_area=2e-6»
                  length: «links.out.valve.length=0.01»
                  opening_rate: «links.out.valve.opening_rate=0.1»
                  closing_rate: «links.out.valve.closing_rate=0.1»
              - name: bed
                from: q
                to: b
                resistance: «links.bed.resistance=5e7»
                inertance: «links.bed.inertance=1e5»
                quadratic_loss: «links.bed.quadratic_loss=1e11»
                orifice_area: «links.bed.orifice_area=1e-4»
              - {name: in, from: b, to: a, resistance: 2e6, valve: {reverse_resistance: «links.in.valve.reverse_resistance=1e9»}}
            """,
        ["started"] = """
            vessels: [{name: v, from: a, to: q, cells: 4, length: 0.08, radius: 0.006, wall: {wave_speed: 6}}]
            compartments:
              - {name: a, compliance: «compartments.a.compliance=1e-9», initial_pressure: «compartments.a.initial_pressure=200»}
              - {name: b, compliance: 1e-8, initial_volume: «compartments.b.initial_volume=1e-5»}
            links: [{name: l, from: q, to: b, resistance: 5e7, inertance: 1e6, initial_flow: «links.l.initial_flow=1e-5»}]
            """,
        ["aortic"] = Star(
            """
            flow: {aortic: {heart_rate: «inlets.in.flow.aortic.heart_rate=2.5», stroke_volume: «inlets.in.flow.aortic.stroke_volume=4e-6»,
                  ejection_time: «inlets.in.flow.aortic.ejection_time=0.15»}}
            """,
            "resistance: 2e8"
        ),
        ["population"] = """
            peripheral_resistance: «peripheral_resistance=2e8»
            wall: {young_modulus: 4e5, thickness: 6e-4, viscosity_rule: {b0: «wall.viscosity_rule.b0=0.6», b1: «wall.viscosity_rule.b1=7e-4»}}
            vessels: [{name: v, from: in, to: out, cells: 4, length: 0.08, radius: [«vessels.v.radius_in=0.006», «vessels.v.radius_out=0.0058»]}]
            inlets:
              - node: in
                flow:
                  table: [[0, 0], [0.1, 4], [0.3, 0], [0.32, -1], [0.34, 0]]
                  ejection:
                    heart_rate: «inlets.in.flow.ejection.heart_rate=2.5»
                    stroke_volume: «inlets.in.flow.ejection.stroke_volume=4e-6»
                    ejection_time: «inlets.in.flow.ejection.ejection_time=0.2»
                    peak_time: «inlets.in.flow.ejection.peak_time=0.06»
                    reverse_volume: «inlets.in.flow.ejection.reverse_volume=1e-7»
            outlets: [{node: out, windkessel: {r1: 5e7, c: 2e-10, r2: 3e8}}]
            """,
        ["rate"] = Star(
            "flow: {aortic: {heart_rate: «inlets.in.heart_rate=2.5», stroke_volume: 4e-6, ejection_time: 0.15}}",
            "resistance: 2e8"
        ),
        ["signals"] = Star(
            """
            flow: {pulse: {amplitude: «inlets.in.flow.pulse.amplitude=2e-5», width: «inlets.in.flow.pulse.width=0.1», time: «inlets.in.flow.pulse.time=0.02»,
                  baseline: «inlets.in.flow.pulse.baseline=1e-6», period: «inlets.in.flow.pulse.period=0.3»}}
            """,
            """
            pressure: {sine: {amplitude: «outlets.o0.pressure.sine.amplitude=200», period: «outlets.o0.pressure.sine.period=0.3»,
                  mean: «outlets.o0.pressure.sine.mean=100», phase: «outlets.o0.pressure.sine.phase=0.4»}}
            """,
            """
            state: {velocity: «outlets.o1.state.velocity=0.05», pressure: {fourier: {period: «outlets.o1.state.pressure.fourier.period=0.25»,
                  mean: «outlets.o1.state.pressure.fourier.mean=50», amplitudes: [«outlets.o1.state.pressure.fourier.amplitudes*=90», «outlets.o1.state.pressure.fourier.amplitudes*=40»],
                  phases: [«outlets.o1.state.pressure.fourier.phases=0.5», «outlets.o1.state.pressure.fourier.phases=0.5»]}}}
            """,
            "state: {velocity: 0, pressure: «outlets.o2.state.pressure=150»}"
        ),
        ["pressure"] = Star(
            "pressure: {sine: {amplitude: «inlets.in.pressure*=900», period: 0.3}}\n    absorbing: true",
            "resistance: 2e8"
        ),
    };

    public static TheoryData<string, string> Paths
    {
        get
        {
            TheoryData<string, string> all = [];
            foreach ((string name, string text) in Cases)
            {
                foreach (string path in Mark().Matches(text).Select(mark => mark.Groups[1].Value).Distinct())
                    all.Add(name, path);
            }
            return all;
        }
    }

    [Theory, MemberData(nameof(Paths))]
    public void AStudyAndTheCommandLineReachWhatAUserWouldEdit(string name, string marked)
    {
        static double Number(Match mark) => double.Parse(mark.Groups[2].Value, System.Globalization.CultureInfo.InvariantCulture);
        string Written(double factor) =>
            Settings + Mark().Replace(Cases[name], mark => $"{Number(mark) * (mark.Groups[1].Value == marked ? factor : 1)}");
        double[] Pressure(string file, params string[] options)
        {
            using Results result = Results.Open(Run(file, "out.h5", ["--force", .. options]));
            return result.Read("pressure");
        }
        double usual = Number(Mark().Matches(Cases[name]).First(mark => mark.Groups[1].Value == marked));
        double[] byHand = Pressure(Write("edited.yaml", Written(Factor)));
        string path = marked.TrimEnd('*');
        foreach ((string verb, double unit) in ((string, double)[])[("scale", 1), ("set", usual)])
        {
            if (verb == "set" && path != marked)
                continue;
            string parameters = $"parameters: [{{name: x, {verb}: \"{path}\", values: [{unit}, {unit * Factor}]}}]";
            double[][] members = [.. Pressure(Study("kind: grid", parameters, Written(1))).Chunk(byHand.Length)];
            Expect.Within(byHand, members[1], 1e-6);
            Assert.InRange(members[0].Zip(byHand, (a, b) => Math.Abs(a - b)).Max(), 1e-3, double.MaxValue);
            Expect.Within(byHand, Pressure(At("case.yaml"), "--set", $"{path}{(verb == "scale" ? "*" : "")}={unit * Factor}"), 1e-6);
        }
    }

    /// <summary>A signal's forms are the same wherever it stands, so each needs to be marked only once.</summary>
    [Fact]
    public void EveryNumberOfEveryRecordIsMarkedAbove()
    {
        static string Last(string name) =>
            Regex.Replace(name, @"^.*\.(?=(sine|fourier|pulse|aortic|ejection)\.)|^.*(flow|pressure|velocity)\.(?=period$)", "");
        string[] marked =
        [
            .. Cases.Values.SelectMany(text => Mark().Matches(text)).Select(mark => "." + mark.Groups[1].Value.TrimEnd('*')),
        ];
        Type[] parts =
        [
            typeof(Blood),
            typeof(Vessel),
            typeof(Circulation),
            typeof(Compartment),
            typeof(Link),
            .. Boundary.InletKinds,
            .. Boundary.OutletKinds,
        ];
        Assert.All(parts.SelectMany(ModelPath.Names).Select(Last), name =>
            Assert.Contains(marked, path => path.EndsWith("." + name, StringComparison.Ordinal))
        );
    }

    [
        Theory,
        InlineData("vessels.b.stenosis.*", 3),
        InlineData("vessels.b.stenosis.k?", 0),
        InlineData("vessels.*.stenosis.kt", 1),
        InlineData("vessels.a.*", 5)
    ]
    public void AWildcardInAKeyReachesWhatItDidInTheFirstRelease(string path, int targets) =>
        Assert.Equal(
            targets,
            ModelPath.Resolve(Samples.Plan(Settings + Mark().Replace(Cases["walls"], "$2")).Study.Case, path, isScale: true).Count
        );

    [Fact]
    public void TheCommandLineAlsoReachesNumbersThatShapeTheRun()
    {
        string grown =
            Samples.Fork.Replace(
                "  - {node: right_leg, resistance: 1.2e9}",
                "trees: [{name: t, from: right_leg, depth: 2, resistance: 1.2e9}]",
                StringComparison.Ordinal
            ) + "probes: [{name: p, vessel: aorta}]\nsnapshots: [{vessel: left, times: [0.1]}]\nnodes: [{name: fork, position: [0, 0]}]";
        Case model = Samples
            .Plan(
                grown,
                "trees.t.depth=3",
                "probes.p.at=0.25",
                "vessels.l*.cells=7",
                "snapshots.0.times=0.2, 300 ms",
                "nodes.fork.position=[1 cm, 0, 2]"
            )
            .Study.Case;
        Assert.Equal((10, 0.25, 7), (model.Vessels.Count, model.Probes[0].At, model.Vessels[1].Cells));
        Assert.Equal([0.2, 0.3, 0.01, 0, 2], [.. model.Snapshots[0].Times, .. model.Nodes[0].Position!]);
        Assert.Contains(
            "probes has no entry 'q'",
            Assert.Throws<InputException>(() => Samples.Plan(grown, "probes.q.at=1")).Message,
            StringComparison.Ordinal
        );
    }

    /// <summary>A trunk from the inlet, and a branch to each outlet.</summary>
    private static string Star(string inlet, params string[] outlets) =>
        "wall: {wave_speed: 6}\nvessels:\n  - {name: trunk, from: in, to: p, cells: 4, length: 0.08, radius: 0.008}\n"
        + string.Concat(outlets.Select((_, o) => $"  - {{name: b{o}, from: p, to: o{o}, cells: 4, length: 0.08, radius: 0.004}}\n"))
        + $"inlets:\n  - node: in\n    {inlet}\noutlets:\n"
        + string.Concat(outlets.Select((outlet, o) => $"  - node: o{o}\n    {outlet}\n"));

    [GeneratedRegex("«([^=]+)=([^»]+)»")]
    private static partial Regex Mark();
}
