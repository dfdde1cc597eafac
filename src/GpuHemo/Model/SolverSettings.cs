namespace GpuHemo.Model;

/// <summary>The floating-point numbers in which a method steps.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "These are the words of the case file.")]
public enum Precision
{
    /// <summary>32 bits.</summary>
    Single,

    /// <summary>64 bits.</summary>
    Double,
}

/// <summary>How the implicit method solves a step.</summary>
public enum Iteration
{
    /// <summary>Newton's method on the whole network.</summary>
    Newton,

    /// <summary>The sweep of Bogaers et al.</summary>
    GaussSeidel,
}

/// <summary>The state that the spectral method linearises about.</summary>
public enum Linearization
{
    /// <summary>The network's own mean pressure, with each element's properties taken at its middle.</summary>
    Mean,

    /// <summary>The rest area at each element's inlet, as Lee and Jang do.</summary>
    Rest,
}

/// <summary>Numerical settings. Null means that the solver chooses.</summary>
public sealed record SolverSettings
{
    [Key("The method. Also `--method`.", Default = "`staggered`")]
    public string? Method { get; init; }

    [Key("Also `--precision`. Host methods always use double.", Default = "`single` for a study, `double` for one run")]
    public Precision? Precision { get; init; }

    [Key("m", Allowed.Positive, "The length of a cell.", Default = "chosen for each vessel")]
    public double? CellSize { get; init; }

    [Key("Pa", Allowed.Positive, "The estimated distance from the periodic state at which to stop.")]
    public double Tolerance { get; init; } = 0.1 * Clinical.MmHg;

    [Key(1, 100_000, "The most cycles to run.")]
    public int MaxCycles { get; init; } = 100;

    [Key("s", Allowed.Positive, "Runs for this long from `initial`, and not to the periodic state.")]
    public double? Duration { get; init; }

    [Key("s", Allowed.Positive, "A fixed step, shortened if need be so that samples fall on steps.", Default = "chosen for each member")]
    public double? TimeStep { get; init; }

    [Key(0.01, 1, "The share of the stable step to take.", Default = "0.95; 0.8 for `muscl`")]
    public double? Courant { get; init; }

    [Key(2, Limits.Samples, "The samples that are stored.", Default = "200 a cycle, 1001 over a duration")]
    public int? Samples { get; init; }

    [Key(0, 1, "`staggered-implicit`: the weight of the new time.", Default = "0.55")]
    public double? Theta { get; init; }

    [Key("`staggered-implicit`: how a step is solved.", Default = "`newton`")]
    public Iteration? Iteration { get; init; }

    [Key("`spectral`: about the mean pressure, or as Lee and Jang do, about the rest area at each element's inlet.", Default = "`mean`")]
    public Linearization? Linearization { get; init; }

    [Key("`spectral`: iterates the nonlinear pseudo-forces.", Default = "false")]
    public bool? Nonlinear { get; init; }

    [Key(1, 4096, "`spectral`: the harmonics to solve for.", Default = "40")]
    public int? Harmonics { get; init; }

    /// <summary>A member runs this many cycles even if it has converged sooner.</summary>
    internal int LeastCycles { get; init; }
}
