using GpuHemo.Model;

namespace GpuHemo.Compilation;

/// <summary>A number that differs between members, and the values of the model that it scales or sets.</summary>
internal sealed record ResolvedParameter(string Name, IReadOnlyList<Target> Targets, bool IsScale)
{
    /// <summary>Its quantity, if it reaches nothing and only feeds formulas.</summary>
    public Quantity? Own { get; init; }

    /// <summary>If it follows from other parameters: what to say of a member for which it has no value.</summary>
    public string? IfUndefined { get; init; }

    public bool IsDerived => IfUndefined is not null;
    public Quantity Quantity => Own ?? (IsScale ? Quantity.Number : Targets[0].Setting.Quantity);

    /// <summary>The name of what it holds, such as reference_pressure, by which a unit to show it in is chosen.</summary>
    public string Meaning => Targets is [var first, ..] ? first.Setting.Name : Name;

    /// <summary>What is wrong with it, if anything.</summary>
    public string? Fault =>
        Name.Contains('/') || Name is "." or ""
            ? "the name becomes a dataset's, so it cannot be empty or a dot, or hold a slash. Rename it."
        : Targets.Count == 0 && Own is null ? "it reaches nothing. Give it a path."
        : Targets.Any(target => !IsScale && target.Setting.Quantity != Quantity)
            ? "set reaches values with different units. Use scale, or one parameter for each."
        : null;

    /// <summary>What is wrong between parameters: a repeated name, or one that sets what an earlier one has changed. Each comes with its index.</summary>
    public static IEnumerable<(int Parameter, string Message)> Conflicts(IEnumerable<ResolvedParameter> parameters)
    {
        HashSet<string> names = [];
        Dictionary<(Scope, int, string), (string Name, bool IsScale)> earlier = [];
        static (Scope, int, string) Radius(Target target, string end = "") => (target.Scope, target.Index, nameof(Vessel.Radius) + end);
        // A vessel's radius as a whole overlaps that at each of its ends.
        static (Scope, int, string)[] Overlaps(Target target) =>
            target.Setting.IsEnd ? [target.Identity, Radius(target)]
            : target.Identity == Radius(target) ? [target.Identity, Radius(target, ".Start"), Radius(target, ".End")]
            : [target.Identity];
        foreach ((int p, ResolvedParameter parameter) in parameters.Index())
        {
            if (!names.Add(parameter.Name))
                yield return (p, "duplicate name. Rename one.");
            if (!parameter.IsScale && parameter.Targets.FirstOrDefault(target => Overlaps(target).Any(earlier.ContainsKey)) is { } shared)
                yield return (
                    p,
                    $"it sets {shared.Path}, which undoes parameters.{earlier[Overlaps(shared).First(earlier.ContainsKey)].Name}. "
                        + "Put the set first, or narrow a path."
                );
            else if (
                parameter.Targets.FirstOrDefault(t => t.Setting.IsEnd && earlier.GetValueOrDefault(Radius(t)) is (not null, false)) is
                { } end
            )
                yield return (
                    p,
                    $"parameters.{earlier[Radius(end)].Name} has set the whole radius. Let it set radius_in and radius_out instead."
                );
            foreach (Target target in parameter.Targets)
                earlier[target.Identity] = (
                    parameter.Name,
                    parameter.IsScale && earlier.GetValueOrDefault(target.Identity) is not (not null, false)
                );
        }
    }
}
