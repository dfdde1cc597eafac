using System.IO.Enumeration;
using GpuHemo.Model;

namespace GpuHemo.Studies;

internal enum Scope
{
    Blood,
    Vessel,
    Boundary,
}

/// <summary>One number of one part of the model. Owner is the name of the vessel or node.</summary>
internal sealed record Target(Scope Scope, int Index, string Owner, Setting Setting, string Path)
{
    /// <summary>Equal for paths that reach the same value: a heart rate is a period.</summary>
    public (Scope, int, string) Identity =>
        (Scope, Index, Setting.Key.EndsWith("heart_rate", StringComparison.Ordinal) ? "period" : Setting.Key);
}

/// <summary>Resolves paths such as vessels.*.wall.young_modulus, and applies changes to what they reach.</summary>
internal static class ModelPath
{
    /// <summary>Every path that the case has, for suggestions, with its first few vessels and nodes and a wildcard.</summary>
    public static IEnumerable<string> Examples(Case model) =>
        All(model)
            .Take(5000)
            .SelectMany(t => (string[])[t.Path, t.Scope == Scope.Blood ? t.Path : $"{t.Path.Split('.')[0]}.*.{t.Setting.Key}"])
            .Distinct();

    /// <summary>A path under wall reaches the vessels that inherit that value.</summary>
    public static List<Target> Resolve(Case model, string path, bool isScale)
    {
        string head = path.Split('.')[0],
            rest = path[Math.Min(head.Length + 1, path.Length)..];
        Setting[] settings = head switch
        {
            "blood" => Settings.OfBlood,
            "vessels" or "wall" => Settings.OfVessel,
            _ => Settings.OfBoundary,
        };
        List<Target> targets = [];
        foreach (Setting setting in settings)
        {
            // Names may hold dots, so the key is matched from the right; its parts may be wildcards too.
            string whole =
                head == "wall" ? "*." + path
                : head == "blood" ? "blood." + rest
                : rest;
            string[] parts = whole.Split('.');
            int keyParts = setting.Key.Count(c => c == '.') + 1;
            if (parts.Length <= keyParts || !setting.Key.Split('.').Zip(parts[^keyParts..]).All(part => Matches(part.Second, part.First)))
                continue;
            string pattern = string.Join('.', parts[..^keyParts]);
            targets.AddRange(
                Owners(model, head == "wall" ? "vessels" : head)
                    .Where(owner => Matches(pattern, owner.Name) && Has(setting, owner.Part, isScale))
                    .Where(owner => head != "wall" || !((Vessel)owner.Part).Wall.OwnKeys.Contains(setting.Key.Split('.')[1]))
                    .Select(owner => ToTarget(owner, setting))
            );
        }
        return targets;
    }

    public static Case Apply(Case model, IEnumerable<(IReadOnlyList<Target> Targets, bool IsScale, double Value)> changes)
    {
        Blood[] blood = [model.Blood];
        Vessel[] vessels = [.. model.Vessels];
        Boundary[] boundaries = [.. model.Boundaries];
        foreach ((IReadOnlyList<Target> targets, bool isScale, double value) in changes)
        {
            foreach ((Scope scope, int index, _, Setting setting, string path) in targets)
            {
                object[] parts =
                    scope == Scope.Blood ? blood
                    : scope == Scope.Vessel ? vessels
                    : boundaries;
                parts[index] = setting.Apply(parts[index], new Edit(isScale, value, path, setting.Bounds))!;
            }
        }
        Case changed = model with { Blood = blood[0], Vessels = vessels, Boundaries = boundaries };
        CaseRules.Check(changed);
        return changed;
    }

    private static bool Matches(string pattern, string name) =>
        pattern == name
        || FileSystemName.MatchesSimpleExpression(pattern.Replace("\\", "\\\\", StringComparison.Ordinal), name, ignoreCase: false);

    private static bool Has(Setting setting, object part, bool isScale) =>
        setting.Apply(part, new Edit(isScale, 1, setting.Key, Bounds.Any)) is not null;

    private static IEnumerable<Target> All(Case model) =>
        from head in (string[])["blood", "inlets", "outlets", "vessels"]
        from owner in Owners(model, head).Take(200)
        from setting in head == "blood" ? Settings.OfBlood
        : head == "vessels" ? Settings.OfVessel
        : Settings.OfBoundary
        where Has(setting, owner.Part, isScale: true)
        select ToTarget(owner, setting);

    private static Target ToTarget((Scope Scope, int Index, string Name, object Part) owner, Setting setting) =>
        new(
            owner.Scope,
            owner.Index,
            owner.Name,
            setting,
            owner.Part switch
            {
                Boundary boundary => $"{boundary.Path}.{setting.Key}",
                Vessel vessel => $"vessels.{vessel.Name}.{setting.Key}",
                _ => $"blood.{setting.Key}",
            }
        );

    private static IEnumerable<(Scope Scope, int Index, string Name, object Part)> Owners(Case model, string head) =>
        head switch
        {
            "blood" => [(Scope.Blood, 0, "blood", model.Blood)],
            "vessels" => model.Vessels.Select((vessel, i) => (Scope.Vessel, i, vessel.Name, (object)vessel)),
            "inlets" or "outlets" => model
                .Boundaries.Index()
                .Where(b => b.Item.IsInlet == (head == "inlets"))
                .Select(b => (Scope.Boundary, b.Index, b.Item.Node, (object)b.Item)),
            _ => [],
        };
}
