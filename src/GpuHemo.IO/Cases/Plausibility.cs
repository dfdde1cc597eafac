using GpuHemo.Compilation;
using GpuHemo.IO.Documents;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Stages;
using GpuHemo.Studies;

namespace GpuHemo.IO.Cases;

/// <summary>Finds values that are allowed but far from any circulation, and so probably have the wrong unit or sign.</summary>
internal static class Plausibility
{
    /// <summary>One doubt of each kind, at the first place where it arises in the case or in a study's first member.</summary>
    public static IEnumerable<(string Key, string Message)> Check(RunPlan plan, Dialect dialect) =>
        Doubts(plan.Typical, plan.Study.Case, dialect)
            .Concat(OfFirstMember(plan, dialect))
            .Where(doubt => plan.Study.Case.Physiological || doubt.Kind is "invalid" or "probe" or "closed")
            .DistinctBy(doubt => doubt.Kind)
            .Select(doubt => (doubt.Key, doubt.Message));

    private static (string Kind, string Key, string Message)[] OfFirstMember(RunPlan plan, Dialect dialect)
    {
        try
        {
            if (plan.Study.IsSingleRun)
                return [];
            var first = Members.Of(plan.Problem, plan.Study.Design.Values(0));
            return
            [
                .. Doubts(first, plan.CaseOf(0), dialect)
                    .Select(doubt => (doubt.Kind, "parameters", $"in the first member, {doubt.Key}: {doubt.Message}")),
            ];
        }
        catch (CaseException fault)
        {
            return [("invalid", "parameters", $"the first member will fail. {fault.Message}")];
        }
    }

    /// <summary>How far from rest a vessel's tube law ends, if a pressure lies beyond that.</summary>
    private static double? Unreachable(Members<DoubleLane> member, int vessel, double pressure)
    {
        TubeLaw<DoubleLane> tube = member.Tube(new(vessel, 0));
        WallLaw law = member.Case.Vessels[vessel].Wall.Law;
        double above = pressure - member.RestPressure(vessel) * member.Density,
            reach = (law == WallLaw.Linear ? 1 : 2) * member.Density * tube.SpeedSquared(0).Value;
        return law != WallLaw.Collapsible && (law == WallLaw.Olufsen ? above : -above) >= reach ? reach : null;
    }

    private static IEnumerable<(string Kind, string Key, string Message)> OfElements(
        Members<DoubleLane> member,
        Case model,
        Dialect dialect
    )
    {
        string Is(double value, Quantity quantity) => $"it is {dialect.Show(value, quantity)}. {dialect.OnUnits}";
        if (model.Circulation.BloodVolume is > 0.5 and var blood)
            yield return ("volume", "circulation.blood_volume", Is(blood, Quantity.Volume));
        foreach ((Compartment part, int node) in model.Compartments.Zip(member.Mesh.CompartmentNodes))
        {
            if (part.Compliance is > 1e-4 and var compliance)
                yield return ("compliance", $"{part.Path}.compliance", Is(compliance, Quantity.Compliance));
            if (part.Chamber?.MinElastance is < 1e4 and var elastance)
                yield return ("elastance", $"{part.Path}.chamber.min_elastance", Is(elastance, Quantity.Elastance));
            if (Math.Abs(part.Chamber?.Onset ?? 0) * model.Circulation.HeartRate > 1)
                yield return ("onset", $"{part.Path}.chamber.onset", $"it is {part.Chamber!.Onset:G4} s, more than a beat. Is it in ms?");
            if (part.UnstressedVolume > 0.5)
                yield return ("volume", $"{part.Path}.unstressed_volume", Is(part.UnstressedVolume, Quantity.Volume));
            if (member.Lumped.Mean.Nodes[node].Value / Clinical.MmHg is > 400 and var pressure)
                yield return (
                    "pressure",
                    part.Path,
                    $"its mean pressure would be about {pressure:G4} mmHg. Check the blood volume, the compliances and the resistances. "
                        + $"{dialect.OnUnits}"
                );
        }
        foreach (Link link in model.Links)
        {
            if (link is { Resistance: 0, Inertance: 0, QuadraticLoss: null, OrificeArea: null, Valve: null })
                yield return ("short", link.Path, "it has no terms, so its two nodes share one pressure. Give it a resistance.");
            if (link.Resistance is > 0 and < 1e3)
                yield return ("resistance", $"{link.Path}.resistance", Is(link.Resistance, Quantity.Resistance));
            if (link.Inertance is > 0 and < 1)
                yield return ("inertance", $"{link.Path}.inertance", Is(link.Inertance, Quantity.Inertance));
            if (Math.Max(link.Valve?.Area ?? 0, link.OrificeArea ?? 0) is > 0.02 and var area)
                yield return ("area", link.Path, $"of its area, {Is(area, Quantity.Area)}");
        }
    }

