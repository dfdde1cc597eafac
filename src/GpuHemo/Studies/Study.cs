using GpuHemo.Compilation;
using GpuHemo.Evaluation.Metrics;
using GpuHemo.Model;
using GpuHemo.Studies.Designs;

namespace GpuHemo.Studies;

/// <summary>The range of a metric at one place. Its ends may depend on a member's parameters.</summary>
internal sealed record AcceptedRange(Metric Metric, int Place, Func<double[], double> Low, Func<double[], double> High);

/// <summary>A case and the ways its members differ. A single run is a study with no parameters and one member.</summary>
internal sealed record Study(Case Case, IReadOnlyList<ResolvedParameter> Parameters, IDesign Design)
{
    /// <summary>Whether the result holds every member's waveforms, or only metrics and statistics.</summary>
    public bool KeepWaveforms { get; init; } = true;
    public bool CheckError { get; init; }

    /// <summary>The ranges that a member must meet to be accepted.</summary>
    public IReadOnlyList<AcceptedRange> Accept { get; init; } = [];

    /// <summary>The parameter by whose levels there are statistics too.</summary>
    public int? GroupBy { get; init; }

    /// <summary>The parameters that are not derived from others.</summary>
    public IEnumerable<ResolvedParameter> Free => Parameters.Where(parameter => !parameter.IsDerived);

    /// <summary>The design that draws those.</summary>
    public IDesign Sampling => (Design as DerivedDesign)?.Free ?? Design;

    public bool IsSingleRun => Parameters.Count == 0;

    public static Study Of(Case model) =>
        new(
            model,
            [],
            new TableDesign([
                [],
            ])
        )
        {
            CheckError = model.ErrorCheck,
        };
}
