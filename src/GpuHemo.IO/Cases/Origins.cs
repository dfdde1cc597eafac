using GpuHemo.IO.Documents;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>Where the parts of the model were written, so that a fault found later can name a file and a line.</summary>
internal sealed class Origins
{
    private readonly Dictionary<string, Place> places = [];

    public void Add(string key, Place place) => places[key] = place;

    public bool Has(string key) => places.ContainsKey(key);

    /// <summary>Adds a map and the maps inside it.</summary>
    public void AddAll(string key, DocumentValue node)
    {
        Add(key, node.Place);
        foreach ((string name, DocumentValue value) in node.Fields ?? [])
            AddAll(key.Length > 0 ? $"{key}.{name}" : name, value);
    }

    /// <summary>The place of a key, or of the nearest part that holds it.</summary>
    public Place Find(string key)
    {
        while (key.Length > 0 && !places.ContainsKey(key))
            key = key[..Math.Max(0, key.LastIndexOf('.'))];
        return places.GetValueOrDefault(key, new Place("input", 0));
    }

    /// <summary>Runs a step on the model, and turns its complaints into located errors.</summary>
    public T Locate<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (CaseException fault)
        {
            throw fault.Key.StartsWith("--", StringComparison.Ordinal)
                ? new InputException(fault.Message)
                : Findings.Fatal(Find(fault.Key), fault.Message);
        }
    }
}
