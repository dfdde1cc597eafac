using GpuHemo.Model;
using static GpuHemo.IO.Schema.Schemas;

namespace GpuHemo.IO.Schema;

/// <summary>The keys of a fit file.</summary>
internal static class FitSchema
{
    /// <summary>The waves that can be measured.</summary>
    public static readonly (string Name, Quantity Quantity)[] Waves =
    [
        ("pressure", Quantity.Pressure),
        ("flow", Quantity.Flow),
        ("velocity", Quantity.Speed),
        ("area", Quantity.Area),
        ("volume", Quantity.Volume),
    ];

    private static readonly IntegerSchema Seed = new(0, int.MaxValue);

    public static readonly MapSchema Observation = StudySchema.AtPlace(
        Text,
        "The measured value of this metric.",
        [
            .. Waves.Select(wave => new SchemaKey(
                wave.Name,
                Measured(wave.Quantity),
                $"The measured {wave.Name}, as a table against time."
            )),
            Need(
                "sd",
                Text,
                "the standard deviation of the error of each value: with its unit, or as a share of the largest, such as 5 %."
            ),
            new("fit", Flag, "With `false` it is only predicted, which tests the fit."),
            new(
                "shift",
                new EitherSchema(Flag, Text),
                "`true` if the wave's start is unknown. Waves that give the same name here share one shift."
            ),
            new("period", Positive(Quantity.Time), "The period of the recording, which is stretched to the model's."),
            new(
                "correlation_time",
                new NumberSchema(Quantity.Time, Bounds.NotNegative),
                "How long its errors stay alike; 0 if they are independent."
            ),
        ]
    );

    public static readonly MapSchema Fit = new(
        CaseSchema.Format,
        new("name", Text, "The fit's name in results; by default the case's."),
        StudySchema.Case,
        Need("parameters", new ListSchema(StudySchema.Parameter, 1, Limits.Parameters), "what is to be fitted, each with its prior."),
        StudySchema.Tables,
        Need("observations", new ListSchema(Observation), "what was measured."),
        new("starts", new IntegerSchema(2, 1000), "The points from which the search starts. Default 8."),
        new("seed", Seed, "Of the starts and of the posterior. Default 1."),
        new(
            "posterior",
            new MapSchema(
                new("members", new IntegerSchema(50, 1_000_000), "Its size. Default 2000."),
                new("seed", Seed, "Another place for `seed`.")
            ),
            "Asks for a sample of the posterior."
        ),
        StudySchema.Keep,
        new("error_check", Flag, "Estimates the numerical error of the result. Default: as the case says.")
    );

    private static EitherSchema Measured(Quantity quantity) =>
        new(
            new SeriesSchema(Quantity.Time, quantity, Bounds.Any),
            new TableSchema(Quantity.Time, quantity, Bounds.Any, RecordSchema.Scale)
        );
}
