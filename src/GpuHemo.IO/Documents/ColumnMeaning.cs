using System.Text.RegularExpressions;
using GpuHemo.Model;

namespace GpuHemo.IO.Documents;

/// <summary>A quantity that a column's title may name: by a word anywhere in it, or by a symbol that is all of it but for a unit.</summary>
internal sealed partial record ColumnMeaning(string Name, Quantity Quantity, string[] Words, string[] Symbols)
{
    public static readonly ColumnMeaning Time = new("time", Quantity.Time, ["time", "zeit", "temps", "tempo", "tiempo"], ["t"]),
        Position = new("position", Quantity.Length, ["position", "distance", "arc_length"], ["x", "z"]),
        Radius = new("radius", Quantity.Length, ["radius", "radii"], ["r", "r0"]),
        Diameter =
            new(
                "diameter",
                Quantity.Length,
                ["diameter", "diam", "durchmesser", "diametre", "diamètre", "calibre", "caliber"],
                ["d", "d0"]
            ),
        Area = new("area", Quantity.Area, ["area", "csa"], ["a", "a0"]);

    /// <summary>In order of precedence: a "flow velocity" is a velocity, and a "volume flow" a flow.</summary>
    private static readonly ColumnMeaning[] All =
    [
        new(
            "outer size",
            Quantity.Length,
            ["outer_radius", "outer_diameter", "external_radius", "external_diameter", "circumference", "perimeter"],
            []
        ),
        new("wave_speed", Quantity.Speed, ["wave_speed", "wave_velocity", "pwv"], ["c"]),
        new("velocity", Quantity.Speed, ["velocity", "speed"], ["u"]),
        new("thickness", Quantity.Length, ["thickness"], ["h", "h0"]),
        Diameter,
        Area,
        Radius,
        new("pressure", Quantity.Pressure, ["pressure"], ["p"]),
        new("flow", Quantity.Flow, ["flow_rate", "flowrate", "flow", "inflow"], ["q"]),
        new("young_modulus", Quantity.Pressure, ["young_modulus", "youngs_modulus", "modulus"], ["e"]),
        new("beta", Quantity.Beta, ["beta"], []),
        new("stiffness", Quantity.Pressure, ["stiffness"], []),
        new("volume", Quantity.Volume, ["volume"], []),
        Time,
        Position,
        new("count", Quantity.Number, ["frame", "index", "phase", "sample"], []),
    ];

    /// <summary>What a key of a case stands for; a myocardial_pressure is a pressure.</summary>
    public static ColumnMeaning OfKey(string key) => All.First(meaning => key.EndsWith(meaning.Name, StringComparison.Ordinal));

    public static ColumnMeaning? Of(Column column)
    {
        string words = $"_{NotInAWord().Replace(column.Name, "_")}_";
        return Array.Find(All, meaning => meaning.Words.Any(word => words.Contains($"_{word}_", StringComparison.Ordinal)))
            ?? Array.Find(All, meaning =>
                meaning.Symbols.Any(symbol => column.Name == symbol || column.UnitAfter(symbol, meaning.Quantity) is not null)
            );
    }

    /// <summary>The radius of a lumen, from its radius, diameter or area.</summary>
    public double ToRadius(double value) =>
        this == Diameter ? value / 2
        : this == Area ? Math.Sqrt(value / Math.PI)
        : value;

    /// <summary>Whether a column of this meaning can be read as another. People say stiffness for a modulus, and velocity for a wave speed.</summary>
    public bool Gives(ColumnMeaning wanted) =>
        this == wanted
        || (Name, wanted.Name)
            is
                ("diameter" or "area", "radius")
                or
                ("stiffness", "young_modulus" or "beta")
                or
                ("velocity", "wave_speed");

    /// <summary>The unit in a column's brackets, or at the end of its title.</summary>
    public string? UnitOf(Column column, Quantity quantity)
    {
        string[] parts = column.Name.Split('_');
        return column.Unit.Length > 0
            ? column.Unit
            : Enumerable
                .Range(1, Math.Max(0, parts.Length - 1))
                .Where(count => Words.Concat(Symbols).Any(word => word.Split('_')[^1] == parts[count - 1]))
                .Select(count => column.UnitAfter(string.Join('_', parts[..count]), quantity))
                .FirstOrDefault(unit => unit is not null);
    }

    [GeneratedRegex(@"[^\p{L}]+")]
    private static partial Regex NotInAWord();
}
