namespace GpuHemo.IO.Documents;

/// <summary>Collects the errors of an input, so that all are reported at once, and the notes that go with it.</summary>
internal sealed class Findings
{
    private const int MostErrors = 200,
        LongestQuote = 60;
    private readonly List<string> errors = [];

    public List<string> Notes { get; } = [];

    /// <summary>What can be run as it stands, but is likely not what was meant.</summary>
    public List<string> Warnings { get; } = [];
    public int ErrorCount => errors.Count;

    /// <summary>Quotes a user's text on one short line.</summary>
    public static string Quote(string? text)
    {
        text ??= "";
        return $"'{string.Concat(text.Take(LongestQuote).Select(c => char.IsControl(c) ? ' ' : c))}{(text.Length > LongestQuote ? "…" : "")}'";
    }

    /// <summary>The known word of which this one is likely a misspelling, if any.</summary>
    public static string? Near(string word, IEnumerable<string> known)
    {
        var from = new Fastenshtein.Levenshtein(word[..Math.Min(word.Length, 200)].ToLowerInvariant());
        int Distance(string other) => from.DistanceFrom(other[..Math.Min(other.Length, 200)].ToLowerInvariant());
        string? nearest = known.Take(20_000).MinBy(Distance);
        // Two slips, such as swapped letters, leave too little of a short word to know it by.
        int slips = word.Length < 4 ? 1 : Math.Max(2, word.Length / 4);
        return
            nearest is not null
            && Distance(nearest) is var distance
            && distance <= slips
            && 2 * distance <= Math.Max(word.Length, nearest.Length)
            ? nearest
            : null;
    }

    /// <summary>"Did you mean …?" if a known word is near, else a list of them.</summary>
    public static string Suggest(string word, IEnumerable<string> known)
    {
        string[] words = [.. known.Take(20_000)];
        return words.Length == 0 ? "There is none to choose from."
            : Near(word, words) is { } near ? $"Did you mean '{near}'?"
            : $"Choose from {string.Join(", ", words.Take(16))}{(words.Length > 16 ? ", …" : "")}.";
    }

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
