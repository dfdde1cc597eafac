using GpuHemo.Compilation;
using GpuHemo.Model;

namespace GpuHemo.Evaluation;

/// <summary>A number in which members differ, and the values of the case that it scales or sets.</summary>
public sealed record Parameter
{
    private Parameter(string name, string[] paths, bool isScale) => (Name, Paths, IsScale) = (name, [.. paths], isScale);

    /// <summary>Its name in results.</summary>
    public string Name { get; }

    /// <summary>What it reaches, as a study file spells that; for example vessels.*.wall.young_modulus.</summary>
    public IReadOnlyList<string> Paths { get; }

    /// <summary>Whether it multiplies those values. Otherwise it replaces them, and is in their SI unit.</summary>
    public bool IsScale { get; }

    /// <summary>Where its values will lie. Given that, the mesh is made fine enough for the softest walls and the fastest heart.</summary>
    public (double Low, double High)? Range { get; init; }

    /// <summary>A factor on all that some paths reach.</summary>
    public static Parameter Scale(string name, params string[] paths) => new(name, paths, isScale: true);

    /// <summary>A value that replaces all that some paths reach.</summary>
    public static Parameter Set(string name, params string[] paths) => new(name, paths, isScale: false);

    internal ResolvedParameter Resolve(Case model)
    {
        string key = $"parameters.{Name}";
        if (Range is var (low, high) && !(low <= high && double.IsFinite(high - low)))
            throw new CaseException(key, "its range must be two finite numbers, the lower first.");
        Target[] targets =
        [
            .. Paths
                .SelectMany(path =>
                    ModelPath.Resolve(model, path, IsScale) is [_, ..] found
                        ? found
                        : throw new CaseException(key, ModelPath.Advice(model, path))
                )
                .Distinct(),
        ];
        var resolved = new ResolvedParameter(Name, targets, IsScale);
        return resolved.Fault is { } fault ? throw new CaseException(key, fault) : resolved;
    }
}
