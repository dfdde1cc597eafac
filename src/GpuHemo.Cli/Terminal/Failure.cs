using GpuHemo.IO;
using GpuHemo.Model;

namespace GpuHemo.Cli.Terminal;

internal static class ExitStatus
{
    public const int Done = 0,
        NoResult = 1,
        BadInput = 2,
        Interrupted = 130;
}

/// <summary>What went wrong, in words that say what to do, and the exit status for it.</summary>
internal sealed record Failure(int Status, IReadOnlyList<string> Errors)
{
    /// <summary>Null for an exception that no input and no machine should cause.</summary>
    /// <param name="fault">What was thrown.</param>
    /// <param name="resuming">A sentence on how to go on, for a command that can.</param>
    public static Failure? Of(Exception fault, string resuming = "")
    {
        if ((fault is AggregateException ? fault.InnerException : fault) is InputException input)
            return new(ExitStatus.BadInput, input.Errors);
        while (fault is not DeviceException && fault.InnerException is not null)
            fault = fault.InnerException;
        string? remedy = fault switch
        {
            IOException or UnauthorizedAccessException => "Check the path, its permissions and the free space." + resuming,
            OutOfMemoryException => "Use fewer threads, probes, samples or cells.",
            DeviceException => "Try --device cpu." + resuming,
            _ => null,
        };
        return fault is CaseException ? new(ExitStatus.BadInput, [fault.Message])
            : remedy is null ? null
            : new(ExitStatus.NoResult, [$"{fault.Message.TrimEnd('.')}. {remedy}"]);
    }
}
