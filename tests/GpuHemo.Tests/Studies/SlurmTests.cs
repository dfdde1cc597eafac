using System.Runtime.Versioning;

namespace GpuHemo.Tests.Studies;

public sealed class SlurmTests : Scratch
{
    [Fact]
    public void ADryRunPrintsTheRequestsAndWritesNothing()
    {
        string[] requests = ["--partition", "gpu", "--time", "1:30:00", "--account", "lab", "--gpus", "a100:1"];
        string scripts = Command([
                "submit",
                Study("kind: random, members: 8"),
                "--shards",
                "4",
                "-o",
                At("out.h5"),
                "--dry-run",
                .. requests,
            ])
            .Succeeds()
            .Output;
        Assert.All(requests.Chunk(2), request => Assert.Contains($"#SBATCH {request[0]}={request[1]}", scripts, StringComparison.Ordinal));
        Assert.Matches(@"(?s)--array=0-3.*--dependency=afterany", scripts);
        Assert.DoesNotMatch(@"(?s)gpuhemo-merge.*--gpus", scripts);
        Assert.Equal(2, Directory.GetFileSystemEntries(Folder).Length);
    }

    [Theory]
    [InlineData("gpu", "--gpus", "1")]
    [InlineData("gpu", "--gres", "gpu:a100:2")]
    [InlineData("gpu", "--sbatch=--gpus-per-task=1")]
    [InlineData("cuda", "--gpus", "1", "--device", "cuda")]
    [InlineData("cpu", "--gres", "tmpspace:10G")]
    [InlineData("cpu", "--sbatch=--qos=long")]
    public void ARequestForGpusImpliesAGpuDevice(string device, params string[] options) =>
        Assert.Contains(
            $"--device '{device}'",
            Command(["submit", Study("kind: random, members: 8"), "--shards", "2", "--dry-run", .. options]).Succeeds().Output,
            StringComparison.Ordinal
        );

    [Fact]
    public void ArraysKeepToSlurmsDefaultSize() =>
        Assert.Matches(
            @"(?s)--array=0-1000%20\n.*--array=0-998%20\nshard=\$\(\(1001 \+",
            Command("submit", Study("kind: random, members: 5000"), "--shards", "2000", "--max-running", "20", "--dry-run")
                .Succeeds()
                .Says("MaxArraySize")
                .Output
        );

    [Fact]
    public void ARequestCannotAddLinesToTheScript() =>
        Command("submit", Study("kind: random, members: 8"), "--shards", "2", "--dry-run", "--account", "lab\ntouch x")
            .Exits(2)
            .Says("--account");

    [SkippableFact, SupportedOSPlatform("linux")]
    public void SubmittingAgainRunsOnlyTheCancelledTask()
    {
        Needs.Linux();
        using var slurm = new LoopbackSlurm();
        slurm.Start();
        const string Odd = "it's a $(touch injected) `study`";
        File.Move(Study("kind: random, members: 12"), At($"{Odd}.yaml"));
        Ending Submit() =>
            Tool.Run(
                "dotnet",
                [
                    Tool.GpuHemo,
                    "submit",
                    $"{Odd}.yaml",
                    "--shards",
                    "3",
                    "--partition",
                    "short",
                    "--time",
                    "5",
                    "--set",
                    "name=a'b $HOME",
                    "--sbatch=--comment=a 'b' $c",
                ],
                Folder,
                slurm.Setting
            );

        // The cluster allows arrays of two, and while the partition is down, their tasks wait.
        slurm.Call("scontrol", "update", "PartitionName=short", "State=DOWN");
        Submit().Succeeds().Says("3 of 3 shards");
        Submit().Exits(2).Says("still queued");
        Assert.Equal(["a 'b' $c"], slurm.Call("squeue", "--noheader", "--format=%k").Split('\n').Distinct());
        // The tasks must not see an edit that is made while they wait.
        Write("case.yaml", "half edited");
        slurm.Call("scancel", $"{File.ReadLines(At($"{Odd}.shards/jobs")).First()}_1");
        slurm.Call("scontrol", "update", "PartitionName=short", "State=UP");
        slurm.WaitForAllJobs();
        Assert.Contains("shard 1/3 is missing", File.ReadAllText(At($"{Odd}.shards/merge.log")), StringComparison.Ordinal);
        Write("case.yaml", Samples.Fork);
        DateTime written = File.GetLastWriteTimeUtc(At($"{Odd}.shards/0-of-3.h5"));

        Submit().Succeeds().Says("1 of 3 shards");
        slurm.WaitForAllJobs();
        Assert.Equal(written, File.GetLastWriteTimeUtc(At($"{Odd}.shards/0-of-3.h5")));
        Expect.SameResults(Run(At($"{Odd}.yaml")), At($"{Odd}.h5"));
        Assert.Empty(Directory.GetFiles(Folder, "injected", SearchOption.AllDirectories));
        using var merged = new IO.Storage.ResultFile(At($"{Odd}.h5"));
        Assert.Equal("a'b $HOME", merged.Name);
    }
}
