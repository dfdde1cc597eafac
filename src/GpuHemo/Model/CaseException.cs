namespace GpuHemo.Model;

/// <summary>A case or a study that cannot be run as it stands. The message says what is wrong and how to mend it.</summary>
public sealed class CaseException : Exception
{
    internal CaseException(string key, string fault)
        : base($"{key}: {fault}") => (Key, Fault) = (key, fault);

    /// <summary>The key at fault, such as solver.cell_size.</summary>
    public string Key { get; }

    /// <summary>The message without the key.</summary>
    internal string Fault { get; }
}
