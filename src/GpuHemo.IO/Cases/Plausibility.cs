using GpuHemo.Kernels.Physics;
using GpuHemo.Meshing;

namespace GpuHemo.IO.Cases;

/// <summary>Finds values that are allowed but far from any circulation, and so probably have the wrong unit or sign.</summary>
internal static class Plausibility
{
    private const string BareIsSi = "A bare number is SI; is a unit missing?";

    /// <summary>One doubt of each kind, at the first place where it arises in the case or in a study's first member.</summary>
    public static IEnumerable<(string Key, string Message)> Check(RunPlan plan) =>
        Doubts(plan.Typical)
            .Concat(OfFirstMember(plan))
            .Where(doubt => plan.Study.Case.IsPhysiological || doubt.Kind is "invalid" or "probe" or "closed")
            .DistinctBy(doubt => doubt.Kind)
            .Select(doubt => (doubt.Key, doubt.Message));

    private static (string Kind, string Key, string Message)[] OfFirstMember(RunPlan plan)
    {
        try
        {
            if (plan.Study.IsSingleRun)
                return [];
            var first = new Member(plan.Problem, plan.Study.Vary(plan.Study.Design.Values(0)));
            return [.. Doubts(first).Select(doubt => (doubt.Kind, "parameters", $"in the first member, {doubt.Key}: {doubt.Message}"))];
        }
        catch (CaseException fault)
        {
            return [("invalid", "parameters", $"the first member will fail. {fault.Key}: {fault.Message}")];
        }
    }

    private static IEnumerable<(string Kind, string Key, string Message)> Doubts(Member member)
    {
        Case model = member.Case;
        if (model.Blood.Density is < 500 or > 2000)
            yield return ("density", "blood.density", $"it is {model.Blood.Density:G4} kg/m3, and blood has about 1060. {BareIsSi}");
        if (model.Blood.Viscosity > 0.02)
            yield return ("viscosity", "blood.viscosity", $"it is {model.Blood.Viscosity:G4} Pa s, and blood has about 0.004. {BareIsSi}");
        foreach ((int v, Vessel vessel) in model.Vessels.Index())
        {
            double radius = vessel.Radius.Max,
                speed = Math.Sqrt(member.Tube(new(v, 0)).SpeedSquared(0).Value);
            if (radius is > 0.05 or < 1e-6)
                yield return ("radius", $"vessels.{vessel.Name}.radius", $"it is {radius:G4} m. {BareIsSi}");
            if (vessel.Length > 2 && vessel.Length > 3000 * radius)
                yield return ("length", $"vessels.{vessel.Name}.length", $"it is {vessel.Length:G4} m. {BareIsSi}");
            if (vessel.Wall.Thickness?.Max > 2 * radius)
                yield return (
                    "thickness",
                    $"vessels.{vessel.Name}.wall.thickness",
                    $"the wall is thicker than the lumen is wide. {BareIsSi}"
                );
            // Other solvers' models stand in for a rigid tube with a huge constant in Olufsen's rule.
            if (speed < 1 || (speed > 100 && vessel.Wall.Olufsen is null))
                yield return (
                    "speed",
                    $"vessels.{vessel.Name}.wall",
                    $"it gives a wave speed of {speed:G3} m/s, and arteries have 3 to 15. {BareIsSi}"
                );
        }
        foreach ((int b, Boundary boundary) in model.Boundaries.Index())
        {
            Termination end = member.Terminations[b];
            double flow = end.Kind == JointKind.Flow ? end.MeanSource(member.Span) : 0,
                pressure = member.Lumped.Mean.Joints[member.Mesh.BoundaryJoints[b]] / Clinical.MmHg;
            if (boundary is DrainingOutlet && end.Impedance(0).Real is > 0 and < 1e5 and var resistance)
                yield return (
                    "resistance",
                    boundary.Path,
                    $"its resistance is {resistance:G4} Pa s/m3, and the whole body's is 1e8. {BareIsSi}"
                );
            if (flow < -1e-12)
                yield return (
                    "sign",
                    boundary.Path,
                    $"the mean inflow is negative, {flow / Clinical.Ml:G4} ml/s. Flow into the network is positive; is the sign wrong?"
                );
            if (flow > 2e-3)
                yield return (
                    "flow",
                    boundary.Path,
                    $"the mean inflow is {flow / Clinical.Ml:G4} ml/s. Does the table's header give the unit, as in 'flow [ml/s]'?"
                );
            if (member.Problem.Regime == Regime.Periodic && member.Span > 20)
                yield return ("period", boundary.Path, $"the period is {member.Span:G4} s. Are the times in ms?");
            if (boundary.IsInlet && pressure is > 300 or < -50)
                yield return (
                    "pressure",
                    boundary.Path,
                    $"the mean pressure would be about {pressure:N0} mmHg. Check the units of the inflow and of the outlets' resistances."
                );
        }
        foreach (Probe probe in model.Probes)
        {
            if (
                model.Vessels[probe.Vessel].Stenosis is { } stenosis
                && stenosis.Loss(model, model.Vessels[probe.Vessel]).ShareBefore(probe.At) is > 1e-9 and < 1 - 1e-9
            )
                yield return (
                    "probe",
                    $"probes.{probe.Name}",
                    "it is inside the stenosis, so it reads a share of the drop and the area of the open vessel. "
                        + "List a probe before or after it, or draw the narrowing in the radius table."
                );
        }
        if (!member.Lumped.Drains && member.Problem.Regime != Regime.Transient)
            yield return (
                "closed",
                "outlets",
                "no outlet lets blood leave, so a mean inflow has no periodic or steady state. Open one, or set solver.duration."
            );
    }
}
