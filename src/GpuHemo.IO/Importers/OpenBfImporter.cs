using GpuHemo.IO.Documents;
using GpuHemo.IO.Schema;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;

namespace GpuHemo.IO.Importers;

/// <summary>Rewrites a model of openBF (v1, v2, or jaxFlowSim's variant of v1) as a case document.</summary>
internal sealed class OpenBfImporter(DocumentValue file, Reading reading)
{
    private static readonly string[] GlobalKeys =
    [
        "project_name",
        "proj_name",
        "output_directory",
        "results_folder",
        "inlet_file",
        "write_results",
        "blood",
        "solver",
        "network",
    ];

    private static readonly string[] SolverKeys = ["Ccfl", "cycles", "jump", "num_snapshots", "convergence_tolerance", "conv_tol"];

    private static readonly string[] VesselKeys =
    [
        "label",
        "sn",
        "tn",
        "L",
        "E",
        "R0",
        "Rp",
        "Rd",
        "h0",
        "M",
        "Pext",
        "gamma_profile",
        "initial_flow",
        "initial_pressure",
        "to_save",
        "visco_elastic",
        "phi",
        "inlet",
        "inlet_file",
        "inlet_number",
        "outlet",
        "Rt",
        "R1",
        "R2",
        "Cc",
        "Pout",
        "inlet_impedance_matching",
    ];

    private readonly Findings findings = reading.Findings;
    private readonly bool isV2 = file["project_name"] is not null;
    private readonly HashSet<string> noted = [];

    public static bool Recognises(DocumentValue document) => document["network"] is not null && document["format"] is null;

    public DocumentValue Convert()
    {
        DocumentValue root = Keys(file, GlobalKeys),
            blood = Keys(root["blood"] ?? DocumentValue.Map(file.Place), ["rho", "mu"]);
        if (root["solver"] is { } solver)
            Note(
                Keys(solver, SolverKeys),
                "the mesh, the time step and the test for the periodic state are GpuHemo's own; "
                    + "openBF's solver settings and M are not used."
            );
        (double density, double viscosity) = (Number(blood, "rho") ?? Missing(blood, "rho"), Number(blood, "mu") ?? Missing(blood, "mu"));
        DocumentValue[] vessels = [.. root.List("network").Select(vessel => Keys(vessel, VesselKeys))];
        if (vessels.Length == 0)
            findings.Error(file.Place, "network", "it lists no vessels. Add some.");
        foreach (DocumentValue vessel in vessels)
        {
            foreach (string key in ((string[])["label", "sn", "tn", "L", "E"]).Where(key => vessel.Word(key) is null))
                Missing(vessel, key);
        }
        findings.ThrowIfAny();

        vessels = OpenBfEnds.Separate(vessels, isV2, findings);
        ILookup<string, DocumentValue> starting = vessels.ToLookup(v => v.Word("sn")!),
            ending = vessels.ToLookup(v => v.Word("tn")!);
        double profile = vessels.GroupBy(Profile).MaxBy(same => same.Count())!.Key;
        if (vessels.DistinctBy(v => Number(v, "Pext") ?? 0).Count() > 1)
            Note(root["network"]!, "Pext differs between vessels. openBF lets the pressure jump where they meet; here it is continuous.");
        DocumentValue[] plainJoins =
        [
            .. vessels
                .Where(v => ending[v.Word("tn")!].Count() == 1 && starting[v.Word("tn")!].Count() == 1)
                .Select(v => DocumentValue.Map(v.Place, ("name", v["tn"]), ("junction", "total"))),
        ];
        DocumentValue document = DocumentValue.Map(
            file.Place,
            ("format", 1),
            ("name", root["project_name"] ?? root["proj_name"]),
            ("blood", DocumentValue.Map(blood.Place, ("density", density), ("viscosity", viscosity), ("profile", profile))),
            ("vessels", vessels.Select(vessel => Vessel(vessel, profile, density))),
            ("junctions", "static"),
            ("nodes", plainJoins.Length > 0 ? plainJoins : null),
            (
                "inlets",
                vessels
                    .Where(v => isV2 ? !ending.Contains(v.Word("sn")!) : v.Word("inlet") is not (null or "0"))
                    .Select(v => Inlet(root, v))
            ),
            ("outlets", vessels.Where(v => !starting.Contains(v.Word("tn")!) && ending[v.Word("tn")!].Count() == 1).Select(Outlet))
        );
        findings.ThrowIfAny();
        return document;
    }

