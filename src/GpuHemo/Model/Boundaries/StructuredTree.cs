using System.Collections.Concurrent;
using System.Numerics;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Numerics;

namespace GpuHemo.Model;

/// <summary>
/// The self-similar tree of Olufsen (1999): each vessel has daughters of Alpha and Beta times its radius, down to MinRadius.
/// </summary>
[Section("structured_tree", "Olufsen's tree. Methods that step in time use a passive fit of ten poles up to 20 Hz.")]
public sealed record StructuredTree(
    string Node,
    [property: Key("m", Allowed.Positive, "The radius at which the tree ends.")] double MinRadius
) : DrainingOutlet(Node)
{
    private const int CacheSize = 4096,
        Generations = 400;

    /// <summary>A fit takes a millisecond, and most members of a study share theirs.</summary>
    private static readonly ConcurrentDictionary<(StructuredTree, double, double, double), PoleFit> Fits = [];

    [Key(0.01, 0.99, "The larger daughter's share of the radius.")]
    public double Alpha { get; init; } = 0.9;

    [Key(0.01, 0.99, "The smaller daughter's share.")]
    public double Beta { get; init; } = 0.6;

    [Key("1", Allowed.Positive, "Length over radius.")]
    public double LengthRatio { get; init; } = 50;

    [Key("The stiffness of its walls.")]
    public OlufsenRule Olufsen { get; init; } = new();

    /// <summary>
    /// The input impedance, with each vessel a linear line whose blood has a parabolic profile. The leaves end at the outflow pressure.
    /// </summary>
    internal Complex Impedance(double rootRadius, double density, double viscosity, double omega)
    {
        if (Math.Log(MinRadius / rootRadius) / Math.Log(Math.Max(Alpha, Beta)) > Generations)
            throw new CaseException(
                Path,
                $"the structured tree would have over {Generations} generations. Raise min_radius, or lower alpha and beta."
            );
        OlufsenLanes<DoubleLane> wall = Olufsen.Bind<DoubleLane>(default);
        // The radius depends only on how many turns went each way, so the 2ⁿ vessels have n² distinct impedances.
        Dictionary<(int, int), Complex> known = [];
        return Branch(0, 0);

        Complex Branch(int alphas, int betas)
        {
            if (known.TryGetValue((alphas, betas), out Complex impedance))
                return impedance;
            double radius = rootRadius * Math.Pow(Alpha, alphas) * Math.Pow(Beta, betas),
                area = Math.PI * radius * radius,
                length = LengthRatio * radius,
                stiffness = wall.Stiffness(radius);
            if (!(stiffness is > 0 and < 1e30))
                throw new CaseException(Path, OlufsenRule.NotPositive);
            Complex load = radius < MinRadius ? 0 : 1 / (1 / Branch(alphas + 1, betas) + 1 / Branch(alphas, betas + 1)),
                series = length * new Complex(8 * Math.PI * viscosity / (area * area), omega * density / area);
            if (omega == 0)
                return known[(alphas, betas)] = load + series;
            Complex gamma = Complex.Sqrt(series * new Complex(0, omega * length * 2 * area / stiffness)),
                line = series / gamma,
                tanh = Complex.Tanh(gamma);
            return known[(alphas, betas)] = line * (load + line * tanh) / (line + load * tanh);
        }
    }

    internal override bool NeedsOneVessel => true;

    /// <summary>The fit is a dense least-squares problem, so it is made for one member at a time.</summary>
    internal override Termination<T> Terminate<T>(Binding<T> values, in EndState<T> end)
    {
        (T minRadius, T alpha, T beta, T ratio) = (values.Of(MinRadius), values.Of(Alpha), values.Of(Beta), values.Of(LengthRatio));
        OlufsenLanes<T> rule = Olufsen.Bind(values.In(nameof(Olufsen)));
        (T series, T[] resistances) = (1, new T[PoleFit.Times.Length]);
        var exact = new Func<double, Complex>[HostLane.Count<T>()];
        if (Fits.Count > CacheSize)
            Fits.Clear();
        for (int m = 0; m < HostLane.Count<T>(); m++)
        {
            if (values.HasFailed(m))
                continue;
            StructuredTree own = this with
            {
                MinRadius = minRadius.Of(m),
                Alpha = alpha.Of(m),
                Beta = beta.Of(m),
                LengthRatio = ratio.Of(m),
                Olufsen = new()
                {
                    K1 = rule.K1.Of(m),
                    K2 = rule.K2.Of(m),
                    K3 = rule.K3.Of(m),
                },
            };
            (double radius, double density, double viscosity) = (
                end.Tube.Root.Of(m) / Wall.RootPi,
                end.Blood.Density.Of(m),
                end.Blood.Viscosity.Of(m)
            );
            try
            {
                if (viscosity == 0)
                    throw new CaseException(
                        Path,
                        "a structured tree has no resistance without viscosity. Give the blood one, or use another outlet."
                    );
                Func<double, Complex> impedance = exact[m] = omega => own.Impedance(radius, density, viscosity, omega);
                PoleFit fit = Fits.GetOrAdd((own, radius, density, viscosity), _ => PoleFit.Of(impedance));
                HostLane.Element(ref series, m) = fit.Series;
                for (int k = 0; k < resistances.Length; k++)
                    HostLane.Element(ref resistances[k], m) = fit.Resistances[k];
            }
            catch (CaseException fault)
            {
                values.Fail(m, fault);
            }
        }
        return Circuit(values, series, [.. resistances.Select((resistance, k) => new Pole<T>(resistance, PoleFit.Times[k]))]) with
        {
            ExactImpedance = (member, omega) => exact[member](omega),
        };
    }
}
