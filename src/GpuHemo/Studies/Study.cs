using GpuHemo.Compilation;
using GpuHemo.Model;
using GpuHemo.Studies.Designs;

namespace GpuHemo.Studies;

/// <summary>A case and the ways its members differ. A single run is a study with no parameters and one member.</summary>
internal sealed record Study(Case Case, IReadOnlyList<ResolvedParameter> Parameters, IDesign Design)
{
    /// <summary>Whether the result holds every member's waveforms, or only metrics and statistics.</summary>
    public bool KeepWaveforms { get; init; } = true;
    public bool CheckError { get; init; }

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