    /// <summary>The map under one spelling of its keys: v1 has spaces where v2 has underscores.</summary>
    private DocumentValue Keys(DocumentValue map, string[] known)
    {
        DocumentValue result = DocumentValue.Map(map.Place);
        if (map.Fields is null)
            findings.Error(map.Place, "", $"expected keys such as {known[0]} here. Check the indentation.");
        foreach ((string written, DocumentValue value) in map.Fields ?? [])
        {
            string? key = Array.Find(known, k => k.Equals(Column.Normalise(written), StringComparison.OrdinalIgnoreCase));
            if (key is null && Wording.Near(Column.Normalise(written), known) is { } meant)
                findings.Error(
                    value.Place,
                    written,
                    $"openBF has no such key and would ignore it. Remove or correct it. Did you mean '{meant}'?"
                );
            else if (key is null)
                Note(value, $"openBF has no key {Wording.Quote(written)} and ignores it. So does GpuHemo.");
            else if (!result.Fields!.TryAdd(key, value))
                findings.Error(value.Place, written, "this key is given twice. Remove one.");
            else if (isV2 && written != (key == "visco_elastic" ? "visco-elastic" : key))
                Note(value, $"openBF v2 ignores '{written}', which it spells differently. It is used here, as the file intends.");
        }
        return result;
    }

    private void Note(DocumentValue at, string message)
    {
        if (noted.Add(message))
            findings.Note(at.Place, message);
    }

    private double? Number(DocumentValue map, string key) =>
        map[key] is { } value ? Schemas.Any(Quantity.Number).Check(value, key, reading).Number ?? 0 : null;

    private bool Flag(DocumentValue map, string key) => map[key] is { } value && Schemas.Flag.Check(value, key, reading).Number == 1;

    private double Missing(DocumentValue map, string key)
    {
        findings.Error(map.Place, key, "this key is missing, and openBF needs it too. Add it.");
        return double.NaN;
    }

    private double Profile(DocumentValue vessel) => Number(vessel, "gamma_profile") ?? (isV2 ? 2 : 9);

    private DocumentValue Vessel(DocumentValue v, double commonProfile, double density)
    {
        (double? plain, double? proximal) = (Number(v, "R0"), Number(v, "Rp"));
        double start = (isV2 ? proximal ?? plain : plain ?? proximal) ?? Missing(v, "R0"),
            end = (!isV2 && plain is not null ? null : Number(v, "Rd")) ?? start;
        if (plain is not null && proximal is not null)
            Note(v, $"both R0 and Rp are given; {(isV2 ? "Rp" : "R0")} is used, as in openBF.");
        if (isV2 && start != end)
            Note(v, "openBF v2 loses nearly all taper. Here the radius runs from Rp to Rd, as the file says, so the results differ.");
        if ((Number(v, "initial_flow") ?? 0) != 0 || (Number(v, "initial_pressure") ?? 0) != 0)
            Note(v, "the periodic state does not depend on initial values, so they are not used.");
        if (v["to_save"] is not null)
            Note(v, "to_save is not used; every vessel's midpoint is recorded.");
        double radius = (start + end) / 2,
            modulus = Number(v, "E")!.Value,
            rule = Wall.AdanThickness<DoubleLane>(radius);
        double? thickness =
            Number(v, "h0") is { } given and not 0 ? given
            : !isV2 && start != end ? rule
            : null;

        // openBF's viscous term is Cv·Q_xx, with Cv = Γ/(ρ√A0); a Voigt wall gives τc²·Q_xx.
        double gamma = Flag(v, "visco_elastic")
            ? 0.6 + 0.00075 / radius
            : 2.0 / 3 * Wall.RootPi * (Number(v, "phi") ?? 0) * (thickness ?? rule);
        double retardation = gamma / (density * Wall.RootPi * radius) / (2.0 / 3 * modulus * (thickness ?? rule) / (density * radius));
        if (gamma != 0)
            Note(
                v,
                "the wall's viscosity becomes a Voigt wall, "
                    + $"whose pressure includes the viscous part{(isV2 ? "; openBF v2 applies its coefficient twice, and here it acts once" : "")}."
            );
        return DocumentValue.Map(
            v.Place,
            ("name", v["label"]),
            ("from", v["sn"]),
            ("to", v["tn"]),
            ("length", v["L"]),
            ("radius", start == end ? start : new[] { start, end }),
            (
                "wall",
                DocumentValue.Map(
                    v.Place,
                    ("young_modulus", v["E"]),
                    ("thickness", (object?)thickness ?? "adan"),
                    ("reference_pressure", v["Pext"]),
                    ("retardation_time", gamma != 0 ? retardation : null)
                )
            ),
            ("profile", Profile(v) != commonProfile ? Profile(v) : null)
        );
    }

