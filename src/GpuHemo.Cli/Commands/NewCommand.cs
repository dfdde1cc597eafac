using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Exports;
using GpuHemo.Model;
using GpuHemo.Verification;

namespace GpuHemo.Cli.Commands;

internal sealed class NewCommand : Verb
{
    private readonly Shell shell;
    private readonly Argument<string?> example,
        folder;
    private readonly Option<bool> force;

    public NewCommand(Shell shell)
        : base("new", "Copy an example into a folder, or list the examples.", "new adan56 my-study")
    {
        this.shell = shell;
        example = Takes<string?>("EXAMPLE", "Leave it out to see the list.", ArgumentArity.ZeroOrOne);
        folder = Takes<string?>("FOLDER", "Default: the example's name.", ArgumentArity.ZeroOrOne);
        force = OffersForce();
    }

    protected override int Execute(ParseResult parsed)
    {
        if (parsed.GetValue(example) is not { } name)
        {
            shell.Print(
                Examples.Names.Select(n => (string[])[n, Examples.Files(n)["case.yaml"].Split('\n')[0].TrimStart('#', ' ')]),
                textColumns: 2
            );
            return ExitStatus.Done;
        }
        Dictionary<string, string> files = Examples.Files(name);
        if (files.Count == 0)
            throw new InputException($"there is no example {Wording.Quote(name)}. {Wording.Suggest(name, Examples.Names)}");
        string path = parsed.GetValue(folder) ?? name;
        if (!parsed.GetValue(force) && files.Keys.Select(file => Path.Combine(path, file)).FirstOrDefault(Path.Exists) is { } taken)
            throw new InputException($"{taken} exists already. Name another folder, or replace its files with --force.");
        var target = new OutputFolder(path, overwrite: true);
        foreach ((string file, string text) in files)
            target.Write(file, writer => writer.Write(text));
        shell.Say(
            $"wrote {string.Join(", ", files.Keys)} to {path}. "
                + $"Next: gpuhemo run {Path.Combine(path, files.ContainsKey("study.yaml") ? "study.yaml" : "case.yaml")}"
        );
        return ExitStatus.Done;
    }
}
