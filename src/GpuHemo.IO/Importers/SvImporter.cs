using GpuHemo.IO.Documents;
using GpuHemo.Model;

namespace GpuHemo.IO.Importers;

/// <summary>Rewrites the cards of svOneDSolver, which are in cgs units, as a case document.</summary>
internal sealed class SvImporter(Place file, List<Card> deck, Findings findings)
{
    private const string Pressure = "dyn/cm2",
        Resistance = "dyn s/cm5",
        Compliance = "cm5/dyn",
        InletNode = "inlet";

    // Places of the fields of SEGMENT and of MATERIAL.
    private const int Length = 2,
        StartNode = 4,
        StartArea = 6,
        InitialFlow = 8,
        Material = 9,
        Loss = 10,
        Upstream = 12,
        OutletType = 14,
        OutletTable = 15;
    private const int Kind = 1,
        Density = 2,
        Viscosity = 3,
        Reference = 4,
        Exponent = 5,
        K1 = 6;

    private readonly ILookup<string, Card> cards = deck.ToLookup(card => card.Name);
    private readonly ILookup<(string, string), Card> named = deck.ToLookup(card => (card.Name, card.Fields[0].ToUpperInvariant()));
    private readonly Card[] segments = [.. deck.Where(card => card.Name == "SEGMENT")];

    public DocumentValue Convert()
    {
        if (segments.Length == 0 || cards["SOLVEROPTIONS"].ToArray() is not [var options])
            throw Findings.Fatal(file, "a model needs a SEGMENT and exactly one SOLVEROPTIONS card. Add what is missing.");
        findings.Note(options.Place, "svOneDSolver's axial diffusion ν·Q_zz is left out; beside wall friction it is negligible.");
        string[,] nodes = Connect();
        Card first = Find(segments[0], "MATERIAL", Material);
        DocumentValue[] vessels = [.. segments.Select((segment, s) => Vessel(segment, nodes[s, 0], nodes[s, 1], first))];
        Card inflow = Find(options, "DATATABLE", 4);
        double end = Number(options, 0) * Number(options, 2);
        (bool held, double? duration) = Course(inflow, end);
        findings.Note(
            options.Place,
            "the mesh and the time step are GpuHemo's own. "
                + (
                    duration is not null
                        ? $"The file's run ends at {end:G6} s, within its inlet table, so it is followed from rest to there."
                    : held ? $"The inlet table is a ramp that is held until the file's run ends, at {end:G6} s."
                    : "The run ends at the periodic or steady state, not after a number of steps. Set solver.duration to follow the first cycles from rest, as svOneDSolver does."
                )
        );
        if (segments.FirstOrDefault(segment => Number(segment, InitialFlow) != 0) is { } started)
            findings.Note(
                started.Place,
                "the SEGMENT's initial flow is not used. A periodic or steady state does not depend on it, and a duration starts from rest."
            );
        object Signal(string unit) =>
            held ? DocumentValue.Map(inflow.Place, ("table", Curve(inflow, 0, unit)), ("kind", "ramp")) : Curve(inflow, 0, unit);
        DocumentValue inlet = options.Fields[5].ToUpperInvariant() switch
        {
            "FLOW" => DocumentValue.Map(options.Place, ("node", InletNode), ("flow", Signal("ml/s"))),
            "PRESSURE_WAVE" => DocumentValue.Map(options.Place, ("node", InletNode), ("pressure", Signal(Pressure))),
            var other => throw Findings.Fatal(
                options.Place,
                $"SOLVEROPTIONS: the inlet type {Wording.Quote(other)} imposes nothing. Use FLOW or PRESSURE_WAVE."
            ),
        };
        Card[] places = [.. cards["NODE"]];
        IEnumerable<DocumentValue> positions = segments
            .SelectMany(
                (segment, s) => Enumerable.Range(0, 2).Select(side => (Name: nodes[s, side], Index: Number(segment, StartNode + side)))
            )
            .Where(node => node.Index >= 0 && node.Index < places.Length)
            .DistinctBy(node => node.Name)
            .Select(node => (node.Name, Card: places[(int)node.Index]))
            .Select(node =>
                DocumentValue.Map(
                    node.Card.Place,
                    ("name", node.Name),
                    ("position", Enumerable.Range(1, 3).Select(axis => With(Number(node.Card, axis), "cm")))
                )
            );
        DocumentValue document = DocumentValue.Map(
            file,
            ("format", 1),
            ("name", cards["MODEL"].FirstOrDefault()?.Fields[0]),
            (
                "blood",
                DocumentValue.Map(
                    first.Place,
                    ("density", With(Number(first, Density), "g/cm3")),
                    ("viscosity", With(Number(first, Viscosity), "P")),
                    ("profile", Number(first, Exponent)),
                    ("momentum_flux", MomentumFlux(first))
                )
            ),
            ("wall", Wall(first)),
            ("vessels", vessels),
            ("junctions", "static"),
            ("inlets", new[] { inlet }),
            ("outlets", segments.Index().Where(s => IsBound(s.Index)).Select(s => Outlet(s.Item, nodes[s.Index, 1]))),
            ("solver", duration is null ? null : DocumentValue.Map(options.Place, ("duration", duration))),
            ("nodes", places.Length > 0 ? positions : null)
        );
        findings.ThrowIfAny();
        return document;
    }

