using GpuHemo.Evaluation.Metrics;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Studies;

/// <summary>Reads entries such as {probe: arm, systolic_pressure: …}, which name a place and metrics there.</summary>
internal static class MetricChoice
{
    /// <summary>The group of metrics that the entry's place has, and its index there. Null after an error.</summary>
    public static (string Group, int Index)? Place(DocumentValue entry, string key, Case model, Findings findings)
    {
        string group = StudySchema.MetricGroups.First(each => entry[Metric.Place(each)] is not null),
            kind = Metric.Place(group),
            name = entry.Word(kind)!;
        string[] names = Metric.Places(group, model);
        if (Array.IndexOf(names, name) is >= 0 and var index)
            return (group, index);
        findings.Error(
            entry[kind]!.Place,
            $"{key}.{kind}",
            $"the case has no {kind} {Wording.Quote(name)}. {Wording.Suggest(name, names)}"
        );
        return null;
    }

    /// <summary>The metrics that the entry names, each with its value. One that its place lacks is an error.</summary>
    public static IEnumerable<(Metric Metric, DocumentValue Value)> Metrics(
        DocumentValue entry,
        string group,
        string key,
        Case model,
        Findings findings
    )
    {
        foreach ((string name, DocumentValue value) in entry.Fields!)
        {
            Metric[] named = Array.FindAll(Metric.All, metric => metric.Name == name);
            Metric? own = Array.Find(named, metric => metric.Group == group);
            if (own?.PlacesIn(model).Length > 0)
                yield return (own, value);
            else if (own is not null)
                findings.Error(value.Place, $"{key}.{name}", "the case does not measure it. Add outputs: {wave_separation: true} there.");
            else if (named.Length > 0)
                findings.Error(
                    value.Place,
                    $"{key}.{name}",
                    $"a {Metric.Place(group)} has no such metric. Name a {Metric.Place(named[0].Group)}."
                );
        }
    }
}
