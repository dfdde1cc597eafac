namespace GpuHemo.Model;

/// <summary>One network with its boundary conditions and settings: immutable, validated and in SI.</summary>
internal sealed record Case
{
    public required string Name { get; init; }
    public required Blood Blood { get; init; }
    public required IReadOnlyList<Vessel> Vessels { get; init; }

    /// <summary>The inlets, then the outlets.</summary>
    public required IReadOnlyList<Boundary> Boundaries { get; init; }
    public required IReadOnlyList<Probe> Probes { get; init; }
    public SolverSettings Solver { get; init; } = new();
    public JunctionPressure JunctionPressure { get; init; }
    public IReadOnlyDictionary<string, NodeOptions> Nodes { get; init; } = new Dictionary<string, NodeOptions>();
    public IReadOnlyList<ProbePair> Pairs { get; init; } = [];
    public IReadOnlyList<Snapshot> Snapshots { get; init; } = [];

    /// <summary>Whether values that are unlike those of blood and arteries are likely mistakes.</summary>
    public bool IsPhysiological { get; init; } = true;

    /// <summary>Whether a run estimates its numerical error, unless a study of the case says otherwise.</summary>
    public bool CheckError { get; init; } = true;

    /// <summary>The signals that drive the network, without the constant ones.</summary>
    public IEnumerable<(Boundary Boundary, Waveform Signal)> Drivers =>
        Boundaries.SelectMany(boundary => boundary.Signals.Where(signal => signal is not Constant).Select(signal => (boundary, signal)));

    /// <summary>K_R of the friction −K_R·Q/A, in m²/s.</summary>
    public double Friction(Vessel vessel) => 2 * Math.PI * (Profile(vessel) + 2) * Blood.Viscosity / Blood.Density;

    /// <summary>K_R/A + C_f: the share of its velocity that friction takes in a second.</summary>
    public double BrakingRate(Vessel vessel, double area) => Friction(vessel) / area + Blood.LinearFriction;

    /// <summary>The total pressure that friction takes from a unit flow in a metre, given the means of 1/A and 1/A² along it.</summary>
    public double Drag(Vessel vessel, double inverse, double inverseSquared) =>
        Friction(vessel) * inverseSquared + Blood.LinearFriction * inverse;

    public double Profile(Vessel vessel) => vessel.Profile ?? Blood.Profile;

    public double MomentumFlux(Vessel vessel) => vessel.MomentumFlux ?? Blood.MomentumFlux;
}

/// <summary>Profile is the exponent ζ of u ∝ 1 − (r/R)^ζ; −2 stands for a uniform profile, which has no friction.</summary>
internal sealed record Blood(double Density = 1060, double Viscosity = 4e-3, double Profile = 9)
{
    /// <summary>α of the momentum flux αQ²/A.</summary>
    public double MomentumFlux { get; init; } = 1;

    /// <summary>C_f of a further friction −C_f·Q, in 1/s.</summary>
    public double LinearFriction { get; init; }

    /// <summary>Whether the momentum equation has the term ν·Q_xx.</summary>
    public bool AxialDiffusion { get; init; }
}

internal enum JunctionPressure
{
    Total,
    Static,
}

internal sealed record NodeOptions(JunctionPressure? Pressure, double[]? Position);

/// <summary>A place to record, at the fraction At of the vessel with that index.</summary>
internal sealed record Probe(string Name, int Vessel, double At);

/// <summary>Two probes, by index, between which the pulse is compared.</summary>
internal sealed record ProbePair(string Name, int From, int To);

/// <summary>The state along one vessel at some times.</summary>
internal sealed record Snapshot(int Vessel, IReadOnlyList<double> Times);
