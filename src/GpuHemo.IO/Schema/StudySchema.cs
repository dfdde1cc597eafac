using GpuHemo.Evaluation.Metrics;
using GpuHemo.Model;
using static GpuHemo.IO.Schema.Schemas;

namespace GpuHemo.IO.Schema;

/// <summary>
/// The keys of a study file. A distribution's numbers stay text here, because their unit depends on the parameter's path.
/// </summary>
internal static class StudySchema
{
    public static readonly string[] Distributions = ["uniform", "log_uniform", "normal", "lognormal", "triangular"];

    public static readonly string[] MetricGroups = [.. Metric.All.Select(metric => metric.Group).Distinct()];

    public static readonly ValueSchema Paths = new EitherSchema(Text, new ListSchema(Text)),
        Range = new ListSchema(Text, 2, 2);
    private static readonly ValueSchema Count = new IntegerSchema(1, Limits.Members),
        Levels = new IntegerSchema(2, Limits.Members);
    private static readonly SchemaKey Min = new("min", Text, "Truncates the distribution below."),
        Max = new("max", Text, "Truncates it above.");

    public static readonly MapSchema Parameter = new(
        Need("name", Text, "a name of its own."),
        new("scale", Paths, "The values that it multiplies."),
        new("set", Paths, "The values that it replaces."),
        new("each", Flag, "Gives every matched vessel or node a parameter of its own, called `name.vessel`."),
        new("unit", Text, "Without `scale` or `set` it only feeds formulas, and this is the unit of its values."),
        new("formula", Text, "Derives it from other parameters and from tables."),
        new(
            "target",
            new MapSchema(Need("pair", Text, "a pair of probes."), Need("wave_speed", Text, "a speed, or a formula for one.")),
            "Derives it so that the walls give a pair this wave speed."
        ),
        new("uniform", Range, "A uniform distribution, `[low, high]`."),
        new("log_uniform", Range, "One that is uniform in the logarithm, `[low, high]`."),
        new(
            "normal",
            new MapSchema(Need("mean", Text, "the mean."), Need("sd", Text, "the standard deviation."), Min, Max),
            "A normal distribution."
        ),
        new(
            "lognormal",
            new MapSchema(
                Need("median", Text, "the median."),
                Need("sigma", Positive(Quantity.Number), "the standard deviation of the logarithm."),
                Min,
                Max
            ),
            "A lognormal distribution."
        ),
        new("triangular", new ListSchema(Text, 3, 3), "A triangular distribution, `[low, mode, high]`."),
        Min,
        Max,
        new("bounds", Range, "`[min, max]`, for both of those at once."),
        new("values", new ListSchema(Text), "In a grid, the values to take."),
        new("levels", Levels, "In a grid, how many values to take from the distribution.")
    );

    public static readonly SchemaKey Case = Need("case", Text, "the case file, ours or another solver's."),
        Keep = new("keep", new ChoiceSchema("all", "summary"), "`summary` stores metrics and bands, but not each member's waveforms.");

    public static readonly SchemaKey Tables = new(
        "tables",
        new ListSchema(
            new MapSchema(
                Need("name", Text, "a name of its own; formulas call its columns name.column."),
                Need("file", Text, "the table."),
                Need("by", new EitherSchema(Text, new ListSchema(Text, 1, 6)), "the parameters to look up by, each of which has a column."),
                new(
                    "outside",
                    new ChoiceSchema("fail", "hold", "extrapolate"),
                    "What happens beyond its rows. By default the member fails."
                )
            )
        ),
        "Tables in which formulas look values up."
    );

    public static readonly MapSchema Study = new(
        CaseSchema.Format,
        new("name", Text, "The study's name in results; by default the case's."),
        Case,
        Need(
            "design",
            new MapSchema(
                Need(
                    "kind",
                    new ChoiceSchema("latin-hypercube", "random", "quasi-random", "table", "grid", "sobol", "morris"),
                    "how members are chosen."
                ),
                new("members", Count, "How many members to draw. Of a `table`, only so many rows are taken."),
                new(
                    "samples",
                    new IntegerSchema(16, Limits.Members),
                    "The base samples of `sobol`, best a power of 2. Each costs parameters + 2 members."
                ),
                new("trajectories", Levels, "The paths of `morris`. Each costs parameters + 1 members."),
                new(
                    "levels",
                    Levels,
                    "The values of each parameter: by default 5 in a `grid`, and 4 for `morris`, which needs an even number."
                ),
                new("file", Text, "The file of a `table`, with a column for each parameter."),
                new("seed", new IntegerSchema(0, int.MaxValue), "The same seed draws the same members. Default 1.")
            ),
            "how members are chosen."
        ),
        Need("parameters", new ListSchema(Parameter, 1, Limits.Parameters), "what differs between members."),
        new(
            "correlations",
            new ListSchema(
                new MapSchema(Need("between", Range, "two parameters."), Need("rho", Between(-0.999, 0.999), "their rank correlation."))
            ),
            "Spearman's correlations, for the designs `latin-hypercube`, `random` and `quasi-random`."
        ),
        Tables,
        new(
            "accept",
            new ListSchema(AtPlace(Range, "Its range, `[low, high]`. Either end may be a formula.")),
            "The ranges of the metrics of a plausible member."
        ),
        new("group_by", Text, "A parameter, for each of whose levels there are statistics too."),
        Keep,
        new("error_check", Flag, "Estimates the numerical error from a few members on other meshes. Default: as the case says.")
    );

    /// <summary>An entry that names one place, and gives a value to metrics there.</summary>
    public static MapSchema AtPlace(ValueSchema value, string meaning, params SchemaKey[] more)
    {
        string[] kinds = [.. MetricGroups.Select(Metric.Place)];
        return new([
            .. kinds.Select(kind => new SchemaKey(kind, Text, $"The name of a {kind}.")),
            .. more,
            .. Metric.All.Select(metric => metric.Name).Distinct().Select(name => new SchemaKey(name, value, meaning)),
        ])
        {
            OneOf = kinds,
        };
    }
}
