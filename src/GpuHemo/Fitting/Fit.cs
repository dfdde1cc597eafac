using GpuHemo.Compilation;
using GpuHemo.Studies;

namespace GpuHemo.Fitting;

/// <summary>What a fit file says beyond a study: what is known of the free parameters, what was measured, and how to search.</summary>
internal sealed record Fit(IReadOnlyList<Distribution> Priors, IReadOnlyList<Observation> Observations)
{
    public Derivation? Derivation { get; init; }
    public int Starts { get; init; } = 8;
    public int Seed { get; init; } = 1;

    /// <summary>The members of the posterior, if one is wanted.</summary>
    public int? Posterior { get; init; }
}
