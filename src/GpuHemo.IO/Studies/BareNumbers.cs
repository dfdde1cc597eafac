using GpuHemo.IO.Documents;
using GpuHemo.Model;

namespace GpuHemo.IO.Studies;

/// <summary>A number without a unit is in SI. These warn where its writer more likely meant another unit.</summary>
internal static class BareNumbers
{
    /// <summary>Of a number that would lie nearer to those beside it if it had their unit.</summary>
    public static void WarnIfUnlike(IEnumerable<DocumentValue> values, string key, Quantity quantity, Findings findings)
    {
        foreach (DocumentValue other in values)
        {
            if (
                !Units.Split(other.Text ?? "", out double size, out string unit)
                || size == 0
                || Units.Parse(unit) is not { } known
                || unit is "" or "%"
            )
                continue;
            double Distance(double number) => Math.Abs(Math.Log(Math.Abs(number / size)));
            foreach (DocumentValue value in values)
            {
                if (Units.PlainNumber(value.Text) is { } bare && Distance(bare) + 2 < Distance(bare / known.Factor))
                    Warn(value, key, quantity, findings);
            }
        }
    }

    /// <summary>Also of a blood pressure under 3 mmHg, and of a flow or a volume over 10 l/s or 10 l.</summary>
    public static void WarnOfMetric(IEnumerable<DocumentValue> values, string key, Quantity quantity, Findings findings)
    {
        WarnIfUnlike(values, key, quantity, findings);
        foreach (DocumentValue value in values)
        {
            double bare = Math.Abs(Units.PlainNumber(value.Text) ?? 0);
            bool isBloodPressure = quantity == Quantity.Pressure && key.EndsWith("pressure", StringComparison.Ordinal);
            if (isBloodPressure ? bare is > 0 and < 400 : (quantity == Quantity.Flow || quantity == Quantity.Volume) && bare > 0.01)
                Warn(value, key, quantity, findings);
        }
    }

    private static void Warn(DocumentValue value, string key, Quantity quantity, Findings findings) =>
        findings.Warn(value.Place, $"{key}: {value.Text} has no unit, so it is in {quantity.SiUnit}. Write its unit.");
}
