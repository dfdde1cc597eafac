namespace GpuHemo.Tests.Support;

/// <summary>Seeded rings of vessels and links with chords, under gravity. Every vessel has a probe at each of its five points.</summary>
internal static class RandomCircuits
{
    public const int Cells = 4;

    /// <param name="seed">Which one.</param>
    /// <param name="closed">Whether it has a blood volume, or else an inlet and an outlet.</param>
    /// <param name="driven">Whether it has a chamber, a squeeze and a pulsing inflow.</param>
    public static string Draw(int seed, bool closed, bool driven)
    {
        var random = new Random(seed);
        string Between(double low, double high) => $"{low * Math.Pow(high / low, random.NextDouble()):G4}";
        int count = random.Next(7, 13);
        List<string> vessels = [],
            links = [],
            compartments = [];
        string[] kinds =
        [
            "",
            ", inertance: 5e4",
            ", quadratic_loss: 1e11",
            ", orifice_area: 0.5 cm2, inertance: 1e4",
            ", valve: diode",
            ", valve: {reverse_resistance: 1e10}, inertance: 2e4",
            ", valve: {area: 2 cm2, leak_area: 1 mm2}",
        ];
        for (int edge = 0; edge < count + 3; edge++)
        {
            int from = edge < count ? edge : random.Next(count - 3),
                to = edge < count ? (edge + 1) % count : from + random.Next(2, 4);
            string ends = $"name: e{edge}, from: n{from}, to: n{to}";
            // A chamber with a vessel and no valve is a parametric oscillator, which may have no periodic state.
            if (edge == 2 || (from != 1 && to != 1 && random.Next(3) == 0))
                vessels.Add(
                    $"{{{ends}, length: {Between(0.05, 0.15)}, radius: {Between(0.006, 0.01)}, cells: {Cells}, wall: {{law: {(edge % 2 == 0 ? "collapsible" : "square-root")}, wave_speed: {Between(3, 6)}}}}}"
                );
            else
                links.Add($"{{{ends}, resistance: {Between(5e6, 1e8)}{kinds[edge < 2 ? 4 + random.Next(3) : random.Next(kinds.Length)]}}}");
        }
        compartments.Add(
            driven
                ? "{name: n1, unstressed_volume: 5 ml, chamber: {min_elastance: 2e7, max_elastance: 6e7}}"
                : "{name: n1, compliance: 5e-8}"
        );
        foreach (int node in Enumerable.Range(2, count - 2).Where(node => node == 4 || random.Next(3) == 0))
        {
            string squeeze = driven && node == 4 ? "{sine: {amplitude: 200, period: 0.5}}" : "30";
            compartments.Add(
                $"{{name: n{node}, compliance: {Between(1e-9, 5e-8)}, unstressed_volume: 10 ml, external_pressure: {squeeze}}}"
            );
        }
        string[] circulation = [.. driven ? ["heart_rate: 120 bpm"] : (string[])[], .. closed ? ["blood_volume: 450 ml"] : (string[])[]];
        IEnumerable<string> probes = vessels.SelectMany(vessel =>
            Enumerable
                .Range(0, Cells + 1)
                .Select(k => vessel.Split(',')[0][7..] is var name ? $"{{name: {name}_{k}, vessel: {name}, at: {(double)k / Cells}}}" : "")
        );
        return $$"""
            format: 1
            gravity: [0, 0, -9.81]
            circulation: { {{string.Join(", ", circulation)}} }
            nodes: [{{string.Join(
                ", ",
                Enumerable.Range(0, count).Select(node => $"{{name: n{node}, position: [0, 0, {Between(0.01, 0.04)}]}}")
            )}}]
            vessels: [{{string.Join(", ", vessels)}}]
            links: [{{string.Join(", ", links)}}]
            compartments: [{{string.Join(", ", compartments)}}]
            probes: [{{string.Join(", ", probes)}}]
            inlets: [{{(
                closed ? "" : $"{{node: n0, flow: {(driven ? "{sine: {mean: 8 ml/s, amplitude: 6 ml/s, period: 0.5}}" : "8 ml/s")}}}"
            )}}]
            outlets: [{{(
                closed
                    ? ""
                    : $"{{node: n3, windkessel: {{r1: 2e7, c: 2e-9, r2: 2e8}}}}, {{node: n5, resistance: 3e8, outflow_pressure: 500}}"
            )}}]

            """;
    }
}
