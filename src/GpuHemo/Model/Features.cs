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
    TimeDomain = Ventricle | Duration | OuterState,
}

internal static class FeatureUse
{
    /// <summary>Each feature that a case uses, with a key that uses it and its name for messages.</summary>
    public static IEnumerable<(Features Feature, string Key, string Name)> Of(Case model) => Find(model).DistinctBy(use => use.Item1);

    private static IEnumerable<(Features, string, string)> Find(Case model)
    {
        foreach (Vessel v in model.Vessels)
        {
            if (v.Wall.Law != WallLaw.SquareRoot)
                yield return (Features.OtherTubeLaws, $"vessels.{v.Name}", "the Olufsen or linear tube law");
            if ((v.Wall.RetardationTime ?? v.Wall.Viscosity) is not null)
                yield return (Features.ViscousWall, $"vessels.{v.Name}", "a viscous wall");
            if (v.Stenosis is not null || v.EntryLoss != 0 || v.ExitLoss != 0)
                yield return (Features.LocalLosses, $"vessels.{v.Name}", "a stenosis or junction loss");
            if (model.MomentumFlux(v) != 1)
                yield return (Features.MomentumFlux, "blood", "a momentum-flux coefficient other than 1");
        }
        foreach (Boundary b in model.Boundaries)
        {
            if (b is Ventricle)
                yield return (Features.Ventricle, b.Path, "a ventricle");
            if (b is OuterState)
                yield return (Features.OuterState, b.Path, "a given state at an open end");
            if (b is Reflection { Style: ReflectionStyle.SemiInfinite })
                yield return (Features.SemiInfinite, b.Path, "a semi-infinite vessel");
        }
        if (model.Solver.Duration is not null)
            yield return (Features.Duration, "solver.duration", "a run with a duration");
        if (model.Blood.LinearFriction != 0)
            yield return (Features.LinearFriction, "blood.linear_friction", "linear friction");
        if (model.Blood.AxialDiffusion)
            yield return (Features.AxialDiffusion, "blood.axial_diffusion", "axial diffusion");
    }
}