    private static string With(double value, string unit) => FormattableString.Invariant($"{value} {unit}");

    private double Number(Card card, int field)
    {
        if (field < card.Fields.Count && Units.PlainNumber(card.Fields[field]) is { } value && double.IsFinite(value))
            return value;
        findings.Error(
            card.Place,
            card.Name,
            field >= card.Fields.Count ? "it has too few numbers. Add the missing ones."
                : Units.PlainNumber(card.Fields[field]) is not null
                    ? $"{Wording.Quote(card.Fields[field])} is too large for a number. Check its exponent."
                : $"{Wording.Quote(card.Fields[field])} is not a number; svOneDSolver would read it as 0. Correct it."
        );
        return double.NaN;
    }

    private Card Find(Card from, string kind, int field) =>
        named[(kind, from.Fields[field].ToUpperInvariant())].ToArray() switch
        {
            [var only] => only,
            [] => throw Findings.Fatal(
                from.Place,
                $"{from.Name}: there is no {kind} {Wording.Quote(from.Fields[field])}. "
                    + $"{Wording.Suggest(from.Fields[field], cards[kind].Select(c => c.Fields[0]))}"
            ),
            var twins => throw Findings.Fatal(twins[1].Place, $"{kind}: duplicate name {Wording.Quote(from.Fields[field])}. Rename one."),
        };

    private int Segment(Card card, int field) =>
        Number(card, field) is var index && double.IsInteger(index) && index >= 0 && index < segments.Length
            ? (int)index
            : throw Findings.Fatal(
                card.Place,
                $"{card.Name}: there is no segment {Wording.Quote(card.Fields[field])}. Segments count from 0 in the order of the file."
            );

    /// <summary>The node at each end of each segment. Only the joints say how segments connect.</summary>
    private string[,] Connect()
    {
        string[,] nodes = new string[segments.Length, 2];
        foreach (Card joint in cards["JOINT"])
        {
            foreach ((Card list, int side) in ((Card, int)[])[(Find(joint, "JOINTINLET", 2), 1), (Find(joint, "JOINTOUTLET", 3), 0)])
            {
                if (Number(list, 1) != list.Fields.Count - 2)
                    findings.Error(list.Place, list.Name, "its count is not the number of segments listed. Correct one of them.");
                foreach (int s in Enumerable.Range(2, list.Fields.Count - 2).Select(field => Segment(list, field)))
                {
                    if (nodes[s, side] is not null)
                        findings.Error(list.Place, list.Name, $"this end of segment {s} is in another joint already. Remove it from one.");
                    nodes[s, side] = joint.Fields[0];
                }
            }
        }
        CheckJoints(nodes);
        for (int s = 0; s < segments.Length; s++)
        {
            nodes[s, 0] ??= s == 0 ? InletNode : $"{segments[s].Fields[0]}_start";
            nodes[s, 1] ??= $"{segments[s].Fields[0]}_end";
        }
        return nodes;
    }

    private bool IsBound(int segment) => !segments[segment].Fields[OutletType].Equals("NOBOUND", StringComparison.OrdinalIgnoreCase);

