namespace GpuHemo.Model;

/// <summary>How messages quote what a user wrote, and suggest what may have been meant.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;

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
}
