using System.Diagnostics;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Running;

namespace GpuHemo.Cli.Commands;

internal sealed class FitCommand : SolvingVerb
{
    public FitCommand(Shell shell)
        : base(shell, "fit", "Fit a case's parameters to measured waves and metrics.", "fit fit.yaml -o patient.h5 --report") =>
        InputFile.Description = "A fit file, or the result of one to repeat.";

    protected override int Execute(ParseResult parsed)
    {
        long start = Stopwatch.GetTimestamp();
        Input input = Load(parsed);
        if (input.Fit is null)
            throw new InputException(
                $"{parsed.GetRequiredValue(InputFile)} has no observations. List them as docs/fitting.md shows, or use 'gpuhemo run'."
            );
        (StudyRun run, string? page) = Prepare(parsed, input, null);
        string[] files = new FitRun(run, Shell.Progress).Run(Shell.Cancel);
        int status = Summary.Print(run.Output, Stopwatch.GetElapsedTime(start), Shell, WantsJson(parsed));
        Shell.Say($"wrote {string.Join(", ", files)}");
        if (page is not null)
            Reports.ReportPage.Write(run.Output, page, Shell);
        return status;
    }
}
