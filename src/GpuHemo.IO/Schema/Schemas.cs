using GpuHemo.Model;

namespace GpuHemo.IO.Schema;

/// <summary>Short names for the schemas that the schemas use most.</summary>
internal static class Schemas
{
    public static readonly ValueSchema Text = new TextSchema(),
        Flag = new FlagSchema(),
        Fraction = new NumberSchema(Quantity.Number, Bounds.Fraction);

    public static NumberSchema Positive(Quantity quantity) => new(quantity, Bounds.Positive);

    public static NumberSchema NotNegative(Quantity quantity) => new(quantity, Bounds.NotNegative);

    public static NumberSchema Any(Quantity quantity) => new(quantity, Bounds.Any);

    public static NumberSchema Between(double low, double high) => new(Quantity.Number, Bounds.Between(low, high));

    public static Key Need(string name, ValueSchema schema, string description) => new(name, schema, description, Required: true);

    /// <summary>One value, a value at each end, or a table along the vessel.</summary>
    public static EitherSchema Along(NumberSchema value, Bounds bounds, params ValueSchema[] others) =>
        new([
            value,
            .. others,
            new SeriesSchema(Quantity.Length, value.Quantity, bounds),
            new TableSchema(Quantity.Length, value.Quantity, bounds),
            new ListSchema(value, 2, 2),
        ]);

    public static EitherSchema PositiveAlong(Quantity quantity, params ValueSchema[] others) =>
        Along(Positive(quantity), Bounds.Positive, others);
}
