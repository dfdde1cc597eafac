using GpuHemo.IO.Cases;
using GpuHemo.IO.Storage;
using GpuHemo.Model;
using GpuHemo.Solvers;

namespace GpuHemo.Cli.Commands;

/// <summary>A command that loads a case or a study.</summary>
internal abstract class InputVerb : Verb
{
    private readonly Option<string> method,
        precision;
    private readonly Option<int?> members;
    private readonly Option<string[]> sets;

    protected InputVerb(string name, string description, string example)
        : base(name, description, example)
    {
        InputFile = Takes<string>("FILE", "A case, a study, an openBF or svOneDSolver model, or a result to repeat.");
        method = Offers<string>("--method", "M", string.Join(", ", Methods.All.Select(m => m.Name)) + ".");
        precision = Offers<string>("--precision", "single|double", "Default: single for a study, double for one run.");
        members = OffersCount("--members", "Draw this many members, or take the first rows of a table.", Limits.Members);
        sets = Offers<string[]>(
            "--set",
            "PATH=VALUE",
            "Override a value, such as solver.cell_size=5mm or 'vessels.*.wall.young_modulus=400kPa'; PATH*=FACTOR scales one."
        );
    }

    protected Argument<string> InputFile { get; }

    /// <summary>The options that change the input, all as PATH=VALUE.</summary>
    protected List<string> Overrides(ParseResult parsed)
    {
        (string Path, object? Value)[] flags =
        [
            ("solver.method", parsed.GetValue(method)),
            ("solver.precision", parsed.GetValue(precision)),
            ("design.members", parsed.GetValue(members)),
        ];
        return [.. parsed.GetValue(sets) ?? [], .. flags.Where(flag => flag.Value is not null).Select(flag => $"{flag.Path}={flag.Value}")];
    }

    protected Input Load(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(InputFile);
        if (path.EndsWith(FrozenInput.Extension, StringComparison.Ordinal))
            return FrozenInput.Load(path, Overrides(parsed));
        if (!ResultFile.IsHdf5(path))
            return Input.Load(path, Overrides(parsed));
        using var result = new ResultFile(path);
        result.Verify("input/");
        return result.Input(Overrides(parsed));
    }
}
