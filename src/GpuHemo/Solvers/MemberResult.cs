using GpuHemo.Compilation;

namespace GpuHemo.Solvers;

internal enum MemberStatus
{
    Converged,
    NotConverged,
    Failed,
}

/// <summary>What a solver gives for one member, in SI.</summary>
internal sealed record MemberResult(MemberStatus Status, int Cycles, double Span)
{
    public const int Pressure = 0,
        Flow = 1,
        Area = 2,
        Quantities = 3;

    /// <summary>[quantity, probe, sample]; empty if the member failed.</summary>
    public double[] Waves { get; init; } = [];

    /// <summary>For each of the case's snapshots: its times, its positions, then [quantity, time, position].</summary>
    public double[][] Snapshots { get; init; } = [];

    /// <summary>The input impedance, [inlet, harmonic], from the spectral method.</summary>
    public System.Numerics.Complex[] Impedance { get; init; } = [];

    /// <summary>The estimated distance from the periodic state, or from the end of an iteration, in Pa.</summary>
    public double Distance { get; init; }

    /// <summary>Why it failed or did not converge.</summary>
    public string? Message { get; init; }

    public static MemberResult Failure(string message, int cycles = 0, double span = double.NaN) =>
        new(MemberStatus.Failed, cycles, span) { Message = message };

    public Span<double> Wave(Problem problem, int quantity, int probe) =>
        Waves.AsSpan((quantity * problem.Case.Probes.Count + probe) * problem.Samples, problem.Samples);
}
