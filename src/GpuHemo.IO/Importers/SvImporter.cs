using GpuHemo.IO.Documents;
using GpuHemo.Model;
using static GpuHemo.IO.Importers.SvCards;

namespace GpuHemo.IO.Importers;

/// <summary>Rewrites the cards of svOneDSolver, which are in cgs units, as a case document.</summary>
internal sealed class SvImporter(Place file, SvCards cards, Findings findings)
{
    public DocumentValue Convert()
    {
        if (cards.Segments.Length == 0 || cards["SOLVEROPTIONS"].ToArray() is not [var options])
            throw Findings.Fatal(file, "a model needs a SEGMENT and exactly one SOLVEROPTIONS card. Add what is missing.");
        findings.Note(options.Place, "svOneDSolver's axial diffusion ν·Q_zz is left out; beside wall friction it is negligible.");
        string[,] nodes = new SvJoints(cards, findings).Connect();
        var boundaries = new SvBoundaries(cards, findings);
        Card first = cards.Find(cards.Segments[0], "MATERIAL", Material);
        DocumentValue[] vessels = [.. cards.Segments.Select((segment, s) => Vessel(segment, nodes[s, 0], nodes[s, 1], first))];
        Card inflow = cards.Find(options, "DATATABLE", 4);
        double end = cards.Number(options, 0) * cards.Number(options, 2);
        (bool held, double? duration) = boundaries.Course(inflow, end);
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
        if (cards.Segments.FirstOrDefault(segment => cards.Number(segment, InitialFlow) != 0) is { } started)
            findings.Note(
                started.Place,
                "the SEGMENT's initial flow is not used. A periodic or steady state does not depend on it, and a duration starts from rest."
            );
        DocumentValue inlet = boundaries.Inlet(options, inflow, held);
        Card[] places = [.. cards["NODE"]];
        IEnumerable<DocumentValue> positions = cards
            .Segments.SelectMany(
                (segment, s) =>
                    Enumerable.Range(0, 2).Select(side => (Name: nodes[s, side], Index: cards.Number(segment, StartNode + side)))
            )
            .Where(node => node.Index >= 0 && node.Index < places.Length)
            .DistinctBy(node => node.Name)
            .Select(node => (node.Name, Card: places[(int)node.Index]))
            .Select(node =>
                DocumentValue.Map(
                    node.Card.Place,
                    ("name", node.Name),
                    ("position", Enumerable.Range(1, 3).Select(axis => With(cards.Number(node.Card, axis), "cm")))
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
                    ("density", With(cards.Number(first, Density), "g/cm3")),
                    ("viscosity", With(cards.Number(first, Viscosity), "P")),
                    ("profile", cards.Number(first, Exponent)),
                    ("momentum_flux", MomentumFlux(first))
                )
            ),
            ("wall", Wall(first)),
            ("vessels", vessels),
            ("junctions", "static"),
            ("inlets", new[] { inlet }),
            (
                "outlets",
                cards.Segments.Index().Where(s => cards.IsBound(s.Index)).Select(s => boundaries.Outlet(s.Item, nodes[s.Index, 1]))
            ),
            ("solver", duration is null ? null : DocumentValue.Map(options.Place, ("duration", duration))),
            ("nodes", places.Length > 0 ? positions : null)
        );
        findings.ThrowIfAny();
        return document;
    }

    private double MomentumFlux(Card material) => (cards.Number(material, Exponent) + 2) / (cards.Number(material, Exponent) + 1);

    private DocumentValue Wall(Card material)
    {
        (string, object?) reference = ("reference_pressure", With(cards.Number(material, Reference), Pressure));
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
                            ("k1", With(cards.Number(material, K1), Pressure)),
                            ("k2", With(cards.Number(material, K1 + 1), "1/cm")),
                            ("k3", With(cards.Number(material, K1 + 2), Pressure))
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
                    ("stiffness", With(cards.Number(material, K1), Pressure))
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
        Card material = cards.Find(segment, "MATERIAL", Material);
        bool own = material != common;
        if (
            own
            && (
                cards.Number(material, Density) != cards.Number(common, Density)
                || cards.Number(material, Viscosity) != cards.Number(common, Viscosity)
            )
        )
            findings.Error(
                material.Place,
                "MATERIAL",
                "its density or viscosity differs from the first segment's, and a network holds one fluid here. Make them equal."
            );
        double start = cards.Number(segment, StartArea),
            end = cards.Number(segment, StartArea + 1),
            length = cards.Number(segment, Length);
        double? profile = own ? cards.Number(material, Exponent) : null,
            loss = null;
        if (start <= 0 || end <= 0)
            findings.Error(segment.Place, "SEGMENT", "its inlet and outlet areas must be above 0. Correct them.");
        string Radius(double area) => With(Math.Sqrt(area / Math.PI), "cm");
        switch (segment.Fields[Loss].ToUpperInvariant())
        {
            case "STENOSIS":
                // Its viscous loss K_v·μ·u0/D0 is the friction of a steeper profile, and its turbulent loss an entry loss.
                double wide = cards.Number(cards.Segments[cards.Segment(segment, Upstream)], StartArea + 1),
                    diameter = 2 * Math.Sqrt(wide / Math.PI);
                double viscous = 32 * (0.83 * length + 1.64 * 2 * Math.Sqrt(start / Math.PI)) / diameter * Math.Pow(wide / start, 2);
                (profile, loss) = (
                    Math.Max(cards.Number(material, Exponent), viscous * start * start / (diameter * wide * 2 * Math.PI * length) - 2),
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
}
