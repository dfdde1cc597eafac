using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>What a case may use that not every method has.</summary>
[Flags]
internal enum Features
{
    None = 0,
    OtherTubeLaws = 1,
    ViscousWall = 2,
    LocalLosses = 4,
    MomentumFlux = 8,
    Ventricle = 16,
    Duration = 32,
    OuterState = 64,
    AxialDiffusion = 128,
    SemiInfinite = 256,
    LinearFriction = 512,
    CollapsibleWall = 1024,
    Gravity = 2048,
    Squeeze = 4096,
    Circuits = 8192,
    Flattening = 16384,
    Veins = CollapsibleWall | Gravity,
    TimeDomain = Ventricle | Duration | OuterState,
}

internal static class FeatureUse
{
    /// <summary>Each feature that a case uses, with a key that uses it and its name for messages.</summary>
    public static IEnumerable<(Features Feature, string Key, string Name)> Of(Case model) => Find(model).DistinctBy(use => use.Item1);

    /// <summary>The terms that one vessel's equations have beyond the plain ones.</summary>
    public static Features Of(Vessel vessel, Blood blood) =>
        (vessel.Wall.Law is WallLaw.Olufsen or WallLaw.Linear ? Features.OtherTubeLaws : 0)
        | (vessel.Wall.Law == WallLaw.Collapsible ? Features.CollapsibleWall : 0)
        | (vessel.Wall.Flattens ? Features.Flattening : 0)
        | (vessel.Wall.IsSqueezed ? Features.Squeeze : 0)
        | ((vessel.Wall.RetardationTime ?? vessel.Wall.Viscosity) > 0 || vessel.Wall.ViscosityRule is not null ? Features.ViscousWall : 0)
        | (vessel.Stenosis is not null || vessel.EntryLoss != 0 || vessel.ExitLoss != 0 ? Features.LocalLosses : 0)
        | ((vessel.MomentumFlux ?? blood.MomentumFlux) != 1 ? Features.MomentumFlux : 0)
        | (blood.LinearFriction != 0 ? Features.LinearFriction : 0);

    private static IEnumerable<(Features, string, string)> Find(Case model)
    {
        foreach (Vessel v in model.Vessels)
        {
            Features used = Of(v, model.Blood);
            if (used.HasFlag(Features.OtherTubeLaws))
                yield return (Features.OtherTubeLaws, $"vessels.{v.Name}", "the Olufsen or linear tube law");
            if (used.HasFlag(Features.CollapsibleWall))
                yield return (Features.CollapsibleWall, $"vessels.{v.Name}", "the collapsible tube law");
            if (used.HasFlag(Features.Flattening))
                yield return (Features.Flattening, $"vessels.{v.Name}", "the friction of a flattened tube");
            if (used.HasFlag(Features.Squeeze))
                yield return (Features.Squeeze, v.SqueezePath, "an external pressure that varies in time");
            if (used.HasFlag(Features.ViscousWall))
                yield return (Features.ViscousWall, $"vessels.{v.Name}", "a viscous wall");
            if (used.HasFlag(Features.LocalLosses))
                yield return (Features.LocalLosses, $"vessels.{v.Name}", "a stenosis or junction loss");
            if (used.HasFlag(Features.MomentumFlux))
                yield return (Features.MomentumFlux, "blood", "a momentum-flux coefficient other than 1");
        }
        foreach (Boundary b in model.Boundaries)
        {
            if (b.Needs is var (feature, name))
                yield return (feature, b.Path, name);
        }
        if (model.Links.Count > 0)
            yield return (Features.Circuits, "links", "links");
        if (model.Compartments.Count > 0)
            yield return (Features.Circuits, "compartments", "compartments");
        if (model.Circulation.BloodVolume is not null)
            yield return (Features.Circuits, "circulation.blood_volume", "a given blood volume");
        foreach (Boundary b in Topology.AtJunctions(model))
            yield return (Features.Circuits, b.Path, "an inlet or an outlet where vessels meet");
        if (model.Solver.Duration is not null)
            yield return (Features.Duration, "solver.duration", "a run with a duration");
        if (model.Blood.LinearFriction != 0)
            yield return (Features.LinearFriction, "blood.linear_friction", "linear friction");
        if (model.Gravity is not null)
            yield return (Features.Gravity, "gravity", "gravity");
        if (model.Blood.AxialDiffusion)
            yield return (Features.AxialDiffusion, "blood.axial_diffusion", "axial diffusion");
    }
}
