using GpuHemo.IO.Cases;
using GpuHemo.IO.Running;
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
        members = OffersCount(
            "--members",
            "Draw this many members, or take the first rows of a table. For a fit, the size of its posterior.",
            Limits.Members
        );
        sets = Offers<string[]>(
            "--set",
            "PATH=VALUE",
            "Set or add a value, such as solver.cell_size=5mm or inlets.heart.flow=new.csv; 'PATH*=FACTOR' scales one."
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

    protected Input Load(ParseResult parsed) => AnyInput.Load(parsed.GetRequiredValue(InputFile), Overrides(parsed));
}
