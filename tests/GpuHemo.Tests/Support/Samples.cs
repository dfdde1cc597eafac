using GpuHemo.IO.Documents;
using GpuHemo.Studies;

namespace GpuHemo.Tests.Support;

/// <summary>Small cases that many tests start from.</summary>
internal static class Samples
{
    public const string Fork = """
        format: 1
        name: fork
        wall: {young_modulus: 400 kPa, thickness: 0.7 mm, reference_pressure: 80 mmHg}
        vessels:
          - {name: aorta, from: heart, to: fork, length: 12 cm, radius: 8 mm}
          - {name: left, from: fork, to: left_leg, length: 9 cm, radius: [6 mm, 5 mm]}
          - {name: right, from: fork, to: right_leg, length: 8 cm, radius: 5 mm}
        inlets:
          - {node: heart, flow: {sine: {mean: 20 ml/s, amplitude: 30 ml/s, period: 0.8 s}}}
        outlets:
          - {node: left_leg, windkessel: {r1: 1e8, c: 1e-9, r2: 1.1e9}}
          - {node: right_leg, resistance: 1.2e9}

        """;

    public const string Parameters = """
        parameters:
          - {name: stiffness, scale: "vessels.*.wall.young_modulus", lognormal: {median: 1, sigma: 0.3}}
          - {name: period, set: inlets.heart.period, uniform: [0.6 s, 1.1 s]}

        """;

    /// <summary>Two inlets, a loop, a junction of four, vessels in both directions, and each basic outlet.</summary>
    public const string Ring = """
        format: 1
        wall: {wave_speed: 6 m/s, reference_pressure: 10 mmHg}
        vessels:
          - {name: a, from: one, to: p, length: 10 cm, radius: 5 mm}
          - {name: b, from: q, to: two, length: 8 cm, radius: 5 mm}
          - {name: c, from: p, to: q, length: 9 cm, radius: 5 mm}
          - {name: d, from: q, to: r, length: 12 cm, radius: 5 mm}
          - {name: e, from: r, to: p, length: 7 cm, radius: 5 mm}
          - {name: f, from: r, to: x, length: 6 cm, radius: 5 mm}
          - {name: g, from: y, to: r, length: 6 cm, radius: 5 mm}
          - {name: h, from: q, to: z, length: 6 cm, radius: 5 mm}
        inlets:
          - {node: one, flow: {sine: {mean: 8 ml/s, amplitude: 6 ml/s, period: 1 s}}}
          - {node: two, absorbing: true, pressure: {sine: {mean: 12 mmHg, amplitude: 3 mmHg, period: 1 s}}}
        outlets:
          - {node: x, windkessel: {r1: 1e8, c: 1e-9, r2: 4e8}, outflow_pressure: 2 mmHg}
          - {node: y, resistance: 5e8}
          - {node: z, reflection: 0.6}

        """;

    /// <summary>Four junctions within a millimetre and a half, joined by vessels in both directions.</summary>
    public static string Manifold(string inlet, string outlet) =>
        $$"""
            format: 1
            wall: {wave_speed: 6 m/s}
            vessels:
              - {name: trunk, from: heart, to: p, length: 12 cm, radius: 7 mm}
              - {name: pq, from: p, to: q, length: 0.1 mm, radius: 6 mm}
              - {name: rq, from: r, to: q, length: 1 mm, radius: 5 mm}
              - {name: qs, from: q, to: s, length: 0.4 mm, radius: 4 mm}
              - {name: a, from: p, to: w, length: 9 cm, radius: 4 mm}
              - {name: b, from: r, to: x, length: 14 cm, radius: 4 mm}
              - {name: c, from: y, to: r, length: 6 cm, radius: 3 mm}
              - {name: d, from: s, to: z, length: 10 cm, radius: 4 mm}
            inlets: [{node: heart, {{inlet}} }]
            outlets: [{node: w, {{outlet}} }, {node: x, {{outlet}} }, {node: y, {{outlet}} }, {node: z, {{outlet}} }]

            """;

    public static RunPlan Plan(string yaml, params string[] overrides) =>
        new IO.Cases.Input(new SourceFiles([KeyValuePair.Create("case.yaml", yaml)]), overrides).Plan;

    public static Outcome Solve(string yaml, params string[] overrides) => new Rig().Run(Plan(yaml, overrides));

    /// <summary>One vessel of 20 cm and 4 mm, with probes at its start, middle and end.</summary>
    public static string Tube(string inlet, string outlet, string wall = "wave_speed: 8 m/s", string vessel = "") =>
        $$"""
            format: 1
            blood: {density: 1050, viscosity: 4 mPa s, profile: 2}
            wall: { {{wall}} }
            vessels: [{name: tube, from: start, to: end, length: 20 cm, radius: 4 mm, {{vessel}} }]
            inlets: [{node: start, {{inlet}} }]
            outlets: [{node: end, {{outlet}} }]
            probes: [{name: start, vessel: tube, at: 0}, {name: middle, vessel: tube}, {name: end, vessel: tube, at: 1}]

            """;
}
