namespace GpuHemo.Model;

internal enum Precision
{
    Single,
    Double,
}

internal enum Iteration
{
    Newton,
    GaussSeidel,
}

/// <summary>The state that the spectral method linearises about.</summary>
internal enum Linearization
{
    /// <summary>The network's own mean pressure, with each element's properties taken at its middle.</summary>
    Mean,

    /// <summary>The rest area at each element's inlet, as Lee and Jang do.</summary>
    Rest,
}

/// <summary>Null means that the solver chooses.</summary>
internal sealed record SolverSettings
{
    public string? Method { get; init; }
    public Precision? Precision { get; init; }
    public double? CellSize { get; init; }
    public double Tolerance { get; init; } = 0.1 * Clinical.MmHg;
    public int MaxCycles { get; init; } = 100;
    public double? Duration { get; init; }
    public double? TimeStep { get; init; }
    public double? Courant { get; init; }
    public int? Samples { get; init; }
    public double? Theta { get; init; }
    public Iteration? Iteration { get; init; }
    public Linearization? Linearization { get; init; }
    public bool? Nonlinear { get; init; }
    public int? Harmonics { get; init; }
}
