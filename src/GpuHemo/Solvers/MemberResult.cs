using GpuHemo.Compilation;
using GpuHemo.Model;

namespace GpuHemo.Solvers;

/// <summary>What a solver gives for one member beside its waves, in SI. Span is its period or the duration.</summary>
internal sealed record MemberResult(MemberStatus Status, int Cycles, double Span)
{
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

    /// <summary>The result of a member that has been stepped for so many cycles, or null if it needs another.</summary>
    public static MemberResult? After(Problem problem, int cycles, double span, bool broken, double distance)
    {
        if (broken)
            return Failure("the solution blew up.", cycles, span);
        SolverSettings settings = problem.Case.Solver;
        bool converged = distance <= settings.Tolerance;
        if (problem.Regime == Regime.Periodic && (cycles < settings.LeastCycles || (!converged && cycles < settings.MaxCycles)))
            return null;
        return new(converged ? MemberStatus.Converged : MemberStatus.NotConverged, cycles, span)
        {
            Distance = distance,
            Message = converged
                ? null
                : $"after {cycles} cycles it was about {distance / Clinical.MmHg:G3} mmHg from the periodic state. "
                    + (
                        distance < 10 * Clinical.MmHg ? "Raise solver.max_cycles."
                        : problem.HasCircuits
                            ? "If a higher solver.max_cycles does not help, it has no periodic state: set solver.duration to see why."
                        : "If a higher solver.max_cycles does not help, it is unstable: try the method muscl."
                    ),
        };
    }
}
