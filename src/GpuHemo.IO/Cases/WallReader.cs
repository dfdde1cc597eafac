using GpuHemo.IO.Documents;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>Reads the walls of vessels and trees, which inherit from the case's wall what they do not give themselves.</summary>
internal sealed class WallReader(DocumentValue root, RecordReader records, Findings findings)
{
    private readonly DocumentValue defaults = root["wall"] ?? DocumentValue.Map(root.Place);
    private readonly HashSet<string> inherited = [];

    /// <summary>The wall of all vessels that give none, unless it has a table, which depends on their lengths.</summary>
    private Wall? shared;

    public Wall Read(DocumentValue owner, string path, double? length)
    {
        DocumentValue own = owner["wall"] ?? DocumentValue.Map(owner.Place);
        if (own.Fields!.Count == 0 && shared is not null)
            return shared;
        DocumentValue merged = Inherit(own);
        Wall wall = records.Read<Wall>(merged, path, length) with { OwnKeys = [.. own.Fields.Keys] };
        if (wall.Fault() is { } fault)
            findings.Error(own.Place, $"{path}.wall", fault);
        else if (own.Fields.Count == 0 && merged.Fields!.Values.All(value => value.Series is null))
            shared = wall;
        return wall;
    }

    public void NoteUnusedDefaults()
    {
        foreach ((string name, DocumentValue value) in defaults.Fields!.Where(field => !inherited.Contains(field.Key)))
            findings.Note(value.Place, $"no vessel uses wall.{name}.");
    }

    /// <summary>
    /// A wall that gives its stiffness, or its viscosity, in one way does not inherit it in another. Nor does it inherit a key that
    /// belongs with one that it lacks.
    /// </summary>
    private DocumentValue Inherit(DocumentValue own)
    {
        Key[] keys = Key.Of(typeof(Wall));
        var merged = new OrderedDictionary<string, DocumentValue>(own.Fields!);
        string Named(string property) => keys.First(key => key.Property.Name == property).Name;
        foreach (Key key in keys)
        {
            IEnumerable<string> rivals = Array.Find(Wall.Rivals, group => group.Contains(key.Property.Name))?.Select(Named) ?? [key.Name];
            if (
                defaults[key.Name] is not { } value
                || rivals.Any(own.Fields!.ContainsKey)
                || (key.Declared.With is { } needed && !merged.ContainsKey(Named(needed)))
            )
                continue;
            merged[key.Name] = value;
            inherited.Add(key.Name);
        }
        return own with { Fields = merged };
    }
}
