using System.Globalization;
using GpuHemo.IO.Storage;
using GpuHemo.Stages;

namespace GpuHemo.Tests.Studies;

/// <summary>cases/pwdb against the inputs and the results that Charlton et al. (2019) released.</summary>
public sealed class PulseWaveDatabaseTests : Scratch
{
    private const double MmHg = 133.322387415;

    [SkippableFact]
    public void EverySubjectHasItsReleasedInputs()
    {
        string[][] subjects = Rows("pwdb_subjects.csv");
        var plan = Examples.Load("pwdb/study.yaml").Plan;
        List<string> names = [.. plan.Study.Parameters.Select(parameter => parameter.Name)];
        Dictionary<string, double[]> ours = Enumerable
            .Range(0, 4374)
            .Select(plan.Study.Design.Values)
            .ToDictionary(row => string.Join(',', row[..7]));
        double[] Row(string[] subject) => ours[string.Join(',', subject[1..8])];
        foreach ((int c, string[] heading) in subjects[0].Select(title => title.Split(" [")).Index().Skip(8))
        {
            double unit = heading[1] switch
            {
                "bpm]" => 1.0 / 60,
                "ml]" => 1e-6,
                "ms]" => 1e-3,
                "mmHg]" => MmHg,
                _ => 1,
            };
            Assert.All(subjects[1..], subject => Expect.Near(Number(subject[c]) * unit, Row(subject)[names.IndexOf(heading[0])], 1e-3));
        }
        Assert.All(Rows("pwdb_outlets.csv")[1..], outlet =>
        {
            string node = plan.Study.Case.Vessels[(int)Number(outlet[1]) - 1].To;
            int place = plan.Study.Case.Boundaries.Index().Single(end => end.Item.Node == node).Index;
            var end = Members.Of(plan.Problem, Row(subjects[(int)Number(outlet[0])])).Terminations[place];
            Expect.Near(Number(outlet[2]), end.Resistance + end.Poles[0].Resistance, 1e-3);
            Expect.Near(Number(outlet[3]), end.Poles[0].Time / end.Poles[0].Resistance, 1e-3);
        });
    }

    [SkippableFact]
    public void ThePopulationAgesAsTheReleasedOneDoes()
    {
        string[][] released = Rows("pwdb_haemodynamics_by_age.csv");
        Command("new", "pwdb", Folder).Succeeds();
        using var result = new ResultFile(Run(At("study.yaml"), "out.h5", "--set", "error_check=false", "--set", "keep=summary"));
        Assert.All(result.Read("status"), status => Assert.Equal(0, status));
        string[][] compared = Array.FindAll(released, row =>
            row[2] == "carotid-femoral" || (row[2] == "root" && row[3].EndsWith("_pressure", StringComparison.Ordinal))
        );
        Assert.Equal(20, compared.Length);
        Assert.All(compared, row =>
        {
            (int level, string path, bool isSpeed) = (
                Array.IndexOf(result.Read("levels/value"), Number(row[0])),
                $"levels/accepted_statistics/{row[3]}/mean",
                row[4] == "m/s"
            );
            Expect.Within(Number(row[5]), result.Read(path, level, 1)[0] / (isSpeed ? 1 : MmHg), isSpeed ? 0.3 : 2.5);
            Expect.Near(Number(row[1]), result.Read("levels/accepted")[level], 0.05);
        });
        // An age's baseline is the middle one of its 729 subjects.
        foreach (string probe in (string[])["root", "carotid"])
        {
            double[] indices =
            [
                .. Enumerable
                    .Range(0, 6)
                    .Select(age => result.Read("metrics/augmentation_index", 729 * age + 364, 1)[Array.IndexOf(result.Probes, probe)]),
            ];
            Assert.All(indices.Zip(indices[1..]), pair => Assert.True(pair.First < pair.Second, string.Join(' ', indices)));
        }
    }

    /// <summary>The released baseline has a retardation time of 0.55678 ms in its first segment.</summary>
    [Fact]
    public void TheWallsViscosityFollowsItsRadius() =>
        Expect.Near(0.55678e-3, Examples.Load("pwdb").Plan.Typical.Vessels[0].Retardation, 1e-3);

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static string[][] Rows(string file) =>
        [.. File.ReadLines(Path.Combine(Needs.Data("population/data"), file)).Select(line => line.Split(','))];
}
