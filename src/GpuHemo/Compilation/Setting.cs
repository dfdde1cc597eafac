using System.Reflection;
using GpuHemo.Model;

namespace GpuHemo.Compilation;

/// <summary>A number that a path can reach in the case itself or in one of its parts, such as the blood, a vessel or a link.</summary>
/// <param name="Name">Its keys below that part, joined by dots.</param>
/// <param name="Quantity">That of the value which the path names.</param>
/// <param name="Bounds">The range of that value.</param>
/// <param name="Route">The properties that lead from the part to the number, the profile or the list.</param>
internal sealed record Setting(string Name, Quantity Quantity, Bounds Bounds, PropertyInfo[] Route)
{
    public Features Implies { get; init; }

    /// <summary>The path names a period and the property holds a rate, or the other way round.</summary>
    public bool IsReciprocal { get; init; }

    /// <summary>It is the factor on a signal, which can be scaled but not set.</summary>
    public bool IsScaleOnly { get; init; }

    /// <summary>Equal for paths that reach the same value, as a heart rate and a period do.</summary>
    public string Storage { get; } = string.Join('.', Route.Select(property => property.Name));

    /// <summary>Whether it is the radius at one end of a vessel.</summary>
    public bool IsEnd => Route[^1].DeclaringType == typeof(AxialProfile);

    /// <summary>The number, the profile or the list that it reaches in a part; null if the part does not give it.</summary>
    public object? Read(object part) => Route.Aggregate((object?)part, (owner, property) => property.GetValue(owner));

    public string OutOfRange(double value) =>
        $"it would become {(double.IsFinite(value) ? $"{value:G5}" : "no finite number")}, but must be {Bounds.Rule}. Give the parameter a min or a max.";
}

internal enum Scope
{
    Blood,
    Vessel,
    Boundary,

    /// <summary>The keys at the top of a case, and the options of a node.</summary>
    Case,
    Node,
    Compartment,
    Link,
    Circulation,
}

/// <summary>A setting of one part of the model. Owner is the name of the vessel or node, and Head the first key of its path.</summary>
internal sealed record Target(Scope Scope, int Index, string Head, string Owner, Setting Setting)
{
    public string Path =>
        Scope is Scope.Blood or Scope.Circulation ? $"{Head}.{Setting.Name}"
        : Scope == Scope.Case ? Setting.Name
        : $"{Head}.{Owner}.{Setting.Name}";

    public (Scope, int, string) Identity => (Scope, Index, Setting.Storage);

    /// <summary>The part of a case that holds it.</summary>
    public object PartOf(Case model) =>
        Scope switch
        {
            Scope.Blood => model.Blood,
            Scope.Vessel => model.Vessels[Index],
            Scope.Boundary => model.Boundaries[Index],
            Scope.Node => model.Nodes[Index],
            Scope.Compartment => model.Compartments[Index],
            Scope.Link => model.Links[Index],
            Scope.Circulation => model.Circulation,
            Scope.Case or _ => model,
        };
}
