using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>A vessel's wall. Exactly one of YoungModulus, Beta, WaveSpeed, Stiffness and Olufsen is set.</summary>
internal sealed record Wall
{
    public const double RootPi = 1.7724538509055160273;

    public WallLaw Law { get; init; }
    public AxialProfile? YoungModulus { get; init; }

    /// <summary>Null with a Young's modulus means the ADAN rule, multiplied by <see cref="AdanFactor"/>.</summary>
    public AxialProfile? Thickness { get; init; }
    public double AdanFactor { get; init; } = 1;
    public double PoissonRatio { get; init; } = 0.5;
    public AxialProfile? Beta { get; init; }
    public AxialProfile? WaveSpeed { get; init; }
    public AxialProfile? Stiffness { get; init; }
    public OlufsenRule? Olufsen { get; init; }
    public double ReferencePressure { get; init; }
    public double ExternalPressure { get; init; }
    public double? RetardationTime { get; init; }
    public double? Viscosity { get; init; }

    /// <summary>The keys that the vessel gives itself; it inherits the others from the case's wall.</summary>
    public IReadOnlyCollection<string> OwnKeys { get; init; } = [];

    /// <summary>The blood pressure at which the vessel has its stated radius.</summary>
    public double RestPressure => ReferencePressure + ExternalPressure;

    /// <summary>τ of the Voigt wall p = p_el + τ·∂p_el/∂t; a wall viscosity φ gives φ/E.</summary>
    public double Retardation => RetardationTime ?? (Viscosity is { } viscosity ? viscosity / YoungModulus!.At(0.5) : 0);

    /// <summary>Whichever of the keys that can vary along the vessel gives its stiffness.</summary>
    public AxialProfile? Elasticity => YoungModulus ?? Beta ?? WaveSpeed ?? Stiffness;

    /// <summary>Thickness from radius, both in m, as fitted by Blanco et al. (2015).</summary>
    public static double AdanThickness(double radius) => radius * (0.2802 * Math.Exp(-505.3 * radius) + 0.1324 * Math.Exp(-11.14 * radius));

    /// <summary>K of the tube law, in Pa.</summary>
    public double StiffnessAt(double at, double radius, double density)
    {
        if (YoungModulus is not null)
        {
            double thickness = Thickness?.At(at) ?? AdanFactor * AdanThickness(radius);
            return YoungModulus.At(at) * thickness / (radius * (1 - PoissonRatio * PoissonRatio));
        }
        if (Beta is not null)
            return Beta.At(at) * RootPi * radius;
        if (WaveSpeed is not null)
            return 2 * density * WaveSpeed.At(at) * WaveSpeed.At(at);
        return Stiffness?.At(at) ?? Olufsen!.Stiffness(radius);
    }
}

/// <summary>Eh/r = K1·exp(K2·r) + K3. The defaults are the fit of Olufsen (1999).</summary>
internal sealed record OlufsenRule(double K1 = 2e6, double K2 = -2253, double K3 = 8.65e4)
{
    public double Stiffness(double radius) => 4.0 / 3 * (K1 * Math.Exp(K2 * radius) + K3);
}
