using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>A vessel's wall. Give its stiffness in one way: by YoungModulus and Thickness, Beta, WaveSpeed, Stiffness or Olufsen.</summary>
public sealed record Wall
{
    internal const double RootPi = 1.7724538509055160273;

    private static readonly Waveform NoPressure = 0;

    /// <summary>The keys that each give the stiffness, and those that each give the viscosity. A wall has one of each at most.</summary>
    internal static readonly string[][] Rivals =
    [
        [nameof(YoungModulus), nameof(Beta), nameof(WaveSpeed), nameof(Stiffness), nameof(Olufsen)],
        [nameof(Viscosity), nameof(RetardationTime), nameof(ViscosityRule)],
    ];

    [Key("Pa", Allowed.Positive, "E of K = Eh/(r(1 − σ²)), or of K = E(h/r)³/(12(1 − σ²)) for a collapsible wall; it needs a thickness.")]
    public AxialProfile? YoungModulus { get; init; }

    [Key(
        "m",
        Allowed.Positive,
        "h; `adan` takes it from the radius, after Blanco et al. (2015).",
        Word = "adan",
        With = nameof(YoungModulus)
    )]
    public AxialProfile? Thickness { get; init; }

    [Key(0, 0.5, "σ.", With = nameof(YoungModulus))]
    public double PoissonRatio { get; init; } = 0.5;

    [Key("Pa/m", Allowed.Positive, "β = K/√A0.")]
    public AxialProfile? Beta { get; init; }

    [Key("m/s", Allowed.Positive, "The wave speed at rest, √(K/2ρ), or √(11.5K/ρ) for a collapsible wall.")]
    public AxialProfile? WaveSpeed { get; init; }

    [Key("Pa", Allowed.Positive, "K itself.")]
    public AxialProfile? Stiffness { get; init; }

    [Key("Eh/r = k1·exp(k2·r) + k3, and K = (4/3)Eh/r. `{}` takes the values of Olufsen (1999).")]
    public OlufsenRule? Olufsen { get; init; }

    [Key("The pressure: K(√(A/A0) − 1), K(1 − √(A0/A)), K(A/A0 − 1)/2, or K((A/A0)¹⁰ − (A/A0)^(−3/2)) for a vein.")]
    public WallLaw Law { get; init; }

    [Key("A collapsible wall flattens as it empties, which multiplies the friction by √(A0/A).")]
    public bool Flattens { get; init; }

    [Key("Pa", Allowed.Any, "The transmural pressure at which the radius is as given.")]
    public double ReferencePressure { get; init; }

    [Key(
        "Pa",
        Allowed.Any,
        "The pressure around the vessel. It may be a signal, such as the squeeze of a muscle or a cuff.",
        Default = "0"
    )]
    public Waveform ExternalPressure { get; init; } = NoPressure;

    [Key("Pa s", Allowed.NotNegative, "φ of a Voigt wall, which gives τ = φ/E.", Implies = Features.ViscousWall)]
    public double? Viscosity { get; init; }

    [Key(
        "s",
        Allowed.NotNegative,
        "τ of a Voigt wall, p = p_el + τ·∂p_el/∂t.",
        Implies = Features.ViscousWall,
        MayBeAdded = true,
        Without = nameof(Viscosity)
    )]
    public double? RetardationTime { get; init; }

    [Key("Or a Voigt wall whose viscosity follows its radius r: Γ = b0 + b1/r, and τ = 2Γ/(√π·K·r) halfway along.")]
    public ViscosityRule? ViscosityRule { get; init; }

    /// <summary>The keys that the vessel gives itself; it inherits the others from the case's wall.</summary>
    internal IReadOnlyCollection<string> OwnKeys { get; init; } = [];

    /// <summary>Whether the pressure around it varies in time.</summary>
    internal bool IsSqueezed => ExternalPressure is not Constant;

    /// <summary>Whichever of the keys that can vary along the vessel gives its stiffness.</summary>
    internal AxialProfile? Elasticity => YoungModulus ?? Beta ?? WaveSpeed ?? Stiffness;

    /// <summary>Thickness from radius, both in m, as fitted by Blanco et al. (2015).</summary>
    internal static T AdanThickness<T>(T radius)
        where T : unmanaged, IHostLane<T> => radius * (0.2802 * LaneMath.Exp(-505.3 * radius) + 0.1324 * LaneMath.Exp(-11.14 * radius));

