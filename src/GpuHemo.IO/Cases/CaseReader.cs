using GpuHemo.Compilation;
using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>Turns a case document into the model, and remembers where each part was written.</summary>
internal sealed class CaseReader
{
    private readonly Findings findings;
    private readonly Origins origins;
    private readonly DocumentValue root;
    private readonly RecordReader records;
    private readonly WallReader walls;

    private CaseReader(DocumentValue root, Reading reading, Origins origins)
    {
        (this.root, findings, this.origins) = (root, reading.Findings, origins);
        records = new RecordReader(reading, root["solver"]?.Real("duration"));
        walls = new WallReader(root, records, findings);
    }

    /// <summary>False if a tree or a bed could not be made, which would leave the network with faults that are not its own.</summary>
    private bool IsWhole { get; set; } = true;

    /// <summary>Any tables of vessels and elements must have been read into the document.</summary>
    public static Case Read(DocumentValue document, Reading reading, Origins origins)
    {
        Findings findings = reading.Findings;
        DocumentValue root = CaseSchema.Case.Check(document, "", reading);
        if (root.Fields is not null && (root["vessels"] ?? root["trees"] ?? root["compartments"] ?? root["links"] ?? root["beds"]) is null)
            findings.Error(root.Place, "vessels", "this key is missing. List the vessels, or name a table of them.");
        findings.ThrowIfAny();
        origins.AddAll("", root);
        var reader = new CaseReader(root, reading, origins);
        Case model = reader.Read();
        foreach ((string key, string message) in reader.IsWhole ? CaseRules.Faults(model, reading.Dialect.OnJoining) : [])
            findings.Error(origins.Find(key), key, message);
        foreach (Boundary side in Topology.AtJunctions(model).Take(1))
            findings.Note(origins.Find(side.Path), $"{side.Path}: several vessels meet at this node, so it acts there as a side branch.");
        findings.ThrowIfAny();
        return model;
    }

    private Case Read()
    {
        List<Vessel> vessels = [.. Named("vessels").Select(ReadVessel)];
        Boundary[] inlets = [.. Named("inlets", "node").Select(entry => ReadBoundary(entry, "inlets", Boundary.InletKinds))];
        List<Boundary> outlets = [.. Named("outlets", "node").Select(entry => ReadBoundary(entry, "outlets", Boundary.OutletKinds))];
        foreach (DocumentValue tree in Named("trees"))
            Grow(tree, vessels, outlets);
        walls.NoteUnusedDefaults();
        if (root["trees"] is { } trees && vessels.DistinctBy(vessel => vessel.Name).Count() < vessels.Count)
            findings.Error(trees.Place, "trees", "a generated vessel has the name of another. Give the tree a different name.");
        foreach (string list in (string[])["probes", "pairs", "nodes"])
        {
            foreach (DocumentValue entry in Named(list))
                origins.AddAll($"{list}.{entry.Word("name")}", entry);
        }
        foreach ((int s, DocumentValue snapshot) in root.List("snapshots").Index())
            origins.AddAll($"snapshots.{s}", snapshot);
        Case model = records
            .Read<Case>(root, "", null, key => key.Property.Name switch
                {
                    nameof(Case.Name) => root.Word(key.Name) ?? Path.GetFileNameWithoutExtension(root.Place.File),
                    nameof(Case.Blood) => ReadBlood(root[key.Name] ?? DocumentValue.Map(root.Place)),
                    nameof(Case.Vessels) => vessels,
                    nameof(Case.Compartments) => Named(key.Name).Select(entry => ReadElement<Compartment>(entry, key.Name)).ToArray(),
                    nameof(Case.Links) => Named(key.Name).Select(entry => ReadElement<Link>(entry, key.Name)).ToArray(),
                    nameof(Case.Inlets) => inlets,
                    nameof(Case.Outlets) => outlets,
                    _ => null,
                })
            .WithProbes();
        return root["beds"] is null ? model : AddBeds(model);
    }

    /// <summary>Lee and Jang's named profiles stand for the exponent with the same friction, and have their own momentum flux.</summary>
    private Blood ReadBlood(DocumentValue entry)
    {
        (double Exponent, double Flux)? named = entry["profile"] switch
        {
            { Text: "parabolic" } => (2, 4.0 / 3),
            { Fields: not null } layer when layer.Required("boundary_layer") is var thickness => (1 / thickness - 2, 1 + 2 * thickness / 3),
            _ => null,
        };
        return records.Read<Blood>(entry, "blood", null, key => key.Property.Name == nameof(Blood.Profile) ? named?.Exponent
            : key.Property.Name == nameof(Blood.MomentumFlux) && entry[key.Name] is null ? named?.Flux
            : null);
    }

