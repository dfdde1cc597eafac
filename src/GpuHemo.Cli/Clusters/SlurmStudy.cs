using System.ComponentModel;
using System.Diagnostics;

namespace GpuHemo.Cli.Clusters;

/// <summary>A study as a Slurm array of the shards that are still missing, and a job that merges them all.</summary>
internal sealed class SlurmStudy(Input input, string study, string output, int shards)
{
    private readonly string folder = Path.ChangeExtension(Path.GetFullPath(output), ".shards");

    public required string Device { get; init; }
    public required int? Threads { get; init; }
    public required IReadOnlyList<string> Overrides { get; init; }
    public required bool Overwrite { get; init; }

    /// <summary>Options of sbatch, such as --partition, with their values.</summary>
    public required IReadOnlyList<(string Option, string Value)> Requests { get; init; }

    private string JobsFile => Path.Combine(folder, "jobs");

    /// <summary>One word for a POSIX shell, whatever the text holds.</summary>
    public static string Quote(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    public void Print(Shell shell)
    {
        int[] missing = Missing();
        if (missing.Length > 0)
            shell.Output.WriteLine($"# sbatch --chdir={Quote(folder)} shards.sh\n{ShardScript(missing)}");
        shell.Output.WriteLine(
            $"# sbatch --chdir={Quote(folder)}{(missing.Length > 0 ? " --dependency=afterany:ARRAY_JOB" : "")} merge.sh\n{MergeScript()}"
        );
    }

    public void Submit(Shell shell)
    {
        int[] missing = Missing();
        (string array, string merge) = (ShardScript(missing), MergeScript());
        AtomicFile.Claim(output, Overwrite);
        if (
            File.Exists(JobsFile)
            && File.ReadAllLines(JobsFile).Intersect(Call("squeue", "--noheader", "--format=%F").Split('\n')).ToArray()
                is { Length: > 0 } active
        )
            throw new InputException(
                $"the jobs {string.Join(" and ", active)} of this study are still queued or running. "
                    + "Wait for them, or cancel them with scancel."
            );
        Directory.CreateDirectory(folder);
        File.WriteAllText(JobsFile, "");
        string? first = missing.Length > 0 ? Batch("shards.sh", array) : null;
        // After any ending, and not only success: the merge then names what is missing instead of waiting for ever.
        string second = Batch("merge.sh", merge, first is null ? [] : [$"--dependency=afterany:{first}"]);
        shell.Say(
            $"{(first is null ? "All shards are there" : $"Job {first} runs {missing.Length} of {shards} shards")}; "
                + $"job {second} merges them into {output}. Logs: {folder}"
        );
    }

    private static string Call(string program, params string[] arguments)
    {
        try
        {
            using Process process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
            Task<string> complaint = process.StandardError.ReadToEndAsync();
            string answer = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? answer.Trim() : throw new InputException($"{program} refused: {complaint.Result.Trim()}");
        }
        catch (Win32Exception)
        {
            throw new InputException($"{program} was not found. Submit from a machine with Slurm, or see the scripts with --dry-run.");
        }
    }

    /// <summary>This program, whether it was started by its own launcher or by dotnet.</summary>
    private static string Program() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? $"{Quote(Environment.ProcessPath!)} {Quote(typeof(SlurmStudy).Assembly.Location)}"
            : Quote(Environment.ProcessPath!);

    private string Batch(string name, string script, params string[] options)
    {
        File.WriteAllText(Path.Combine(folder, name), script);
        string job = Call("sbatch", ["--parsable", $"--chdir={folder}", .. options, Path.Combine(folder, name)]).Split(';')[0];
        File.AppendAllLines(JobsFile, [job]);
        return job;
    }

    private int[] Missing() =>
        [
            .. Enumerable
                .Range(0, shards)
                .Where(index =>
                {
                    string path = Path.Combine(folder, $"{index}-of-{shards}.h5");
                    if (!File.Exists(path))
                        return true;
                    try
                    {
                        using var shard = new ResultFile(path);
                        return shard.Shard != new Shard(index, shards) || shard.Provenance != Provenance.Of(input, shard.Provenance.Device);
                    }
                    catch (InputException)
                    {
                        return true;
                    }
                }),
        ];

    private string ShardScript(int[] missing)
    {
        IEnumerable<string> ranges = missing
            .Index()
            .GroupBy(shard => shard.Item - shard.Index, shard => shard.Item)
            .Select(run => run.Count() > 1 ? $"{run.First()}-{run.Last()}" : $"{run.First()}");
        string options = string.Concat(Overrides.Select(set => $" --set {Quote(set)}"));
        return Header("shards", "shard-%a.log", Requests)
            + $$"""
                #SBATCH --array={{string.Join(',', ranges)}}
                exec {{Program()}} run {{Quote(
                    Path.GetFullPath(study)
                )}} --shard "$SLURM_ARRAY_TASK_ID/{{shards}}" -o "$SLURM_ARRAY_TASK_ID-of-{{shards}}.h5" \
                  --force --device {{Quote(Device)}} --threads "${SLURM_CPUS_ON_NODE:-1}"{{options}}

                """;
    }

    private string MergeScript() =>
        Header("merge", "merge.log", Requests.Where(request => request.Option is not ("--gpus" or "--gres")))
        + $"""
            exec {Program()} merge ./*-of-{shards}.h5 -o {Quote(Path.GetFullPath(output))}{(Overwrite ? " --force" : "")}

            """;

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
                $"{odd.Option}: {IO.Documents.Findings.Quote(odd.Value)} is not a value that Slurm takes. "
                    + "Use letters, digits and _ - . , : + @ / only."
            );
        IEnumerable<string> lines = requests
            .Select(r => $"{r.Option}={r.Value}")
            .Concat(Threads is null ? [] : [$"--cpus-per-task={Threads}"]);
        return "#!/bin/sh\n"
            + string.Concat(lines.Prepend($"--output={log}").Prepend($"--job-name=gpuhemo-{name}").Select(line => $"#SBATCH {line}\n"));
    }
}
