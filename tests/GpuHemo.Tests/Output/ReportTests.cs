namespace GpuHemo.Tests.Output;

public sealed class ReportTests : Scratch
{
    private const string Hostile = "</script><script>document.title='owned'</script><img src=x onerror=alert(1)>";

    /// <summary>Appended to a page: clicks the last probed vessel, and writes what it saw into the page.</summary>
    private const string Visit = """
        <script>
        const wave = () => JSON.stringify(byId('pressure').data?.map(trace => trace.y)), before = wave();
        [...document.querySelectorAll('#network g')].findLast(g => g.dataset.probe > 0)?.dispatchEvent(new MouseEvent('click'));
        const seen = [...document.querySelectorAll('.plot')].filter(plot => plot.querySelector('.main-svg') && plot.offsetParent).map(plot => plot.id || 'extra');
        add(document.body, 'pre', ['changed=' + (wave() !== before), 'requests=' + performance.getEntriesByType('resource').length,
          'owned=' + (document.title === 'owned'), 'images=' + document.images.length, ...seen].join(' '));
        </script>
        """;

    [SkippableFact]
    public void AStudysPageLeadsWithItsFailuresAndKeepsNamesAsText()
    {
        string model = Samples
            .Fork.Replace("name: fork", $"name: \"{Hostile}\"", StringComparison.Ordinal)
            .Replace("name: right,", $"name: \"{Hostile}\",", StringComparison.Ordinal);
        string study = Study(
            "kind: sobol, samples: 16",
            "parameters: [{name: '<img src=x>', scale: inlets.heart.flow, uniform: [-8, 3]}]",
            model
        );
        string page = Open(Run(study));
        Assert.Contains(
            "<pre>changed=true requests=0 owned=false images=0 pressure flow velocity area histogram ranking extra</pre>",
            page,
            StringComparison.Ordinal
        );
        Assert.Matches(
            @"(?s)id=""trust"" class=""doubtful"".*members failed.*Estimated numerical error.*in vessel.*method: staggered.*id=""network""",
            page
        );
    }

    [SkippableFact]
    public void ASweepOverlaysItsWavesAndHasAHeatMap()
    {
        string page = Open(Run(Study("kind: grid, levels: 3")));
        Assert.Contains(" area map extra extra</pre>", page, StringComparison.Ordinal);
        Assert.Contains("A line for each of 3 members with period", page, StringComparison.Ordinal);
        Assert.Contains("The members at ", page, StringComparison.Ordinal);
    }

    [SkippableTheory, InlineData("adan56", 77), InlineData("whole-body", 154), InlineData("pwdb", 116)]
    public void EveryVesselOfABodyHasAPlaceAndAColour(string example, int vessels)
    {
        Command("new", example, Folder).Succeeds();
        string page = Open(Run(At("case.yaml"), "out.h5", "--set", "error_check=false"));
        Assert.Equal(vessels, page.Split("stroke=\"rgb(").Length - 1);
        Assert.DoesNotContain("Distance from the inlet", page, StringComparison.Ordinal);
    }

    /// <summary>Five members scale a mean inflow of 20 ml/s. The median one has all of it in the aorta, and half in each leg.</summary>
    [Fact]
    public void AResultKeepsTheMetricsAtEveryMidpointUnlessItIsToldNotTo()
    {
        const string Flows = "parameters: [{name: q, scale: inlets.heart.flow, values: [0.5, 0.8, 1, 1.1, 1.2]}]";
        string study = Study("kind: grid", Flows, Samples.Fork + "probes: [{name: root, vessel: aorta, at: 0}]");
        using Results kept = Results.Open(Run(study)),
            declined = Results.Open(Run(study, "less.h5", "--set", "midpoints=false"));
        Expect.Within([20e-6, 10e-6, 10e-6], kept.Read("midpoints/mean_flow"), 5e-8);
        Assert.Throws<ArgumentException>(() => declined.Read("midpoints/mean_flow"));
    }

