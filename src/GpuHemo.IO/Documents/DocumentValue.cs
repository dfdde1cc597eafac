using System.Globalization;

namespace GpuHemo.IO.Documents;

/// <summary>A line of a file; line 0 is the file as a whole, or a command-line option.</summary>
internal readonly record struct Place(string File, int Line)
{
    public bool IsOverride => File.StartsWith("--set ", StringComparison.Ordinal);

    /// <summary>That of a PATH=VALUE.</summary>
    public static Place OfOverride(string text) => new($"--set {text}", 0);

    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File;
}

/// <summary>Two columns of numbers in SI, and the line of each row.</summary>
internal sealed record Series(double[] X, double[] Y, Place[] Places)
{
    /// <summary>The first row whose X is below that of the row above, or 0 if there is none.</summary>
    public int FirstStepBack() => Enumerable.Range(1, Math.Max(0, X.Length - 1)).FirstOrDefault(i => X[i] < X[i - 1]);

    /// <summary>Whether a signal rises to a level and stays there for its last quarter, or from a given time on.</summary>
    public static bool IsHeld(double[] times, double[] values, double? from = null)
    {
        double range = values.Max() - values.Min();
        int lastChange = Array.FindLastIndex(values, value => Math.Abs(value - values[^1]) > 1e-3 * range);
        return Math.Abs(values[^1] - values[0]) > range / 2 && times[lastChange + 1] <= (from ?? double.Lerp(times[0], times[^1], 0.75));
    }
}

/// <summary>
/// A value in a document: text, a list or a map. YAML files, tables, importers and the library's builder all produce these,
/// so one schema checks them all. Checking fills in Number or Series.
/// </summary>
internal sealed record DocumentValue(Place Place)
{
    public string? Text { get; init; }
    public List<DocumentValue>? Items { get; init; }
    public OrderedDictionary<string, DocumentValue>? Fields { get; init; }
    public double? Number { get; init; }
    public Series? Series { get; init; }

    public DocumentValue? this[string key] => Fields?.GetValueOrDefault(key);

    /// <summary>A list's items, or this value alone.</summary>
    public IReadOnlyList<DocumentValue> Each => Items ?? [this];

    /// <summary>A map of the entries that are not null.</summary>
    public static DocumentValue Map(Place place, params ReadOnlySpan<(string Key, object? Value)> entries)
    {
        var node = new DocumentValue(place) { Fields = [] };
        foreach ((string key, object? value) in entries)
        {
            if (value is not null)
                node.Fields[key] = Of(place, value);
        }
        return node;
    }

    public static DocumentValue Of(Place place, object value) =>
        value switch
        {
            DocumentValue node => node,
            string text => new(place) { Text = text },
            bool flag => new(place) { Text = flag ? "true" : "false" },
            System.Collections.IEnumerable items => new(place) { Items = [.. items.Cast<object>().Select(item => Of(place, item))] },
            _ => new(place) { Text = Convert.ToString(value, CultureInfo.InvariantCulture) },
        };

    /// <summary>A copy with a value put in at a path of keys; maps on the way are made as needed.</summary>
    public DocumentValue With(ReadOnlySpan<string> path, DocumentValue value) =>
        path.IsEmpty
            ? value
            : new DocumentValue(Place)
            {
                Fields = new(Fields ?? []) { [path[0]] = (this[path[0]] ?? Map(value.Place)).With(path[1..], value) },
            };

    public double? Real(string key) => this[key]?.Number;

    public double Required(string key) => this[key]!.Number!.Value;

    public int? Integer(string key) => (int?)Real(key);

    public string? Word(string key) => this[key]?.Text;

    public bool? Flag(string key) => this[key] is { } flag ? flag.Number == 1 : null;

    public IReadOnlyList<DocumentValue> List(string key) => this[key]?.Each ?? [];
}