    private Vessel ReadVessel(DocumentValue entry)
    {
        (string path, double length) = ($"vessels.{entry.Word("name")}", entry.Required("length"));
        return records.Read<Vessel>(entry, path, length, key => key.Property.Name == nameof(Vessel.Wall) ? walls.Read(entry, path, length)
            : key.Property.Name == nameof(Vessel.Initial) ? ReadInitial(entry[key.Name], path, length)
            : null);
    }

    private InitialState? ReadInitial(DocumentValue? own, string path, double? length)
    {
        if ((own ?? root["initial"]) is not { } entry)
            return null;
        origins.Add($"{path}.initial", entry.Place);
        return records.Read<InitialState>(entry, path, length);
    }

    /// <summary>Kinds of inlet and outlet share an entry's keys, so one that belongs to another kind is refused here.</summary>
    private Boundary ReadBoundary(DocumentValue entry, string list, Type[] kinds)
    {
        string path = $"{list}.{entry.Word("node")}";
        Boundary boundary = records.ReadKind<Boundary>(kinds, entry, path);
        static bool Takes(Type kind, string name) => Key.Of(kind).Any(key => (key.Section ?? key.Name) == name);
        foreach (
            (string name, DocumentValue value) in entry.Fields!.Where(field =>
                field.Key != "period" && !Takes(boundary.GetType(), field.Key)
            )
        )
        {
            IEnumerable<string> takers = kinds.Where(kind => Takes(kind, name)).Select(RecordSchema.Selector);
            findings.Error(value.Place, $"{path}.{name}", $"it has no meaning here. Use it with {string.Join(" or ", takers)}.");
        }
        if (entry["period"] is not { } period)
            return boundary;
        Setting[] periods = boundary is Ventricle ? [] : [.. ModelPath.Periods(boundary)];
        if (periods.Length == 0)
            findings.Error(period.Place, $"{path}.period", "it has no meaning here. Use it with a signal that repeats.");
        return periods.Aggregate(boundary, (stretched, setting) =>
            CaseEditor.Apply(stretched, new Target(Scope.Boundary, 0, list, boundary.Node, setting), isScale: false, period.Number!.Value)
        );
    }

    private void Grow(DocumentValue entry, List<Vessel> vessels, List<Boundary> outlets)
    {
        string path = $"trees.{entry.Word("name")}";
        BranchingTree tree = records.Read<BranchingTree>(entry, path, null, key =>
            key.Type == typeof(Wall) ? walls.Read(entry, path, null) : null
        );
        try
        {
            tree.Grow(vessels, outlets, ReadInitial(null, $"vessels.{tree.Name}_0", null));
        }
        catch (CaseException fault)
        {
            findings.Error(entry.Place, fault.Key, fault.Fault);
            IsWhole = false;
        }
    }

    private T ReadElement<T>(DocumentValue entry, string list)
    {
        origins.AddAll($"{list}.{entry.Word("name")}", entry);
        return records.Read<T>(entry, $"{list}.{entry.Word("name")}");
    }

    private Case AddBeds(Case model)
    {
        (List<Compartment> compartments, List<Link> links) = ([.. model.Compartments], [.. model.Links]);
        foreach (DocumentValue entry in Named("beds"))
        {
            (int firstCompartment, int firstLink) = (compartments.Count, links.Count);
            try
            {
                ReadElement<Bed>(entry, "beds").Expand(model, compartments, links);
            }
            catch (CaseException fault)
            {
                findings.Error(origins.Find(fault.Key), fault.Key, fault.Fault);
                IsWhole = false;
            }
            foreach (
                string path in compartments
                    .Skip(firstCompartment)
                    .Select(part => part.Path)
                    .Concat(links.Skip(firstLink).Select(part => part.Path))
            )
            {
                if (origins.Has(path))
                    findings.Error(
                        entry.Place,
                        path,
                        $"this bed would make it a second time; the first is at {origins.Find(path)}. Rename one."
                    );
                origins.Add(path, entry.Place);
            }
        }
        return model with { Compartments = compartments, Links = links };
    }

    /// <summary>The entries of a list, each under a name of its own.</summary>
    private IEnumerable<DocumentValue> Named(string list, string by = "name")
    {
        Dictionary<string, Place> seen = [];
        foreach (DocumentValue entry in root.List(list))
        {
            string name = entry.Word(by)!;
            if (!seen.TryAdd(name, entry.Place))
            {
                findings.Error(entry.Place, $"{list}.{name}", $"duplicate {by}; it is first used at {seen[name]}. Change or remove one.");
                continue;
            }
            origins.Add($"{list}.{name}", entry.Place);
            yield return entry;
        }
    }
}
