using GpuHemo.IO.Documents;
using GpuHemo.Model;

namespace GpuHemo.IO.Importers;

/// <summary>The cards of an svOneDSolver model, with the places of their fields and the names by which they refer to each other.</summary>
internal sealed class SvCards(List<Card> deck, Findings findings)
{
    public const string Pressure = "dyn/cm2",
        InletNode = "inlet";

    // Places of the fields of SEGMENT and of MATERIAL.
    public const int Length = 2,
        StartNode = 4,
        StartArea = 6,
        InitialFlow = 8,
        Material = 9,
        Loss = 10,
        Upstream = 12,
        OutletType = 14,
        OutletTable = 15;
    public const int Kind = 1,
        Density = 2,
        Viscosity = 3,
        Reference = 4,
        Exponent = 5,
        K1 = 6;

    private readonly ILookup<string, Card> cards = deck.ToLookup(card => card.Name);
    private readonly ILookup<(string, string), Card> named = deck.ToLookup(card => (card.Name, card.Fields[0].ToUpperInvariant()));

    public Card[] Segments { get; } = [.. deck.Where(card => card.Name == "SEGMENT")];

    /// <summary>The cards of one kind, in the order of the file.</summary>
    public IEnumerable<Card> this[string kind] => cards[kind];

    public static string With(double value, string unit) => FormattableString.Invariant($"{value} {unit}");

    public double Number(Card card, int field)
    {
        if (field < card.Fields.Count && Units.PlainNumber(card.Fields[field]) is { } value && double.IsFinite(value))
            return value;
        findings.Error(
            card.Place,
            card.Name,
            field >= card.Fields.Count ? "it has too few numbers. Add the missing ones."
                : Units.PlainNumber(card.Fields[field]) is not null
                    ? $"{Wording.Quote(card.Fields[field])} is too large for a number. Check its exponent."
                : $"{Wording.Quote(card.Fields[field])} is not a number; svOneDSolver would read it as 0. Correct it."
        );
        return double.NaN;
    }

    public Card Find(Card from, string kind, int field) =>
        named[(kind, from.Fields[field].ToUpperInvariant())].ToArray() switch
        {
            [var only] => only,
            [] => throw Findings.Fatal(
                from.Place,
                $"{from.Name}: there is no {kind} {Wording.Quote(from.Fields[field])}. "
                    + $"{Wording.Suggest(from.Fields[field], cards[kind].Select(c => c.Fields[0]))}"
            ),
            var twins => throw Findings.Fatal(twins[1].Place, $"{kind}: duplicate name {Wording.Quote(from.Fields[field])}. Rename one."),
        };

    public int Segment(Card card, int field) =>
        Number(card, field) is var index && double.IsInteger(index) && index >= 0 && index < Segments.Length
            ? (int)index
            : throw Findings.Fatal(
                card.Place,
                $"{card.Name}: there is no segment {Wording.Quote(card.Fields[field])}. Segments count from 0 in the order of the file."
            );

    public bool IsBound(int segment) => !Segments[segment].Fields[OutletType].Equals("NOBOUND", StringComparison.OrdinalIgnoreCase);
}