    private static IEnumerable<(string Kind, string Key, string Message)> Doubts(Members<DoubleLane> member, Case model, Dialect dialect)
    {
        if (model.Blood.Density is < 500 or > 2000)
            yield return (
                "density",
                "blood.density",
                $"it is {dialect.Show(model.Blood.Density, Quantity.Density)}, "
                    + $"and blood has about {dialect.Show(1060, Quantity.Density)}. {dialect.OnUnits}"
            );
        if (model.Blood.Viscosity > 0.02)
            yield return (
                "viscosity",
                "blood.viscosity",
                $"it is {dialect.Show(model.Blood.Viscosity, Quantity.Viscosity)}, "
                    + $"and blood has about {dialect.Show(0.004, Quantity.Viscosity)}. {dialect.OnUnits}"
            );
        if (model.Gravity?.Any(part => Math.Abs(part) > 200) == true)
            yield return ("gravity", "gravity", $"it is over twenty times the Earth's 9.81 m/s2. {dialect.OnUnits}");
        if (Math.Abs(model.Tilt ?? 0) > Math.PI * 1.001)
            yield return ("tilt", "tilt", $"it is {model.Tilt:G4} radians. For degrees, write {model.Tilt:G4} deg.");
        foreach ((int v, Vessel vessel) in model.Vessels.Index())
        {
            double radius = vessel.Radius.Max,
                speed = Math.Sqrt(member.Tube(new(v, 0)).SpeedSquared(0).Value);
            if (radius is > 0.05 or < 1e-6)
                yield return (
                    "radius",
                    $"vessels.{vessel.Name}.radius",
                    $"it is {dialect.Show(radius, Quantity.Length)}. {dialect.OnUnits}"
                );
            if (vessel.Length > 2 && vessel.Length > 3000 * radius)
                yield return (
                    "length",
                    $"vessels.{vessel.Name}.length",
                    $"it is {dialect.Show(vessel.Length, Quantity.Length)}. {dialect.OnUnits}"
                );
            if (vessel.Wall.Thickness is { FollowsRadius: false } thickness && thickness.Max > 2 * radius)
                yield return (
                    "thickness",
                    $"vessels.{vessel.Name}.wall.thickness",
                    $"the wall is thicker than the lumen is wide. {dialect.OnUnits}"
                );
            // Other solvers' models stand in for a rigid tube with a huge constant in Olufsen's rule, or in any wall of svOneDSolver.
            if (
                speed < (vessel.Wall.Law == WallLaw.Collapsible ? 0.2 : 1)
                || (speed > 100 && vessel.Wall.Olufsen is null && dialect != Dialect.SvOneD)
            )
                yield return (
                    "speed",
                    $"vessels.{vessel.Name}.wall",
                    $"it gives a wave speed of {speed:G3} m/s, and arteries have 3 to 15 and veins 1 to 4. {dialect.OnUnits}"
                );
            if (
                model.Gravity is { } gravity
                && Math.Sqrt(gravity.Sum(part => part * part)) is var g
                && Math.Abs(member.Head(v)) > 1.05 * g * member.Vessels[v].Length
            )
                yield return (
                    "height",
                    $"vessels.{vessel.Name}.length",
                    $"its two nodes lie {dialect.Show(Math.Abs(member.Head(v)) / g, Quantity.Length)} apart in height, "
                        + $"which is more than its length. Check their positions. {dialect.OnUnits}"
                );
            (double mean, double rest) = (member.Lumped.MeanPressure(v, 0.5), vessel.Wall.RestPressure<DoubleLane>(default));
            string reference = vessel.Wall.OwnKeys.Count > 0 ? $"vessels.{vessel.Name}.wall.reference_pressure" : "wall.reference_pressure";
            if (
                member.Problem.Regime != Regime.Transient
                && Math.Abs(mean) < 1e3 * Clinical.MmHg
                && Unreachable(member, v, mean) is { } reach
            )
                yield return (
                    "reference",
                    reference,
                    $"the reference pressure of {vessel.Name} is {dialect.Show(rest, Quantity.Pressure)}, "
                        + "and its wall has no area more than "
                        + $"{dialect.Show(reach, Quantity.Pressure)} {(mean < rest ? "below" : "above")} that, "
                        + "so it cannot reach the expected "
                        + $"{dialect.Show(mean, Quantity.Pressure)}. Check that pressure and the stiffness. {dialect.OnUnits}"
                );
            if (Math.Abs(rest) > 2e3 * Clinical.MmHg)
                yield return (
                    "reference",
                    reference,
                    $"the reference pressure of {vessel.Name} is {dialect.Show(rest, Quantity.Pressure)}, "
                        + $"which is {rest / Clinical.MmHg:N0} mmHg. {dialect.OnUnits}"
                );
        }
        foreach ((int b, Boundary boundary) in model.Boundaries.Index())
        {
            Termination<DoubleLane> end = member.Terminations[b];
            double flow = end.Kind == NodeKind.Flow ? end.MeanSource(member.Span) : 0,
                pressure = member.Lumped.Mean.Nodes[member.Mesh.BoundaryNodes[b]] / Clinical.MmHg;
            if (boundary is DrainingOutlet && end.Impedance(0).Real.Value is > 0 and < 1e5 and var resistance)
                yield return (
                    "resistance",
                    boundary.Path,
                    $"its resistance is {dialect.Show(resistance, Quantity.Resistance)}, "
                        + $"and the whole body's is {dialect.Show(1e8, Quantity.Resistance)}. {dialect.OnUnits}"
                );
            if (flow < -1e-12)
                yield return (
                    "sign",
                    boundary.Path,
                    $"the mean inflow is negative, {flow / Clinical.Ml:G4} ml/s. Flow into the network is positive; is the sign wrong?"
                        + (dialect == Dialect.Own ? " {table: FILE, scale: -1} turns a table's." : "")
                );
            if (flow > 2e-3)
                yield return (
                    "flow",
                    boundary.Path,
                    $"the mean inflow is {flow / Clinical.Ml:G4} ml/s. "
                        + (
                            dialect == Dialect.Own
                                ? "Give the unit in the table's header, as in 'flow [ml/s]', or in the case, as in {table: FILE, unit: ml/s}."
                                : dialect.OnUnits
                        )
                );
            if (member.Problem.Regime == Regime.Periodic && member.Span > 20)
                yield return ("period", boundary.Path, $"the period is {member.Span.Value:G4} s. Are the times in ms?");
            if (boundary.IsInlet && pressure is > 300 or < -50)
                yield return (
                    "pressure",
                    boundary.Path,
                    $"the mean pressure would be about {pressure:G4} mmHg. "
                        + $"Check the units of the inflow and of the outlets' resistances. {dialect.OnUnits}"
                );
        }
        foreach (var doubt in OfElements(member, model, dialect))
            yield return doubt;
        foreach ((Probe probe, Site site) in model.Probes.Zip(member.Problem.Probes))
        {
            if (member.Vessels[site.Vessel].Losses.Any(loss => loss.ShareBefore(site.At).Value is > 1e-9 and < 1 - 1e-9))
                yield return (
                    "probe",
                    $"probes.{probe.Name}",
                    "it is inside the stenosis, so it reads a share of the drop and the area of the open vessel. "
                        + "List a probe before or after it, or draw the narrowing in the radius table."
                );
        }
        if (member.Lumped.Drains == 0 && member.Problem.Regime != Regime.Transient)
            yield return (
                "closed",
                "outlets",
                "no outlet lets blood leave, so a mean inflow has no periodic or steady state. Open one, or set solver.duration."
            );
    }
}
