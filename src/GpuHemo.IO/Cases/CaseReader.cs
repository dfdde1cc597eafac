using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>Turns a case document into the model, and remembers where each part was written.</summary>
internal sealed class CaseReader(Reading reading, Origins origins)
{
    private readonly Findings findings = reading.Findings;

    public Case Read(DocumentValue document)
    {
        DocumentValue root = CaseSchema.Case.Check(VesselTable.Expand(document, reading), "", reading);
        if (root.Fields is not null && root["vessels"] is null && root["trees"] is null)
            findings.Error(root.Place, "vessels", "this key is missing. List the vessels, or name a table of them.");
        findings.ThrowIfAny();
        origins.AddAll("", root);

        var vesselReader = new VesselReader(root, findings);
        var boundaryReader = new BoundaryReader(reading, root["solver"]?.Real("duration"));
        List<Vessel> vessels = [.. Named(root, "vessels").Select(vesselReader.Read)];
        List<Boundary> boundaries =
        [
            .. Named(root, "inlets", "node").Select(node => boundaryReader.Read(node, isInlet: true)),
            .. Named(root, "outlets", "node").Select(node => boundaryReader.Read(node, isInlet: false)),
        ];
        foreach (DocumentValue tree in Named(root, "trees"))
            Grow(tree, vesselReader, vessels, boundaries);
        vesselReader.NoteUnusedDefaults();
        Dictionary<string, int> vesselIndex = IndexOf(vessels.Select(vessel => vessel.Name));
        if (vesselIndex.Count < vessels.Count && root["trees"] is { } trees)
            findings.Error(trees.Place, "trees", "a generated vessel has the name of another. Give the tree a different name.");

        Probe[] probes = root["probes"] is null
            ? [.. vessels.Select((vessel, v) => new Probe(vessel.Name, v, 0.5))]
            :
            [
                .. Named(root, "probes")
                    .Select(node => new Probe(node.Word("name")!, Find(node, "probes", "vessel", vesselIndex), node.Real("at") ?? 0.5)),
            ];
        Dictionary<string, int> probeIndex = IndexOf(probes.Select(probe => probe.Name));
        var model = new Case
        {
            Name = root.Word("name") ?? Path.GetFileNameWithoutExtension(root.Place.File),
            Blood = ReadBlood(root["blood"] ?? DocumentValue.Map(root.Place)),
            Vessels = vessels,
            Boundaries = boundaries,
            Probes = probes,
            IsPhysiological = root.Flag("physiological") ?? true,
            CheckError = root.Flag("error_check") ?? true,
            Solver = ReadSolver(root["solver"] ?? DocumentValue.Map(root.Place)),
            JunctionPressure = root.Choice<JunctionPressure>("junctions") ?? JunctionPressure.Total,
            Nodes = Named(root, "nodes")
                .ToDictionary(
                    node => node.Word("name")!,
                    node => new NodeOptions(
                        node.Choice<JunctionPressure>("junction"),
                        node["position"]?.Items!.Select(x => x.Number!.Value).Append(0).Take(3).ToArray()
                    )
                ),
            Pairs =
            [
                .. Named(root, "pairs")
                    .Select(node => new ProbePair(
                        node.Word("name")!,
                        Find(node, "pairs", "from", probeIndex),
                        Find(node, "pairs", "to", probeIndex)
                    )),
            ],
            Snapshots =
            [
                .. root.List("snapshots")
                    .Select(node => new Snapshot(
                        Find(node, "snapshots", "vessel", vesselIndex),
                        [.. node.List("times").Select(time => time.Number!.Value)]
                    )),
            ],
        };
        foreach ((string key, string message) in Topology.Faults(model, reading.Dialect))
            findings.Error(origins.Find(key), key, message);
        if (model.Solver.Duration is null && vessels.Find(vessel => vessel.Initial is not null) is { } started)
            findings.Error(
                root["initial"]?.Place ?? origins.Find($"vessels.{started.Name}"),
                "initial",
                "a periodic or steady state does not depend on it. Remove it, or set solver.duration."
            );
        findings.ThrowIfAny();
        return model;
    }

    private static Dictionary<string, int> IndexOf(IEnumerable<string> names) =>
        names.Index().DistinctBy(n => n.Item).ToDictionary(n => n.Item, n => n.Index);

