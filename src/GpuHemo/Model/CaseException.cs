namespace GpuHemo.Model;

/// <summary>A case or study that cannot be run as it stands. The readers turn the key into a file and line.</summary>
/// <param name="key">The setting at fault, such as solver.cell_size.</param>
/// <param name="message">What is wrong and how to mend it.</param>
internal sealed class CaseException(string key, string message) : Exception(message)
{
    public string Key => key;
}
