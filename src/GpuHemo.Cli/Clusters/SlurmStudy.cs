using GpuHemo.Cli.Terminal;
using GpuHemo.IO;
using GpuHemo.IO.Cases;
using GpuHemo.IO.Storage;
using GpuHemo.Model;

namespace GpuHemo.Cli.Clusters;

/// <summary>A study as Slurm arrays of the shards that are still missing, and a job that merges them all.</summary>
internal sealed class SlurmStudy(Input input, string output, int shards)
{
    private readonly string folder = Path.ChangeExtension(Path.GetFullPath(output), ".shards");

    /// <summary>Null or auto leaves it to the requests, since tasks that each chose their own could not be merged.</summary>
    public required string? Device { get; init; }
    public required int? Threads { get; init; }
    public required int? MostRunning { get; init; }
    public required bool Overwrite { get; init; }

    /// <summary>The options of sbatch that submit has too, such as --partition, with their values. They go into the scripts.</summary>
    public required IReadOnlyList<(string Option, string Value)> Requests { get; init; }

    /// <summary>Any other options, each one argument of sbatch.</summary>
    public required IReadOnlyList<string> Others { get; init; }

    private string JobsFile => Path.Combine(folder, "jobs");
    private string InputFile => $"input-{input.Digest[..12]}{FrozenInput.Extension}";
    private bool AsksForGpus => Others.Concat(Requests.Select(request => $"{request.Option}={request.Value}")).Any(Slurm.AsksForGpus);

