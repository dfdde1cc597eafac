using GpuHemo.Model;

namespace GpuHemo.IO.Documents;

/// <summary>The words in which messages speak of a file, which are those of the solver that it was written for.</summary>
/// <param name="Solver">That solver, if it is another.</param>
/// <param name="OnUnits">What to say of a value that seems to be in the wrong unit.</param>
/// <param name="OnJoining">What to say of vessels that are not joined.</param>
internal sealed record Dialect(string? Solver, string OnUnits, string OnJoining)
{
    public static readonly Dialect Own = new(null, "A bare number is SI; is a unit missing?", CaseRules.OnJoining),
        OpenBf = new("openBF", "openBF's numbers are SI.", "Check sn and tn."),
        SvOneD = new("svOneDSolver", "svOneDSolver's numbers are cgs.", "Check the JOINT cards.");

    private static readonly Dictionary<Quantity, string> Cgs = new()
    {
        [Quantity.Density] = "g/cm3",
        [Quantity.Viscosity] = "poise",
        [Quantity.Length] = "cm",
        [Quantity.Speed] = "cm/s",
        [Quantity.Pressure] = "dyn/cm2",
        [Quantity.Resistance] = "dyn s/cm5",
    };

    /// <summary>A value in SI, shown in the units of the file.</summary>
    public string Show(double value, Quantity quantity) =>
        this == SvOneD && Cgs.TryGetValue(quantity, out string? unit)
            ? $"{value / Units.Parse(unit)!.Value.Factor:G4} {unit}"
            : $"{value:G4} {quantity.SiUnit}";
}
