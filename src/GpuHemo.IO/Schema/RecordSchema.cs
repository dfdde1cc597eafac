using System.Globalization;
using System.Reflection;
using GpuHemo.IO.Documents;
using GpuHemo.Model;
using static GpuHemo.IO.Schema.Schemas;

namespace GpuHemo.IO.Schema;

/// <summary>The schemas of the model's records, as they follow from their <see cref="Key"/>s.</summary>
internal static class RecordSchema
{
    /// <summary>Of every table against time.</summary>
    public static readonly SchemaKey Scale = new("scale", Any(Quantity.Number), "Multiplies its values; -1 turns their sign.");

    /// <param name="record">A type of record.</param>
    /// <param name="signal">The quantity of the signal that it describes, if it is a waveform.</param>
    /// <param name="special">Gives the schema of a key that files may write in further ways, and null for the others.</param>
    public static MapSchema Of(Type record, Quantity? signal = null, Func<Key, ValueSchema?>? special = null) =>
        Map(record, Key.Of(record), signal, special);

    /// <summary>An entry that is one of several kinds of record. Each is recognised by a key of its own, and they may share others.</summary>
    public static MapSchema OfKinds(IEnumerable<Type> kinds, Quantity? signal = null, params SchemaKey[] more)
    {
        string[] selectors = [.. kinds.Select(Selector)];
        IEnumerable<SchemaKey> Keys(Type kind) =>
            Key.Of(kind)
                .DistinctBy(key => key.Section ?? key.Name)
                .Select(key =>
                    key.Section is null
                        ? Describe(kind, key, Of(key, signal)) with
                        {
                            Required = key.IsRequired && !selectors.Contains(key.Name),
                        }
                        : new(
                            key.Section,
                            Map(kind, Key.Of(kind).Where(inner => inner.Section is not null), signal, null),
                            kind.GetCustomAttribute<SectionAttribute>()!.Meaning
                        )
                );
        return new([
            .. kinds.SelectMany(Keys).DistinctBy(key => key.Name).OrderBy(key => !key.Required && !selectors.Contains(key.Name)),
            .. more,
        ])
        {
            OneOf = selectors,
        };
    }

    /// <summary>The key by which an entry is recognised as this kind: its section, or else the last key that it cannot do without.</summary>
    public static string Selector(Type kind) =>
        kind.GetCustomAttribute<SectionAttribute>()?.Name ?? Key.Of(kind).Last(key => key.IsRequired).Name;

    private static MapSchema Map(Type record, IEnumerable<Key> keys, Quantity? signal, Func<Key, ValueSchema?>? special) =>
        new([.. keys.Select(key => Describe(record, key, special?.Invoke(key) ?? Of(key, signal)))])
        {
            OneOf = [.. record.GetCustomAttribute<OneOfAttribute>()?.Of(record).Select(key => key.Name) ?? []],
        };

    private static SchemaKey Describe(Type record, Key key, ValueSchema schema) =>
        new(key.Name, schema, key.Declared.Meaning, key.IsRequired)
        {
            Default = () => key.IsRequired ? null : key.Declared.Default ?? DefaultOf(record, key),
        };

    private static ValueSchema Of(Key key, Quantity? signal)
    {
        Quantity quantity = key.Quantity ?? signal!;
        var number = new NumberSchema(quantity, key.Bounds);
        ValueSchema[] word = key.Declared.Word is { } allowed ? [new ChoiceSchema(allowed)] : [];
        return key.Kind switch
        {
            KeyKind.Number => word.Length == 0 ? number : new EitherSchema([number, .. word]),
            KeyKind.Count => new IntegerSchema((int)key.Bounds.Low, (int)key.Bounds.High),
            KeyKind.Flag => Flag,
            KeyKind.Choice => new ChoiceSchema([.. Enum.GetNames(key.Type).Select(name => Key.Spell(name, '-'))]),
            KeyKind.Text => Text,
            KeyKind.Numbers => new ListSchema(number, 1, 10_000),
            KeyKind.Profile => new EitherSchema([
                number,
                .. word,
                new SeriesSchema(Quantity.Length, quantity, key.Bounds),
                new TableSchema(Quantity.Length, quantity, key.Bounds),
                new ListSchema(number, 2, 2),
            ]),
            KeyKind.Signal => Signal(quantity),
            KeyKind.Part => word.Length == 0 ? Of(key.Type) : new EitherSchema([Of(key.Type), .. word]),
            KeyKind.Parts => new ListSchema(Of(key.Type)),
            _ => throw new ArgumentOutOfRangeException(nameof(key)),
        };
    }

    private static EitherSchema Signal(Quantity quantity) =>
        new(
            Any(quantity),
            new SeriesSchema(Quantity.Time, quantity, Bounds.Any),
            new TableSchema(
                Quantity.Time,
                quantity,
                Bounds.Any,
                [
                    Scale,
                    new(
                        "kind",
                        new ChoiceSchema("cycle", "frames", "ramp"),
                        "Its rows are one whole cycle, frames of one without its last interval, or a ramp that is held."
                    ),
                    new(
                        "beat",
                        new EitherSchema(new IntegerSchema(1, int.MaxValue), new ChoiceSchema("average")),
                        "It is a recording: take this beat, from 1, or their average."
                    ),
                    .. quantity == Quantity.Flow ? OfKinds([typeof(Ejection)], quantity).Keys : [],
                ]
            ),
            OfKinds(Waveform.Forms.Where(form => form != typeof(AorticWave) || quantity == Quantity.Flow), quantity)
        );

    /// <summary>What a record has when only its required keys are given. A number is shown in whichever usual unit makes it shorter.</summary>
    private static string? DefaultOf(Type record, Key key)
    {
        object blank = Key.Construct(record, other => (other.IsRequired, other.Kind == KeyKind.Number ? 1.0 : null));
        static string Show(double value, string unit) =>
            string.Create(CultureInfo.InvariantCulture, $"{value:G6} {unit}").Replace("E+0", "e", StringComparison.Ordinal).TrimEnd();
        return key.Property.GetValue(blank) switch
        {
            double number when number == 0 || key.Quantity == Quantity.Number => Show(number, ""),
            double number => ((string[])[key.Quantity!.SiUnit, key.Quantity.CommonUnit])
                .Select(unit => (Value: number / Units.Parse(unit)!.Value.Factor, Unit: unit))
                .OrderBy(shown => Show(shown.Value, "").Length)
                .Select(shown => Show(shown.Value, shown.Unit))
                .First(),
            int count => Show(count, ""),
            bool flag => flag ? "true" : "false",
            Enum choice => $"`{Key.Spell(choice.ToString(), '-')}`",
            _ => null,
        };
    }
}