    /// <summary>Every segment but the first must start at a joint, and each must end at a joint or at an outlet.</summary>
    private void CheckJoints(string[,] nodes)
    {
        bool Meet(int before, int after) => before != after && segments[before].Fields[StartNode + 1] == segments[after].Fields[StartNode];
        IEnumerable<int> all = Enumerable.Range(0, segments.Length);
        foreach ((int s, Card segment) in segments.Index())
        {
            string name = segment.Fields[0];
            if (s > 0 && nodes[s, 0] is null)
            {
                findings.Error(
                    segment.Place,
                    "SEGMENT",
                    all.FirstOrDefault(before => Meet(before, s), -1) is >= 0 and var parent
                        ? $"no JOINT joins the segments {segments[parent].Fields[0]} and {name}, though both name node {segment.Fields[StartNode]}. Add a JOINT with its JOINTINLET and JOINTOUTLET."
                        : $"{name} is in no JOINTOUTLET, and only the first segment is an inlet. List it in one."
                );
            }
            if (nodes[s, 1] is null && !IsBound(s) && !all.Any(after => after > 0 && nodes[after, 0] is null && Meet(s, after)))
                findings.Error(
                    segment.Place,
                    "SEGMENT",
                    $"{name} is NOBOUND and in no JOINTINLET, so nothing closes it. Give it an outlet type, or a JOINT."
                );
            if (nodes[s, 1] is { } joint && IsBound(s))
                findings.Error(
                    segment.Place,
                    "SEGMENT",
                    $"{name} has a {segment.Fields[OutletType]} outlet, but ends at the JOINT {joint}. Make it NOBOUND, or take it out of the JOINTINLET."
                );
        }
    }

    /// <summary>
    /// svOneDSolver repeats a table only once its run has passed the last row. A run that ends before that is followed as it is, unless
    /// the table has come to hold one value, whose steady state is then what the run is for.
    /// </summary>
    private (bool Held, double? Duration) Course(Card table, double end)
    {
        double[] Column(int first) => [.. Enumerable.Range(0, (table.Fields.Count - 2) / 2).Select(row => Number(table, first + 2 * row))];
        (double[] times, double[] values) = (Column(2), Column(3));
        if (times.Length < 2 || !(end > 0 && end <= times[^1] * (1 + 1e-6)) || !(values.Max() > values.Min()))
            return (false, null);
        if (Series.IsHeld(times, values, from: 0.75 * end))
            return (true, null);
        bool oneCycle = end >= times[^1] * (1 - 1e-6) && Math.Abs(values[^1] - values[0]) < 0.05 * (values.Max() - values.Min());
        return (false, oneCycle ? null : end);
    }

    private double MomentumFlux(Card material) => (Number(material, Exponent) + 2) / (Number(material, Exponent) + 1);

    private DocumentValue Wall(Card material)
    {
        (string, object?) reference = ("reference_pressure", With(Number(material, Reference), Pressure));
        switch (material.Fields[Kind].ToUpperInvariant())
        {
            case "OLUFSEN":
                return DocumentValue.Map(
                    material.Place,
                    ("law", "olufsen"),
                    reference,
                    (
                        "olufsen",
                        DocumentValue.Map(
                            material.Place,
                            ("k1", With(Number(material, K1), Pressure)),
                            ("k2", With(Number(material, K1 + 1), "1/cm")),
                            ("k3", With(Number(material, K1 + 2), Pressure))
                        )
                    )
                );
            case "LINEAR":
                findings.Note(
                    material.Place,
                    "svOneDSolver gives a LINEAR wall no friction. Here it has the friction of the file's viscosity and profile."
                );
                return DocumentValue.Map(
                    material.Place,
                    ("law", "square-root"),
                    reference,
                    ("stiffness", With(Number(material, K1), Pressure))
                );
            default:
                throw Findings.Fatal(
                    material.Place,
                    $"MATERIAL: the type {Wording.Quote(material.Fields[Kind])} is not known. Use OLUFSEN or LINEAR."
                );
        }
    }

