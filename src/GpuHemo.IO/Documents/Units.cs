using System.Collections.Concurrent;
using System.Globalization;
using GpuHemo.Model;

namespace GpuHemo.IO.Documents;

/// <summary>A unit as a multiple of SI.</summary>
internal readonly record struct Unit(double Factor, Dimension Dimension)
{
    public static readonly Unit One = new(1, default);

    public Unit Times(Unit other, int power) => new(Factor * Math.Pow(other.Factor, power), Dimension * other.Dimension.Power(power));
}

/// <summary>Numbers with units. Units combine freely (mmHg·s/mL, dyn s cm^-5), which libraries with a fixed list do not allow.</summary>
internal static class Units
{
    private const int LongestUnit = 60;
    private static readonly ConcurrentDictionary<string, Unit?> Parsed = [];

    private static readonly Dictionary<string, Unit> Symbols = new (Dimension Dimension, (string Names, double Factor)[] Units)[]
    {
        (default, [("1 - rad year years", 1), ("%", 0.01), ("deg °", Math.PI / 180)]),
        (new(1, 0, 0), [("kg", 1), ("g", 1e-3)]),
        (new(1, 1, -2), [("N", 1), ("dyn dyne dynes", 1e-5)]),
        (Quantity.Length.Dimension, [("m", 1), ("dm", 0.1), ("cm", 1e-2), ("mm", 1e-3), ("um µm μm", 1e-6)]),
        (Quantity.Time.Dimension, [("s sec second seconds", 1), ("ms msec", 1e-3), ("us µs μs", 1e-6), ("min", 60), ("h", 3600)]),
        (Quantity.Rate.Dimension, [("Hz", 1), ("bpm", 1.0 / 60)]),
        (Quantity.Volume.Dimension, [("l", 1e-3), ("dl", 1e-4), ("ml cc", 1e-6), ("ul µl μl", 1e-9)]),
        (
            Quantity.Pressure.Dimension,
            [
                ("Pa", 1),
                ("mPa", 1e-3),
                ("hPa", 100),
                ("kPa", 1e3),
                ("MPa", 1e6),
                ("GPa", 1e9),
                ("bar", 1e5),
                ("mmHg Torr", Clinical.MmHg),
                ("Ba barye", 0.1),
            ]
        ),
        (Quantity.Viscosity.Dimension, [("Pas", 1), ("mPas cP centipoise", 1e-3), ("P poise", 0.1)]),
    }
        .SelectMany(kind =>
            kind.Units.SelectMany(unit =>
                unit.Names.Split(' ').Select(name => KeyValuePair.Create(name, new Unit(unit.Factor, kind.Dimension)))
            )
        )
        .ToDictionary();

    /// <summary>Splits "8.6 cm" into its number and the rest. Fortran's 1.0D-3 and 4.e-3 are numbers too.</summary>
    public static bool Split(string text, out double number, out string unit)
    {
        text = text.Trim().Replace('−', '-');
        int end = text.StartsWith('-') || text.StartsWith('+') ? 1 : 0;
        while (end < text.Length && (char.IsAsciiDigit(text[end]) || text[end] == '.'))
            end++;
        int digits = end + 1 < text.Length && text[end + 1] is '+' or '-' ? end + 2 : end + 1;
        if (digits < text.Length && text[end] is 'e' or 'E' or 'd' or 'D' && char.IsAsciiDigit(text[digits]))
        {
            for (end = digits; end < text.Length && char.IsAsciiDigit(text[end]);)
                end++;
        }
        unit = text[end..].Trim();
        return double.TryParse(
            text[..end].Replace('d', 'e').Replace('D', 'e'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out number
        );
    }

    public static double? PlainNumber(string? text) =>
        Split(text ?? "", out double number, out string unit) && unit.Length == 0 ? number : null;

    /// <summary>The value in SI, or what is wrong with the text.</summary>
    public static string? TryConvert(string text, Quantity quantity, out double value)
    {
        string Example() =>
            quantity == Quantity.Number
                ? "Write a plain number."
                : $"Write a number in {quantity.SiUnit}, or with a unit such as {quantity.CommonUnit}.";
        if (!Split(text, out value, out string written))
            return $"{Wording.Quote(text)} is not a number. {Example()}";
        if (written.Length == 0)
            return null;
        if (written[0] == ',')
            return $"{Wording.Quote(text)} has a comma. Write the number with a decimal point and no separators.";
        if (Parse(written) is not { } unit || char.IsAsciiDigit(written[0]) && !written.StartsWith("1/", StringComparison.Ordinal))
            return $"{Wording.Quote(written)} is not a known unit. {Example()}";
        value *= unit.Factor;
        return unit.Dimension == quantity.Dimension
            ? null
            : $"{Wording.Quote(written)} is the wrong unit for a {quantity.Name}. {Example()}";
    }

    public static Unit? Parse(string text) => text.Length > LongestUnit ? null : Parsed.GetOrAdd(text, static written =>
            {
                string plain = string.Concat(
                    written
                        .Replace("mm Hg", "mmHg", StringComparison.OrdinalIgnoreCase)
                        .Replace("**", "^", StringComparison.Ordinal)
                        .Select(c =>
                            "⁰¹²³⁴⁵⁶⁷⁸⁹".IndexOf(c) is >= 0 and var digit ? (char)('0' + digit)
                            : c is '⁻' or '−' ? '-'
                            : "·⋅∙*×.\u00A0".Contains(c) ? ' '
                            : c
                        )
                );
                int at = 0;
                return Product(plain, ref at) is { } unit && at == plain.Length ? unit : null;
            });

    /// <summary>Everything after a slash divides, so g/cm s is g/(cm·s).</summary>
    private static Unit? Product(string text, ref int at)
    {
        Unit product = Unit.One;
        for (int sign = 1; at < text.Length && text[at] != ')';)
        {
            if (text[at] is ' ' or '/')
            {
                if (text[at++] == '/')
                    sign = -1;
                continue;
            }
            int start = at++;
            Unit? factor;
            if (text[start] == '(')
            {
                factor = Product(text, ref at);
                if (at++ >= text.Length)
                    return null;
            }
            else
            {
                while (at < text.Length && char.IsLetter(text[start]) && char.IsLetter(text[at]))
                    at++;
                factor = Symbol(text[start..at]);
            }
            for (start = at; at < text.Length && (text[at] is '^' or '-' || char.IsAsciiDigit(text[at]));)
                at++;
            int power = 1;
            if (
                factor is null
                || (
                    at > start
                    && (
                        !int.TryParse(text.AsSpan(start..at).TrimStart('^'), CultureInfo.InvariantCulture, out power)
                        || power is < -9 or > 9
                    )
                )
            )
                return null;
            product = product.Times(factor.Value, sign * power);
        }
        return product;
    }

    /// <summary>Letter case is free where it cannot mislead: mL is ml, but mpa could be mPa or MPa.</summary>
    private static Unit? Symbol(string name) =>
        Symbols.TryGetValue(name, out Unit unit) ? unit
        : Symbols.Where(symbol => symbol.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).ToArray() is [var only] ? only.Value
        : null;
}
