using System.Diagnostics;
using System.Text.RegularExpressions;

namespace GpuHemo.Benchmarks.MachineCode;

/// <summary>One machine instruction, such as "@!P0 IADD3 R1, R2, 0x4, RZ". Its name is split at the dots.</summary>
internal sealed record Statement(string? Guard, string[] Name, string[] Operands);

/// <summary>A kernel's machine code, from NVIDIA's assembler and disassembler.</summary>
internal sealed partial class Listing
{
    public Listing(string ptx, string architecture)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("gpuhemo-");
        try
        {
            (string source, string binary) = (Path.Combine(folder.FullName, "kernel.ptx"), Path.Combine(folder.FullName, "kernel.cubin"));
            File.WriteAllText(source, ptx);
            Resources = Run("ptxas", "-v", $"-arch={architecture}", source, "-o", binary)
                .Split('\n')
                .Single(line => line.Contains("registers", StringComparison.Ordinal))
                .Split(": ")[^1]
                .Trim();
            foreach (Match line in Line().Matches(Run("nvdisasm", "-c", binary)))
            {
                if (line.Groups["label"].Success)
                    Labels[$"`({line.Groups["label"].Value})"] = Statements.Count;
                else
                    Statements.Add(
                        new(
                            line.Groups["guard"].Success ? line.Groups["guard"].Value : null,
                            line.Groups["name"].Value.Split('.'),
                            line.Groups["operands"]
                                .Value.Replace(".reuse", "", StringComparison.Ordinal)
                                .Split(',', StringSplitOptions.TrimEntries)
                        )
                    );
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>What the assembler says of its registers and its shared memory.</summary>
    public string Resources { get; }
    public List<Statement> Statements { get; } = [];

    /// <summary>By the operand with which a branch names them.</summary>
    public Dictionary<string, int> Labels { get; } = [];

    private static string Run(string program, params string[] arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        Task<string> messages = process.StandardError.ReadToEndAsync();
        string text = process.StandardOutput.ReadToEnd() + messages.Result;
        process.WaitForExit();
        return process.ExitCode == 0 ? text : throw new InvalidOperationException($"{program} failed: {text}");
    }

    [GeneratedRegex(
        @"^(?<label>\.L\w+):|^\s+/\*[0-9a-f]{4,}\*/\s+(@(?<guard>\S+)\s+)?(?<name>[\w.]+)(?<operands>[^;]*);",
        RegexOptions.Multiline
    )]
    private static partial Regex Line();
}
