using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using GpuHemo.Cli.Terminal;

namespace GpuHemo.Tests.Output;

/// <summary>The fork's inflow is 20 ml/s on average, and each member scales it.</summary>
public sealed class TerminalTests : Scratch
{
    private const string Flows = "parameters: [{name: flow, scale: inlets.heart.flow, values: [0.5, 1, 1.5]}]";

    [Theory, InlineData(40), InlineData(60), InlineData(80)]
    public void EveryTableFitsAndBreaksNoNumber(int width)
    {
        string[][] commands =
        [
            ["run", Study("kind: sobol, samples: 16"), "-o", At("out.h5"), "--force", "--set", "error_check=false"],
            ["run", At("study.yaml"), "-o", At("out.h5"), "--force", "--set", "design={kind: grid, levels: 2}"],
            ["check", At("study.yaml")],
            ["new"],
            ["verify", "carotid"],
        ];
        static string[] Numbers(string text) => [.. Regex.Matches(text, @"\d+\.\d+").Select(number => number.Value).Distinct().Order()];
        Assert.All(commands, command =>
        {
            using var output = new StringWriter();
            Assert.Equal(0, App.Run(command, new Shell(output, TextWriter.Null, false, default) { Width = width }));
            Assert.All(output.ToString().Split('\n'), line => Assert.InRange(line.Length, 0, width));
            Assert.Equal(Numbers(Command(command).Output), Numbers(output.ToString()));
        });
    }

    [Fact]
    public void TablesAreOutputAndAllElseIsAMessage()
    {
        Ending run = Tool.Run("dotnet", [Tool.GpuHemo, "run", Study("kind: random, members: 8")], Folder, "COLUMNS=50").Succeeds();
        run.Says("8 of 8 members converged", "Estimated numerical error");
        Assert.DoesNotContain("median", run.Messages, StringComparison.Ordinal);
        Assert.StartsWith("median", run.Output, StringComparison.Ordinal);
        Assert.All(run.Output.Split('\n'), line => Assert.InRange(line.Length, 0, 50));
    }

    [Fact]
    public void ASweepListsItsMembers()
    {
        string table = Command("run", Study("kind: grid", Flows), "-o", At("out.h5")).Succeeds().Output;
        Assert.DoesNotContain("median", table, StringComparison.Ordinal);
        Assert.Matches(@"At the probe aorta:\s+member +flow .* mean flow ml/s\s+0 +0.5 .* 10.0\s+1 +1 .* 20.0\s+2 +1.5 .* 30.0\s", table);
    }

    [Fact]
    public void JsonHoldsARunASweepAndTheirErrors()
    {
        JsonNode Printed(int status, params string[] arguments) => JsonNode.Parse(Command([.. arguments, "--json"]).Exits(status).Output)!;
        JsonNode sweep = Printed(0, "run", Study("kind: grid", Flows), "-o", At("sweep.h5")),
            single = Printed(0, "run", At("case.yaml"), "-o", At("single.h5")),
            check = Printed(0, "check", At("study.yaml"));
        Expect.Within(
            [10e-6, 20e-6, 30e-6],
            [.. sweep["probes"]!["aorta"]!["mean_flow"]!["values"]!.AsArray().Select(value => (double)value!)],
            5e-8
        );
        Assert.Equal((3, 1.5), ((int)sweep["converged"]!, (double)sweep["parameters"]!["flow"]![2]!));
        Expect.Near(20e-6, (double)single["probes"]!["aorta"]!["mean_flow"]!["value"]!, 2e-3);
        Assert.InRange((double)single["probes"]!["aorta"]!["mean_flow"]!["error"]!, 0, 1e-7);
        Assert.Equal(
            (3, 3, "flow", "aorta"),
            ((int)check["vessels"]!, (int)check["members"]!, (string?)check["parameters"]![0]!["name"], (string?)check["probes"]![0])
        );
        Expect.Near(20e-6, (double)check["inlets"]![0]!["mean_flow"]!, 1e-6);
        Assert.Contains(
            "blood.density",
            (string?)Printed(2, "check", At("case.yaml"), "--set", "blood.density=-1")["errors"]![0],
            StringComparison.Ordinal
        );
        Assert.Single(Printed(2, "run", At("case.yaml"), "--threads", "0")["errors"]!.AsArray());
    }

    [Fact]
    public void CsvInClinicalUnitsHasTheSameValues()
    {
        const string Parameters = """
            parameters:
              - {name: venous, set: outlets.*.outflow_pressure, uniform: [1 mmHg, 5 mmHg]}
              - {name: pressure, set: wall.young_modulus, uniform: [400 kPa, 600 kPa]}
            """;
        Run(Study("kind: morris, trajectories: 2", Parameters));
        Command("export", At("out.h5"), "--format", "csv", "-o", At("si")).Succeeds();
        Command("export", At("out.h5"), "--format", "csv", "-o", At("clinical"), "--units", "clinical").Succeeds();
        Command("export", At("out.h5"), "--format", "vtk", "-o", At("vtk"), "--units", "clinical").Exits(2);
        Assert.Contains("venous [mmHg],pressure [Pa]", File.ReadAllText(At("clinical/members.csv")), StringComparison.Ordinal);
        Assert.Contains("pressure [mmHg],flow [ml/s],area [cm2]", File.ReadAllText(At("clinical/waveforms.csv")), StringComparison.Ordinal);
        // Every number of the first row, brought to SI by the unit in its heading or in its row.
        static double[] InSi(string path)
        {
            string[][] rows = [.. File.ReadLines(path).Take(2).Select(line => line.Split(','))];
            string own = rows[1].ElementAtOrDefault(Array.IndexOf(rows[0], "unit")) ?? "1";
            return
            [
                .. rows[0]
                    .Zip(rows[1])
                    .Where(cell => cell.First != "samples_used" && double.TryParse(cell.Second, CultureInfo.InvariantCulture, out _))
                    .Select(cell =>
                        double.Parse(cell.Second, CultureInfo.InvariantCulture)
                        * IO.Documents.Units.Parse(cell.First.Split('[', ']').ElementAtOrDefault(1) ?? own)!.Value.Factor
                    ),
            ];
        }
        Assert.All(Directory.GetFiles(At("si")), file =>
            Assert.All(InSi(file).Zip(InSi(At($"clinical/{Path.GetFileName(file)}"))), pair =>
                Expect.Within(pair.First, pair.Second, 1e-7 * Math.Abs(pair.First))
            )
        );
    }
}
