using GpuHemo.Compilation;
using GpuHemo.Model;

namespace GpuHemo.IO.Exports;

internal static class ClinicalUnits
{
    public static (string Unit, double Factor) For(ResolvedParameter parameter) => For(parameter.Quantity.SiUnit, parameter.Meaning);

    /// <summary>The clinical unit for a dataset's SI unit, and its size in SI. Stresses and stiffnesses are not blood pressures.</summary>
    public static (string Unit, double Factor) For(string siUnit, string name) =>
        siUnit switch
        {
            "Pa" when name.Contains("pressure", StringComparison.Ordinal) => ("mmHg", Clinical.MmHg),
            "m3/s" => ("ml/s", Clinical.Ml),
            "m3" => ("ml", Clinical.Ml),
            "m2" => ("cm²", 1e-4),
            "m" => ("cm", 1e-2),
            "1/s" => ("bpm", 1.0 / 60),
            "Pa s/m3" => ("mmHg s/ml", Clinical.MmHg / Clinical.Ml),
            "Pa/m3" => ("mmHg/ml", Clinical.MmHg / Clinical.Ml),
            "m3/Pa" => ("ml/mmHg", Clinical.Ml / Clinical.MmHg),
            "Pa s2/m3" => ("mmHg s²/ml", Clinical.MmHg / Clinical.Ml),
            "1" => ("", 1),
            _ => (siUnit, 1),
        };
}
