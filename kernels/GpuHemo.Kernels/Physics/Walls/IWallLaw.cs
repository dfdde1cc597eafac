using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Kernels.Physics;

/// <summary>
/// The pressure–area curve of an elastic wall. Its coefficients are root = √A0, in m, and beta = K/(ρ√A0), in m/s². Pressures are
/// transmural, measured from the reference state and divided by the density. Every law has the wave speed √(beta·root/2) at rest.
/// </summary>
internal interface IWallLaw<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>The pressure at which the area is A0 + excess.</summary>
    static abstract T Pressure(T root, T beta, T excess);

    /// <summary>A − A0 at a pressure, given softness = 1/β. It is NaN where the law has no area: a collapsed or a burst vessel.</summary>
    static abstract T Excess(T root, T softness, T pressure);

    /// <summary>dA/dp, which is A/c².</summary>
    static abstract T Compliance(T root, T softness, T pressure);

    /// <summary>c² = A dp/dA.</summary>
    static abstract T SpeedSquared(T root, T beta, T pressure);

    /// <summary>w = ∫c/A dA from A0; the Riemann invariants are u ± w.</summary>
    static abstract T Invariant(T root, T beta, T pressure);

    /// <summary>∫A dp between two areas, over the change of pressure: the mean that keeps momentum conservative.</summary>
    static abstract T MeanArea(T root, T a, T b);
}
