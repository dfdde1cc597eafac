using System.Numerics;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Circuits;
using static GpuHemo.Model.Clinical;

namespace GpuHemo.Verification;

/// <summary>Valves and beds, each alone.</summary>
internal static class ElementChecks
{
    private const string Radau = "Radau integration";

    /// <summary>The valve of Mynard et al. (2012) under one period of a sine of 5 mmHg, tight and with a leak.</summary>
    public static IEnumerable<Check> DynamicValve(Rig rig)
    {
        foreach (
            (double leak, double peak, double early, double reversal, double least, double when, double forward, double back) in ((
                double,
                double,
                double,
                double,
                double,
                double,
                double,
                double
            )[])
                [
                    (0, 561.746, 130.054, 0.3354, -101.760, 0.3597, 117.999, 4.3827),
                    (0.25, 561.766, 138.831, 0.3352, -112.770, 0.3612, 118.493, 10.1946),
                ]
        )
        {
            Outcome outcome = rig.RunText(
                $$"""
                blood: {density: 1050}
                links: [{name: v, from: a, to: b, valve: {area: 5 cm2, leak_area: {{leak}} cm2, length: 1 cm} }]
                inlets: [{node: a, pressure: {sine: {amplitude: 5 mmHg, period: 0.6} } }]
                outlets: [{node: b, pressure: 0}]
                solver: {duration: 0.6, samples: 1201}
                """
            );
            double[] flow = outcome.Element("links/flow", "v", Ml),
                backward = [.. flow.Select(q => -q)];
            string name = leak == 0 ? "tight" : "leaking";
            yield return Check.Relative($"{name}: peak Q in ml/s", Radau, peak, flow.Max(), 0.003);
            yield return Check.Relative($"{name}: Q at 0.05 s", Radau, early, flow[100], 0.003);
            yield return Check.Relative($"{name}: Q at 0.3 s", Radau, 233.081, flow[600], 0.003);
            yield return Check.Relative($"{name}: when it reverses, in s", Radau, reversal, outcome.Crossing(backward, 1e-3), 0.003);
            yield return Check.Relative($"{name}: least Q", Radau, least, flow.Min(), 0.003);
            yield return Check.Relative($"{name}: when that is", Radau, when, Outcome.Peak(backward).At * outcome.Interval, 0.003);
            yield return Check.Relative(
                $"{name}: volume forward in ml",
                Radau,
                forward,
                flow.Sum(q => Math.Max(q, 0)) * outcome.Interval,
                0.003
            );
            yield return Check.Relative($"{name}: volume back", Radau, back, backward.Sum(q => Math.Max(q, 0)) * outcome.Interval, 0.003);
        }
        double[] opening = Opening();
        yield return Check.Relative("ζ at 0.05 s", Radau, 0.64063, opening[49], 0.003);
        yield return Check.Relative(
            "when ζ falls through 0.01, in s",
            Radau,
            0.4110,
            1e-3 * (Array.FindLastIndex(opening, zeta => zeta > 0.01) + 1.5),
            0.003
        );
    }

    /// <summary>A diode that shuts on a backward velocity u raises the pressure downstream by ρc|u|, and lowers it upstream by as much.</summary>
    public static IEnumerable<Check> WaterHammer(Rig rig)
    {
        Outcome outcome = rig.RunText(
            """
            blood: {density: 1050, viscosity: 0}
            wall: {wave_speed: 5}
            initial: {velocity: -5 mm/s}
            vessels: [{name: up, from: a, to: b, length: 0.4, radius: 5 mm}, {name: down, from: c, to: d, length: 0.4, radius: 5 mm}]
            links: [{name: valve, from: b, to: c, valve: diode}]
            outlets: [{node: a, reflection: 0}, {node: d, reflection: 0}]
            solver: {duration: 0.5}
            """
        );
        const double Rise = 1050 * 5 * 0.005;
        return
        [
            Check.Relative("p upstream in Pa", "Joukowsky's formula", -Rise, outcome.Pressure(0)[500..].Average(), 0.01),
            Check.Relative("p downstream", "the same", Rise, outcome.Pressure(1)[500..].Average(), 0.01),
            Check.AtMost(
                "largest |Q| through the valve in ml/s",
                "it stays shut",
                0,
                outcome.Element("links/flow", "valve", Ml).Max(Math.Abs)
            ),
        ];
    }

