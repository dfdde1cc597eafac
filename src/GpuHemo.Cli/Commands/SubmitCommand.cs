using GpuHemo.Cli.Clusters;

namespace GpuHemo.Cli.Commands;

internal sealed class SubmitCommand : InputVerb
{
    private readonly Shell shell;
    private readonly Option<int?> shards,
        threads;
    private readonly Option<string> output,
        device;
    private readonly Option<string>[] requests;
    private readonly Option<bool> dryRun,
        force;

    public SubmitCommand(Shell shell)
        : base(
            "submit",
            "Run a study as a Slurm job array, and merge it when that ends.",
            "submit study.yaml --shards 16 --partition short --time 0:30:00"
        )
    {
        this.shell = shell;
        shards = OffersCount("--shards", "The number of array tasks.", 100_000, required: true);
        output = OffersOutput("OUT.h5", "Default: the study's name with .h5. Shards, scripts and logs go in OUT.shards/.");
        device = OffersDevice();
        threads = OffersCount("--threads", "Cores for each task.", 4096);
        requests =
        [
            Offers<string>("--partition", "NAME", "Passed to Slurm."),
            Offers<string>("--time", "LIMIT", "Passed to Slurm."),
            Offers<string>("--account", "NAME", "Passed to Slurm."),
            Offers<string>("--mem", "SIZE", "Passed to Slurm."),
            Offers<string>("--gpus", "[TYPE:]N", "GPUs for each task; the merge gets none."),
            Offers<string>("--gres", "LIST", "The same, for clusters that ask for it this way."),
        ];
        dryRun = Offers<bool>("--dry-run", "", "Print the scripts, and submit nothing.");
        force = OffersForce();
    }

    protected override int Execute(ParseResult parsed)
    {
        Input input = Load(parsed);
        shell.Review(input);
        string study = parsed.GetRequiredValue(InputFile),
            path = parsed.GetValue(output) ?? $"{Path.GetFileNameWithoutExtension(study)}.h5";
        int count = parsed.GetValue(shards)!.Value;
        if (count > input.Plan.Study.Design.Members)
            throw new InputException($"--shards: {count} shards are more than the {input.Plan.Study.Design.Members} members. Use fewer.");
        input.Files.Protect(path);
        var job = new SlurmStudy(input, study, path, count)
        {
            Device = parsed.GetValue(device) ?? "auto",
            Threads = parsed.GetValue(threads),
            Overrides = Overrides(parsed),
            Overwrite = parsed.GetValue(force),
            Requests =
            [
                .. requests.Where(option => parsed.GetValue(option) is not null).Select(option => (option.Name, parsed.GetValue(option)!)),
            ],
        };
        if (parsed.GetValue(dryRun))
            job.Print(shell);
        else
            job.Submit(shell);
        return ExitStatus.Done;
    }
}
