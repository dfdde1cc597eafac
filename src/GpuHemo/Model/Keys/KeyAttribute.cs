namespace GpuHemo.Model;

/// <summary>The usual ranges of a key's number.</summary>
internal enum Allowed
{
    Any,
    Positive,
    NotNegative,
    HeartRate,

    /// <summary>A share of a lumen, below 1.</summary>
    Severity,
}

/// <summary>
/// Makes a property a key of the case file. This is the one place where a key is stated: the schema, the reader, the paths of studies
/// and the reference tables all follow from it. The key's name is the property's in snake case, and its default is the property's
/// initial value. It is required if the record's constructor needs it.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class KeyAttribute(string unit, Allowed allowed, string meaning) : Attribute
{
    /// <summary>A key that holds text, a flag, a choice or further keys.</summary>
    public KeyAttribute(string meaning)
        : this("1", Allowed.Any, meaning) { }

    /// <summary>A plain number or a count within a range.</summary>
    public KeyAttribute(double low, double high, string meaning)
        : this("1", Allowed.Any, meaning) => (Low, High) = (low, high);

    /// <summary>The SI unit, which names the <see cref="Quantity"/>. It is empty where the unit is that of the signal.</summary>
    public string Unit => unit;
    public Allowed Allowed => allowed;
    public string Meaning => meaning;
    public double Low { get; } = double.NaN;
    public double High { get; } = double.NaN;

    /// <summary>The key's name, where it is not the property's.</summary>
    public string? Name { get; init; }

    /// <summary>The default in words, where it is not a fixed value.</summary>
    public string? Default { get; init; }

    /// <summary>A word that may stand for the value. It means <see cref="WordValue"/>, null, a thickness by the ADAN rule, or a part without keys.</summary>
    public string? Word { get; init; }
    public double WordValue { get; init; } = double.NaN;

    /// <summary>What a method must have if members differ in this key.</summary>
    public Features Implies { get; init; }

    /// <summary>A study may set it although the case does not give it.</summary>
    public bool MayBeAdded { get; init; }

    /// <summary>A path reaches it only if the record has, or lacks, the property of this name.</summary>
    public string? With { get; init; }
    public string? Without { get; init; }
}

/// <summary>Puts the keys that a record declares under one key of its own, such as windkessel. Those that it inherits stay outside.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
internal sealed class SectionAttribute(string name, string meaning) : Attribute
{
    public string Name => name;
    public string Meaning => meaning;
}

/// <summary>Exactly one of these properties of the record must be given.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class OneOfAttribute(params string[] properties) : Attribute
{
    public IEnumerable<Key> Of(Type record) => Key.Of(record).Where(key => properties.Contains(key.Property.Name));
}
