namespace GpuHemo.Cli.Commands;

/// <summary>A command with an example for its help, and the options that several commands share.</summary>
internal abstract class Verb : Command
{
    protected Verb(string name, string description, string example) : base(name, description)
    {
        Example = example;
        SetAction(Execute);
    }

    public string Example { get; }

    protected abstract int Execute(ParseResult parsed);

    protected Argument<T> Takes<T>(string name, string description, ArgumentArity? arity = null)
    {
        var argument = new Argument<T>(name) { Description = description, Arity = arity ?? ArgumentArity.ExactlyOne };
        Add(argument);
        return argument;
    }

    protected Option<T> Offers<T>(string name, string value, string description, bool required = false)
    {
        var option = new Option<T>(name) { Description = description, HelpName = value, Required = required };
        Add(option);
        return option;
    }

    protected Option<int?> OffersCount(string name, string description, int most, bool required = false)
    {
        Option<int?> option = Offers<int?>(name, "N", description, required);
        option.CustomParser = result =>
        {
            if (int.TryParse(result.Tokens[0].Value, out int count) && count >= 1 && count <= most) return count;
            result.AddError($"{name} must be a whole number from 1 to {most:N0}.");
            return null;
        };
        return option;
    }

    protected Option<string> OffersOutput(string value, string description, bool required = false)
    {
        Option<string> option = Offers<string>("--output", value, description, required);
        option.Aliases.Add("-o");
        return option;
    }

    protected Option<bool> OffersForce() => Offers<bool>("--force", "", "Replace what exists already.");

    protected Option<string> OffersDevice() => Offers<string>("--device", "DEVICE", "auto (a GPU if there is one, else the CPU), cpu, cuda[:N] or opencl[:N].");
}

/// <summary>A command that loads a case or a study.</summary>
internal abstract class InputVerb : Verb
{
    private readonly Option<string> method, precision;
    private readonly Option<int?> members;
    private readonly Option<string[]> sets;

    protected InputVerb(string name, string description, string example) : base(name, description, example)
    {
        InputFile = Takes<string>("FILE", "A case, a study, an openBF or svOneDSolver model, or a result to repeat.");
        method = Offers<string>("--method", "M", string.Join(", ", Solvers.Methods.All.Select(m => m.Name)) + ".");
        precision = Offers<string>("--precision", "single|double", "Default: single for a study, double for one run.");
        members = OffersCount("--members", "Draw this many members, or take the first rows of a table.", Limits.Members);
        sets = Offers<string[]>("--set", "PATH=VALUE", "Override a value, such as solver.cell_size=5mm or 'vessels.*.wall.young_modulus=400kPa'.");
    }

    protected Argument<string> InputFile { get; }

    /// <summary>The options that change the input, all as PATH=VALUE.</summary>
    protected List<string> Overrides(ParseResult parsed)
    {
        (string Path, object? Value)[] flags =
            [("solver.method", parsed.GetValue(method)), ("solver.precision", parsed.GetValue(precision)), ("design.members", parsed.GetValue(members))];
        return [.. parsed.GetValue(sets) ?? [], .. flags.Where(flag => flag.Value is not null).Select(flag => $"{flag.Path}={flag.Value}")];
    }

    protected Input Load(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(InputFile);
        if (!ResultFile.IsHdf5(path)) return Input.Load(path, Overrides(parsed));
        using var result = new ResultFile(path);
        return result.Input(Overrides(parsed));
    }
}
