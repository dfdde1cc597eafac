namespace GpuHemo.Evaluation;

/// <summary>Where an <see cref="Evaluator"/> runs, what its rows hold, and what it keeps fixed.</summary>
public sealed record EvaluatorOptions
{
    /// <summary>auto, cpu, gpu, cuda[:N] or opencl[:N]. auto takes a GPU for a call that would take the CPU over two seconds.</summary>
    public string Device { get; init; } = "auto";

    /// <summary>All cores by default.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether rows hold the waveforms and snapshots, or end after the metrics.</summary>
    public bool Waveforms { get; init; } = true;

    /// <summary>
    /// The time steps that every member takes in a cycle or a duration, rounded up to a count that the method can take. By default
    /// each takes what it needs, and its results jump slightly where that count changes.
    /// </summary>
    public int? Steps { get; init; }

    /// <summary>The cycles that every member runs. By default each stops when it has converged, and its results jump slightly there too.</summary>
    public int? Cycles { get; init; }
}
