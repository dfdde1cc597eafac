namespace GpuHemo.Model;

/// <summary>Powers of mass, length and time.</summary>
internal readonly record struct Dimension(int Mass, int Length, int Time)
{
    public static Dimension operator *(Dimension a, Dimension b) => new(a.Mass + b.Mass, a.Length + b.Length, a.Time + b.Time);

    public Dimension Power(int exponent) => new(Mass * exponent, Length * exponent, Time * exponent);
}

/// <summary>A kind of quantity, with its SI unit and a unit that people commonly write.</summary>
internal sealed record Quantity(string Name, Dimension Dimension, string SiUnit, string CommonUnit)
{
    public static readonly Quantity Number = new("plain number", default, "1", "");
    public static readonly Quantity Length = new("length", new(0, 1, 0), "m", "cm");
    public static readonly Quantity PerLength = new("inverse length", new(0, -1, 0), "1/m", "1/cm");
    public static readonly Quantity Area = new("area", new(0, 2, 0), "m2", "cm2");
    public static readonly Quantity Volume = new("volume", new(0, 3, 0), "m3", "ml");
    public static readonly Quantity Time = new("time", new(0, 0, 1), "s", "ms");
    public static readonly Quantity Rate = new("rate", new(0, 0, -1), "1/s", "bpm");
    public static readonly Quantity Speed = new("speed", new(0, 1, -1), "m/s", "cm/s");
    public static readonly Quantity Acceleration = new("acceleration", new(0, 1, -2), "m/s2", "cm/s2");
    public static readonly Quantity Flow = new("flow", new(0, 3, -1), "m3/s", "ml/s");
    public static readonly Quantity Density = new("density", new(1, -3, 0), "kg/m3", "g/cm3");
    public static readonly Quantity Pressure = new("pressure", new(1, -1, -2), "Pa", "mmHg");
    public static readonly Quantity Viscosity = new("viscosity", new(1, -1, -1), "Pa s", "cP");
    public static readonly Quantity Beta = new("pressure per length", new(1, -2, -2), "Pa/m", "dyn/cm3");
    public static readonly Quantity Resistance = new("resistance", new(1, -4, -1), "Pa s/m3", "mmHg s/ml");
    public static readonly Quantity Compliance = new("compliance", new(-1, 4, 2), "m3/Pa", "ml/mmHg");
    public static readonly Quantity Elastance = new("elastance", new(1, -4, -2), "Pa/m3", "mmHg/ml");
    public static readonly Quantity Inertance = new("inertance", new(1, -4, 0), "Pa s2/m3", "mmHg s2/ml");
    public static readonly Quantity QuadraticLoss = new("quadratic loss", new(1, -7, 0), "Pa s2/m6", "mmHg s2/ml2");
    public static readonly Quantity ValveRate = new("rate for each unit of pressure", new(-1, 1, 1), "1/(Pa s)", "1/(mmHg s)");
    public static readonly Quantity MassRate = new("mass per time", new(1, 0, -1), "kg/s", "g/s");
    public static readonly Quantity Momentum = new("momentum", new(1, 1, -1), "kg m/s", "g cm/s");

    /// <summary>An age, which is counted in years and is no time that the solver knows.</summary>
    public static readonly Quantity Age = new("number of years", default, "years", "years");

    private static readonly Quantity[] All =
    [
        Number,
        Length,
        PerLength,
        Area,
        Volume,
        Time,
        Rate,
        Speed,
        Acceleration,
        Flow,
        Density,
        Pressure,
        Viscosity,
        Beta,
        Resistance,
        Compliance,
        Elastance,
        Inertance,
        QuadraticLoss,
        ValveRate,
        MassRate,
        Momentum,
    ];

    /// <summary>The first known quantity with these powers, or else one that is spelt out by them.</summary>
    public static Quantity Of(Dimension dimension)
    {
        string unit = string.Join(
            ' ',
            (((string Base, int Power)[])[("kg", dimension.Mass), ("m", dimension.Length), ("s", dimension.Time)])
                .Where(part => part.Power != 0)
                .Select(part => part.Power == 1 ? part.Base : $"{part.Base}{part.Power}")
        );
        return Array.Find(All, quantity => quantity.Dimension == dimension) ?? new($"quantity in {unit}", dimension, unit, unit);
    }

    public static Quantity WithUnit(string siUnit) =>
        Array.Find(All, quantity => quantity.SiUnit == siUnit)
        ?? throw new ArgumentException($"No quantity has the unit {siUnit}.", nameof(siUnit));
}

/// <summary>Clinical units in SI.</summary>
internal static class Clinical
{
    public const double MmHg = 133.322387415,
        Ml = 1e-6,
        MmHgPerMl = MmHg / Ml;
}
