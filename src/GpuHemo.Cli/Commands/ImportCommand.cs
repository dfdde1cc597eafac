using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Storage;

namespace GpuHemo.Cli.Commands;

internal sealed class ImportCommand : Verb
{
    private readonly Shell shell;
    private readonly Argument<string> file;
    private readonly Option<string> output;
    private readonly Option<bool> force;

    public ImportCommand(Shell shell)
        : base("import", "Write an openBF or svOneDSolver model as a case.", "import model.in -o case.yaml")
    {
        this.shell = shell;
        file = Takes<string>("FILE", "openBF YAML, or svOneDSolver cards or JSON.");
        output = OffersOutput("CASE.yaml", "The case, with its waveforms inside it.", required: true);
        force = OffersForce();
    }

    protected override int Execute(ParseResult parsed)
    {
        (string source, string path) = (parsed.GetRequiredValue(file), parsed.GetRequiredValue(output));
        Input input = Input.Load(source);
        (DocumentValue document, string solver) = input.Imported
            ?? throw new InputException($"{source} is in GpuHemo's own format already. Run it as it is.");
        shell.Review(input);
        input.Files.Protect(path);
        AtomicFile.Claim(path, parsed.GetValue(force));
        IEnumerable<string> notes = input.Notes.Select(note => note.Replace(source, Path.GetFileName(source), StringComparison.Ordinal));
        AtomicFile.WriteText(path, writer =>
            writer.Write(YamlWriter.Write(document, [$"Imported from the {solver} model {Path.GetFileName(source)}.", .. notes]))
        );
        shell.Say($"wrote {path}");
        return ExitStatus.Done;
    }
}
