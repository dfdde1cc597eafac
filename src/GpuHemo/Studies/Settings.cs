using GpuHemo.Model;

namespace GpuHemo.Studies;

/// <summary>Multiplies a value of the model or replaces it, and checks the outcome.</summary>
internal readonly record struct Edit(bool IsScale, double Value, string Key, Bounds Bounds)
{
    public double On(double current)
    {
        double value = IsScale ? current * Value : Value;
        return Bounds.Contains(value)
            ? value
            : throw new CaseException(Key, $"it would become {value:G5}, but must be {Bounds.Rule}. Give the parameter a min or a max.");
    }

    public AxialProfile On(AxialProfile current) => IsScale ? current.Map(On) : AxialProfile.Uniform(On(0));

    public Waveform On(Waveform current) =>
        IsScale ? current with { Scale = current.Scale * Value }
        : current is Constant ? new Constant(Value)
        : throw new CaseException(Key, "a waveform cannot be set to one number. Use scale.");
}

/// <summary>A number of the model that a path can reach. Apply gives null for an owner that does not have it.</summary>
internal sealed record Setting(
    string Key,
    Quantity Quantity,
    Bounds Bounds,
    Func<object, Edit, object?> Apply,
    Features Implies = Features.None
);

/// <summary>Every number that a study or --set can change, under its key in the case file.</summary>
internal static class Settings
{
    private static readonly Bounds Positive = Bounds.Positive,
        NotNegative = Bounds.NotNegative,
        Any = Bounds.Any;

    public static readonly Setting[] OfBlood =
    [
        Of<Blood>("density", Quantity.Density, Positive, (b, e) => b with { Density = e.On(b.Density) }),
        Of<Blood>("viscosity", Quantity.Viscosity, NotNegative, (b, e) => b with { Viscosity = e.On(b.Viscosity) }),
        Of<Blood>("profile", Quantity.Number, Positive, (b, e) => b with { Profile = e.On(b.Profile) }),
        Of<Blood>(
            "momentum_flux",
            Quantity.Number,
            Bounds.Between(1, 2),
            (b, e) => b with { MomentumFlux = e.On(b.MomentumFlux) },
            Features.MomentumFlux
        ),
        Of<Blood>(
            "linear_friction",
            Quantity.Rate,
            NotNegative,
            (b, e) => b with { LinearFriction = e.On(b.LinearFriction) },
            Features.LinearFriction
        ),
    ];

    public static readonly Setting[] OfVessel =
    [
        Of<Vessel>("length", Quantity.Length, Positive, (v, e) => v with { Length = e.On(v.Length) }),
        Of<Vessel>("radius", Quantity.Length, Positive, (v, e) => v with { Radius = e.On(v.Radius) }),
        Of<Vessel>("profile", Quantity.Number, Positive, (v, e) => v.Profile is { } x ? v with { Profile = e.On(x) } : null),
        Of<Vessel>("entry_loss", Quantity.Number, NotNegative, (v, e) => v with { EntryLoss = e.On(v.EntryLoss) }, Features.LocalLosses),
        Of<Vessel>("exit_loss", Quantity.Number, NotNegative, (v, e) => v with { ExitLoss = e.On(v.ExitLoss) }, Features.LocalLosses),
        OfStenosis("severity", Quantity.Number, Bounds.Between(0, 0.99), (s, e) => s with { Severity = e.On(s.Severity) }),
        OfStenosis("length", Quantity.Length, Positive, (s, e) => s with { Length = e.On(s.Length) }),
        OfStenosis("at", Quantity.Number, Bounds.Fraction, (s, e) => s with { At = e.On(s.At) }),
        OfWall("young_modulus", Quantity.Pressure, Positive, (w, e) => w.YoungModulus is { } x ? w with { YoungModulus = e.On(x) } : null),
        OfWall("thickness", Quantity.Length, Positive, (w, e) => w.YoungModulus is null ? null
            : w.Thickness is null && e.IsScale ? w with { AdanFactor = e.On(w.AdanFactor) }
            : w with { Thickness = e.On(w.Thickness ?? AxialProfile.Uniform(0)) }),
        OfWall("beta", Quantity.Beta, Positive, (w, e) => w.Beta is { } x ? w with { Beta = e.On(x) } : null),
        OfWall("wave_speed", Quantity.Speed, Positive, (w, e) => w.WaveSpeed is { } x ? w with { WaveSpeed = e.On(x) } : null),
        OfWall("stiffness", Quantity.Pressure, Positive, (w, e) => w.Stiffness is { } x ? w with { Stiffness = e.On(x) } : null),
        OfWall("olufsen.k1", Quantity.Pressure, Any, (w, e) => w.Olufsen is { } r ? w with { Olufsen = r with { K1 = e.On(r.K1) } } : null),
        OfWall("olufsen.k2", Quantity.PerLength, Any, (w, e) =>
            w.Olufsen is { } r ? w with { Olufsen = r with { K2 = e.On(r.K2) } } : null
        ),
        OfWall("olufsen.k3", Quantity.Pressure, Any, (w, e) => w.Olufsen is { } r ? w with { Olufsen = r with { K3 = e.On(r.K3) } } : null),
        OfWall("reference_pressure", Quantity.Pressure, Any, (w, e) => w with { ReferencePressure = e.On(w.ReferencePressure) }),
        OfWall("external_pressure", Quantity.Pressure, Any, (w, e) => w with { ExternalPressure = e.On(w.ExternalPressure) }),
        OfWall("viscosity", Quantity.Viscosity, NotNegative, (w, e) => w.Viscosity is { } x ? w with { Viscosity = e.On(x) } : null),
        OfWall(
            "retardation_time",
            Quantity.Time,
            NotNegative,
            (w, e) =>
                w.Viscosity is null && (!e.IsScale || w.RetardationTime is not null)
                    ? w with
                    {
                        RetardationTime = e.On(w.Retardation),
                    }
                    : null,
            Features.ViscousWall
        ),
    ];

