using System.Globalization;

namespace GpuHemo.Tests.Solvers;

public sealed class FistulaTests
{
    /// <summary>The five arm networks of pyNS with stiff walls and a steady inflow, against a solution for rigid ones.</summary>
    [SkippableTheory]
    [
        InlineData("before"),
        InlineData("radiocephalic-side"),
        InlineData("radiocephalic-end"),
        InlineData("brachiocephalic"),
        InlineData("brachiobasilic")
    ]
    public void AnArmHasTheMeanFlowsOfARigidNetwork(string operation)
    {
        string folder = Path.Combine(Needs.Data("circulation"), "data", "fistula");
        string[][] Rows(string name) => [.. File.ReadLines(Path.Combine(folder, $"{name}.csv")).Skip(1).Select(line => line.Split(','))];
        List<string> vessels = [],
            outlets = [];
        foreach (string[] row in Rows(operation))
        {
            vessels.Add(
                $"{{name: {row[0]}, from: {row[1]}, to: {row[2]}, length: {row[3]} cm, radius: [{row[4]} mm, {row[5]} mm], entry_loss: 0{row[7]}}}"
            );
            if (row[8] != "")
                outlets.Add($"{{node: {row[2]}, windkessel: {{r1: {row[8]}, c: {row[9]}, r2: {row[10]}}}}}");
            if (row[2] == "venous_outlet")
                outlets.Add("{node: venous_outlet, pressure: 0}");
            if (row[1] == "radial_stump" || row[2] == "radial_stump")
                outlets.Add("{node: radial_stump, resistance: 1e18}");
            if (row[11] != "")
                outlets.Add($"{{node: {row[2]}, resistance: {row[11]}}}");
        }
        Outcome outcome = Samples.Solve(
            $$"""
            format: 1
            blood: {density: 1050, viscosity: 0.0275576 P, profile: 2}
            wall: {wave_speed: 500}
            vessels: [{{string.Join(", ", vessels)}}]
            inlets: [{node: heart, flow: 94.7708 ml/s}]
            outlets: [{{string.Join(", ", outlets)}}]
            """
        );
        List<string> names = [.. outcome.Plan.Study.Case.Vessels.Select(vessel => vessel.Name)];
        string[][] expected = [.. Rows("mean-flows").Where(row => row[0] == operation)];
        Assert.InRange(expected.Length, 31, 36);
        Assert.All(expected, row =>
        {
            double rigid = double.Parse(row[5], CultureInfo.InvariantCulture);
            Expect.Within(rigid, outcome.Flow(names.IndexOf(row[1]), Ml / 60)[0], Math.Max(0.5, 0.01 * Math.Abs(rigid)));
        });
    }

    /// <summary>Bode et al. (2012) take a fistula as usable from 400 ml/min.</summary>
    [Fact]
    public void AWideAnastomosisIsUsableAndStealsAndANarrowOneDoesNeither()
    {
        double[] Flows(double loss) =>
            new Rig().Run("fistula", $"vessels.cephalic.entry_loss={loss}") is var outcome
                ? [.. Enumerable.Range(0, 4).Select(probe => outcome.Flow(probe, Ml / 60).Average())]
                : [];
        (double[] wide, double[] narrow) = (Flows(0.5), Flows(200));
        Assert.True(wide[1] > 400 && wide[2] < 0 && narrow[1] < 400 && narrow[2] > 0, string.Join(' ', [.. wide, .. narrow]));
        Assert.True(wide[3] < narrow[3]);
    }
}
