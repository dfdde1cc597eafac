using System.Collections.Concurrent;
using System.IO.Enumeration;
using System.Reflection;
using GpuHemo.Model;

namespace GpuHemo.Compilation;

/// <summary>Resolves paths such as vessels.*.wall.young_modulus. Every number that a <see cref="Key"/> declares has one.</summary>
internal static class ModelPath
{
    /// <summary>
    /// The settings that a wildcard in a key reaches, in the order in which it does. The list is frozen, so that a new key never
    /// changes the meaning of a stored study; other settings are reached by their whole names.
    /// </summary>
    private static readonly List<string> Wildcarded =
    [
        .. """
            density viscosity length radius profile momentum_flux linear_friction entry_loss exit_loss stenosis.severity stenosis.length
            stenosis.at wall.young_modulus wall.thickness wall.beta wall.wave_speed wall.stiffness wall.olufsen.k1 wall.olufsen.k2
            wall.olufsen.k3 wall.reference_pressure wall.external_pressure wall.viscosity wall.retardation_time flow pressure period
            heart_rate flow.aortic.heart_rate flow.aortic.stroke_volume flow.aortic.ejection_time ventricle.heart_rate
            ventricle.max_elastance ventricle.min_elastance ventricle.contraction_time ventricle.relaxation_time ventricle.filling_pressure
            ventricle.filling_resistance ventricle.valve_resistance windkessel.r1 windkessel.c windkessel.r2 windkessel.total resistance
            reflection coronary.ra1 coronary.ca coronary.ra2 coronary.cim coronary.rv coronary.myocardial_pressure
            structured_tree.min_radius structured_tree.alpha structured_tree.beta structured_tree.length_ratio outflow_pressure
            """.Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries),
    ];

    private const string OnBeds =
        "A bed is varied through its parts, such as links.NAME_r2.resistance and compartments.NAME_c1.compliance. ";

    private static readonly ConcurrentDictionary<Type, Candidate[]> Candidates = [];

    /// <summary>The names of all settings that parts of this type may have.</summary>
    public static IEnumerable<string> Names(Type part) => CandidatesOf(part).Select(candidate => candidate.Setting.Name).Distinct();

    /// <summary>Every path that the case has, for suggestions, with its first few vessels and nodes and a wildcard.</summary>
    public static IEnumerable<string> Examples(Case model) =>
        (
            from head in (string[])["blood", "inlets", "outlets", "nodes", "circulation", "compartments", "links", "groups", "vessels"]
            from owner in Owners(model, head).Take(200)
            from candidate in CandidatesOf(owner.Part.GetType())
            where candidate.Fits(owner.Part, isScale: true)
            let name = candidate.Setting.Name
            from path in (string[])(
                head is "blood" or "circulation" ? [$"{head}.{name}"] : [$"{head}.{owner.Name}.{name}", $"{head}.*.{name}"]
            )
            select path
        )
            .Distinct()
            .Take(10_000)
            .Concat(model.Gravity is null ? ["peripheral_resistance"] : ["peripheral_resistance", "gravity", "tilt"]);

    /// <summary>Why a path reaches nothing, and what may have been meant.</summary>
    public static string Advice(Case model, string path) =>
        $"the path {Wording.Quote(path)} matches nothing. "
        + (
            Lacking(model, path) is var (owner, key)
                ? $"{Wording.Quote(owner)} has no {key}. {Beside(model, path, key)}Give it that in the case or its table, or with --set."
                : (path.StartsWith("beds.", StringComparison.Ordinal) ? OnBeds : "") + Wording.Suggest(path, Examples(model))
        );

    /// <summary>
    /// If a path names a key that its parts could have, and none of them has it as a number: the first such part, and what it lacks.
    /// </summary>
    public static (string Owner, string Key)? Lacking(Case model, string path)
    {
        var named = Named(model, path).ToArray();
        if (
            named is not [var first, ..]
            || named.Any(each => each.Candidate.Fits(each.Part, isScale: false) && !each.Candidate.Setting.IsScaleOnly)
        )
            return null;
        // A whole section, such as a stenosis, may be missing.
        (string name, _, _, PropertyInfo[] route) = first.Candidate.Setting;
        bool section = route.Length > 1 && route[0].DeclaringType!.IsInstanceOfType(first.Part) && route[0].GetValue(first.Part) is null;
        return (first.Name, section ? name.Split('.')[0] : name);
    }

    /// <summary>The parts and the keys that a path stands for, without its wildcards.</summary>
    public static IEnumerable<(string Owner, string Key)> Spelled(Case model, string path) =>
        Named(model, path)
            .Where(each => each.Candidate.Fits(each.Part, isScale: true))
            .Select(each => (each.Name, each.Candidate.Setting.Name))
            .Distinct();

    /// <summary>What the parts have in place of a key, as a Windkessel may have a total for r2.</summary>
    private static string Beside(Case model, string path, string key)
    {
        string section = key[..(key.LastIndexOf('.') + 1)];
        object part = Named(model, path).First().Part;
        string[] given =
        [
            .. CandidatesOf(part.GetType())
                .Where(other =>
                    section != "" && other.Setting.Name.StartsWith(section, StringComparison.Ordinal) && other.Fits(part, isScale: true)
                )
                .Select(other => other.Setting.Name[section.Length..]),
        ];
        return given.Length == 0 ? "" : $"Its {section[..^1]} has {string.Join(", ", given.Distinct())}; vary one of those if it will do. ";
    }

    /// <summary>A path under wall reaches the vessels that inherit that value.</summary>
    public static List<Target> Resolve(Case model, string path, bool isScale)
    {
        (string head, List<Target> targets) = (path.Split('.')[0], []);
        foreach ((Scope scope, int index, string name, object part, Candidate candidate) in Named(model, path))
        {
            if (
                !candidate.Fits(part, isScale)
                || (head == "wall" && ((Vessel)part).Wall.OwnKeys.Contains(candidate.Setting.Name.Split('.')[1]))
            )
                continue;
            if (!isScale && candidate.Setting.IsScaleOnly)
                throw new CaseException(candidate.Setting.Name, "a waveform cannot be set to one number. Use scale.");
            targets.Add(
                part is Vessel vessel
                    ? new(scope, index, "vessels", vessel.Name, candidate.Setting)
                    : new(scope, index, head, name, candidate.Setting)
            );
        }
        // A vessel may be in several groups that match.
        targets = head == "groups" ? [.. targets.Distinct()] : targets;
        return targets.Exists(target => target.Setting.Name != targets[0].Setting.Name)
            ? [.. targets.OrderBy(target => (uint)Wildcarded.IndexOf(target.Setting.Name))]
            : targets;
    }

    /// <summary>The parts that a path names, each with the settings that it names, whether or not the part has them.</summary>
    private static IEnumerable<(Scope Scope, int Index, string Name, object Part, Candidate Candidate)> Named(Case model, string path)
    {
        string head = path.Split('.')[0];
        string[] parts = (
            head == "wall" ? "*." + path
            : IsOfCase(head) ? "case." + path
            : head is "blood" or "circulation" ? path
            : path[Math.Min(head.Length + 1, path.Length)..]
        ).Split('.');
        Dictionary<Type, (Candidate Candidate, string Owners)[]> matches = [];
        foreach ((Scope scope, int index, string name, object part) in Owners(model, head == "wall" ? "vessels" : head))
        {
            if (!matches.TryGetValue(part.GetType(), out var matching))
                matches[part.GetType()] = matching = [.. Matching(part.GetType(), parts)];
            foreach ((Candidate candidate, string owners) in matching)
            {
                if (Matches(owners, name))
                    yield return (scope, index, name, part, candidate);
            }
        }
    }

    /// <summary>The settings that hold the periods of a boundary's signals, as periods.</summary>
    public static IEnumerable<Setting> Periods(Boundary boundary) =>
        CandidatesOf(boundary.GetType())
            .Where(candidate => candidate.IsTiming && candidate.Fits(boundary, isScale: true))
            .Select(candidate => Timing(candidate, "period").Setting);

    /// <summary>Names may hold dots, so a setting is matched from the right of a path. What is left over names its owners.</summary>
    private static IEnumerable<(Candidate, string)> Matching(Type part, string[] path)
    {
        foreach (Candidate candidate in CandidatesOf(part))
        {
            string name = candidate.Setting.Name;
            string[] keys = name.Split('.');
            bool wild = Wildcarded.Contains(name) && (part != typeof(Vessel) || name != "momentum_flux");
            if (
                path.Length > keys.Length
                && keys.Zip(path[^keys.Length..]).All(key => wild ? Matches(key.Second, key.First) : key.Second == key.First)
            )
                yield return (candidate, string.Join('.', path[..^keys.Length]));
        }
    }

    public static bool Matches(string pattern, string name) =>
        pattern == name
        || FileSystemName.MatchesSimpleExpression(pattern.Replace("\\", "\\\\", StringComparison.Ordinal), name, ignoreCase: false);

    /// <summary>An inlet or an outlet with one signal also has that signal's period and heart rate directly under it.</summary>
    private static Candidate[] CandidatesOf(Type part) => Candidates.GetOrAdd(part, static type =>
        {
            Candidate[] own = [.. Below(type, "", [], null)];
            if (type == typeof(Vessel) && Array.Find(own, candidate => candidate.Setting.Name == "radius") is { } radius)
                return [.. own, EndOf(radius, "_in", nameof(AxialProfile.Start)), EndOf(radius, "_out", nameof(AxialProfile.End))];
            return !type.IsSubclassOf(typeof(Boundary)) || Key.Of(type).Count(key => key.Kind == KeyKind.Signal) > 1
                ? own
                :
                [
                    .. own,
                    .. own.Where(candidate => candidate.IsTiming)
                        .SelectMany(candidate => (Candidate[])[Timing(candidate, "period"), Timing(candidate, "heart_rate")]),
                ];
        });

    private static bool IsOfCase(string head) => head is "gravity" or "tilt" or "peripheral_resistance";

    private static Candidate EndOf(Candidate whole, string suffix, string end)
    {
        (string name, Quantity quantity, Bounds bounds, PropertyInfo[] route) = whole.Setting;
        return whole with { Setting = new(name + suffix, quantity, bounds, [.. route, typeof(AxialProfile).GetProperty(end)!]) };
    }

    private static Candidate Timing(Candidate stored, string name) =>
        stored with
        {
            IsTiming = false,
            Setting = stored.Setting with
            {
                Name = name,
                Quantity = name == "period" ? Quantity.Time : Quantity.Rate,
                Bounds = name == "period" ? Bounds.Positive : Bounds.HeartRate,
                IsReciprocal = stored.Key!.Name != name,
            },
        };

    /// <param name="record">A type of record.</param>
    /// <param name="prefix">The keys that lead to it, each with its dot.</param>
    /// <param name="route">The properties that do.</param>
    /// <param name="signal">The quantity of the signal that the record describes, if it is a waveform.</param>
    private static IEnumerable<Candidate> Below(Type record, string prefix, PropertyInfo[] route, Quantity? signal) =>
        Key.Of(record)
            .SelectMany(key =>
            {
                string name = $"{prefix}{key.Section}{(key.Section is null ? "" : ".")}{key.Name}";
                PropertyInfo[] to = [.. route, key.Property];
                var setting = new Setting(name, key.Quantity ?? signal!, key.Bounds, to) { Implies = key.Declared.Implies };
                Candidate Whole(Type form, string property) =>
                    new(
                        new(name, setting.Quantity, Bounds.Any, [.. to, form.GetProperty(property)!])
                        {
                            IsScaleOnly = form != typeof(Constant),
                        },
                        null
                    );
                return key.Kind is KeyKind.Number or KeyKind.Profile or KeyKind.Numbers
                        ? [new(setting, key) { IsTiming = key.Name is "period" or "heart_rate" }]
                    : key.Kind == KeyKind.Part ? Below(key.Type, name + ".", to, signal)
                    : key.Kind == KeyKind.Signal
                        ? Waveform
                            .Forms.Concat([typeof(Tabulated), typeof(Ejection)])
                            .SelectMany(form => Below(form, name + ".", to, key.Quantity))
                            .Prepend(Whole(typeof(Waveform), nameof(Waveform.Scale)))
                            .Prepend(Whole(typeof(Constant), nameof(Constant.Value)))
                    : [];
            });

    private static IEnumerable<(Scope Scope, int Index, string Name, object Part)> Owners(Case model, string head) =>
        head switch
        {
            "blood" => [(Scope.Blood, 0, "blood", model.Blood)],
            "circulation" => [(Scope.Circulation, 0, "circulation", model.Circulation)],
            "compartments" => model.Compartments.Select((part, i) => (Scope.Compartment, i, part.Name, (object)part)),
            "links" => model.Links.Select((link, i) => (Scope.Link, i, link.Name, (object)link)),
            _ when IsOfCase(head) => [(Scope.Case, 0, "case", model)],
            "groups" => model.Vessels.SelectMany((vessel, i) => vessel.Groups.Select(group => (Scope.Vessel, i, group, (object)vessel))),
            // Without gravity a position is only drawn.
            "nodes" when model.Gravity is not null => model.Nodes.Select((node, i) => (Scope.Node, i, node.Name, (object)node)),
            "vessels" => model.Vessels.Select((vessel, i) => (Scope.Vessel, i, vessel.Name, (object)vessel)),
            "inlets" or "outlets" => model
                .Boundaries.Index()
                .Where(b => b.Item.IsInlet == (head == "inlets"))
                .Select(b => (Scope.Boundary, b.Index, b.Item.Node, (object)b.Item)),
            _ => [],
        };

    /// <summary>A setting that a type of part may have. Its key is null if it is a whole signal.</summary>
    private sealed record Candidate(Setting Setting, Key? Key)
    {
        /// <summary>It holds the period or the rate of a signal.</summary>
        public bool IsTiming { get; init; }

        /// <summary>Whether this part has it: a signal of the right form, and a value that the case gives or that a study may add.</summary>
        public bool Fits(object part, bool isScale)
        {
            (object owner, object? value) = (part, part);
            foreach (PropertyInfo property in Setting.Route)
            {
                if (!property.DeclaringType!.IsInstanceOfType(value))
                    return false;
                (owner, value) = (value, property.GetValue(value));
            }
            if (owner is AxialProfile profile)
                return !profile.IsTable;
            if (Key is null)
                return owner is Constant != Setting.IsScaleOnly;
            bool Has(string property) => owner.GetType().GetProperty(property)!.GetValue(owner) is not null;
            return (value is not null || (Key.Declared.MayBeAdded && !isScale))
                && (Key.Declared.With is not { } needed || Has(needed))
                && (Key.Declared.Without is not { } rival || !Has(rival));
        }
    }
}
