namespace GpuHemo.Cli.Commands;

/// <summary>A command with an example for its help, and the options that several commands share.</summary>
internal abstract class Verb : Command
{
    private Option<bool>? json;

    protected Verb(string name, string description, string example)
        : base(name, description)
    {
        Example = example;
        SetAction(Execute);
    }

    public string Example { get; }

    public bool WantsJson(ParseResult parsed) => json is not null && parsed.GetResult(json) is { Implicit: false } && parsed.GetValue(json);

    protected abstract int Execute(ParseResult parsed);

    protected Argument<T> Takes<T>(string name, string description, ArgumentArity? arity = null)
    {
        var argument = new Argument<T>(name) { Description = description, Arity = arity ?? ArgumentArity.ExactlyOne };
        Add(argument);
        return argument;
    }

    protected Option<T> Offers<T>(string name, string value, string description, bool required = false)
    {
        var option = new Option<T>(name)
        {
            Description = description,
            HelpName = value,
            Required = required,
        };
        Add(option);
        return option;
    }

    protected Option<int?> OffersCount(string name, string description, int most, bool required = false)
    {
        Option<int?> option = Offers<int?>(name, "N", description, required);
        option.CustomParser = result =>
        {
            if (int.TryParse(result.Tokens[0].Value, out int count) && count >= 1 && count <= most)
                return count;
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

    protected Option<int?> OffersThreads() => OffersCount("--threads", "The threads to use; by default one for each core.", 4096);

    protected Option<bool> OffersForce() => Offers<bool>("--force", "", "Replace what exists already.");

    protected void OffersJson() => json = Offers<bool>("--json", "", "Print one JSON object, in SI, in place of the tables.");

    protected Option<string> OffersDevice() =>
        Offers<string>("--device", "DEVICE", "auto (a GPU if the job is worth one, else the CPU), cpu, gpu, cuda[:N] or opencl[:N].");
}