    private DocumentValue Inlet(DocumentValue root, DocumentValue vessel)
    {
        DocumentValue owner = isV2 && vessel["inlet_file"] is null ? root : vessel;
        Place place = owner["inlet_file"]?.Place ?? owner.Place;
        string? name = owner.Word("inlet_file") ?? (isV2 ? $"{root.Word("project_name")}_inlet.dat" : null);
        if (name is null)
            return DocumentValue.Of(place, Missing(vessel, "inlet file"));
        // jaxFlowSim gives the path from the folder that it is run in, which lies somewhere above.
        string[] parts = name.Split('/', '\\');
        string path = Enumerable
            .Range(0, parts.Length)
            .Select(skip => string.Join('/', parts[skip..]))
            .Concat(Enumerable.Range(1, 4).Select(up => string.Concat(Enumerable.Repeat("../", up)) + name))
            .Select(candidate => SourceFiles.Beside(place, candidate))
            .FirstOrDefault(reading.Files.Exists)
            ?? SourceFiles.Beside(place, name);
        Quantity quantity = vessel.Word("inlet") is null or "Q" or "1" ? Quantity.Flow : Quantity.Pressure;
        Series? table = findings.Attempt(() =>
            SeriesTable.Read(
                path,
                reading.Files.Read(path, place, "inlet file"),
                new(ColumnMeaning.Time, ColumnMeaning.OfKey(quantity.Name), Bounds.Any),
                findings
            )
        );
        if (table is not null)
            CheckOrder(table);
        return DocumentValue.Map(
            place,
            ("node", vessel["sn"]),
            (
                quantity.Name,
                table
                    ?.X.Index()
                    .OrderBy(time => time.Item)
                    .Select(time => DocumentValue.Of(table.Places[time.Index], new[] { time.Item, table.Y[time.Index] }))
            )
        );
    }

    /// <summary>Curves traced from a plot often step back a little, which openBF lets pass. A long way back is a mistyped time.</summary>
    private void CheckOrder(Series table)
    {
        const double SmallStep = 0.03;
        double[] times = table.X;
        int row = Enumerable
            .Range(1, Math.Max(0, times.Length - 1))
            .FirstOrDefault(i => times[i - 1] - times[i] > SmallStep * (times[^1] - times[0]));
        if (row > 0)
        {
            // Of the two rows, the wrong one is that without which the times would rise.
            int wrong = row < 2 || times[row - 2] <= times[row] ? row - 1 : row;
            findings.Error(table.Places[wrong], "time", $"{times[wrong]:G6} s is far out of order among the rows around it. Correct it.");
        }
        else if (table.FirstStepBack() is > 0 and var back)
        {
            findings.Note(table.Places[back], "this time is a little before the one above, so the rows are sorted by time.");
        }
    }

    private DocumentValue Outlet(DocumentValue v)
    {
        (double r1, double r2, double c) = (Number(v, "R1") ?? 0, Number(v, "R2") ?? 0, Number(v, "Cc") ?? 0);
        string? kind = v.Word("outlet") switch
        {
            "1" => "reflection",
            "2" => "wk2",
            "3" => "wk3",
            var word => word,
        };
        if (isV2 && kind == "reflection")
            Note(v, "openBF v2 ignores the key outlet. It is used here, as the file intends.");
        if (isV2 && kind is null or "wk2" or "wk3")
            kind =
                r2 != 0 ? "wk3"
                : r1 != 0 ? "wk2"
                : "reflection";
        if (kind == "wk3" && r2 == 0)
            kind = "wk2";
        if (kind is not ("reflection" or "wk2" or "wk3"))
            findings.Error(
                v["outlet"]?.Place ?? v.Place,
                "outlet",
                "this vessel ends the network. Give it the outlet wk3, wk2 or reflection."
            );
        if (kind == "reflection")
        {
            if (r1 != 0 || r2 != 0 || c != 0)
                Note(v, "a reflection outlet does not use R1, R2 or Cc.");
            return DocumentValue.Map(v.Place, ("node", v["tn"]), ("reflection", Number(v, "Rt") ?? 0));
        }
        bool matched = Flag(v, "inlet_impedance_matching");
        if ((Number(v, "Rt") ?? 0) != 0)
            Note(v, "a Windkessel outlet does not use Rt.");
        if (matched)
            Note(v, "R1 is matched to the vessel's impedance at rest; openBF matches it anew at every step.");
        if (isV2 && kind == "wk2")
            Note(v, "without R2, R1 is the total resistance. openBF v2 makes the total nearly twice that, so its pressures are higher.");
        if ((Number(v, "Pout") ?? 0) != 0)
            Note(v, "openBF subtracts Pout from the pressures that it writes; here they are as they are.");
        double total = kind == "wk2" ? r1 : r1 + r2;
        DocumentValue windkessel =
            kind == "wk2" || matched
                ? DocumentValue.Map(v.Place, ("r1", "matched"), ("c", c), ("total", total))
                : DocumentValue.Map(v.Place, ("r1", r1), ("c", c), ("r2", r2));
        return DocumentValue.Map(
            v.Place,
            ("node", v["tn"]),
            c == 0 ? ("resistance", total) : ("windkessel", windkessel),
            ("outflow_pressure", v["Pout"])
        );
    }
}
