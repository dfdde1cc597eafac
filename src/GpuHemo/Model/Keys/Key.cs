using System.Collections.Concurrent;
using System.Reflection;
using System.Text;

namespace GpuHemo.Model;

/// <summary>What a key holds, which follows from its property's type.</summary>
internal enum KeyKind
{
    Number,
    Count,
    Flag,
    Choice,
    Text,
    Numbers,
    Profile,
    Signal,

    /// <summary>A record with keys of its own.</summary>
    Part,

    /// <summary>A list of such records.</summary>
    Parts,
}

/// <summary>A key as its <see cref="KeyAttribute"/> and its property declare it.</summary>
internal sealed class Key
{
    private static readonly ConcurrentDictionary<Type, Key[]> Known = [];

    private Key(PropertyInfo property, KeyAttribute declared, ParameterInfo? parameter)
    {
        (Property, Declared, Parameter) = (property, declared, parameter);
        Name = declared.Name ?? Spell(property.Name, '_');
        Section = property.DeclaringType!.GetCustomAttribute<SectionAttribute>()?.Name;
        Type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        Kind =
            Type == typeof(double) ? KeyKind.Number
            : Type == typeof(int) ? KeyKind.Count
            : Type == typeof(bool) ? KeyKind.Flag
            : Type.IsEnum ? KeyKind.Choice
            : Type == typeof(string) ? KeyKind.Text
            : Type == typeof(IReadOnlyList<double>) ? KeyKind.Numbers
            : Type == typeof(AxialProfile) ? KeyKind.Profile
            : Type == typeof(Waveform) ? KeyKind.Signal
            : Type.IsGenericType ? KeyKind.Parts
            : KeyKind.Part;
        if (Kind == KeyKind.Parts)
            Type = Type.GenericTypeArguments[0];
        Quantity = declared.Unit.Length == 0 ? null : Quantity.WithUnit(declared.Unit);
        Bounds = !double.IsNaN(declared.Low)
            ? Bounds.Between(declared.Low, declared.High)
            : declared.Allowed switch
            {
                Allowed.Any => Bounds.Any,
                Allowed.Positive => Bounds.Positive,
                Allowed.NotNegative => Bounds.NotNegative,
                Allowed.HeartRate => Bounds.HeartRate,
                Allowed.Severity => Bounds.Severity,
                _ => throw new ArgumentException($"{property.Name} has no known range.", nameof(declared)),
            };
    }

    public PropertyInfo Property { get; }
    public KeyAttribute Declared { get; }

    /// <summary>The parameter of the record's constructor that takes it, if any.</summary>
    public ParameterInfo? Parameter { get; }
    public string Name { get; }

    /// <summary>The key under which it stands, if its record has a <see cref="SectionAttribute"/>.</summary>
    public string? Section { get; }
    public KeyKind Kind { get; }

    /// <summary>The type of its value, or of each of its parts.</summary>
    public Type Type { get; }

    /// <summary>Null where the unit is that of the signal that the record describes.</summary>
    public Quantity? Quantity { get; }
    public Bounds Bounds { get; }
    public bool IsRequired => Parameter is { HasDefaultValue: false };

    /// <summary>A record's keys: those that its constructor takes, then its own others, then those that it inherits.</summary>
    public static Key[] Of(Type record) => Known.GetOrAdd(record, static type =>
        {
            ParameterInfo[] parameters = type.GetConstructors() is [var first, ..] ? first.GetParameters() : [];
            List<Key> keys = [];
            foreach (PropertyInfo property in type.GetProperties())
            {
                if (property.GetCustomAttribute<KeyAttribute>() is { } declared)
                    keys.Add(new(property, declared, Array.Find(parameters, parameter => parameter.Name == property.Name)));
            }
            return [.. keys.OrderBy(key => key.Parameter?.Position ?? parameters.Length)];
        });

    /// <summary>YoungModulus as young_modulus, or GaussSeidel as gauss-seidel.</summary>
    public static string Spell(string name, char separator)
    {
        var spelt = new StringBuilder();
        foreach (char letter in name)
            (char.IsUpper(letter) && spelt.Length > 0 ? spelt.Append(separator) : spelt).Append(char.ToLowerInvariant(letter));
        return spelt.ToString();
    }

    /// <summary>Makes a record from the values of its keys. A key for which <paramref name="read"/> gives no value keeps its default.</summary>
    public static object Construct(Type record, Func<Key, (bool Given, object? Value)> read)
    {
        Key[] keys = Of(record);
        object?[] arguments =
        [
            .. keys.TakeWhile(key => key.Parameter is not null)
                .Select(key => read(key) is (true, var value) ? value : key.Parameter!.DefaultValue),
        ];
        object made = record.GetConstructors()[0].Invoke(arguments);
        foreach (Key key in keys.AsSpan(arguments.Length))
        {
            if (read(key) is (true, var value))
                key.Property.SetValue(made, value);
        }
        return made;
    }

    /// <summary>Whether a value is within the key's range, or is the one that its word stands for.</summary>
    public bool Admits(double value) => Bounds.Contains(value) || value == Declared.WordValue;
}
