using GpuHemo.Cli.Clusters;
using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Cases;
using GpuHemo.Model;

namespace GpuHemo.Cli.Commands;

internal sealed class SubmitCommand : InputVerb
{
    private readonly Shell shell;
    private readonly Option<int?> shards,
        threads,
        mostRunning;
    private readonly Option<string[]> others;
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
        device = Offers<string>("--device", "DEVICE", "As for run. Default: gpu if GPUs are asked for, else cpu.");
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
        mostRunning = OffersCount("--max-running", "The most tasks of an array that run at once.", 100_000);
        others = Offers<string[]>("--sbatch", "OPTION", "Any option of sbatch, as in --sbatch=--qos=high. It may be repeated.");
        dryRun = Offers<bool>("--dry-run", "", "Print the scripts, and submit nothing.");
        force = OffersForce();
    }

    protected override int Execute(ParseResult parsed)
    {
        Input input = Load(parsed);
        input.RefuseFit();
        shell.Review(input);
        string study = parsed.GetRequiredValue(InputFile),
            path = parsed.GetValue(output) ?? $"{Path.GetFileNameWithoutExtension(study)}.h5";
        int count = parsed.GetValue(shards)!.Value;
        if (count > input.Plan.Study.Design.Members)
            throw new InputException($"--shards: {count} shards are more than the {input.Plan.Study.Design.Members} members. Use fewer.");
        input.Files.Protect(path);
        string[] passed = parsed.GetValue(others) ?? [];
        if (Array.Find(passed, option => !option.StartsWith('-') || option.Any(char.IsControl)) is { } odd)
            throw new InputException(
                $"--sbatch: {Wording.Quote(odd)} is not an option. Join each to its value, as in --sbatch=--qos=high."
            );
        if (Array.Find(passed, option => option.Split('=')[0] is "--array" or "--chdir" or "--wrap" or ['-', 'a' or 'D', ..]) is { } own)
            throw new InputException($"--sbatch: submit sets {own.Split('=')[0]} itself. Use --shards, --max-running or -o.");
        var job = new SlurmStudy(input, path, count)
        {
            Device = parsed.GetValue(device),
            MostRunning = parsed.GetValue(mostRunning),
            Others = passed,
            Threads = parsed.GetValue(threads),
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
