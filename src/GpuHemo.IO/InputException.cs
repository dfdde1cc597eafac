namespace GpuHemo.IO;

/// <summary>Input that cannot be used. Each error names the file, the line, the key and the remedy where they are known.</summary>
public sealed class InputException : Exception
{
    internal InputException(params IReadOnlyList<string> errors)
        : base(string.Join(Environment.NewLine, errors)) => Errors = errors;

    /// <summary>All the errors that were found, one sentence or two each.</summary>
    public IReadOnlyList<string> Errors { get; }
}
