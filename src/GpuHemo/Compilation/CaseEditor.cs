using System.Reflection;
using GpuHemo.Model;

namespace GpuHemo.Compilation;

/// <summary>Scales or sets numbers in a copy of a case, as --set does, and gives a method that takes one member at a time its case.</summary>
internal static class CaseEditor
{
    private static readonly Func<object, object> Copy = typeof(object)
        .GetMethod(nameof(MemberwiseClone), BindingFlags.Instance | BindingFlags.NonPublic)!
        .CreateDelegate<Func<object, object>>();

    public static Case Apply(Case model, IEnumerable<(IReadOnlyList<Target> Targets, bool IsScale, double Value)> changes)
    {
        Case[] whole = [model];
        NodeOptions[] nodes = [.. model.Nodes];
        Blood[] blood = [model.Blood];
        Vessel[] vessels = [.. model.Vessels];
        Boundary[] boundaries = [.. model.Boundaries];
        Compartment[] compartments = [.. model.Compartments];
        Link[] links = [.. model.Links];
        Circulation[] circulation = [model.Circulation];
        foreach ((IReadOnlyList<Target> targets, bool isScale, double value) in changes)
        {
            foreach (Target target in targets)
            {
                object[] parts = target.Scope switch
                {
                    Scope.Blood => blood,
                    Scope.Vessel => vessels,
                    Scope.Boundary => boundaries,
                    Scope.Node => nodes,
                    Scope.Compartment => compartments,
                    Scope.Link => links,
                    Scope.Circulation => circulation,
                    Scope.Case or _ => whole,
                };
                parts[target.Index] = Apply(parts[target.Index], target, isScale, value);
            }
        }
        return whole[0] with
        {
            Nodes = nodes,
            Blood = blood[0],
            Vessels = vessels,
            Compartments = compartments,
            Links = links,
            Circulation = circulation[0],
            Inlets = boundaries[..model.Inlets.Count],
            Outlets = boundaries[model.Inlets.Count..],
        };
    }

    /// <summary>A copy of one part with the change made.</summary>
    public static T Apply<T>(T part, Target target, bool isScale, double value)
        where T : class
    {
        Setting setting = target.Setting;
        double Change(double current)
        {
            double named = isScale ? value * (setting.IsReciprocal ? 1 / current : current) : value;
            return !setting.Bounds.Contains(named) ? throw new CaseException(target.Path, setting.OutOfRange(named))
                : setting.IsReciprocal ? 1 / named
                : named;
        }
        object Replace(object? current, int depth)
        {
            if (depth == setting.Route.Length)
            {
                return current switch
                {
                    AxialProfile profile => isScale ? profile.Map(Change) : (AxialProfile)Change(0),
                    IReadOnlyList<double> list => list.Select(Change).ToArray(),
                    _ => Change((double?)current ?? 0),
                };
            }
            object copy = Copy(current!);
            setting.Route[depth].SetValue(copy, Replace(setting.Route[depth].GetValue(current), depth + 1));
            return copy;
        }
        return (T)Replace(part, 0);
    }
}
