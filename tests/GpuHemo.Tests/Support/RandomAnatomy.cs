using System.Text;

namespace GpuHemo.Tests.Support;

/// <summary>
/// A seeded network that is unlike the benchmarks: a coronary tree, a cerebral one with loops and two inlets, or a mouse's aorta at
/// 600 bpm. Its vessels have lesions, aneurysms, stents and tapers, and its probes lie anywhere.
/// </summary>
internal sealed class RandomAnatomy
{
    /// <summary>Sizes in mm, the wave speed in m/s, and the mean velocity at the root in m/s.</summary>
    private static readonly (double Radius, double Length, double Speed, double Velocity, int Rate, int Loops)[] Kinds =
    [
        (1.9, 35, 11, 0.25, 70, 0),
        (2.3, 45, 9, 0.3, 65, 2),
        (0.7, 11, 4.5, 0.12, 600, 1),
    ];

    private readonly Random random;
    private readonly List<string> vessels = [],
        outlets = [];
    private readonly List<(string Node, double Radius)> forks = [];
    private readonly (double Radius, double Length, double Speed, double Velocity, int Rate, int Loops) kind;

    public RandomAnatomy(int seed, bool steady = false)
    {
        (random, kind) = (new Random(seed), Kinds[seed % Kinds.Length]);
        double flow = Draw(0.7, 1.3) * kind.Velocity * Math.PI * kind.Radius * kind.Radius,
            rate = Draw(0.85, 1.25) * kind.Rate;
        Grow("in", kind.Radius, flow, depth: 0);
        for (int loop = 0; loop < kind.Loops && forks.Count > 2 + loop; loop++)
            Add(forks[1 + loop].Node, forks[^1].Node, 0.5 * forks[^1].Radius);
        string Inflow(double share) =>
            steady
                ? $"{share * flow} ml/s"
                : $"{{aortic: {{heart_rate: {rate} bpm, stroke_volume: {share * flow * 60 / rate} ml, ejection_time: {Draw(0.45, 0.7) * 60 / rate} s}}}}";
        var inlets = new StringBuilder($"{{node: in, flow: {Inflow(kind.Loops == 2 ? 0.75 : 1)}}}");
        if (kind.Loops == 2)
        {
            Add("other", forks[^1].Node, 0.7 * kind.Radius);
            inlets.Append(null, $", {{node: other, flow: {Inflow(0.25)}}}");
        }
        IEnumerable<string> probes = Enumerable
            .Range(0, 5)
            .Select(p => $"{{name: p{p}, vessel: v{(p == 0 ? 0 : random.Next(1, vessels.Count))}, at: {(p == 0 ? 0 : Draw(0, 1))}}}");
        Yaml = $$"""
            format: 1
            wall: {wave_speed: {{kind.Speed}}, reference_pressure: 90 mmHg}
            vessels: [{{string.Join(", ", vessels)}}]
            inlets: [{{inlets}}]
            outlets: [{{string.Join(", ", outlets)}}]
            probes: [{{string.Join(", ", probes)}}]
            pairs: [{name: along, from: p0, to: p4}]

            """;
    }

    public string Yaml { get; }

    private double Draw(double low, double high) => double.Lerp(low, high, random.NextDouble());

    /// <summary>Radii follow Murray's law, and each bed would pass its flow, in ml/s, at 85 mmHg.</summary>
    private void Grow(string from, double radius, double flow, int depth)
    {
        string to = $"n{vessels.Count}";
        Add(from, to, radius);
        if (depth == 3 || (depth > 1 && random.Next(3) > 0))
        {
            double resistance = 85 / flow,
                time = Draw(0.6, 1.5) * 60 / kind.Rate;
            outlets.Add(
                $"{{node: {to}, windkessel: {{r1: {0.08 * resistance} mmHg s/ml, r2: {0.92 * resistance} mmHg s/ml, c: {time / resistance} ml/mmHg}}}}"
            );
            return;
        }
        forks.Add((to, radius));
        double share = Draw(0.3, 0.7);
        Grow(to, radius * Math.Cbrt(share), share * flow, depth + 1);
        Grow(to, radius * Math.Cbrt(1 - share), (1 - share) * flow, depth + 1);
    }

    private void Add(string from, string to, double radius)
    {
        double length = Draw(0.4, 1.6) * kind.Length,
            start = Draw(0.1, 0.5) * length,
            end = start + Draw(0.05, 0.4) * length,
            ramp = Draw(0.1, 0.45) * (end - start),
            speed = Draw(0.8, 1.25) * kind.Speed;
        string Bump(double usual, double inside, double edge, string unit) =>
            $"[[0, {usual} {unit}], [{start} mm, {usual} {unit}], [{start + edge} mm, {inside} {unit}], "
            + $"[{end - edge} mm, {inside} {unit}], [{end} mm, {usual} {unit}], [{length} mm, {usual} {unit}]]";
        (string radii, string speeds) = random.Next(8) switch
        {
            0 or 1 => (Bump(radius, Draw(0.55, 0.85) * radius, ramp, "mm"), $"{speed}"),
            2 => (Bump(radius, Draw(1.5, 3) * radius, ramp, "mm"), Bump(speed, Draw(0.7, 1.2) * speed, ramp, "m/s")),
            3 => ($"{radius} mm", Bump(speed, Draw(2, 4) * speed, 0, "m/s")),
            4 => ($"[{radius} mm, {Draw(0.6, 0.95) * radius} mm]", $"{speed}"),
            _ => ($"{radius} mm", $"{speed}"),
        };
        vessels.Add(
            $"{{name: v{vessels.Count}, from: {from}, to: {to}, length: {length} mm, radius: {radii}, wall: {{wave_speed: {speeds}}}}}"
        );
    }
}