    [Fact]
    public void ATableOfNodesGivesPositionsAndNamesItsFaults()
    {
        string model = Write("case.yaml", Samples.Fork + "nodes: nodes.csv");
        Write("nodes.csv", "z [cm];Name;x [mm]\n1,5;heart;20\n");
        Expect.Within([0.02, 0, 0.015], [.. Assert.Single(Simulation.Load(model).Case.Nodes).Position!], 1e-12);
        Write("nodes.csv", "name,x,y\nheart,1,2\nfork,,2\n");
        Command("check", model).Exits(2).Says("nodes.csv:3: x: the cell is empty");
    }

    [SkippableFact]
    public void ASingleRunShowsItsSnapshotsAndImpedance()
    {
        string model = Write("case.yaml", Samples.Fork + "snapshots: [{vessel: aorta, times: [0.1, 0.2]}]");
        Assert.Contains(
            "<pre>changed=true requests=0 owned=false images=0 pressure flow velocity area extra extra extra extra</pre>",
            Open(Run(model, "out.h5", "--method", "spectral")),
            StringComparison.Ordinal
        );
    }

    [SkippableTheory, InlineData("small-loop", "pressure flow velocity area "), InlineData("lumped-loop", "")]
    public void ALoopShowsItsPressureVolumeLoopsAndLinks(string example, string ofProbes)
    {
        string model = Examples.Files(example)["case.yaml"].Replace("name: mitral", $"name: \"{Hostile}\"", StringComparison.Ordinal);
        string page = Open(
            Run(Study("kind: random, members: 4", "parameters: [{name: v, scale: circulation.blood_volume, uniform: [1, 1.1]}]", model))
        );
        Assert.Contains(
            $"owned=false images=0 {ofProbes}loops element-first element-second histogram extra</pre>",
            page,
            StringComparison.Ordinal
        );
        Assert.Equal(
            (4, ofProbes.Length > 0),
            (page.Split("class=\"valve\"").Length - 1, page.Contains("class=\"vein\"", StringComparison.Ordinal))
        );
    }

    [SkippableFact]
    public void ASweepOfALoopHasALoopForEachMember()
    {
        const string Volumes = "parameters: [{name: v, scale: circulation.blood_volume, values: [0.9, 1, 1.1]}]";
        string page = Open(Run(Study("kind: grid", Volumes, Examples.Files("lumped-loop")["case.yaml"])));
        Assert.Equal(3, page.Split("id=\"loops\"")[1].Split("Each member's loop in LV")[0].Split("class=\"js-line\"").Length - 1);
    }

    [Fact]
    public void ThePageOfALargeNetworkStaysSmall()
    {
        string tree =
            Backends.CpuTests.Tree.Split("solver:")[0].Replace("1200", "20000", StringComparison.Ordinal)
            + "solver: {duration: 1 ms, samples: 11}";
        Run(Write("tree.yaml", tree), "out.h5", "--report");
        Assert.InRange(new FileInfo(At("out.html")).Length, 1_000_000, 10_000_000);
        Assert.Contains("1,500 of 20,000 vessels", File.ReadAllText(At("out.html")), StringComparison.Ordinal);
    }

    /// <summary>The page as the browser leaves it, without its scripts.</summary>
    private string Open(string result)
    {
        string browser = Needs.Program("chromium", "chromium-browser", "google-chrome");
        Command("report", result, "-o", At("report.html")).Succeeds();
        File.AppendAllText(At("report.html"), Visit);
        Ending visit = Tool.Run(
                browser,
                [
                    "--headless",
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    $"--user-data-dir={At("profile")}",
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[],
                    "--enable-logging=stderr",
                    "--dump-dom",
                    new Uri(At("report.html")).AbsoluteUri,
                ]
            )
            .Succeeds();
        Assert.DoesNotContain("CONSOLE", visit.Messages, StringComparison.Ordinal);
        return System.Text.RegularExpressions.Regex.Replace(visit.Output, "(?s)<script.*?</script>", "");
    }
}
