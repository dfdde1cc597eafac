using System.Diagnostics;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Running;
using GpuHemo.IO.Storage;

namespace GpuHemo.Cli.Commands;

internal sealed class RunCommand : InputVerb
{
    private readonly Shell shell;
    private readonly Option<string> output,
        device,
        shard,
        report;
    private readonly Option<int?> threads;
    private readonly Option<bool> force,
        extend;

    public RunCommand(Shell shell)
        : base("run", "Run a case or a study, and write the result as HDF5.", "run study.yaml -o study.h5 --members 1000")
    {
        this.shell = shell;
        output = OffersOutput("OUT.h5", "Default: the input's name with .h5, in the current folder.");
        device = OffersDevice();
        threads = OffersCount("--threads", "Default: all cores.", 4096);
        shard = Offers<string>("--shard", "K/N", "Run only part K of N, counting from 0; merge joins the parts.");
        report = Offers<string>("--report", "REPORT.html", "Also write the report; by default beside the result.");
        report.Arity = ArgumentArity.ZeroOrOne;
        extend = Offers<bool>("--extend", "", "FILE is a random or quasi-random result: keep its members, and add more up to --members.");
        force = OffersForce();
    }

    protected override int Execute(ParseResult parsed)
    {
        long start = Stopwatch.GetTimestamp();
        Shard? part = ParseShard(parsed.GetValue(shard));
        Input input = Load(parsed);
        shell.Review(input);
        string file = parsed.GetRequiredValue(InputFile);
        if (parsed.GetValue(extend) && !(ResultFile.IsHdf5(file) && Overrides(parsed) is [var only] && only.StartsWith("design.members=", StringComparison.Ordinal)))
            throw new InputException("--extend takes a result and --members, and no other change, as in 'run old.h5 --extend --members 2000 -o new.h5'.");
        string path = parsed.GetValue(output)
            ?? $"{Path.GetFileNameWithoutExtension(file)}{(part is { } p ? $".{p.Index}-of-{p.Count}" : "")}.h5";
        string? page = parsed.GetResult(report) is null ? null : parsed.GetValue(report) ?? Path.ChangeExtension(path, ".html");
        if (page is not null && (part is not null || page == path))
            throw new InputException("--report needs a whole result and a name of its own. Report a study after merging it.");
        if (page is not null)
            input.Files.Protect(page);
        if (page is not null)
            AtomicFile.Claim(page, parsed.GetValue(force));
        new StudyRun(input, path)
        {
            Device = parsed.GetValue(device) ?? "auto",
            Threads = parsed.GetValue(threads) ?? Environment.ProcessorCount,
            Shard = part,
            Extends = parsed.GetValue(extend) ? file : null,
            Overwrite = parsed.GetValue(force),
            Say = shell.Say,
            Progress = shell.Progress,
        }.Run(shell.Cancel);
        int status = Summary.Print(path, Stopwatch.GetElapsedTime(start), shell);
        if (page is not null)
            Reports.ReportPage.Write(path, page, shell);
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
