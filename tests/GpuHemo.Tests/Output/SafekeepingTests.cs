using GpuHemo.IO.Running;
using GpuHemo.IO.Storage;

namespace GpuHemo.Tests.Output;

/// <summary>A result is neither damaged nor replaced in silence.</summary>
public sealed class SafekeepingTests : Scratch
{
    /// <summary>The standard CRC-32C, which starts from and ends with all bits inverted, of "123456789" (RFC 3720).</summary>
    [Fact]
    public void TheChecksumIsCrc32C() => Assert.Equal(0xE3069283, ~Checksum.Add(Checksum.Add(~0u, "123"u8), "456789"u8));

    [Theory, InlineData("pressure"), InlineData("metrics/mean_flow"), InlineData("parameters/period")]
    public void AShardWithOneWrongBitIsRefusedByNameAndSubmittedAgain(string dataset)
    {
        string study = Study("kind: random, members: 6");
        string[] shards = [.. Enumerable.Range(0, 2).Select(k => Run(study, $"study.shards/{k}-of-2.h5", "--shard", $"{k}/2"))];
        FlipABit(shards[1], dataset);
        Command(["merge", .. shards, "-o", At("out.h5")]).Exits(2).Says("1-of-2.h5 is damaged", dataset);
        Assert.False(File.Exists(At("out.h5")));
        Assert.Contains(
            "--array=1\n",
            Command("submit", study, "--shards", "2", "-o", At("study.h5"), "--dry-run").Succeeds().Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void SeveralThreadsCanReadOneResult()
    {
        using Results result = Results.Open(Run(Study("kind: random, members: 8", Samples.Parameters + "error_check: false")));
        double[][] alone = [.. Enumerable.Range(0, 8).Select(member => result.Waveform("pressure", "left", member))];
        double[][] together = new double[400][];
        Parallel.For(0, together.Length, i => together[i] = result.Waveform("pressure", "left", i % 8));
        Assert.All(together, (wave, i) => Assert.Equal(alone[i % 8], wave));
    }

    /// <summary>Damage is either refused, or lies where nothing is read.</summary>
    [Fact]
    public void NoDamageChangesAnExportInSilence()
    {
        byte[] sound = File.ReadAllBytes(Run(Write("case.yaml", Samples.Fork), "out.h5", "--set", "solver.samples=20"));
        string Tables() => string.Concat(Directory.GetFiles(At("tables")).Order().Select(File.ReadAllText));
        string[] export = ["export", At("out.h5"), "--format", "csv", "-o", At("tables"), "--force"];
        Command(export).Succeeds();
        (string expected, int refused, var random) = (Tables(), 0, new Random(1));
        for (int round = 0; round < 150; round++)
        {
            byte[] damaged = [.. sound];
            damaged[random.Next(damaged.Length)] ^= (byte)(1 << random.Next(8));
            File.WriteAllBytes(At("out.h5"), damaged);
            Ending ending = Command(export);
            if (ending.Status == 0)
                Assert.Equal(expected, Tables());
            else
                refused += ending.Exits(2).Says("out.h5").Status / 2;
        }
        Assert.InRange(refused, 15, 150);
    }

    [Fact]
    public void AReportRefusesADamagedResult()
    {
        FlipABit(Run(Write("case.yaml", Samples.Fork)), "flow");
        Command("report", At("out.h5")).Exits(2).Says("out.h5 is damaged", "/flow");
    }

    [Fact]
    public void ASecondRunCannotWriteTheSameOutput()
    {
        string file = Write("case.yaml", Samples.Fork);
        Ending? second = null;
        void Compete(string message) => second ??= Command("run", file, "-o", At("out.h5"), "--force");
        new StudyRun(IO.Cases.Input.Load(file), At("out.h5")) { Say = Compete }.Run(default);
        second!.Exits(2).Says("another run is writing");
        Assert.Equal(["case.yaml", "out.h5"], Directory.GetFiles(Folder).Select(Path.GetFileName).Order());
    }

    [SkippableFact]
    public void AResultIsOnTheDiskBeforeItsNameAndThatBeforeTheJournalGoes()
    {
        string strace = Needs.Program("strace");
        Write("case.yaml", Samples.Fork);
        Tool.Run(
                strace,
                [
                    "-fy",
                    "-o",
                    "calls",
                    "-e",
                    "trace=fsync,/^rename,/^link,/^unlink",
                    "dotnet",
                    Tool.GpuHemo,
                    "run",
                    "case.yaml",
                    "--device",
                    "cpu",
                ],
                Folder
            )
            .Succeeds();
        Assert.Matches(
            $@"(?s)fsync\(\d+<[^>]*case\.h5\.tmp>.*(rename|link)\w*\([^\n]*case\.h5\.tmp.*fsync\(\d+<[^>]*{Path.GetFileName(Folder)}>.*unlink[^\n]*partial",
            File.ReadAllText(At("calls"))
        );
    }

    /// <summary>The waveforms of 3,000 members take 24 MB, and are on the disk twice at the end.</summary>
    [Fact]
    public void AResultThatWillNotFitIsRefusedAtTheStart()
    {
        var input = IO.Cases.Input.Load(Study("kind: random, members: 3000"), "error_check=false");
        InputException refusal = Assert.Throws<InputException>(() =>
            new StudyRun(input, At("out.h5")) { FreeSpace = _ => 40_000_000 }.Run(default)
        );
        Assert.Contains("has 0.04 GB free", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
        new StudyRun(input, At("out.h5")) { FreeSpace = _ => 60_000_000 }.Run(default);
        Assert.InRange(new FileInfo(At("out.h5")).Length, 20_000_000, 30_000_000);
    }

    /// <summary>Members finish sixteen at a time, after two seconds of compiling.</summary>
    [Theory, InlineData(100_000, 0.5, "about 52 minutes"), InlineData(64, 3600, "about 4.0 hours"), InlineData(10_000, 0.5, null)]
    public void ALongRunIsForecastOnceFromItsOwnRate(int members, double secondsPerRound, string? expected)
    {
        List<string> said = [];
        int done = 0;
        var forecast = new RunForecast(members, 16, said.Add, () => 2 + done / 16 * secondsPerRound);
        while (++done <= members)
            forecast.Finished(done);
        Assert.Equal(expected is null ? [] : [true], said.Select(message => message.Contains(expected!, StringComparison.Ordinal)));
    }

    [Fact]
    public void OnlyACommandWithMembersSpeaksOfResuming()
    {
        string study = Study("kind: random, members: 2"),
            blocked = Path.Combine(study, "below-a-file");
        Command("run", study, "-o", $"{blocked}.h5").Exits(1).Says("resumes");
        Assert.DoesNotContain("resum", Command("new", "carotid", blocked).Exits(1).Messages, StringComparison.Ordinal);
        Assert.DoesNotContain("resum", Command("report", Run(study), "-o", $"{blocked}.html").Exits(1).Messages, StringComparison.Ordinal);
    }

    private static void FlipABit(string path, string dataset)
    {
        byte[] bytes = File.ReadAllBytes(path),
            stored;
        using (var result = new ResultFile(path))
        {
            Array values = result.ReadAsStored(dataset);
            Buffer.BlockCopy(values, 0, stored = new byte[Buffer.ByteLength(values)], 0, stored.Length);
        }
        bytes[bytes.AsSpan().IndexOf(stored) + stored.Length / 2] ^= 1;
        File.WriteAllBytes(path, bytes);
    }
}
