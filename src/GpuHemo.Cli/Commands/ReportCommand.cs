using GpuHemo.Cli.Reports;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Storage;

namespace GpuHemo.Cli.Commands;

internal sealed class ReportCommand : Verb
{
    private readonly Shell shell;
    private readonly Argument<string> file;
    private readonly Option<string> output;
    private readonly Option<bool> force;

    public ReportCommand(Shell shell)
        : base("report", "Write a result as one HTML page that works offline.", "report study.h5 -o study.html")
    {
        this.shell = shell;
        file = Takes<string>("OUT.h5", "A result.");
        output = OffersOutput("REPORT.html", "Default: the result's name with .html.");
        force = OffersForce();
    }

    protected override int Execute(ParseResult parsed)
    {
        string source = parsed.GetRequiredValue(file),
            path = parsed.GetValue(output) ?? Path.ChangeExtension(source, ".html");
        if (ResultFile.IsHdf5(path))
            throw new InputException($"{path} is a result. Choose another name with -o.");
        ResultFile.OpenVerified(source).Dispose();
        AtomicFile.Claim(path, parsed.GetValue(force));
        ReportPage.Write(source, path, shell);
        return ExitStatus.Done;
    }
}
