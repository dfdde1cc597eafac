using System.Text.Json;
using System.Text.RegularExpressions;
using GpuHemo.Cli.Benchmarking;
using GpuHemo.Cli.Terminal;

namespace GpuHemo.Tests.Shipping;

public sealed class ManualTests : Scratch
{
    /// <summary>These are lists to look things up in, or open with code that their own tests run.</summary>
    private static readonly string[] WithoutCommands = ["glossary.md", "references.md", "library.md", "architecture.md", "tutorial.md"];

    public static TheoryData<string> Pages =>
        [.. Directory.GetFiles(Path.Combine(Tool.Checkout, "docs"), "*.md").Select(page => Path.GetFileName(page)).Except(WithoutCommands)];

    [Fact]
    public void TheTutorialsCommandsRun() =>
        Assert.Contains(RunBlocks(Page("tutorial.md")), ending =>
            ending.Output.Contains("What drives the pulse pressure", StringComparison.Ordinal)
        );

    [Theory, MemberData(nameof(Pages))]
    public void EveryPageOpensWithAnExampleThatRuns(string page) => Assert.NotEmpty(RunBlocks(Page(page).Split("\n## ")[0]));

    [Fact]
    public void TheWholeCasesOfTheCirculationPageRun()
    {
        MatchCollection cases = Regex.Matches(Page("circulation.md"), "(?s)```yaml\n(?:#[^\n]*\n)?(format: 1.*?)```");
        Assert.Equal(2, cases.Count);
        Assert.All(cases, text =>
            Assert.DoesNotContain(
                "warning",
                Command("run", Write("loop.yaml", text.Groups[1].Value), "-o", At("out.h5"), "--force").Succeeds().Messages,
                StringComparison.Ordinal
            )
        );
    }

    /// <summary>A method that claimed a feature by mistake would solve the case without it, and say nothing.</summary>
    [Fact]
    public void EachMethodHasTheFeaturesOfTheManualsTableAndNoOthers()
    {
        Features[] features =
        [
            Features.LinearFriction,
            Features.TimeDomain,
            Features.OtherTubeLaws,
            Features.Veins,
            Features.Squeeze,
            Features.Circuits,
            Features.Flattening,
            Features.ViscousWall,
            Features.LocalLosses,
            Features.MomentumFlux,
            Features.AxialDiffusion | Features.SemiInfinite,
        ];
        string[][] table =
        [
            .. Page("methods.md")
                .Split('\n')
                .SkipWhile(line => !line.StartsWith("| | `staggered`", StringComparison.Ordinal))
                .TakeWhile(line => line != "")
                .Select(line => line.Split('|', StringSplitOptions.TrimEntries)),
        ];
        Assert.Equal(3 + features.Length, table.Length);
        Assert.All(GpuHemo.Solvers.Methods.All, method =>
            Assert.Equal(
                features.Where((_, row) => table[3 + row][Array.IndexOf(table[0], $"`{method.Name}`")] == "yes").Aggregate((a, b) => a | b),
                method.Features
            )
        );
    }

