using System.Collections;
using System.Reflection;

namespace GpuHemo.Model;

/// <summary>
/// The rules that a case must keep, whether it comes from a file or from code. Those that depend on a member's numbers are checked
/// where the numbers are bound, beside their physics.
/// </summary>
internal static class CaseRules
{
    public const string OnJoining = "Check the spelling of from and to.";

    /// <summary>Checks a case that was built in code, and throws its first fault.</summary>
    public static void Check(Case model)
    {
        IEnumerable<(string, string)> walls = model
            .Vessels.Where(vessel => vessel.Wall.Fault() is not null)
            .Select(vessel => ($"vessels.{vessel.Name}.wall", vessel.Wall.Fault()!));
        IEnumerable<(string, string)> kinds = model
            .Boundaries.Where(end => !(end.IsInlet ? Boundary.InletKinds : Boundary.OutletKinds).Contains(end.GetType()))
            .Select(end =>
                (end.Path, $"a {end.GetType().Name} cannot be an {(end.IsInlet ? "inlet" : "outlet")}. Move it to the other list.")
            );
        foreach ((string key, string message) in OfKeys(model, "").Concat(walls).Concat(kinds).Concat(Faults(model, OnJoining)))
            throw new CaseException(key, message);
    }

    /// <summary>What is wrong between the parts of a case whose keys are each sound.</summary>
    public static IEnumerable<(string Key, string Message)> Faults(Case model, string onJoining)
    {
        if (model.Vessels.Count + model.Compartments.Count + model.Links.Count == 0)
            yield return ("vessels", "there are none. List the vessels, or name a table of them.");
        HashSet<string> vessels = [.. model.Vessels.Select(vessel => vessel.Name)],
            probes = [.. model.Probes.Select(probe => probe.Name)];
        IEnumerable<(string Key, string Name, bool IsVessel)> references =
        [
            .. model
                .Probes.Select(probe => ($"probes.{probe.Name}.vessel", probe.Vessel, true))
                .Where(use => !vessels.Contains(use.Vessel)),
            .. model.Pairs.SelectMany(pair =>
                ((string, string, bool)[])[($"pairs.{pair.Name}.from", pair.From, false), ($"pairs.{pair.Name}.to", pair.To, false)]
            ),
            .. model.Snapshots.Select((snapshot, s) => ($"snapshots.{s}.vessel", snapshot.Vessel, true)),
        ];
        foreach ((string key, string name, bool isVessel) in references)
        {
            if ((isVessel ? vessels : probes) is var known && !known.Contains(name))
                yield return (key, $"there is no {(isVessel ? "vessel" : "probe")} {Wording.Quote(name)}. {Wording.Suggest(name, known)}");
        }
        foreach (NodeOptions node in model.Nodes.Where(node => node.Position is { Count: < 2 or > 3 }))
            yield return ($"nodes.{node.Name}.position", $"the list has {node.Position!.Count:N0} items. Give x, y and perhaps z.");
        (string, string)[] ofJoining = [.. Topology.Faults(model, onJoining)];
        foreach (
            var fault in (ofJoining.Length > 0 ? ofJoining : Topology.OfValves(model))
                .Concat(ElementRules.Faults(model))
                .Concat(OfGravity(model))
        )
            yield return fault;
        foreach (Vessel started in model.Vessels.Where(vessel => vessel.Initial is not null).DistinctBy(vessel => vessel.Initial).Take(10))
        {
            if (
                (
                    model.Solver.Duration is null
                        ? "a periodic or steady state does not depend on it. Remove it, or set solver.duration."
                        : started.Initial!.Fault()
                )
                is not { } fault
            )
                continue;
            yield return ($"vessels.{started.Name}.initial", fault);
            break;
        }
    }

    private static IEnumerable<(string Key, string Message)> OfGravity(Case model)
    {
        if (model.Gravity is null)
        {
            if (model.Tilt is not null)
                yield return ("tilt", "there is no gravity for it to scale. Add gravity: [0, 0, -9.81], or remove it.");
            yield break;
        }
        if (model.Gravity.Count != 3)
            yield return ("gravity", $"the list has {model.Gravity.Count:N0} items. Give x, y and z, as in [0, 0, -9.81].");
        string[] unplaced =
        [
            .. model
                .Vessels.SelectMany(vessel => (string[])[vessel.From, vessel.To])
                .Except(model.Nodes.Where(node => node.Position is not null).Select(node => node.Name)),
        ];
        if (model.Vessels.Count == 0 && model.Nodes.All(node => node.Position is null))
            yield return ("gravity", "it acts through the positions of nodes, and none has one. Add them under nodes.");
        if (unplaced.Length > 0)
            yield return (
                "gravity",
                $"it needs the position of every node of a vessel, and there is none for {string.Join(", ", unplaced.Take(5).Select(Wording.Quote))}"
                    + $"{(unplaced.Length > 5 ? $" and {unplaced.Length - 5:N0} more" : "")}. Add them under nodes."
            );
    }

    /// <summary>What a file's schema would refuse in a record and its parts: a missing key, a number out of range, a repeated name.</summary>
    private static IEnumerable<(string Key, string Message)> OfKeys(object record, string path)
    {
        Type type = record.GetType();
        if (
            type.GetCustomAttribute<OneOfAttribute>()?.Of(type) is { } choices
            && choices.Count(key => key.Property.GetValue(record) is not null) != 1
        )
            yield return (path, $"give exactly one of {string.Join(", ", choices.Select(key => key.Name))}.");
        foreach (Key key in Key.Of(type))
        {
            string name = string.Join('.', ((string?[])[path, key.Section, key.Name]).Where(part => !string.IsNullOrEmpty(part)));
            object? value = key.Property.GetValue(record);
            if (value is null or "" && key.IsRequired)
                yield return (name, $"this key is missing. Add it. {key.Declared.Meaning}");
            IEnumerable<double> numbers = value switch
            {
                double number => [number],
                int count => [count],
                AxialProfile profile => [profile.Min, profile.Max],
                IReadOnlyList<double> list => list,
                Waveform signal => [signal.Scale],
                _ => [],
            };
            foreach (double number in numbers.Where(number => !key.Admits(number)))
                yield return (
                    name,
                    double.IsFinite(number) ? $"{number:G5} is out of range. It must be {key.Bounds.Rule}." : "it must be a finite number."
                );
            if (value is Enum choice && !Enum.IsDefined(key.Type, choice))
                yield return (name, $"it is none of {string.Join(", ", Enum.GetNames(key.Type))}. Choose one.");
            if (value is AxialProfile { FollowsRadius: true } && key.Declared.Word is null)
                yield return (name, "the ADAN rule gives only a thickness. Give a value.");
            IEnumerable<(object Part, string Path)> parts =
                key.Kind == KeyKind.Parts
                    ? ((IEnumerable)value!).Cast<object>().Select((part, i) => (part, $"{name}.{NameOf(part) ?? $"{i}"}"))
                : key.Kind is KeyKind.Part or KeyKind.Signal && value is not null ? [(value, name)]
                : [];
            HashSet<string> seen = [];
            foreach ((object part, string inner) in parts)
            {
                if (!seen.Add(inner))
                    yield return (inner, "duplicate name. Change or remove one.");
                foreach (var fault in OfKeys(part, inner))
                    yield return fault;
            }
        }
    }

    private static string? NameOf(object part) =>
        Array.Find(Key.Of(part.GetType()), key => key.Name is "name" or "node")?.Property.GetValue(part) as string;
}