    private DocumentValue Vessel(Card segment, string from, string to, Card common)
    {
        Card material = Find(segment, "MATERIAL", Material);
        bool own = material != common;
        if (own && (Number(material, Density) != Number(common, Density) || Number(material, Viscosity) != Number(common, Viscosity)))
            findings.Error(
                material.Place,
                "MATERIAL",
                "its density or viscosity differs from the first segment's, and a network holds one fluid here. Make them equal."
            );
        double start = Number(segment, StartArea),
            end = Number(segment, StartArea + 1),
            length = Number(segment, Length);
        double? profile = own ? Number(material, Exponent) : null,
            loss = null;
        if (start <= 0 || end <= 0)
            findings.Error(segment.Place, "SEGMENT", "its inlet and outlet areas must be above 0. Correct them.");
        string Radius(double area) => With(Math.Sqrt(area / Math.PI), "cm");
        switch (segment.Fields[Loss].ToUpperInvariant())
        {
            case "STENOSIS":
                // Its viscous loss K_v·μ·u0/D0 is the friction of a steeper profile, and its turbulent loss an entry loss.
                double wide = Number(segments[Segment(segment, Upstream)], StartArea + 1),
                    diameter = 2 * Math.Sqrt(wide / Math.PI);
                double viscous = 32 * (0.83 * length + 1.64 * 2 * Math.Sqrt(start / Math.PI)) / diameter * Math.Pow(wide / start, 2);
                (profile, loss) = (
                    Math.Max(Number(material, Exponent), viscous * start * start / (diameter * wide * 2 * Math.PI * length) - 2),
                    1.52 * Math.Pow(1 - start / wide, 2)
                );
                findings.Note(
                    segment.Place,
                    "the STENOSIS loss becomes a higher profile exponent and an entry_loss. "
                        + "Both use the rest areas, and act on reverse flow too."
                );
                break;
            case "BRANCH_THROUGH_DIVIDING"
            or "BRANCH_SIDE_DIVIDING"
            or "BRANCH_THROUGH_CONVERGING"
            or "BRANCH_SIDE_CONVERGING"
            or "BIFURCATION_BRANCH":
                findings.Note(segment.Place, "branch losses do nothing in svOneDSolver, and are left out here too; entry_loss adds one.");
                break;
            case not "NONE":
                findings.Error(
                    segment.Place,
                    "SEGMENT",
                    $"the loss type {Wording.Quote(segment.Fields[Loss])} is not known. Use NONE or STENOSIS."
                );
                break;
        }
        return DocumentValue.Map(
            segment.Place,
            ("name", segment.Fields[0]),
            ("from", from),
            ("to", to),
            ("length", With(length, "cm")),
            ("radius", start == end ? Radius(start) : new[] { Radius(start), Radius(end) }),
            ("wall", own ? Wall(material) : null),
            ("profile", profile),
            ("momentum_flux", own ? MomentumFlux(material) : null),
            ("entry_loss", loss)
        );
    }

    /// <summary>A table's rows from one on, as a waveform or, if there is only one, a constant.</summary>
    private object Curve(Card table, int firstRow, string unit)
    {
        int rows = (table.Fields.Count - 1) / 2 - firstRow;
        return rows <= 1
            ? With(Number(table, 3 + 2 * firstRow), unit)
            : Enumerable
                .Range(firstRow, rows)
                .Select(row =>
                    DocumentValue.Of(table.Place, new object[] { Number(table, 2 + 2 * row), With(Number(table, 3 + 2 * row), unit) })
                );
    }

    private DocumentValue Outlet(Card segment, string node)
    {
        Card table = Find(segment, "DATATABLE", OutletTable);
        int rows = (table.Fields.Count - 1) / 2;
        string Value(int row, string unit) => With(Number(table, 3 + 2 * row), unit);
        DocumentValue Entry(string key, object value, int? distalRow = null) =>
            DocumentValue.Map(
                segment.Place,
                ("node", node),
                (key, value),
                ("outflow_pressure", distalRow < rows ? Value(distalRow.Value, Pressure) : null)
            );
        string type = segment.Fields[OutletType].ToUpperInvariant();
        if (type == "PRESSURE_WAVE")
            findings.Note(
                segment.Place,
                "svOneDSolver stores a PRESSURE_WAVE outlet without applying it. It is applied here, as the file says."
            );
        if (
            rows
            > type switch
            {
                "PRESSURE" => 1,
                "RESISTANCE" => 2,
                "RCR" => 4,
                _ => rows,
            }
        )
            findings.Note(table.Place, $"a {type} outlet does not use the last rows of this table.");
        return type switch
        {
            "PRESSURE" => Entry("pressure", Value(0, Pressure)),
            "PRESSURE_WAVE" => Entry("pressure", Curve(table, 0, Pressure)),
            "RESISTANCE" => Entry("resistance", Value(0, Resistance), 1),
            "RCR" => Entry(
                "windkessel",
                DocumentValue.Map(table.Place, ("r1", Value(0, Resistance)), ("c", Value(1, Compliance)), ("r2", Value(2, Resistance))),
                3
            ),
            "CORONARY" => Entry(
                "coronary",
                DocumentValue.Map(
                    table.Place,
                    ("ra1", Value(0, Resistance)),
                    ("ra2", Value(1, Resistance)),
                    ("ca", Value(2, Compliance)),
                    ("cim", Value(3, Compliance)),
                    ("rv", Value(4, Resistance)),
                    ("myocardial_pressure", Curve(table, 6, Pressure))
                ),
                5
            ),
            _ => throw Findings.Fatal(
                segment.Place,
                $"SEGMENT: the outlet type {Wording.Quote(type)} cannot be carried over. "
                    + "Use PRESSURE, PRESSURE_WAVE, RESISTANCE, RCR or CORONARY."
            ),
        };
    }
}