    public static readonly Setting[] OfBoundary =
    [
        Of<Imposed>("flow", Quantity.Flow, Any, (b, e) => b.IsFlow ? b with { Signal = e.On(b.Signal) } : null),
        Of<Imposed>("pressure", Quantity.Pressure, Any, (b, e) => b.IsFlow ? null : b with { Signal = e.On(b.Signal) }),
        Of<Boundary>("period", Quantity.Time, Positive, (b, e) => WithPeriod(b, e.On)),
        Of<Boundary>("heart_rate", Quantity.Rate, Bounds.HeartRate, (b, e) => WithPeriod(b, period => 1 / e.On(1 / period))),
        OfAortic("heart_rate", Quantity.Rate, (w, e) => w with { Period = 1 / e.On(1 / w.Period) }),
        OfAortic("stroke_volume", Quantity.Volume, (w, e) => w with { StrokeVolume = e.On(w.StrokeVolume) }),
        OfAortic("ejection_time", Quantity.Time, (w, e) => w with { EjectionTime = e.On(w.EjectionTime) }),
        OfElastance("heart_rate", Quantity.Rate, (w, e) => w with { Period = 1 / e.On(1 / w.Period) }),
        OfElastance("max_elastance", Quantity.Elastance, (w, e) => w with { Max = e.On(w.Max) }),
        OfElastance("min_elastance", Quantity.Elastance, (w, e) => w with { Min = e.On(w.Min) }),
        OfElastance("contraction_time", Quantity.Time, (w, e) => w with { Contraction = e.On(w.Contraction) }),
        OfElastance("relaxation_time", Quantity.Time, (w, e) => w with { Relaxation = e.On(w.Relaxation) }),
        Of<Ventricle>("ventricle.filling_pressure", Quantity.Pressure, Positive, (b, e) =>
            b with
            {
                FillingPressure = e.On(b.FillingPressure),
            }
        ),
        Of<Ventricle>("ventricle.filling_resistance", Quantity.Resistance, Positive, (b, e) =>
            b with
            {
                FillingResistance = e.On(b.FillingResistance),
            }
        ),
        Of<Ventricle>("ventricle.valve_resistance", Quantity.Resistance, Positive, (b, e) =>
            b with
            {
                ValveResistance = e.On(b.ValveResistance),
            }
        ),
        Of<Windkessel>("windkessel.r1", Quantity.Resistance, NotNegative, (b, e) => b.R1 is { } x ? b with { R1 = e.On(x) } : null),
        Of<Windkessel>("windkessel.c", Quantity.Compliance, Positive, (b, e) => b with { C = e.On(b.C) }),
        Of<Windkessel>("windkessel.r2", Quantity.Resistance, Positive, (b, e) => b.R2 is { } x ? b with { R2 = e.On(x) } : null),
        Of<Windkessel>("windkessel.total", Quantity.Resistance, Positive, (b, e) => b.Total is { } x ? b with { Total = e.On(x) } : null),
        Of<Resistance>("resistance", Quantity.Resistance, NotNegative, (b, e) => b with { Value = e.On(b.Value) }),
        Of<Reflection>("reflection", Quantity.Number, Bounds.Between(-1, 1), (b, e) =>
            b.Style == ReflectionStyle.Characteristic ? b with { Coefficient = e.On(b.Coefficient) } : null
        ),
        Of<Coronary>("coronary.ra1", Quantity.Resistance, NotNegative, (b, e) => b with { Ra1 = e.On(b.Ra1) }),
        Of<Coronary>("coronary.ca", Quantity.Compliance, Positive, (b, e) => b with { Ca = e.On(b.Ca) }),
        Of<Coronary>("coronary.ra2", Quantity.Resistance, Positive, (b, e) => b with { Ra2 = e.On(b.Ra2) }),
        Of<Coronary>("coronary.cim", Quantity.Compliance, Positive, (b, e) => b with { Cim = e.On(b.Cim) }),
        Of<Coronary>("coronary.rv", Quantity.Resistance, Positive, (b, e) => b with { Rv = e.On(b.Rv) }),
        Of<Coronary>("coronary.myocardial_pressure", Quantity.Pressure, Any, (b, e) => b with { Myocardium = e.On(b.Myocardium) }),
        Of<StructuredTree>("structured_tree.min_radius", Quantity.Length, Positive, (b, e) => b with { MinRadius = e.On(b.MinRadius) }),
        Of<StructuredTree>("structured_tree.alpha", Quantity.Number, Bounds.Between(0.01, 0.99), (b, e) =>
            b with
            {
                Alpha = e.On(b.Alpha),
            }
        ),
        Of<StructuredTree>("structured_tree.beta", Quantity.Number, Bounds.Between(0.01, 0.99), (b, e) => b with { Beta = e.On(b.Beta) }),
        Of<StructuredTree>("structured_tree.length_ratio", Quantity.Number, Positive, (b, e) =>
            b with
            {
                LengthRatio = e.On(b.LengthRatio),
            }
        ),
        Of<DrainingOutlet>("outflow_pressure", Quantity.Pressure, Any, (b, e) => b with { OutflowPressure = e.On(b.OutflowPressure) }),
    ];

