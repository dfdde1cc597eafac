using GpuHemo.IO.Documents;
using GpuHemo.Model;
using static GpuHemo.IO.Importers.SvCards;

namespace GpuHemo.IO.Importers;

/// <summary>Turns the data tables of an svOneDSolver model into its inlet and outlets.</summary>
internal sealed class SvBoundaries(SvCards cards, Findings findings)
{
    private const string Resistance = "dyn s/cm5",
        Compliance = "cm5/dyn";

    /// <summary>
    /// svOneDSolver repeats a table only once its run has passed the last row. A run that ends before that is followed as it is, unless
    /// the table has come to hold one value, whose steady state is then what the run is for.
    /// </summary>
    public (bool Held, double? Duration) Course(Card table, double end)
    {
        double[] Column(int first) =>
            [.. Enumerable.Range(0, (table.Fields.Count - 2) / 2).Select(row => cards.Number(table, first + 2 * row))];
        (double[] times, double[] values) = (Column(2), Column(3));
        if (times.Length < 2 || !(end > 0 && end <= times[^1] * (1 + 1e-6)) || !(values.Max() > values.Min()))
            return (false, null);
        if (Series.IsHeld(times, values, from: 0.75 * end))
            return (true, null);
        bool oneCycle = end >= times[^1] * (1 - 1e-6) && Math.Abs(values[^1] - values[0]) < 0.05 * (values.Max() - values.Min());
        return (false, oneCycle ? null : end);
    }

    public DocumentValue Inlet(Card options, Card inflow, bool held)
    {
        object Signal(string unit) =>
            held ? DocumentValue.Map(inflow.Place, ("table", Curve(inflow, 0, unit)), ("kind", "ramp")) : Curve(inflow, 0, unit);
        return options.Fields[5].ToUpperInvariant() switch
        {
            "FLOW" => DocumentValue.Map(options.Place, ("node", InletNode), ("flow", Signal("ml/s"))),
            "PRESSURE_WAVE" => DocumentValue.Map(options.Place, ("node", InletNode), ("pressure", Signal(Pressure))),
            var other => throw Findings.Fatal(
                options.Place,
                $"SOLVEROPTIONS: the inlet type {Wording.Quote(other)} imposes nothing. Use FLOW or PRESSURE_WAVE."
            ),
        };
    }

    public DocumentValue Outlet(Card segment, string node)
    {
        Card table = cards.Find(segment, "DATATABLE", OutletTable);
        int rows = (table.Fields.Count - 1) / 2;
        string Value(int row, string unit) => With(cards.Number(table, 3 + 2 * row), unit);
        DocumentValue Entry(string key, object value, int? distalRow = null) =>
            DocumentValue.Map(
                segment.Place,
                ("node", node),
                (key, value),
                ("outflow_pressure", distalRow < rows ? Value(distalRow.Value, Pressure) : null)
            );
        string type = segment.Fields[OutletType].ToUpperInvariant();
        if (type == "PRESSURE_WAVE")
            findings.Note(
                segment.Place,
                "svOneDSolver stores a PRESSURE_WAVE outlet without applying it. It is applied here, as the file says."
            );
        if (
            rows
            > type switch
            {
                "PRESSURE" => 1,
                "RESISTANCE" => 2,
                "RCR" => 4,
                _ => rows,
            }
        )
            findings.Note(table.Place, $"a {type} outlet does not use the last rows of this table.");
        return type switch
        {
            "PRESSURE" => Entry("pressure", Value(0, Pressure)),
            "PRESSURE_WAVE" => Entry("pressure", Curve(table, 0, Pressure)),
            "RESISTANCE" => Entry("resistance", Value(0, Resistance), 1),
            "RCR" => Entry(
                "windkessel",
                DocumentValue.Map(table.Place, ("r1", Value(0, Resistance)), ("c", Value(1, Compliance)), ("r2", Value(2, Resistance))),
                3
            ),
            "CORONARY" => Entry(
                "coronary",
                DocumentValue.Map(
                    table.Place,
                    ("ra1", Value(0, Resistance)),
                    ("ra2", Value(1, Resistance)),
                    ("ca", Value(2, Compliance)),
                    ("cim", Value(3, Compliance)),
                    ("rv", Value(4, Resistance)),
                    ("myocardial_pressure", Curve(table, 6, Pressure))
                ),
                5
            ),
            _ => throw Findings.Fatal(
                segment.Place,
                $"SEGMENT: the outlet type {Wording.Quote(type)} cannot be carried over. "
                    + "Use PRESSURE, PRESSURE_WAVE, RESISTANCE, RCR or CORONARY."
            ),
        };
    }

    /// <summary>A table's rows from one on, as a waveform or, if there is only one, a constant.</summary>
    private object Curve(Card table, int firstRow, string unit)
    {
        int rows = (table.Fields.Count - 1) / 2 - firstRow;
        return rows <= 1
            ? With(cards.Number(table, 3 + 2 * firstRow), unit)
            : Enumerable
                .Range(firstRow, rows)
                .Select(row =>
                    DocumentValue.Of(
                        table.Place,
                        new object[] { cards.Number(table, 2 + 2 * row), With(cards.Number(table, 3 + 2 * row), unit) }
                    )
                );
    }
}