    /// <summary>Small waves from an artery meet R1, C and R2, and pass on into a vein that absorbs them.</summary>
    public static IEnumerable<Check> Bed(Rig rig)
    {
        const double Incident = 1,
            Length = 0.1,
            Speed = 5;
        foreach (
            (double hertz, (double, double) reflected, (double, double) transmitted) in ((double, (double, double), (double, double))[])
                [(0, (0.64890, 0), (0.073147, 0)), (1, (0.64757, -1.32), (0.072781, -5.73)), (5, (0.62167, -5.55), (0.065381, -26.64))]
        )
        {
            string signal =
                hertz == 0 ? $"{Incident}" : $"{{fourier: {{period: {1 / hertz}, amplitudes: [{Incident}], phases: [{Math.PI / 2}]}} }}";
            Outcome outcome = rig.RunText(
                $$"""
                blood: {density: 1050, viscosity: 0}
                vessels:
                  - {name: artery, from: a, to: b, length: {{Length}}, radius: 5 mm, wall: {wave_speed: {{Speed}} } }
                  - {name: vein, from: c, to: d, length: 0.1, radius: 6 mm, wall: {law: collapsible, wave_speed: 1.5} }
                beds: [{name: bed, from: b, to: c, r1: 2000 dyn s/cm5, c1: 2e-5 cm5/dyn, r2: 1000 dyn s/cm5}]
                inlets: [{node: a, absorbing: true, pressure: {{signal}} }]
                outlets: [{node: d, reflection: 0}]
                probes: [{name: before, vessel: artery, at: 1}, {name: after, vessel: vein, at: 0}]
                solver: {tolerance: 1e-4}
                """
            );
            Complex Share(int probe) =>
                (hertz == 0 ? outcome.Pressure(probe)[0] : Outcome.FirstHarmonic(outcome.Pressure(probe)))
                / Complex.FromPolarCoordinates(Incident, -Math.Tau * hertz * Length / Speed);
            foreach (Check check in Check.Phasor($"{hertz} Hz: reflected", "linear theory", reflected, Share(0) - 1, 0.01, 1))
                yield return check;
            foreach (Check check in Check.Phasor($"{hertz} Hz: transmitted", "linear theory", transmitted, Share(1), 0.01, 1))
                yield return check;
        }
    }

    /// <summary>ζ after each step of 1 ms. It is not recorded, and follows from the pressure alone, so this steps the link by itself.</summary>
    private static double[] Opening()
    {
        const double Step = 1e-3;
        var table = new ArrayTable<DoubleLane>(new DoubleLane[LinkField.Count], LinkField.Count);
        foreach (int field in (int[])[LinkField.OpeningRate, LinkField.ClosingRate])
            table.Set(0, field, 0.12 * Step);
        foreach (int field in (int[])[LinkField.OpenArea, LinkField.Length])
            table.Set(0, field, 1);
        var link = new LinkStep<DoubleLane, ArrayTable<DoubleLane>>(table, 0, LinkKind.Dynamic);
        static double Fall(int step) => 5 * MmHg * Math.Sin(Math.Tau * step * Step / 0.6);
        double[] opening = new double[600];
        for (int step = 0; step < opening.Length; step++)
        {
            link.Linearise(Fall(step), Fall(step + 1) - Fall(step));
            link.Advance(Fall(step + 1) - Fall(step));
            opening[step] = table[0, LinkField.Opening];
        }
        return opening;
    }
}
