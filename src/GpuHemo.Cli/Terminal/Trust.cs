using GpuHemo.Analysis;
using GpuHemo.Solvers;

namespace GpuHemo.Cli.Terminal;

/// <summary>How far a result can be trusted, in the sentences that the summary and the report share.</summary>
internal sealed class Trust(ResultFile result)
{
    private readonly double[] status = result.Read("status");

    public string Outcome =>
        $"{Count(MemberStatus.Converged):N0} of {result.Members:N0} member{(result.Members > 1 ? "s" : "")} converged or completed";

    public string? ErrorStatement
    {
        get
        {
            if (!result.Has(NumericalError.Group))
                return null;
            double Largest(params string[] metrics) =>
                metrics.SelectMany(metric => result.Read($"{NumericalError.Group}/{metric}")).Max(Math.Abs);
            return $"Numerical error, from {result.Shape($"{NumericalError.Group}/members")[0]} members rerun "
                + "in double precision with half the cell size: up to "
                + $"{Largest("systolic_pressure", "diastolic_pressure", "mean_pressure") / Clinical.MmHg:G2} mmHg in systolic, "
                + "diastolic and mean pressure, "
                + $"and {Largest("mean_flow") / Clinical.Ml:G2} ml/s in mean flow.";
        }
    }

    public IEnumerable<string> Warnings
    {
        get
        {
            if (Count(MemberStatus.Failed) is > 0 and var failed)
            {
                yield return $"{failed:N0} of {result.Members:N0} members failed; /failures has the causes."
                    + (result.Has("statistics") ? " The statistics leave them out, so they describe the survivors only." : "")
                    + (
                        result.Has("sensitivity")
                            ? " The sensitivities leave out each sample that needs one (see samples_used), and may be biased."
                            : ""
                    );
            }
            if (Count(MemberStatus.NotConverged) is > 0 and var unsettled)
                yield return $"{unsettled:N0} of {result.Members:N0} members did not converge; their last cycle is stored and counted.";
            if (result.Has(NumericalError.Group) && NumericalError.Worst(result.Read) is var (metric, probe, error, spread))
            {
                (string unit, double factor) = DisplayUnits.For(result.Attribute($"metrics/{metric}", "units"), metric);
                yield return double.IsNaN(error)
                    ? "a member that was rerun on the finer mesh failed there, so its result is doubtful."
                    : "the numerical error is not small beside the spread: "
                        + $"{error / factor:G2} {unit} in {metric} at {result.Probes[probe]}, "
                        + $"where the standard deviation is {spread / factor:G2}. Lower solver.cell_size or solver.tolerance.";
            }
        }
    }

    public int Count(MemberStatus kind) => status.Count(value => value == (int)kind);
}
