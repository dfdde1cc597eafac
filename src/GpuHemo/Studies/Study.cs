using GpuHemo.Model;
using GpuHemo.Studies.Designs;

namespace GpuHemo.Studies;

/// <summary>A number that differs between members, and the values of the model that it scales or sets.</summary>
internal sealed record Parameter(string Name, IReadOnlyList<Target> Targets, bool IsScale)
{
    public Quantity Quantity => IsScale ? Quantity.Number : Targets[0].Setting.Quantity;
}

/// <summary>A case and the ways its members differ. A single run is a study with no parameters and one member.</summary>
internal sealed record Study(Case Case, IReadOnlyList<Parameter> Parameters, IDesign Design)
{
    /// <summary>Whether the result holds every member's waveforms, or only metrics and statistics.</summary>
    public bool KeepWaveforms { get; init; } = true;
    public bool CheckError { get; init; }

    public bool IsSingleRun => Parameters.Count == 0;

    /// <summary>Features that the base case may lack but its members use.</summary>
    public Features VariedFeatures => Parameters.SelectMany(p => p.Targets).Aggregate(Features.None, (all, t) => all | t.Setting.Implies);

    public static Study Of(Case model) =>
        new(
            model,
            [],
            new TableDesign([
                [],
            ])
        )
        {
            CheckError = model.CheckError,
        };

    public Case Vary(double[] values) =>
        IsSingleRun ? Case : ModelPath.Apply(Case, Parameters.Select((p, i) => (p.Targets, p.IsScale, values[i])));
}