    private static Boundary? WithPeriod(Boundary boundary, Func<double, double> change)
    {
        Waveform? Retimed(Waveform signal) =>
            signal.Period is > 0 and < double.PositiveInfinity ? signal with { Period = change(signal.Period) } : null;
        return boundary switch
        {
            Imposed b when Retimed(b.Signal) is { } signal => b with { Signal = signal },
            Ventricle b when Retimed(b.Elastance) is Elastance signal => b with { Elastance = signal },
            Coronary b when Retimed(b.Myocardium) is { } signal => b with { Myocardium = signal },
            _ => null,
        };
    }

    private static Setting Of<T>(string key, Quantity quantity, Bounds bounds, Func<T, Edit, T?> apply, Features implies = Features.None)
        where T : class => new(key, quantity, bounds, (owner, edit) => owner is T typed ? apply(typed, edit) : null, implies);

    private static Setting OfWall(
        string key,
        Quantity quantity,
        Bounds bounds,
        Func<Wall, Edit, Wall?> apply,
        Features implies = Features.None
    ) => Of<Vessel>($"wall.{key}", quantity, bounds, (v, e) => apply(v.Wall, e) is { } wall ? v with { Wall = wall } : null, implies);

    private static Setting OfStenosis(string key, Quantity quantity, Bounds bounds, Func<Stenosis, Edit, Stenosis> apply) =>
        Of<Vessel>($"stenosis.{key}", quantity, bounds, (v, e) => v.Stenosis is null ? null : v with { Stenosis = apply(v.Stenosis, e) });

    private static Bounds Range(Quantity ofHeart) => ofHeart == Quantity.Rate ? Bounds.HeartRate : Positive;

    private static Setting OfAortic(string key, Quantity quantity, Func<AorticWave, Edit, AorticWave> apply) =>
        Of<Imposed>($"flow.aortic.{key}", quantity, Range(quantity), (b, e) =>
            b.Signal is AorticWave wave ? b with { Signal = apply(wave, e) } : null
        );

    private static Setting OfElastance(string key, Quantity quantity, Func<Elastance, Edit, Elastance> apply) =>
        Of<Ventricle>($"ventricle.{key}", quantity, Range(quantity), (b, e) => b with { Elastance = apply(b.Elastance, e) });
}
