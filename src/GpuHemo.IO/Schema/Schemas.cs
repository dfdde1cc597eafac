using GpuHemo.Model;

namespace GpuHemo.IO.Schema;

/// <summary>Short names for the schemas that the schemas use most.</summary>
internal static class Schemas
{
    public static readonly ValueSchema Text = new TextSchema(),
        Flag = new FlagSchema();

    public static NumberSchema Positive(Quantity quantity) => new(quantity, Bounds.Positive);

    public static NumberSchema Any(Quantity quantity) => new(quantity, Bounds.Any);

    public static NumberSchema Between(double low, double high) => new(Quantity.Number, Bounds.Between(low, high));

    public static SchemaKey Need(string name, ValueSchema schema, string description) => new(name, schema, description, Required: true);
}
