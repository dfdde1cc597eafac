namespace GpuHemo.IO.Storage;

/// <summary>Where a result keeps what a fit has found.</summary>
internal static class FitPaths
{
    public const string Parameters = "fit",
        Observations = "observations",
        Findings = "findings/text";
}
