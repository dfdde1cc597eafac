namespace GpuHemo.IO.Schema;

/// <summary>Short names for the shapes that the schemas use most.</summary>
internal static class Shapes
{
    public static readonly Shape Text = new TextShape(),
        Flag = new FlagShape(),
        Fraction = new NumberShape(Quantity.Number, Bounds.Fraction);

    public static NumberShape Positive(Quantity quantity) => new(quantity, Bounds.Positive);

    public static NumberShape NotNegative(Quantity quantity) => new(quantity, Bounds.NotNegative);

    public static NumberShape Any(Quantity quantity) => new(quantity, Bounds.Any);

    public static NumberShape Between(double low, double high) => new(Quantity.Number, Bounds.Between(low, high));

    public static Key Need(string name, Shape shape, string description) => new(name, shape, description, Required: true);

    /// <summary>One value, a value at each end, or a table along the vessel.</summary>
    public static EitherShape Along(NumberShape value, Bounds bounds, params Shape[] others) =>
        new([
            value,
            .. others,
            new SeriesShape(Quantity.Length, value.Quantity, bounds),
            new TableShape(Quantity.Length, value.Quantity, bounds),
            new ListShape(value, 2, 2),
        ]);

    public static EitherShape PositiveAlong(Quantity quantity, params Shape[] others) => Along(Positive(quantity), Bounds.Positive, others);
}
