using System.Diagnostics;

namespace GpuHemo.Tests.Studies;

public sealed class ResumeTests : Scratch
{
    private string[] Saved => Directory.GetFiles(Folder, "out.h5.*.partial");

    [SkippableTheory, InlineData("KILL", 137), InlineData("INT", 130)]
    public void AStoppedStudyResumesBitForBit(string signal, int status)
    {
        Needs.Linux();
        // Many samples make the blocks short.
        string study = Study(
            "kind: latin-hypercube, members: 2000",
            Samples.Parameters + "keep: summary",
            Samples.Fork + "solver: {samples: 2000}"
        );
        // A background shell ignores SIGINT, and its children would too.
        using Process run = Tool.Start(
            "env",
            ["--default-signal=INT", "dotnet", Tool.GpuHemo, "run", study, "-o", At("out.h5"), "--threads", "1"]
        );
        Tool.WaitUntil(() => Saved is [var file] && new FileInfo(file).Length > 35e6, "a block is saved");
        Tool.Run("sh", ["-c", $"kill -{signal} {run.Id}"]).Succeeds();
        Tool.Finish(run).Exits(status);
        Assert.False(File.Exists(At("out.h5")));
        Command("run", study, "-o", At("out.h5")).Succeeds().Says("Resuming");
        Assert.Empty(Saved);
        Expect.SameResults(Run(study, "unbroken.h5"), At("out.h5"));
    }

    [SkippableTheory, InlineData("whole"), InlineData("cut short"), InlineData("damaged")]
    public void AfterAFullDiskOnlySoundBlocksAreUsed(string journal)
    {
        string study = StopOnAFullDisk();
        using (FileStream file = File.Open(Saved[0], FileMode.Open))
        {
            if (journal == "cut short")
                file.SetLength(file.Length - 5);
            file.Seek(-100, SeekOrigin.End);
            if (journal == "damaged")
                file.Write("damage"u8);
        }
        Ending resumed = Command("run", study, "-o", At("out.h5")).Succeeds();
        Assert.Equal(journal == "whole", resumed.Messages.Contains("Resuming: 40 of 40", StringComparison.Ordinal));
        Expect.SameResults(Run(study, "unbroken.h5"), At("out.h5"));
    }

    [SkippableFact]
    public void BlocksOfAnotherInputAreNeverMixedIn()
    {
        string study = StopOnAFullDisk();
        Write("case.yaml", Samples.Fork.Replace("12 cm", "13 cm", StringComparison.Ordinal));
        Command("run", study, "-o", At("out.h5")).Succeeds().Says("another input or version");
        Expect.SameResults(Run(study, "unbroken.h5"), At("out.h5"));
    }

    [Fact]
    public void MergedShardsEqualTheWholeRun()
    {
        string study = Study("kind: sobol, samples: 16");
        string[] shards = [.. ((int[])[2, 0, 1]).Select(k => Run(study, $"{k}.h5", "--shard", $"{k}/3", "--threads", $"{k + 1}"))];
        Command(["merge", .. shards, "-o", At("merged.h5")]).Succeeds();
        Expect.SameResults(Run(study), At("merged.h5"));
    }

    [Fact]
    public void MergeNamesMissingRepeatedAndForeignShards()
    {
        string study = Study("kind: random, members: 8");
        string first = Run(study, "first.h5", "--shard", "0/4"),
            second = Run(study, "second.h5", "--shard", "1/4");
        string foreign = Run(study, "other.h5", "--shard", "2/4", "--set", "design.seed=2");
        File.Copy(second, At("copy.h5"));
        Command("merge", first, second, At("copy.h5"), foreign, "-o", At("merged.h5"))
            .Exits(2)
            .Says("copy.h5: shard 1/4 is repeated", "other.h5: this shard is foreign", "shard 3/4 is missing");
        Assert.False(File.Exists(At("merged.h5")));
    }

    private string StopOnAFullDisk()
    {
        Needs.Linux();
        string study = Study("kind: random, members: 40");
        File.CreateSymbolicLink(At("out.h5.tmp"), "/dev/full");
        Command("run", study, "-o", At("out.h5")).Exits(1).Says("No space left", "resumes");
        Assert.False(File.Exists(At("out.h5")));
        return study;
    }
}
