using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using GpuHemo.IO;

namespace GpuHemo.Cli.Clusters;

/// <summary>Slurm's own programs.</summary>
internal static partial class Slurm
{
    /// <summary>Slurm's default; an array's indices must be below it.</summary>
    public const int UsualArraySize = 1001;

    public static string Call(string program, params string[] arguments)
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

    /// <summary>The most tasks that the cluster allows in an array. Some sites hide their configuration, and are taken to have the default.</summary>
    public static int ArraySize()
    {
        try
        {
            return ArrayLimits()
                .Matches(Call("scontrol", "show", "config"))
                .Select(match => int.Parse(match.Groups[1].ValueSpan, provider: null))
                .Where(size => size > 0)
                .DefaultIfEmpty(UsualArraySize)
                .Min();
        }
        catch (InputException)
        {
            return UsualArraySize;
        }
    }

    /// <summary>Whether an option of sbatch asks for GPUs.</summary>
    public static bool AsksForGpus(string option) => GpuOption().IsMatch(option);

    [GeneratedRegex(@"(?:MaxArraySize\s*=\s*|max_array_tasks=)([0-9]{1,9})")]
    private static partial Regex ArrayLimits();

    [GeneratedRegex(@"^(-G|--gpus|--(gres|tres-per-task)=.*\b(gpu|shard|mps)\b)")]
    private static partial Regex GpuOption();
}