    [Fact]
    public void EveryLinkOfTheManualLeadsToAFile()
    {
        string[] pages = [.. Directory.GetFiles(Tool.Checkout, "*.md"), .. Directory.GetFiles(Path.Combine(Tool.Checkout, "docs"), "*.md")];
        string[] targets =
        [
            .. pages.SelectMany(page =>
                Regex
                    .Matches(File.ReadAllText(page), @"\]\((?!http|#)([^)#]+)")
                    .Select(link => Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!))
            ),
        ];
        Assert.All(targets, target => Assert.True(Path.Exists(target), target));
        Assert.Empty(pages.Except(targets));
    }

    [Fact]
    public void EveryLinkToASectionFindsItsHeading()
    {
        static IEnumerable<string> Sections(string page) =>
            File.ReadLines(page)
                .Where(line => line.StartsWith('#'))
                .Select(line => Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
        Assert.All(Directory.GetFiles(Path.Combine(Tool.Checkout, "docs"), "*.md").Append(Path.Combine(Tool.Checkout, "README.md")), page =>
            Assert.All(Regex.Matches(File.ReadAllText(page), @"\]\((?!http)([^)#]*)#([^)]+)\)"), link =>
                Assert.Contains(
                    link.Groups[2].Value,
                    Sections(link.Groups[1].Length == 0 ? page : Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!))
                )
            )
        );
    }

    [Fact]
    public void EveryCommandsHelpHasAnExampleThatParses() =>
        Assert.All(App.Verbs(new Shell(TextWriter.Null, TextWriter.Null, false, default)), verb =>
        {
            Assert.Contains($"gpuhemo {verb.Example}", Command(verb.Name, "--help").Succeeds().Output, StringComparison.Ordinal);
            Assert.Empty(verb.Parse(verb.Example.Split(" >")[0]).Errors);
        });

    [Theory, InlineData("adan56", "sweep.yaml", 121), InlineData("adan56", "ageing.yaml", 6), InlineData("stenosis", "study.yaml", 20)]
    [InlineData("fistula", "study.yaml", 16), InlineData("leg-vein", "study.yaml", 8)]
    public void TheExampleStudiesRun(string example, string study, int members)
    {
        Command("new", example, Folder).Succeeds();
        Ending run = Command("run", At(study), "-o", At("out.h5")).Succeeds().Says($"{members} of {members} members converged");
        Assert.DoesNotContain("warning", run.Messages, StringComparison.Ordinal);
    }

    /// <summary>The examples that take more than a few seconds are only checked.</summary>
    [Fact]
    public void NoExampleWarns() => Assert.All(Examples.Names, example =>
        {
            Command("new", example, At(example)).Succeeds();
            bool slow = example is "55-artery" or "bifurcation-matched" or "bifurcation-reflecting" or "tree" or "stent";
            Ending ending = slow
                ? Command("check", At($"{example}/case.yaml"))
                : Command("run", At($"{example}/case.yaml"), "-o", At($"{example}.h5"));
            Assert.DoesNotContain("warning", ending.Succeeds().Messages, StringComparison.Ordinal);
        });

    [Fact]
    public void BenchWritesItsTableJsonAndPlot()
    {
        string table = Command("bench", "--seconds", "1", "--device", "cpu", "--method", "staggered", "-o", At("bench.json"))
            .Succeeds()
            .Output;
        Assert.Matches(@"(?s)members/s.*cpu +single +staggered +ADAN56.*square roots/s", table);
        using JsonDocument report = JsonDocument.Parse(File.ReadAllText(At("bench.json")));
        Assert.All(report.RootElement.GetProperty("measurements").EnumerateArray(), measured =>
            Expect.Within(0, measured.GetProperty("disagreement_mm_hg").GetDouble(), 0.05)
        );
        Assert.Equal("svg", System.Xml.Linq.XDocument.Load(At("bench.svg")).Root!.Name.LocalName);
    }

    /// <summary>The CPU makes 10 updates a second at each of 1, 16 and 64 members.</summary>
    [Theory]
    [InlineData(11, 12, 13, "overtakes the CPU at 1 member of")]
    [InlineData(11, 9, 13, "overtakes the CPU at 64 members of")]
    [InlineData(11, 12, 9, "does not overtake")]
    public void ADeviceOvertakesTheCpuWhereItStaysAhead(double one, double sixteen, double sixtyFour, string verdict)
    {
        static IEnumerable<Measurement> Series(string device, params double[] rates) =>
            rates.Zip([1, 16, 64], (rate, members) =>
                new Measurement(device, "single", "muscl", "fork", 3, members, 1, 1, rate, rate, [], 0)
            );
        var report = new BenchReport(
            "",
            1,
            [new("cuda:0", "", true, 0, true, false)],
            [],
            [.. Series("cpu", 10, 10, 10), .. Series("cuda:0", one, sixteen, sixtyFour)]
        );
        Assert.Contains(verdict, Assert.Single(report.Crossovers), StringComparison.Ordinal);
    }

    /// <summary>It runs on a thread of its own, where an exception would end the user's run.</summary>
    [Fact]
    public void TheWarmUpSolvesItsCaseWhateverFileIsNamed()
    {
        Assert.True(WarmUp.LooksLikeStudy(Study("kind: grid")));
        Assert.DoesNotContain([At("case.yaml"), At("missing.yaml"), Folder, "", "\0"], WarmUp.LooksLikeStudy);
        Assert.All([false, true], study => Assert.Equal([(int)MemberStatus.Converged, 2], WarmUp.Run(study)[..2]));
    }

    [Fact]
    public void OnATerminalProgressIsABar()
    {
        using var messages = new StringWriter();
        new Shell(TextWriter.Null, messages, isTerminal: true, default).Progress(8, 8);
        Assert.Equal($"\r\e[K[{new string('#', 30)}] 8 of 8 members", messages.ToString());
    }

    private static string Page(string name) => File.ReadAllText(Path.Combine(Tool.Checkout, "docs", name));

    /// <summary>A block whose first line names a file is saved, and each gpuhemo line of a shell block is run, without a warning.</summary>
    private List<Ending> RunBlocks(string text)
    {
        List<Ending> endings = [];
        foreach (Match block in Regex.Matches(text, "(?s)```(\\w+)\n(.*?)```"))
        {
            string body = block.Groups[2].Value;
            if (Regex.Match(body, @"^# (\S+\.\w+)\n") is { Success: true } named)
                Write(named.Groups[1].Value, body);
            foreach (Match line in Regex.Matches(block.Groups[1].Value == "sh" ? body : "", "(?m)^gpuhemo ([^#>\n]*)"))
            {
                IEnumerable<string> words = Regex.Matches(line.Groups[1].Value, @"'[^']*'|\S+").Select(word => word.Value.Trim('\''));
                endings.Add(Tool.Run("dotnet", [Tool.GpuHemo, .. words], Folder).Succeeds());
                Assert.DoesNotContain("warning", endings[^1].Messages, StringComparison.Ordinal);
            }
        }
        return endings;
    }
}
