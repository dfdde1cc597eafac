using GpuHemo.Model;

namespace GpuHemo.IO.Documents;

/// <summary>A column's heading as written, without its unit, and that unit.</summary>
internal sealed record Column(string Title, string Unit)
{
    /// <summary>The unit 1 is kept as a dash, which can follow a number.</summary>
    public string Unit
    {
        get => field == "1" ? "-" : field;
        init;
    } = Unit;

    /// <summary>The title in lower case with underscores, for matching.</summary>
    public string Name { get; } = Normalise(Title);

    /// <summary>Whether it holds remarks for people.</summary>
    public bool IsFreeText => Name.TrimEnd('s') is "note" or "comment" or "remark" or "description" or "source";

    public static string Normalise(string title) =>
        string.Join('_', title.ToLowerInvariant().Split([' ', '-', '_', '\u00A0'], StringSplitOptions.RemoveEmptyEntries));

    /// <summary>The unit that ends a title such as Q_ml_s or R1_Pa_s_m3, where the quantity shows which parts divide.</summary>
    public string? UnitAfter(string name, Quantity quantity)
    {
        if (!Name.StartsWith(name + "_", StringComparison.Ordinal))
            return null;
        string[] parts =
        [
            .. Title
                .Split([' ', '-', '_'], StringSplitOptions.RemoveEmptyEntries)
                .Skip(name.Count(c => c == '_') + 1)
                .Where(p => p is not ("per" or "in")),
        ];
        return Enumerable
            .Range(1, parts.Length)
            .Select(n => string.Join(' ', parts[..n]) + (n < parts.Length ? "/" + string.Join(' ', parts[n..]) : ""))
            .FirstOrDefault(unit => Units.Parse(unit)?.Dimension == quantity.Dimension);
    }
}
