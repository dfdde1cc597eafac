using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Storage;
using GpuHemo.Model;
using GpuHemo.Studies.Statistics;

namespace GpuHemo.Cli.Terminal;

/// <summary>How far a result can be trusted, in the sentences that the summary and the report share.</summary>
internal sealed class Trust(ResultFile result)
{
    private readonly double[] status = result.Read("status");
    private readonly ErrorReview error = new(result);

    public string Outcome =>
        $"{Count(MemberStatus.Converged):N0} of {result.Members:N0} member{(result.Members > 1 ? "s" : "")} converged or completed";

    public string? ErrorStatement => error.Statement;

    /// <summary>Counts the reruns, and the metrics that are undefined. Those of a pulse are left out where nothing varies in time.</summary>
    public IEnumerable<string> Notes
    {
        get
        {
            if (result.Reruns is > 0 and var reruns)
                yield return $"{reruns:N0} of {result.Members:N0} members turned supercritical, and muscl has solved them instead; "
                    + "/rerun_with_muscl marks them.";
            if (result.Has(Subsets.Accepted))
                yield return $"{result.Read(Subsets.Accepted).Sum():N0} of {result.Members:N0} members meet the accept ranges; "
                    + "/accepted marks them.";
            bool isStudy = result.Has("statistics");
            int valid = result.Members - Count(MemberStatus.Failed);
            if (valid == 0 || result.Shard is not null || result.Shape(isStudy ? "statistics/time/mean" : "time")[^1] == 1)
                yield break;
            List<string> counts = [];
            foreach (Metric metric in result.Metrics.Where(metric => !isStudy || result.Has($"statistics/{metric.Key}/undefined")))
            {
                double[] undefined = isStudy
                    ? result.Read($"statistics/{metric.Key}/undefined")
                    : [.. result.Read(metric.Path).Select(value => double.IsNaN(value) ? 1 : 0)];
                if (undefined.Sum() > 0)
                    counts.Add($"{undefined.Sum():N0} of {(long)valid * undefined.Length:N0} values of {metric.Key}");
            }
            if (counts.Count > 0)
                yield return $"Undefined for their waves, and so NaN{(isStudy ? " and left out of the statistics" : "")}: "
                    + $"{string.Join(", ", counts)}.";
        }
    }

    public IEnumerable<string> Warnings
    {
        get
        {
            foreach (string finding in result.Texts(FitPaths.Findings))
                yield return finding;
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
            if (result.Has("compartments/mean_volume"))
            {
                string[] names = result.Places(Metric.Compartments);
                if (Array.FindIndex(result.Read("compartments/mean_volume"), volume => volume < -1e-12) is >= 0 and var at)
                    yield return $"the compartment {Wording.Quote(names[at % names.Length])} has a negative mean volume, since a "
                        + "compartment does not collapse. Raise its unstressed_volume, or make it a collapsible vessel.";
            }
            foreach (string warning in error.Warnings)
                yield return warning;
        }
    }

    public int Count(MemberStatus kind) => status.Count(value => value == (int)kind);
}
