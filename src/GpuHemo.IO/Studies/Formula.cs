using System.Globalization;
using System.Text.RegularExpressions;
using GpuHemo.IO.Documents;
using GpuHemo.Model;

namespace GpuHemo.IO.Studies;

/// <summary>A value in SI, given a member's row of parameters. Its dimension is null if it is made of numbers without units.</summary>
internal sealed record Term(Func<double[], double> Value, Dimension? Dimension, bool IsConstant = false)
{
    public static Term Of(double value, Dimension? dimension = null) => new(_ => value, dimension, IsConstant: true);
}

/// <summary>
/// Reads arithmetic with units, by recursive descent. It has no variables, loops or calls but those listed here, so a formula can do
/// nothing but give a number. A library of expressions would bring all of those, and would not check the units.
/// </summary>
/// <param name="source">The formula as it was written.</param>
/// <param name="key">Its name in messages.</param>
/// <param name="known">The names that it may use.</param>
/// <param name="find">Gives the term for one of them.</param>
internal sealed partial class Formula(DocumentValue source, string key, ICollection<string> known, Func<string, Term> find)
{
    /// <summary>The functions of a plain number. The others are sqrt, abs, min and max.</summary>
    private static readonly Dictionary<string, Func<double, double>> Plain = new()
    {
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["log10"] = Math.Log10,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tanh"] = Math.Tanh,
        ["floor"] = Math.Floor,
        ["round"] = value => Math.Round(value, MidpointRounding.AwayFromZero),
    };

    private readonly string text = source.Text!.Replace('−', '-');
    private int at,
        depth;

    /// <summary>The whole formula, which must be of a quantity if one is given.</summary>
    public Term Read(Quantity? quantity)
    {
        Term term = Sum();
        if (Skip() < text.Length)
            throw Fault(at, $"{Wording.Quote(text[at..])} cannot follow here. Join the terms with + - * / or ^.");
        if (quantity is not null && term.Dimension is { } found && found != quantity.Dimension)
            throw Fault(
                0,
                $"it gives a {Named(found)}, and a {quantity.Name} is needed. Give its numbers their units, as in 2 [mmHg/bpm]."
            );
        return term;
    }

    private static string Named(Dimension dimension) => Quantity.Of(dimension).Name;

    private static Term Join(Term a, Term b, Func<double, double, double> join, Dimension? dimension) =>
        new(row => join(a.Value(row), b.Value(row)), dimension, a.IsConstant && b.IsConstant);

    private static Term Apply(Term term, Func<double, double> function) => term with { Value = row => function(term.Value(row)) };

    private static Term Times(Term a, Term b, int power) =>
        Join(
            a,
            b,
            (x, y) => power > 0 ? x * y : x / y,
            (a.Dimension ?? b.Dimension) is null ? null : (a.Dimension ?? default) * (b.Dimension ?? default).Power(power)
        );

