using System.Diagnostics;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Running;
using GpuHemo.IO.Storage;

namespace GpuHemo.Cli.Commands;

internal sealed class RunCommand : SolvingVerb
{
    private readonly Option<string> shard;
    private readonly Option<bool> extend;

    public RunCommand(Shell shell)
        : base(shell, "run", "Run a case or a study, and write the result as HDF5.", "run study.yaml -o study.h5 --members 1000")
    {
        shard = Offers<string>("--shard", "K/N", "Run only part K of N, counting from 0; merge joins the parts.");
        extend = Offers<bool>("--extend", "", "FILE is a random or quasi-random result: keep its members, and add more up to --members.");
    }

    protected override int Execute(ParseResult parsed)
    {
        long start = Stopwatch.GetTimestamp();
        Shard? part = ParseShard(parsed.GetValue(shard));
        string? earlier = parsed.GetValue(extend) ? parsed.GetRequiredValue(InputFile) : null;
        bool onlyMembers = Overrides(parsed) is [var only] && only.StartsWith("design.members=", StringComparison.Ordinal);
        if (File.Exists(earlier) && !(ResultFile.IsHdf5(earlier) && onlyMembers))
            throw new InputException(
                "--extend takes a result and --members, and no other change: run old.h5 --extend --members 2000 -o new.h5"
            );
        (StudyRun run, string? page) = Prepare(parsed, Load(parsed), part);
        (run with { Extends = earlier }).Run(Shell.Cancel);
        int status = Summary.Print(run.Output, Stopwatch.GetElapsedTime(start), Shell, WantsJson(parsed));
        if (page is not null)
            Reports.ReportPage.Write(run.Output, page, Shell);
        return status;
    }

    private static Shard? ParseShard(string? text) =>
        text is null ? null
        : text.Split('/') is [var k, var n]
        && int.TryParse(k, out int index)
        && int.TryParse(n, out int count)
        && index >= 0
        && index < count
            ? new(index, count)
        : throw new InputException($"--shard {text}: write K/N with K from 0 to N − 1, such as 0/4.");
}
