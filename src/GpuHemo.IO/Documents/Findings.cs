namespace GpuHemo.IO.Documents;

/// <summary>Collects the errors of an input, so that all are reported at once, and the notes that go with it.</summary>
internal sealed class Findings
{
    private const int MostErrors = 200,
        LongestQuote = 60;
    private readonly List<string> errors = [];

    public List<string> Notes { get; } = [];
    public int ErrorCount => errors.Count;

    /// <summary>Quotes a user's text on one short line.</summary>
    public static string Quote(string? text)
    {
        text ??= "";
        return $"'{string.Concat(text.Take(LongestQuote).Select(c => char.IsControl(c) ? ' ' : c))}{(text.Length > LongestQuote ? "…" : "")}'";
    }

    /// <summary>"Did you mean …?" if a known word is close, else a list of them.</summary>
    public static string Suggest(string word, IEnumerable<string> known)
    {
        string[] words = [.. known.Take(20_000)];
        var from = new Fastenshtein.Levenshtein(word[..Math.Min(word.Length, 200)].ToLowerInvariant());
        int Distance(string other) => from.DistanceFrom(other[..Math.Min(other.Length, 200)].ToLowerInvariant());
        string? nearest = words.MinBy(Distance);
        return nearest is null ? "There is none to choose from."
            : Distance(nearest) <= Math.Max(2, word.Length / 3) ? $"Did you mean '{nearest}'?"
            : $"The nearest is '{nearest}'; choose from {string.Join(", ", words.Take(16))}{(words.Length > 16 ? ", …" : "")}.";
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
