using GpuHemo.Cli.Terminal;
using GpuHemo.IO.Cases;

namespace GpuHemo.Cli.Commands;

internal sealed class CheckCommand : InputVerb
{
    private readonly Shell shell;

    public CheckCommand(Shell shell)
        : base("check", "Validate a case, a study or a fit, and say what a run would do.", "check case.yaml")
    {
        this.shell = shell;
        OffersJson();
    }

    protected override int Execute(ParseResult parsed)
    {
        Input input = Load(parsed);
        shell.Review(input);
        var facts = new InputFacts(input.Plan, input.Fit);
        if (WantsJson(parsed))
            shell.Print(JsonSummary.Text(facts.ToJson(shell)));
        else
            shell.Print(facts.Rows(), textColumns: 2);
        return ExitStatus.Done;
    }
}
