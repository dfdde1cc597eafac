using System.Globalization;
using GpuHemo.Studies;

namespace GpuHemo.Tests.Input;

public sealed class ImportTests : Scratch
{
    [
        Theory,
        InlineData("openBF v2", 2),
        InlineData("openBF v1", 9),
        InlineData("jaxFlowSim", 9),
        InlineData("cards", 2),
        InlineData("JSON", 2)
    ]
    public void AModelRunsAsItIsAndAsItsImport(string format, double profile)
    {
        Write("test/tube/tube_inlet.dat", ForeignSamples.Inflow);
        string model = Write("test/tube/model.txt", ForeignSamples.ByName[format]);
        Command("import", model, "-o", At("case.yaml")).Succeeds();
        Expect.SameResults(Run(model, "direct.h5"), Run(At("case.yaml")));
        Assert.Equal(profile, IO.Cases.Input.Load(model).Plan.Study.Case.Blood.Profile);
        Write("scales.csv", "flow\n2\n");
        string study = Write(
            "study.yaml",
            "format: 1\ncase: test/tube/model.txt\ndesign: {kind: table, file: "
                + "scales.csv}\nparameters: [{name: flow, scale: 'inlets.*.flow'}]"
        );
        using Results single = Results.Open(At("direct.h5")),
            doubled = Results.Open(Run(study, "study.h5"));
        Expect.Near(5e3, single.Metric("mean_pressure", "tube")[0], 0.004);
        Expect.Near(1e4, doubled.Metric("mean_pressure", "tube")[0], 0.004);
    }

    [Theory]
    [InlineData("openBF v2", "R0: 5.6419e-3", "Rp: 6e-3, Rd: 5e-3", 0, "loses nearly all taper")]
    [InlineData("openBF v2", "h0:", "gamma profile: 9, h0:", 0, "ignores 'gamma profile'")]
    [InlineData("openBF v2", "h0:", "hO:", 2, "Did you mean 'h0'?")]
    [InlineData("cards", "OLUFSEN 1.06 0.04 0.0 2.0 2.0e7 -22.53 8.65e5", "LINEAR 1.06 0.04 0.0 2.0 1e6", 0, "no friction")]
    [InlineData("cards", "RCR BED", "IMPEDANCE BED", 2, "'IMPEDANCE' cannot be carried over")]
    public void DeparturesAreNotedAndTheRestIsRefusedByName(string format, string usual, string changed, int status, string message)
    {
        Write("tube_inlet.dat", ForeignSamples.Inflow);
        Command("check", Write("model", ForeignSamples.ByName[format].Replace(usual, changed, StringComparison.Ordinal)))
            .Exits(status)
            .Says(message);
    }

    [SkippableFact]
    public void EveryExampleOfTheOtherSolversRuns()
    {
        string source = Needs.Data("peer-models");
        string[] models =
        [
            .. Directory
                .GetFiles(source, "*", SearchOption.AllDirectories)
                .Where(file => Path.GetExtension(file) is ".in" or ".yaml" or ".yml"),
        ];
        Assert.NotEmpty(models);
        Assert.All(models, model =>
            Command("run", model, "-o", At("out.h5"), "--force", "--set", "error_check=false").Succeeds().Says("1 of 1 member converged")
        );
    }

    [SkippableTheory, InlineData("cca"), InlineData("ibif")]
    public void OpenBfsStoredPressuresAreMet(string name)
    {
        string folder = Needs.Data($"peer-models/openbf-v2/{name}");
        Outcome run = new Rig().Run(IO.Cases.Input.Load(Path.Combine(folder, $"{name}.yaml")).Plan);
        string[][] rows = [.. File.ReadLines(Path.Combine(folder, "P.csv")).Skip(1).Select(line => line.Split(','))];
        Assert.All(run.Plan.Study.Case.Probes.Index(), probe =>
        {
            double[] theirs = [.. rows.Where(row => row[0] == probe.Item.Name).Select(row => Number(row[4]))],
                ours = run.Pressure(probe.Index);
            Expect.Within([theirs.Min(), theirs.Average(), theirs.Max()], [ours.Min(), ours.Average(), ours.Max()], 2.5 * MmHg);
        });
    }

    /// <summary>
    /// Its pulsatile values are those of the second cycle from rest. Its least flow there, −3.35 ml/s, is 7 % numerical error:
    /// without stabilisation and with its step halved three times, svOneDSolver itself tends to −3.112.
    /// </summary>
    [SkippableFact]
    public void SvOneDSolversOwnCheckValuesAreMet()
    {
        string folder = Needs.Data("peer-models/svonedsolver");
        var cases = File.ReadLines(Path.Combine(folder, "expected.csv")).Skip(1).Select(line => line.Split(',')).ToLookup(row => row[0]);
        Expect.Met(
            cases.SelectMany(rows =>
            {
                bool steady = rows.First()[4] == "last";
                string[] settings = steady ? [] : ["solver.duration=2.174", "solver.samples=201"];
                GpuHemo.Studies.Study study = IO.Cases.Input.Load(Path.Combine(folder, $"{rows.Key}.in"), settings).Plan.Study;
                Probe[] ends =
                [
                    .. Enumerable
                        .Range(0, 2 * study.Case.Vessels.Count)
                        .Select(end => new Probe($"{end}", study.Case.Vessels[end / 2].Name, end % 2)),
                ];
                Outcome run = new Rig().Run(new RunPlan(study with { Case = study.Case with { Probes = ends } }));
                return rows.Select(row =>
                {
                    int end = 2 * (int)Number(row[2]) + (row[3] == "outlet" ? 1 : 0);
                    double[] wave =
                        row[1] == "pressure" ? run.Pressure(end, Cgs.Pressure)
                        : row[1] == "flow" ? run.Flow(end, Cgs.Flow)
                        : run.Area(end, Cgs.Area);
                    wave = steady ? wave : wave[100..200];
                    double computed = row[5] switch
                    {
                        "max" => wave.Max(),
                        "min" => wave.Min(),
                        _ => wave.Average(),
                    };
                    double expected = (row[1], row[5]) == ("flow", "min") ? -3.112 : Number(row[6]);
                    return Check.Relative(string.Join(' ', row[..6]), "svOneDSolver", expected, computed, steady ? 0.005 : 0.03);
                });
            })
        );
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
