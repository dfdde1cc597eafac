using System.Text.RegularExpressions;
using GpuHemo.IO.Documents;

namespace GpuHemo.Tests.Input;

public sealed class FuzzTests
{
    private static readonly string[] Scraps =
    [
        "",
        "0",
        "-1",
        "1e308",
        "1e-320",
        "NaN",
        ".inf",
        "99999999999",
        "[]",
        "{}",
        "[",
        "}",
        "\"",
        "*",
        "&a",
        ":",
        ",",
        ";",
        "\n",
        "\t",
        "é",
        "null",
        "1 2",
        "- ",
        "#",
    ];

    public static TheoryData<string, string> Targets =>
        new()
        {
            { "stenosis/case.yaml", "case.yaml" },
            { "stent/case.yaml", "case.yaml" },
            { "spectral-taper/case.yaml", "case.yaml" },
            { "tourniquet/case.yaml", "case.yaml" },
            { "adan56/study.yaml", "study.yaml" },
            { "adan56/case.yaml", "vessels.csv" },
            { "adan56/case.yaml", "inflow.csv" },
            { "adan56/ageing.yaml", "ageing.csv" },
            { "openBF v2", "model" },
            { "openBF v1", "model" },
            { "jaxFlowSim", "model" },
            { "cards", "model" },
            { "JSON", "model" },
        };

    [Theory, MemberData(nameof(Targets))]
    public async Task AMutatedFileGivesAResultOrALocatedError(string entry, string target)
    {
        Dictionary<string, string> files = ForeignSamples.ByName.TryGetValue(entry, out string? model)
            ? new() { ["model"] = model, ["tube_inlet.dat"] = ForeignSamples.Inflow }
            : Examples.Files(entry.Split('/')[0]).OrderBy(file => file.Key != entry.Split('/')[1]).ToDictionary();
        string sound = files[target];
        int refused = 0,
            rounds = int.TryParse(Environment.GetEnvironmentVariable("GPUHEMO_FUZZ_ROUNDS"), out int wanted) ? wanted : 150;
        for (int seed = 0; seed < rounds; seed++)
        {
            files[target] = Mutate(sound, new Random(seed));
            Exception? fault = await Record.ExceptionAsync(() =>
                Task.Run(() => Exercise(files, target)).WaitAsync(TimeSpan.FromMinutes(2))
            );
            Assert.True(fault is null or InputException, $"Seed {seed}: {fault}\n{files[target]}");
            if (fault is not InputException error)
                continue;
            refused++;
            Assert.All(error.Errors, message => Assert.Matches(@"^(\S+:\d+: |Stopped after)", message));
            Assert.All(error.Errors, message => NamesNoNonNumber(message, files[target]));
        }
        Assert.InRange(refused, 1, rounds - 1);
    }

    /// <summary>Loads the files, and solves what is quick to solve.</summary>
    private static void Exercise(Dictionary<string, string> files, string target)
    {
        var input = new IO.Cases.Input(new SourceFiles(files), []);
        Assert.All(input.Warnings.Concat(input.Notes), message => NamesNoNonNumber(message, files[target]));
        input.Plan.Study.Design.Values(0);
        if (input.Plan.Solver.Cost(new(Precision.Double)) < 0.002)
            new Rig().Run(input.Plan);
    }

    private static void NamesNoNonNumber(string message, string file) =>
        Assert.True(file.Contains("NaN", StringComparison.Ordinal) || !Regex.IsMatch(message, "NaN|Infinity|∞"), message);

    private static string Mutate(string text, Random random)
    {
        for (int edits = random.Next(1, 3); edits > 0; edits--)
        {
            MatchCollection pieces = Regex.Matches(
                text,
                ((string[])[@"-?\d[\d.e+-]*", @"[\w.]+", @"[^\w\s]", @".*\n", @"\{[^{}]*\}|\[[^\[\]]*\]"])[random.Next(5)]
            );
            if (pieces.Count == 0)
                continue;
            Match piece = pieces[random.Next(pieces.Count)];
            string scrap = random.Next(3) == 0 ? pieces[random.Next(pieces.Count)].Value : Scraps[random.Next(Scraps.Length)];
            text = text[..piece.Index] + scrap + text[(piece.Index + piece.Length)..];
        }
        return text;
    }
}
