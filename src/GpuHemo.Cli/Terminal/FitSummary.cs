using System.Globalization;
using GpuHemo.IO.Exports;
using GpuHemo.IO.Storage;

namespace GpuHemo.Cli.Terminal;

/// <summary>The tables of a fit, in clinical units, which the terminal and the report share. Each starts with its headings.</summary>
internal static class FitSummary
{
    public static IEnumerable<string[]> Parameters(ResultFile result)
    {
        yield return ["parameter", "unit", "best fit", "90 % interval"];
        foreach (var parameter in result.Input().Plan.Study.Parameters)
        {
            (string unit, double factor) = ClinicalUnits.For(parameter);
            string Read(string name) => Show(result.Read($"{FitPaths.Parameters}/{parameter.Name}/{name}")[0] / factor);
            yield return [parameter.Name, parameter.IsScale ? "scale" : unit, Read("value"), $"{Read("low")} to {Read("high")}"];
        }
    }

    public static IEnumerable<string[]> Observations(ResultFile result)
    {
        yield return ["observation", "unit", "measured", "model", "RMS miss", "sd", "independent", "shift ms"];
        foreach ((int o, string name) in result.Texts($"{FitPaths.Observations}/name").Index())
        {
            string group = $"{FitPaths.Observations}/{o}";
            (string unit, double factor) = ClinicalUnits.For(result.Attribute($"{group}/sd", "units"), name);
            string Read(string dataset, double size) =>
                result.Has($"{group}/{dataset}") ? Show(result.Read($"{group}/{dataset}")[0] / size) : "";
            bool isWave = result.Has($"{group}/time");
            double worth = result.Read($"{group}/independent_values")[0];
            yield return
            [
                name,
                unit,
                isWave ? $"{result.Shape($"{group}/time")[0]:N0} values" : Read("measured", factor),
                isWave ? "" : Read("predicted", factor),
                Read("rms", factor),
                Read("sd", factor),
                worth == 0 ? "not fitted" : $"{worth:N0}",
                Read("shift", 1e-3),
            ];
        }
    }

    private static string Show(double value) => double.IsNaN(value) ? "undefined" : value.ToString("G4", CultureInfo.InvariantCulture);
}