    /// <summary>What is wrong with this combination of keys, if anything.</summary>
    internal string? Fault()
    {
        string[] given =
        [
            .. Key.Of(typeof(Wall))
                .Where(key => Rivals[0].Contains(key.Property.Name) && key.Property.GetValue(this) is not null)
                .Select(key => key.Name),
        ];
        return given.Length == 0
                ? "it has no stiffness. Give young_modulus and thickness, or beta, wave_speed, stiffness or olufsen, here or in the case's wall."
            : given.Length > 1 ? $"the stiffness is given as {string.Join(" and ", given)}. Keep one."
            : YoungModulus is not null && Thickness is null ? "young_modulus needs a thickness. Give a length, or adan."
            : YoungModulus is null
            && (Thickness is not null || Viscosity is not null || PoissonRatio != 0.5 || OwnKeys.Contains("poisson_ratio"))
                ? $"thickness, poisson_ratio and viscosity belong with young_modulus, not with {given[0]}. Remove them; retardation_time works with any wall."
            : Law == WallLaw.Collapsible && Olufsen is not null
                ? "Olufsen's rule is for arteries. Give a collapsible wall its wave_speed, its stiffness, or young_modulus and thickness."
            : Flattens && Law != WallLaw.Collapsible ? "only a collapsible wall flattens. Add law: collapsible, or remove flattens."
            : Viscosity is not null && RetardationTime is not null ? "viscosity and retardation_time say the same thing. Keep one."
            : ViscosityRule is not null && (Viscosity ?? RetardationTime) is not null
                ? "viscosity_rule gives the viscosity already. Keep one."
            : null;
    }

    internal WallLanes<T> Bind<T>(Binding<T> values)
        where T : unmanaged, IHostLane<T>
    {
        string given =
            YoungModulus is not null ? nameof(YoungModulus)
            : Beta is not null ? nameof(Beta)
            : WaveSpeed is not null ? nameof(WaveSpeed)
            : nameof(Stiffness);
        return new(
            this,
            Rescaling<T>.Of(values.In(given)),
            Rescaling<T>.Of(values.In(nameof(Thickness))),
            values.Of(PoissonRatio),
            Olufsen?.Bind(values.In(nameof(Olufsen))) ?? default
        );
    }

    /// <summary>The pressure around the vessel, in Pa. <paramref name="key"/> names it in a fault.</summary>
    internal Signal<T> External<T>(Binding<T> values, string key)
        where T : unmanaged, IHostLane<T> => ExternalPressure.Bind(values.In(nameof(ExternalPressure)), key);

    /// <summary>The blood pressure at which the vessel has its stated radius at time 0, in Pa.</summary>
    internal T RestPressure<T>(Binding<T> values, string key = "")
        where T : unmanaged, IHostLane<T> => values.Of(ReferencePressure) + External(values, key).At(0);

    /// <summary>τ of the Voigt wall, in s; 0 if the wall is elastic.</summary>
    internal T Retardation<T>(Binding<T> values, in VesselShape<T> shape)
        where T : unmanaged, IHostLane<T> =>
        Viscosity is null
            ? values.Of(RetardationTime, ViscosityRule?.Retardation(values.In(nameof(ViscosityRule)), shape) ?? 0)
            : values.Of(Viscosity, 0) / Rescaling<T>.Of(values.In(nameof(YoungModulus))).Apply(YoungModulus!.At(0.5));
}

/// <summary>The stiffness of a wall for a lane of members.</summary>
internal readonly record struct WallLanes<T>(
    Wall Wall,
    Rescaling<T> Elasticity,
    Rescaling<T> Thickness,
    T PoissonRatio,
    OlufsenLanes<T> Olufsen
)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>2ρc² at rest, in Pa, at a fraction of the vessel's length. That is the K of any law but the collapsible one.</summary>
    public T StiffnessAt(double at, T radius, T density)
    {
        if (Wall.Elasticity is not { } profile)
            return Olufsen.Stiffness(radius);
        T given = Elasticity.Apply(profile.At(at));
        bool collapses = Wall.Law == WallLaw.Collapsible;
        if (Wall.YoungModulus is not null)
        {
            T thickness = Wall.Thickness!.At(at);
            if (Wall.Thickness.FollowsRadius)
                thickness *= Wall.AdanThickness(radius);
            thickness = Thickness.Apply(thickness);
            T stretching = given * thickness / (radius * (1 - PoissonRatio * PoissonRatio));
            // A collapsing wall bends, with K = E(h/r)³/(12(1 − σ²)).
            return collapses ? CollapsibleLaw.StiffnessRatio / 12 * stretching * LaneMath.Square(thickness / radius) : stretching;
        }
        if (Wall.WaveSpeed is not null)
            return 2 * density * given * given;
        T stiffness = Wall.Beta is not null ? given * Wall.RootPi * radius : given;
        return collapses ? CollapsibleLaw.StiffnessRatio * stiffness : stiffness;
    }
}
