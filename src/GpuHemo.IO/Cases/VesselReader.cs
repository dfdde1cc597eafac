using GpuHemo.IO.Documents;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;

namespace GpuHemo.IO.Cases;

/// <summary>Reads checked vessels, filling their walls and initial states from the case's defaults.</summary>
internal sealed class VesselReader(DocumentValue root, Findings findings)
{
    private static readonly string[] Stiffnesses = ["young_modulus", "beta", "wave_speed", "stiffness", "olufsen"];
    private static readonly string[] Viscosities = ["viscosity", "retardation_time"];
    private readonly DocumentValue defaults = root["wall"] ?? DocumentValue.Map(root.Place);
    private readonly HashSet<string> inherited = [];

    public static OlufsenRule ReadOlufsen(DocumentValue? node)
    {
        var usual = new OlufsenRule();
        return new(node?.Real("k1") ?? usual.K1, node?.Real("k2") ?? usual.K2, node?.Real("k3") ?? usual.K3);
    }

    public Vessel Read(DocumentValue node)
    {
        string key = $"vessels.{node.Word("name")}";
        double length = node.Required("length");
        return new Vessel(
            node.Word("name")!,
            node.Word("from")!,
            node.Word("to")!,
            length,
            ReadAlong(node["radius"], key, length)!,
            ReadWall(node, key, length)
        )
        {
            Cells = node.Integer("cells"),
            Profile = node.Real("profile"),
            MomentumFlux = node.Real("momentum_flux"),
            Initial = ReadInitial(node["initial"], key, length),
            Stenosis = node["stenosis"] is { } stenosis ? ReadStenosis(stenosis) : null,
            EntryLoss = node.Real("entry_loss") ?? 0,
            ExitLoss = node.Real("exit_loss") ?? 0,
        };
    }

    /// <summary>A vessel that gives its stiffness, or its viscosity, in one way does not inherit it in another.</summary>
    public Wall ReadWall(DocumentValue vessel, string key, double? length)
    {
        DocumentValue own = vessel["wall"] ?? DocumentValue.Map(vessel.Place);
        DocumentValue? Value(string name, string[]? rivals = null)
        {
            if (own[name] is not null || rivals?.Any(rival => own[rival] is not null) == true)
                return own[name];
            inherited.Add(name);
            return defaults[name];
        }
        AxialProfile? Stiffness(string name) => ReadAlong(Value(name, Stiffnesses), key, length);
        void Fault(string message) => findings.Error(own.Place, $"{key}.wall", message);

        string[] given = [.. Stiffnesses.Where(name => Value(name, Stiffnesses) is not null)];
        bool elastic = given.Contains("young_modulus");
        DocumentValue? thickness = elastic ? Value("thickness") : null,
            viscosity = Value("viscosity", Viscosities),
            retardation = Value("retardation_time", Viscosities);
        if (given.Length == 0)
            Fault(
                "it has no stiffness. Give young_modulus and thickness, or beta, "
                    + "wave_speed, stiffness or olufsen, here or in the case's wall."
            );
        else if (given.Length > 1)
            Fault($"the stiffness is given as {string.Join(" and ", given)}. Keep one.");
        else if (elastic && thickness is null)
            Fault("young_modulus needs a thickness. Give a length, or adan.");
        else if (!elastic && (own["thickness"] ?? own["poisson_ratio"] ?? viscosity) is not null)
            Fault(
                $"thickness, poisson_ratio and viscosity belong with young_modulus, not with {given[0]}. "
                    + "Remove them; retardation_time works with any wall."
            );
        if (viscosity is not null && retardation is not null)
            Fault("viscosity and retardation_time say the same thing. Keep one.");
        return new Wall
        {
            Law = (Value("law") is null ? null : (own["law"] is null ? defaults : own).Choice<WallLaw>("law")) ?? WallLaw.SquareRoot,
            YoungModulus = Stiffness("young_modulus"),
            Thickness = thickness?.Text == "adan" ? null : ReadAlong(thickness, key, length),
            PoissonRatio = (elastic ? Value("poisson_ratio")?.Number : null) ?? 0.5,
            Beta = Stiffness("beta"),
            WaveSpeed = Stiffness("wave_speed"),
            Stiffness = Stiffness("stiffness"),
            Olufsen = Value("olufsen", Stiffnesses) is { } rule ? ReadOlufsen(rule) : null,
            ReferencePressure = Value("reference_pressure")?.Number ?? 0,
            ExternalPressure = Value("external_pressure")?.Number ?? 0,
            Viscosity = viscosity?.Number,
            RetardationTime = retardation?.Number,
            OwnKeys = own.Fields!.Count == 0 ? [] : [.. own.Fields.Keys],
        };
    }

    public InitialState? ReadInitial(DocumentValue? own, string key, double? length)
    {
        if ((own ?? root["initial"]) is not { } node)
            return null;
        if ((node["pressure"] is not null && node["radius"] is not null) || (node["flow"] is not null && node["velocity"] is not null))
            findings.Error(node.Place, "initial", "give pressure or radius, and flow or velocity, but not both of a pair.");
        AxialProfile? Part(string name) => ReadAlong(node[name], key, length);
        return new(Part("pressure"), Part("radius"), Part("flow"), Part("velocity"));
    }

    public void NoteUnusedDefaults()
    {
        foreach ((string name, DocumentValue value) in defaults.Fields!.Where(field => !inherited.Contains(field.Key)))
            findings.Note(value.Place, $"no vessel uses wall.{name}.");
    }

    private static Stenosis ReadStenosis(DocumentValue node)
    {
        var usual = new Stenosis(
            node.Real("at") ?? 0.5,
            node.Required("length"),
            node.Required("severity"),
            node.Word("measure") == "diameter"
        );
        return usual with
        {
            TurbulentCoefficient = node.Real("kt") ?? usual.TurbulentCoefficient,
            InertialCoefficient = node.Real("ku") ?? usual.InertialCoefficient,
        };
    }

    private AxialProfile? ReadAlong(DocumentValue? node, string key, double? length)
    {
        if (node is null)
            return null;
        if (node.Series is not { } series)
            return node.Items is [var start, var end]
                ? new(start.Number!.Value, end.Number!.Value)
                : AxialProfile.Uniform(node.Number!.Value);
        double[] x = series.X;
        int backwards = series.FirstStepBack();
        if (length is null)
            findings.Error(node.Place, key, "a tree's vessels differ in length, so they cannot share a table. Give one value.");
        else if (backwards > 0)
            findings.Error(
                series.Places[backwards],
                key,
                "this position is before the one above. Sort the rows; repeat a position for a jump."
            );
        else if (x.Length < 2 || Math.Abs(x[0]) > 1e-3 * length || Math.Abs(x[^1] - length.Value) > 1e-3 * length)
            findings.Error(
                node.Place,
                key,
                $"the table must run from position 0 to the vessel's length, {length:G6} m. Check its first and last rows, and their unit."
            );
        else
        {
            (int first, int last) = (Array.LastIndexOf(x, x[0]), Array.IndexOf(x, x[^1]));
            if (series.Y[first] != series.Y[0] || series.Y[last] != series.Y[^1])
                findings.Warn(
                    node.Place,
                    $"{key}: a jump at the very end of a vessel has no length, and is left out. Move it inside, or into the next vessel."
                );
            return AxialProfile.Table(
                [.. x[first..(last + 1)].Select(position => (position - x[0]) / (x[^1] - x[0]))],
                series.Y[first..(last + 1)]
            );
        }
        return AxialProfile.Uniform(1);
    }
}
