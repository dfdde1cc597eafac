using System.Globalization;

namespace GpuHemo.Tests.Solvers;

public sealed class PublishedTests : Scratch
{
    [SkippableTheory, InlineData("carotid"), InlineData("aortic-bifurcation"), InlineData("37-artery"), InlineData("adan56")]
    public void WholeWaveformsMatchTheBenchmark(string network)
    {
        Command("verify", network, "--reference", Needs.Data("reference"), "--plots", Folder).Succeeds();
        Assert.Contains("published FVM", File.ReadAllText(At($"{network}.svg")), StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData(1, "solver.method=muscl")]
    [InlineData(1, "solver.method=staggered-implicit")]
    [InlineData(1, "solver.method=characteristics", "solver.cell_size=3mm")]
    [InlineData(5, "solver.method=spectral")]
    [InlineData(1, "solver.method=spectral", "solver.nonlinear=true")]
    public void OtherMethodsMatchAdan56InPressure(double percent, params string[] settings)
    {
        var published = new PublishedWaveforms(Needs.Data("reference"), "adan56", new Rig().Run("adan56", settings));
        Assert.All(Enumerable.Range(0, 12), probe => Expect.Within(0, published.Error(probe, pressure: true), percent));
    }

    [Fact]
    public void SpectralAndStaggeredAgreeForSmallWaves()
    {
        Command("new", "adan56", Folder).Succeeds();
        Write("members.csv", "flow\n0.01\n");
        string study = Write(
            "small.yaml",
            """
            format: 1
            case: case.yaml
            design: {kind: table, file: members.csv}
            error_check: false
            parameters: [{name: flow, scale: inlets.heart.flow}]
            """
        );
        string[] settings = ["--set", "solver.tolerance=0.001mmHg", "--precision", "double"];
        using Results time = Results.Open(Run(study, "time.h5", [.. settings, "--set", "solver.cell_size=2mm"]));
        using Results frequency = Results.Open(
            Run(study, "frequency.h5", [.. settings, "--method", "spectral", "--set", "solver.harmonics=100"])
        );
        Assert.All(
            time.Probes,
            probe =>
                Expect.Within(
                    time.Waveform("pressure", probe),
                    frequency.Waveform("pressure", probe),
                    0.01 * time.Metric("pulse_pressure", probe)[0]
                )
        );
    }

    [SkippableFact]
    public void MembersAgreeWithAnIndependentSolver()
    {
        (string source, string data) = (Needs.Data("yardstick"), Needs.Data("reference/adan56"));
        Tool.Run(Needs.Program("cc"), ["-O3", "-fno-math-errno", Path.Combine(source, "yardstick.c"), "-lm", "-o", At("yardstick")])
            .Succeeds();
        string[] rows = ["1.4,1.2,0.7,0.85", "0.75,0.85,1.3,1.15"];
        Command("new", "adan56", Folder).Succeeds();
        Write("members.csv", $"e,r,c,q\n{string.Join('\n', rows)}\n");
        using var ours = new IO.Storage.ResultFile(
            Run(
                Write(
                    "scaled.yaml",
                    """
                    format: 1
                    case: case.yaml
                    design: {kind: table, file: members.csv}
                    error_check: false
                    parameters:
                      - {name: e, scale: "vessels.*.wall.young_modulus"}
                      - {name: r, scale: ["outlets.*.windkessel.r1", "outlets.*.windkessel.r2"]}
                      - {name: c, scale: "outlets.*.windkessel.c"}
                      - {name: q, scale: inlets.heart.flow}
                    """
                )
            )
        );
        foreach ((int member, string row) in rows.Index())
        {
            string[] arguments = [Path.Combine(data, "network.csv"), Path.Combine(data, "inflow.csv"), "0.25", "14", .. row.Split(',')];
            string[][] table =
            [
                .. Tool.Run(At("yardstick"), arguments).Succeeds().Output.Trim().Split('\n').Select(line => line.Split(',')),
            ];
            foreach ((int probe, string vessel) in ours.Texts("probes/vessel").Index())
            {
                double[] Theirs(int column) =>
                    [.. table.Where(line => line[0] == vessel).Select(line => double.Parse(line[column], CultureInfo.InvariantCulture))];
                double Error(string quantity, double[] theirs, Func<double, double> scale)
                {
                    double[] cycle = ours.Read(quantity, member, 1)[(200 * probe)..(200 * probe + 200)];
                    double[] phases = [.. Enumerable.Range(0, 201).Select(k => k / 200.0)];
                    return Math.Sqrt(
                        Theirs(1)
                            .Zip(
                                theirs,
                                (time, value) =>
                                    Math.Pow(
                                        (Numerics.Interpolation.Linear(phases, [.. cycle, cycle[0]], time % 1) - value) / scale(value),
                                        2
                                    )
                            )
                            .Average()
                    );
                }
                double peak = Theirs(3).Max();
                Expect.Within(0, Error("pressure", Theirs(2), pressure => pressure), 0.005);
                Expect.Within(0, Error("flow", Theirs(3), _ => peak), 0.015);
            }
        }
    }
}