    [GeneratedRegex(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")]
    private static partial Regex Number();

    [GeneratedRegex(@"\G([\p{L}_][\p{L}0-9_.]*|%)")]
    private static partial Regex Word();

    private InputException Fault(int position, string message) =>
        Findings.Fatal(source.Place, $"{key}: at character {position + 1} of {Wording.Quote(text)}, {message}");

    private int Skip()
    {
        while (at < text.Length && char.IsWhiteSpace(text[at]))
            at++;
        return at;
    }

    private bool Takes(string symbol)
    {
        bool found = text.AsSpan(Skip()).StartsWith(symbol, StringComparison.Ordinal);
        at += found ? symbol.Length : 0;
        return found;
    }

    private string? Takes(Regex pattern)
    {
        Match match = pattern.Match(text, Skip());
        at += match.Length;
        return match.Success ? match.Value : null;
    }

    /// <summary>Joins two terms that must be of one quantity. A number without a unit is taken as SI.</summary>
    private Term Alike(Term a, Term b, Func<double, double, double> join, int position) =>
        a.Dimension is { } first && b.Dimension is { } second && first != second
            ? throw Fault(position, $"a {Named(first)} meets a {Named(second)}. Give the numbers their units, as in 2 [mmHg/bpm].")
            : Join(a, b, join, a.Dimension ?? b.Dimension);

    private Term Sum()
    {
        Term sum = Product();
        for (
            int sign;
            (
                sign =
                    Takes("+") ? 1
                    : Takes("-") ? -1
                    : 0
            ) != 0;

        )
        {
            (int position, int own) = (at - 1, sign);
            sum = Alike(sum, Product(), (a, b) => a + own * b, position);
        }
        return sum;
    }

    private Term Product()
    {
        Term product = Signed();
        for (
            int power;
            (
                power =
                    Takes("*") ? 1
                    : Takes("/") ? -1
                    : 0
            ) != 0;

        )
            product = Times(product, Signed(), power);
        return product;
    }

    private Term Signed()
    {
        if (++depth > Limits.FormulaDepth)
            throw Fault(at, $"it nests more than {Limits.FormulaDepth} deep. Split it into several parameters.");
        Term term =
            Takes("-") ? Apply(Signed(), value => -value)
            : Takes("+") ? Signed()
            : WithUnit(Atom());
        if (Skip() is var position && (Takes("^") || Takes("**")))
            term = Raised(term, Signed(), position);
        depth--;
        return term;
    }

    private Term Raised(Term term, Term exponent, int position)
    {
        if ((exponent.Dimension ?? default) != default)
            throw Fault(position, "an exponent must be a plain number. Divide it by its unit.");
        if (term.Dimension is not var (mass, length, time) || term.Dimension == default(Dimension))
            return Join(term, exponent, Math.Pow, term.Dimension ?? exponent.Dimension);
        double power = exponent.IsConstant ? exponent.Value([]) : double.NaN;
        int Scaled(int old) =>
            Math.Abs(old * power - Math.Round(old * power)) < 1e-9 && Math.Abs(old * power) < 100
                ? (int)Math.Round(old * power)
                : throw Fault(
                    position,
                    $"this power of a {Named(term.Dimension.Value)} has no unit. Divide by one first, as in (x / 1 mm)^0.7."
                );
        return Join(term, exponent, Math.Pow, new(Scaled(mass), Scaled(length), Scaled(time)));
    }

    private Term WithUnit(Term term)
    {
        if (!Takes("["))
            return term;
        (int start, int end) = (at, text.IndexOf(']', at));
        at = end >= 0 ? end + 1 : throw Fault(start - 1, "this bracket is not closed. Add ].");
        return Times(term, UnitOf(text[start..end], start, "Write one such as [mmHg s/ml]."), 1);
    }

    private Term UnitOf(string name, int position, string remedy) =>
        Units.Parse(name) is { } unit
            ? Term.Of(unit.Factor, unit.Dimension)
            : throw Fault(position, $"{Wording.Quote(name)} is not a known unit. {remedy}");

    private Term Atom()
    {
        int start = Skip();
        if (Takes(Number()) is { } digits)
        {
            (Term number, int after) = (Term.Of(double.Parse(digits, CultureInfo.InvariantCulture)), Skip());
            return Takes(Word()) is not { } unit ? number
                : known.Contains(unit) ? throw Fault(after, $"a name follows a number. Write {digits} * {unit}.")
                : Times(number, UnitOf(unit, after, "To multiply, write *."), 1);
        }
        if (Takes("("))
            return Arguments(start) is [var only]
                ? only
                : throw Fault(start, "these brackets hold a comma. Write numbers with a decimal point.");
        if (Takes(Word()) is not { } name)
            throw Fault(start, "a number, a name or a bracket is missing. Complete the formula; if it has commas, put it in quotes.");
        if (Takes("("))
            return Call(name, Arguments(at - 1), start);
        if (known.Contains(name))
            return find(name);
        if (name == "pi")
            return Term.Of(Math.PI);
        string remedy = Units.Parse(name) is null
            ? Wording.Suggest(name, known)
            : "Put a unit of several parts in brackets, as in 5 [m/s].";
        throw Fault(start, $"there is no parameter or column {Wording.Quote(name)}. {remedy}");
    }

    private List<Term> Arguments(int opening)
    {
        List<Term> terms = [Sum()];
        while (Takes(","))
            terms.Add(Sum());
        return Takes(")") ? terms : throw Fault(opening, "this bracket is not closed. Add ); if the formula has commas, put it in quotes.");
    }

    private Term Call(string name, List<Term> arguments, int position)
    {
        string[] functions = ["sqrt", "abs", "min", "max", .. Plain.Keys];
        if (!functions.Contains(name))
            throw Fault(position, $"there is no function {Wording.Quote(name)}. {Wording.Suggest(name, functions)}");
        if (name is "min" or "max")
            return arguments.Aggregate((a, b) => Alike(a, b, name == "min" ? Math.Min : Math.Max, position));
        if (arguments is not [var only])
            throw Fault(position, $"{name} takes one value. Remove the others.");
        return name == "abs" ? Apply(only, Math.Abs)
            : name == "sqrt" ? Raised(only, Term.Of(0.5), position)
            : (only.Dimension ?? default) == default ? Apply(only, Plain[name])
            : throw Fault(position, $"{name} takes a plain number, and this is a {Named(only.Dimension!.Value)}. Divide it by its unit.");
    }
}