    /// <summary>One word for a POSIX shell, whatever the text holds.</summary>
    public static string Quote(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    public void Print(Shell shell)
    {
        (int[] missing, string device) = Missing();
        Job[] arrays = Arrays(missing, device, Slurm.UsualArraySize);
        if (arrays.Length > 1)
            shell.Say(
                $"note: the shards are split into arrays of {Slurm.UsualArraySize:N0}, Slurm's default MaxArraySize. A real submission asks the cluster for its own."
            );
        foreach (Job job in arrays.Append(Merge(arrays.Length > 0 ? ["ARRAY_JOBS"] : [])))
            shell.Output.WriteLine(
                $"# sbatch {string.Join(' ', job.Options.Prepend($"--chdir={folder}").Select(Quote))} {job.Name}\n{job.Script}"
            );
    }

    public void Submit(Shell shell)
    {
        AtomicFile.Claim(output, Overwrite);
        if (
            File.Exists(JobsFile)
            && File.ReadAllLines(JobsFile).Intersect(Slurm.Call("squeue", "--noheader", "--format=%F").Split('\n')).ToArray()
                is { Length: > 0 } active
        )
            throw new InputException(
                $"the jobs {string.Join(" and ", active)} of this study are still queued or running. Wait for them, or cancel them with scancel."
            );
        (int[] missing, string device) = Missing();
        Job[] arrays = Arrays(missing, device, Slurm.ArraySize());
        Directory.CreateDirectory(folder);
        FrozenInput.Save(input, Path.Combine(folder, InputFile));
        File.WriteAllText(JobsFile, "");
        string[] jobs = [.. arrays.Select(Batch)];
        string merge = Batch(Merge(jobs));
        shell.Say(
            (
                jobs.Length == 0
                    ? "All shards are there"
                    : $"Job{(jobs.Length > 1 ? $"s {string.Join(", ", jobs)} run" : $" {jobs[0]} runs")} {missing.Length} of {shards} shards on the device {device}"
            ) + $"; job {merge} merges them into {output}. Logs: {folder}"
        );
    }

    /// <summary>This program, whether it was started by its own launcher or by dotnet.</summary>
    private static string Program() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? $"{Quote(Environment.ProcessPath!)} {Quote(typeof(SlurmStudy).Assembly.Location)}"
            : Quote(Environment.ProcessPath!);

    private string Batch(Job job)
    {
        File.WriteAllText(Path.Combine(folder, job.Name), job.Script);
        string number = Slurm
            .Call("sbatch", ["--parsable", $"--chdir={folder}", .. job.Options, Path.Combine(folder, job.Name)])
            .Split(';')[0];
        File.AppendAllLines(JobsFile, [number]);
        return number;
    }

    /// <summary>The shards that merge would refuse or miss, and the device on which they will match the others.</summary>
    private (int[] Shards, string Device) Missing()
    {
        string?[] kinds = [.. Enumerable.Range(0, shards).Select(KindOfDevice)];
        string? commonest = kinds.Where(kind => kind is not (null or "cpu")).GroupBy(kind => kind).MaxBy(same => same.Count())?.Key;
        string device = Device is null or "auto" ? (AsksForGpus ? "gpu" : "cpu") : Device;
        if (device == "gpu")
            device = commonest ?? device;
        string wanted = input.Plan.UsesKernels ? device.Split(':')[0] : "cpu";
        return ([.. Enumerable.Range(0, shards).Where(index => kinds[index] != wanted)], device);
    }

    /// <summary>That on which a shard was run; null unless it is whole, and of this input and this version.</summary>
    private string? KindOfDevice(int index)
    {
        string path = Path.Combine(folder, $"{index}-of-{shards}.h5");
        try
        {
            using ResultFile? shard = File.Exists(path) ? ResultFile.OpenVerified(path) : null;
            return shard?.Shard == new Shard(index, shards) && shard.Provenance == Provenance.Of(input, shard.Provenance.Device)
                ? shard.Provenance.Device
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>An array for each stretch of shards that fits one. A task's shard is its index plus the stretch's first.</summary>
    private Job[] Arrays(int[] missing, string device, int size) =>
        [
            .. missing
                .GroupBy(shard => shard / size * size, shard => shard % size)
                .Select(array =>
                {
                    IEnumerable<string> ranges = array
                        .Index()
                        .GroupBy(task => task.Item - task.Index, task => task.Item)
                        .Select(run => run.Count() > 1 ? $"{run.First()}-{run.Last()}" : $"{run.First()}");
                    string script = $$"""
                        #SBATCH --array={{string.Join(',', ranges)}}{{(MostRunning is null ? "" : $"%{MostRunning}")}}
                        shard=$(({{array.Key}} + SLURM_ARRAY_TASK_ID))
                        exec {{Program()}} run {{InputFile}} --shard "$shard/{{shards}}" -o "$shard-of-{{shards}}.h5" \
                          --force --device {{Quote(device)}} --threads "${SLURM_CPUS_ON_NODE:-1}"

                        """;
                    string from = array.Key == 0 ? "" : $"{array.Key}+";
                    return new Job(
                        $"shards{(array.Key == 0 ? "" : $"-from-{array.Key}")}.sh",
                        Header("shards", $"shard-{from}%a.log", Requests) + script,
                        [.. Others]
                    );
                }),
        ];

    /// <summary>It waits for any ending, and not only success: it then names what is missing instead of waiting for ever.</summary>
    private Job Merge(string[] arrays) =>
        new(
            "merge.sh",
            Header("merge", "merge.log", Requests.Where(request => request.Option is not ("--gpus" or "--gres")))
                + $"exec {Program()} merge ./*-of-{shards}.h5 -o {Quote(Path.GetFullPath(output))}{(Overwrite ? " --force" : "")}\n",
            [
                .. Others.Where(option => !Slurm.AsksForGpus(option) && !option.Split('=')[0].Contains("gpu", StringComparison.Ordinal)),
                .. arrays.Length > 0 ? [$"--dependency=afterany:{string.Join(':', arrays)}"] : (string[])[],
            ]
        );

    private string Header(string name, string log, IEnumerable<(string Option, string Value)> requests)
    {
        // Slurm reads these lines itself, by its own rules, so values are held to characters that need no quoting.
        if (
            Requests.FirstOrDefault(r =>
                r.Value.Length == 0 || !r.Value.All(c => char.IsAsciiLetterOrDigit(c) || "_-.,:+@/".Contains(c))
            ) is
            { Option: not null } odd
        )
            throw new InputException(
                $"{odd.Option}: {Wording.Quote(odd.Value)} is not a value that Slurm takes. Use letters, digits and _ - . , : + @ / only."
            );
        IEnumerable<string> lines = requests
            .Select(r => $"{r.Option}={r.Value}")
            .Concat(Threads is null ? [] : [$"--cpus-per-task={Threads}"]);
        return "#!/bin/sh\n"
            + string.Concat(lines.Prepend($"--output={log}").Prepend($"--job-name=gpuhemo-{name}").Select(line => $"#SBATCH {line}\n"));
    }

    /// <summary>A script, its file's name, and the arguments of sbatch that come before it.</summary>
    private sealed record Job(string Name, string Script, string[] Options);
}
