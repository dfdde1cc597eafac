using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Running;
using GpuHemo.IO.Storage;

namespace GpuHemo.Cli.Commands;

/// <summary>A command that solves its input, and writes a result and perhaps a report.</summary>
internal abstract class SolvingVerb : InputVerb
{
    private readonly Option<string> output,
        device,
        report;
    private readonly Option<int?> threads;
    private readonly Option<bool> force;

    protected SolvingVerb(Shell shell, string name, string description, string example)
        : base(name, description, example)
    {
        Shell = shell;
        output = OffersOutput("OUT.h5", "Default: the input's name with .h5, in the current folder.");
        device = OffersDevice();
        threads = OffersThreads();
        report = Offers<string>("--report", "REPORT.html", "Also write the report; by default beside the result.");
        report.Arity = ArgumentArity.ZeroOrOne;
        force = OffersForce();
        OffersJson();
    }

    protected Shell Shell { get; }

    /// <summary>The run that the options ask for, and the path of its report if one is wanted.</summary>
    protected (StudyRun Run, string? Page) Prepare(ParseResult parsed, Input input, Shard? part)
    {
        Shell.Review(input);
        string path = parsed.GetValue(output)
            ?? $"{Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(InputFile))}{(part is { } p ? $".{p.Index}-of-{p.Count}" : "")}.h5";
        string? page = parsed.GetResult(report) is null ? null : parsed.GetValue(report) ?? Path.ChangeExtension(path, ".html");
        if (page is not null && (part is not null || page == path))
            throw new InputException("--report needs a whole result and a name of its own. Report a study after merging it.");
        if (page is not null)
        {
            input.Files.Protect(page);
            AtomicFile.Claim(page, parsed.GetValue(force));
        }
        var run = new StudyRun(input, path)
        {
            Device = parsed.GetValue(device) ?? "auto",
            Threads = parsed.GetValue(threads) ?? Environment.ProcessorCount,
            Shard = part,
            Overwrite = parsed.GetValue(force),
            Say = Shell.Say,
            Progress = Shell.Progress,
        };
        return (run, page);
    }
}
