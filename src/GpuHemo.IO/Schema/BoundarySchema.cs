using GpuHemo.IO.Documents;
using GpuHemo.Model;
using static GpuHemo.IO.Schema.Schemas;
using static GpuHemo.Model.Quantity;

namespace GpuHemo.IO.Schema;

/// <summary>The keys of inlets, outlets and their signals.</summary>
internal static class BoundarySchema
{
    public static readonly MapSchema Olufsen = new(
        new("k1", Any(Pressure), "Default 2e6 Pa."),
        new("k2", Any(PerLength), "Default −22.53 1/cm."),
        new("k3", Any(Pressure), "Default 8.65e4 Pa.")
    );

    private static readonly NumberSchema Resistive = Positive(Quantity.Resistance),
        Series = NotNegative(Quantity.Resistance);
    private static readonly Key Node = Need("node", Text, "the open end.");
    private static readonly Key Period = new("period", Positive(Time), "Stretches the signal to this period.");
    private static readonly Key HeartRate = Need("heart_rate", new NumberSchema(Rate, Bounds.HeartRate), "such as 70 bpm.");

    private static readonly Key State = new(
        "state",
        new MapSchema(
            Need("pressure", Signal(Pressure), "the pressure outside."),
            Need("velocity", Signal(Speed), "the velocity outside, along the vessel.")
        ),
        "The state outside the end; its incoming wave is taken."
    );

    public static readonly MapSchema Inlet = new(
        Node,
        new("flow", Signal(Flow), "The inflow."),
        new("pressure", Signal(Pressure), "The pressure."),
        new(
            "ventricle",
            new MapSchema(
                HeartRate,
                new("max_elastance", Positive(Quantity.Elastance), "Default 2.3 mmHg/ml."),
                new("min_elastance", Positive(Quantity.Elastance), "Default 0.06 mmHg/ml."),
                new("contraction_time", Positive(Time), "Default 0.3 of the period."),
                new("relaxation_time", Positive(Time), "Default 0.15 of the period."),
                new("filling_pressure", Positive(Pressure), "Default 8 mmHg."),
                new("filling_resistance", Resistive, "Default 0.005 mmHg s/ml."),
                new("valve_resistance", Resistive, "The open aortic valve; default 0.005 mmHg s/ml.")
            ),
            "A ventricle of varying elastance behind an aortic valve."
        ),
        State,
        new("absorbing", Flag, "The flow or pressure is only the incoming wave, and outgoing waves leave."),
        Period
    )
    {
        OneOf = ["flow", "pressure", "ventricle", "state"],
    };

    public static readonly MapSchema Outlet = new(
        Node,
        new(
            "windkessel",
            new MapSchema(
                new(
                    "r1",
                    new EitherSchema(Series, new ChoiceSchema("matched")),
                    "The series resistance, or matched to the vessel; leave it out for two elements."
                ),
                Need("c", Positive(Compliance), "the compliance."),
                new("r2", Resistive, "The resistance beside the compliance."),
                new("total", Resistive, "Or r1 + r2.")
            )
            {
                OneOf = ["r2", "total"],
            },
            "R1, then C beside R2."
        ),
        new("resistance", Series, "A plain resistance."),
        new("reflection", Between(-1, 1), "A reflection coefficient: 0 absorbs, 1 is closed."),
        new("pressure", Signal(Pressure), "A fixed or varying pressure."),
        new(
            "coronary",
            new MapSchema(
                Need("ra1", Series, "the arterial resistance."),
                Need("ca", Positive(Compliance), "the arterial compliance."),
                Need("ra2", Resistive, "the microcirculation's resistance."),
                Need("cim", Positive(Compliance), "the intramyocardial compliance."),
                Need("rv", Resistive, "the venous resistance."),
                Need("myocardial_pressure", Signal(Pressure), "the pressure that squeezes cim.")
            ),
            "A coronary bed."
        ),
        new(
            "structured_tree",
            new MapSchema(
                Need("min_radius", Positive(Length), "the radius at which the tree ends."),
                new("alpha", Between(0.01, 0.99), "The larger daughter's share of the radius; default 0.9."),
                new("beta", Between(0.01, 0.99), "The smaller daughter's; default 0.6."),
                new("length_ratio", Positive(Number), "Length over radius; default 50."),
                new("olufsen", Olufsen, "The stiffness of its walls.")
            ),
            "The impedance of Olufsen's structured tree."
        ),
        new(
            "open",
            new ChoiceSchema("transmissive", "semi-infinite"),
            "An end that copies its neighbour, or a vessel that goes on for ever."
        ),
        State,
        new("outflow_pressure", Any(Pressure), "The pressure beyond a windkessel, resistance, coronary or structured_tree; default 0."),
        Period
    )
    {
        OneOf = ["windkessel", "resistance", "reflection", "pressure", "coronary", "structured_tree", "open", "state"],
    };

    private static EitherSchema Signal(Quantity quantity)
    {
        NumberSchema value = Any(quantity);
        Key amplitude = Need("amplitude", value, "the height."),
            mean = new("mean", value, "Default 0."),
            period = Need("period", Positive(Time), "the period.");
        List<Key> forms =
        [
            new(
                "sine",
                new MapSchema(amplitude, period, mean, new("phase", Any(Number), "In radians, or with deg.")),
                "mean + amplitude·sin(2πt/period + phase)."
            ),
            new(
                "fourier",
                new MapSchema(
                    period,
                    mean,
                    Need("amplitudes", new ListSchema(value), "aₙ for n = 1, 2, …"),
                    Need("phases", new ListSchema(Any(Number)), "φₙ, in radians.")
                ),
                "mean + Σ aₙ·sin(2πnt/period + φₙ)."
            ),
            new(
                "pulse",
                new MapSchema(
                    amplitude,
                    Need("width", Positive(Time), "its length, or w of exp(−(t/w)²)."),
                    new("shape", new ChoiceSchema("half-sine", "sine", "gaussian"), "Default half-sine."),
                    new("time", NotNegative(Time), "Its start, or a Gaussian's centre; default 0."),
                    new("baseline", value, "Default 0."),
                    new("period", Positive(Time), "Repeats it.")
                ),
                "A single or repeated pulse."
            ),
        ];
        if (quantity == Flow)
        {
            forms.Add(
                new(
                    "aortic",
                    new MapSchema(
                        HeartRate,
                        Need("stroke_volume", Positive(Volume), "such as 70 ml."),
                        Need("ejection_time", Positive(Time), "such as 0.3 s.")
                    ),
                    "A parametric ejection."
                )
            );
        }
        return new(
            value,
            new SeriesSchema(Time, quantity, Bounds.Any),
            new TableSchema(
                Time,
                quantity,
                Bounds.Any,
                new("scale", Any(Number), "Multiplies its values; -1 turns their sign."),
                new(
                    "kind",
                    new ChoiceSchema("cycle", "frames", "ramp"),
                    "Its rows are one whole cycle, frames of one without its last interval, or a ramp that is held."
                ),
                new(
                    "beat",
                    new EitherSchema(new IntegerSchema(1, int.MaxValue), new ChoiceSchema("average")),
                    "It is a recording: take this beat, from 1, or their average."
                )
            ),
            new MapSchema([.. forms]) { OneOf = [.. forms.Select(form => form.Name)] }
        );
    }
}
