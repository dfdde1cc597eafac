namespace GpuHemo.IO.Documents;

/// <summary>Collects the errors of an input, so that all are reported at once, and the notes that go with it.</summary>
internal sealed class Findings
{
    private const int MostErrors = 200;
    private readonly List<string> errors = [];

    public List<string> Notes { get; } = [];

    /// <summary>What can be run as it stands, but is likely not what was meant.</summary>
    public List<string> Warnings { get; } = [];
    public int ErrorCount => errors.Count;

    public static InputException Fatal(Place place, string message) => new($"{place}: {message}");

    public void Error(Place place, string key, string message)
    {
        errors.Add(key.Length > 0 ? $"{place}: {key}: {message}" : $"{place}: {message}");
        if (errors.Count < MostErrors)
            return;
        errors.Add($"Stopped after {MostErrors} errors.");
        ThrowIfAny();
    }

    public void Note(Place place, string message) => Notes.Add($"{place}: {message}");

    public void Warn(Place place, string message) => Warnings.Add($"{place}: {message}");

    /// <summary>Runs a step that may give up on its own file, and keeps its errors with the others.</summary>
    public T? Attempt<T>(Func<T> step)
        where T : class
    {
        try
        {
            return step();
        }
        catch (InputException fault) when (errors.Count < MostErrors)
        {
            errors.AddRange(fault.Errors);
            return null;
        }
    }

    public void ThrowIfAny()
    {
        if (errors.Count > 0)
            throw new InputException([.. errors.Distinct()]);
    }
}
