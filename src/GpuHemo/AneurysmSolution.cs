namespace GpuHemo;

/// <summary>
/// The exact damped oscillation in a parabolic aneurysm of Delestre, Fullana, Ghigo and Lagrée (2016), in any consistent units.
/// The wall obeys p = K(R − R0) with R0 = R̄(1 + δ(1 − x²/a²)) on [−a, a], and friction is −C_f·u.
/// </summary>
public sealed class AneurysmSolution
{
    private readonly double density,
        stiffness,
        radius,
        halfLength,
        bulge,
        friction,
        amplitude,
        omega,
        tau;

    /// <summary>Sets up the solution. It starts with no velocity, and its ends are open.</summary>
    /// <param name="density">ρ.</param>
    /// <param name="stiffness">K, a pressure per length.</param>
    /// <param name="radius">R̄, the rest radius at both ends.</param>
    /// <param name="halfLength">a.</param>
    /// <param name="bulge">δ, above 0.</param>
    /// <param name="friction">C_f, below 2ω√δ with ω = (2/a)√(KR̄/2ρ).</param>
    /// <param name="amplitude">U, the scale of the velocity.</param>
    /// <exception cref="ArgumentOutOfRangeException">The values give no oscillation.</exception>
    public AneurysmSolution(
        double density,
        double stiffness,
        double radius,
        double halfLength,
        double bulge,
        double friction,
        double amplitude
    )
    {
        (this.density, this.stiffness, this.radius, this.halfLength) = (density, stiffness, radius, halfLength);
        (this.bulge, this.friction, this.amplitude) = (bulge, friction, amplitude);
        omega = 2 * Math.Sqrt(stiffness * radius / (2 * density)) / halfLength;
        tau = 2 / Math.Sqrt(4 * bulge * omega * omega - friction * friction);
        if (!(tau is > 0 and < double.PositiveInfinity))
            throw new ArgumentOutOfRangeException(nameof(friction), "The solution needs positive ρ, K, R̄, a and δ, and C_f < 2ω√δ.");
    }

    /// <summary>The velocity, which is the same all along.</summary>
    public double Velocity(double time) => amplitude * Math.Sin(time / tau) * Math.Exp(-friction * time / 2);

    /// <summary>The pressure at a distance from the middle.</summary>
    public double Pressure(double x, double time)
    {
        double swing =
            amplitude * (Math.Cos(time / tau) + friction * tau / 2 * Math.Sin(time / tau)) * Math.Exp(-friction * time / 2) / tau;
        return -density * swing * (swing / (2 * bulge * omega * omega) + x);
    }

    /// <summary>The radius at a distance from the middle.</summary>
    public double Radius(double x, double time) =>
        radius * (1 + bulge * (1 - x * x / (halfLength * halfLength))) + Pressure(x, time) / stiffness;

    /// <summary>The flow at a distance from the middle.</summary>
    public double Flow(double x, double time) => Math.PI * Math.Pow(Radius(x, time), 2) * Velocity(time);
}
