using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>
/// The activation e = k·g₁/((1 + g₁)(1 + g₂)) of Stergiopulos et al. (1996), with gᵢ = (s/τᵢ)^mᵢ at the time s since the onset.
/// The factor k makes its peak 1.
/// </summary>
public sealed record TwoHill(
    [property: Key("s", Allowed.Positive, "τ₁, at which the rise is half done.")] double Tau1,
    [property: Key("s", Allowed.Positive, "τ₂, at which the fall is.")] double Tau2,
    [property: Key(0.5, 100, "m₁, the steepness of the rise.")] double M1,
    [property: Key(0.5, 100, "m₂, that of the fall.")] double M2
)
{
    private const int Bisections = 40;

    /// <summary>e(s), and the s of its peak.</summary>
    internal (Func<T, T> Activation, T Peak) Bind<T>(Binding<T> values, T period, string key)
        where T : unmanaged, IHostLane<T>
    {
        (T logRise, T logFall, T m1, T m2) = (LaneMath.Log(values.Of(Tau1)), LaneMath.Log(values.Of(Tau2)), values.Of(M1), values.Of(M2));
        values.Fail(
            1 - HostLane.Less(values.Of(Tau2), period),
            key,
            "tau2 is not within the heart's period. Shorten it, or check its unit."
        );
        (T Rising, T Falling) Factors(T time)
        {
            T log = LaneMath.Log(Lane.Max(time, 1e-9 * period));
            return (1 / (1 + LaneMath.Exp(m1 * (logRise - log))), 1 / (1 + LaneMath.Exp(m2 * (log - logFall))));
        }
        // The slope of ln e against ln s is m₁(1 − rising) − m₂(1 − falling), which only falls.
        (T early, T late) = (0, period);
        for (int i = 0; i < Bisections; i++)
        {
            T middle = (early + late) / 2;
            (T rising, T falling) = Factors(middle);
            T grows = HostLane.Less(m2 * (1 - falling), m1 * (1 - rising));
            (early, late) = (HostLane.Select(grows, middle, early), HostLane.Select(grows, late, middle));
        }
        T Product(T time) => Factors(time) is var (rising, falling) ? rising * falling : 0;
        T scale = 1 / Product(early);
        return (time => scale * Product(time), early);
    }
}