    private static Blood ReadBlood(DocumentValue node)
    {
        // Lee and Jang's profiles, as the exponent with the same friction and their own momentum flux.
        (double exponent, double flux) = node["profile"] switch
        {
            { Text: "uniform" } => (-2, 1),
            { Text: "parabolic" } => (2, 4.0 / 3),
            { Fields: not null } layer when layer.Required("boundary_layer") is var thickness => (1 / thickness - 2, 1 + 2 * thickness / 3),
            var given => (given?.Number ?? new Blood().Profile, 1),
        };
        return new Blood(node.Real("density") ?? new Blood().Density, node.Real("viscosity") ?? new Blood().Viscosity, exponent)
        {
            MomentumFlux = node.Real("momentum_flux") ?? flux,
            LinearFriction = node.Real("linear_friction") ?? 0,
            AxialDiffusion = node.Flag("axial_diffusion") ?? false,
        };
    }

    private static SolverSettings ReadSolver(DocumentValue node) =>
        new()
        {
            Method = node.Word("method"),
            Precision = node.Choice<Precision>("precision"),
            CellSize = node.Real("cell_size"),
            Tolerance = node.Real("tolerance") ?? new SolverSettings().Tolerance,
            MaxCycles = node.Integer("max_cycles") ?? new SolverSettings().MaxCycles,
            Duration = node.Real("duration"),
            TimeStep = node.Real("time_step"),
            Courant = node.Real("courant"),
            Samples = node.Integer("samples"),
            Theta = node.Real("theta"),
            Iteration = node.Choice<Iteration>("iteration"),
            Linearization = node.Choice<Linearization>("linearization"),
            Nonlinear = node.Flag("nonlinear"),
            Harmonics = node.Integer("harmonics"),
        };

    /// <summary>The entries of a list, each under a name of its own.</summary>
    private IEnumerable<DocumentValue> Named(DocumentValue root, string list, string by = "name")
    {
        Dictionary<string, Place> seen = [];
        foreach (DocumentValue node in root.List(list))
        {
            string name = node.Word(by)!;
            if (!seen.TryAdd(name, node.Place))
            {
                findings.Error(node.Place, $"{list}.{name}", $"duplicate {by}; it is first used at {seen[name]}. Change or remove one.");
                continue;
            }
            origins.Add($"{list}.{name}", node.Place);
            yield return node;
        }
    }

    private int Find(DocumentValue node, string list, string key, Dictionary<string, int> known)
    {
        string name = node.Word(key)!;
        if (known.TryGetValue(name, out int index))
            return index;
        findings.Error(
            node[key]!.Place,
            $"{list}.{key}",
            $"there is no {(key == "vessel" ? key : "probe")} {Findings.Quote(name)}. {Findings.Suggest(name, known.Keys)}"
        );
        return 0;
    }

    private void Grow(DocumentValue node, VesselReader reader, List<Vessel> vessels, List<Boundary> boundaries)
    {
        string name = node.Word("name")!,
            from = node.Word("from")!;
        double? radius = node.Real("radius") ?? vessels.Find(vessel => vessel.To == from)?.Radius.End;
        int count = node.Integer("vessels") ?? (1 << node.Integer("depth")!.Value) - 1;
        if (radius is null)
            findings.Error(
                node.Place,
                $"trees.{name}.radius",
                $"no vessel ends at {Findings.Quote(from)}, so the root needs a radius. Add one."
            );
        if (vessels.Count + count > Limits.Vessels)
            findings.Error(node.Place, $"trees.{name}", $"the network would have over {Limits.Vessels:N0} vessels, the limit. Grow fewer.");
        if (radius is null || vessels.Count + count > Limits.Vessels)
            return;
        var tree = new BranchingTree(
            name,
            from,
            radius.Value,
            reader.ReadWall(node, $"trees.{name}", length: null),
            node.Required("resistance")
        )
        {
            Exponent = node.Real("exponent") ?? 3,
            Asymmetry = node.Real("asymmetry") ?? 1,
            LengthRatio = node.Real("length_ratio") ?? 20,
            Compliance = node.Real("compliance"),
            OutflowPressure = node.Real("outflow_pressure") ?? 0,
            Initial = reader.ReadInitial(null, $"trees.{name}", length: null),
        };
        tree.Grow(count, widestFirst: node["vessels"] is not null, vessels, boundaries);
    }
}
