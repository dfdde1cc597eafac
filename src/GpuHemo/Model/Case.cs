namespace GpuHemo.Model;

/// <summary>
/// One network with what drives it, closes it and is recorded, in SI. Its records mirror a case file: a property is the key of the same
/// name, such as YoungModulus for young_modulus, and has that key's meaning, range and default. It copies the lists that it is given.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1716", Justification = "It is the word of the files and the manual.")]
public sealed record Case
{
    [Key("The case's name in results.", Default = "the file's name")]
    public string Name { get; init; } = "case";

    [Key("The fluid.")]
    public Blood Blood { get; init; } = new();

    [Key("A list of vessels, or the name of a table of them.")]
    public IReadOnlyList<Vessel> Vessels
    {
        get;
        init => field = [.. value];
    } = [];

    [Key("Volumes at nodes, such as the chambers of the heart: a list, or the name of a table.")]
    public IReadOnlyList<Compartment> Compartments
    {
        get;
        init => field = [.. value];
    } = [];

    [Key("Resistances, inertances and valves between nodes: a list, or the name of a table.")]
    public IReadOnlyList<Link> Links
    {
        get;
        init => field = [.. value];
    } = [];

    [Key("The heart rate, and the volume of a closed loop.")]
    public Circulation Circulation { get; init; } = new();

    [Key("What drives the network, at some of its open ends.")]
    public IReadOnlyList<Boundary> Inlets
    {
        get;
        init => Boundaries = [.. field = Marked(value, isInlet: true), .. Outlets];
    } = [];

    [Key("What closes the other open ends.")]
    public IReadOnlyList<Boundary> Outlets
    {
        get;
        init => Boundaries = [.. Inlets, .. field = Marked(value, isInlet: false)];
    } = [];

    [Key(
        "Pa s/m3",
        Allowed.Positive,
        "Scales the totals of all outlets by one factor, so that they give this in parallel. An `r1` stays, up to 95 % of its total.",
        MayBeAdded = true
    )]
    public double? PeripheralResistance { get; init; }

    [Key("The pressure that vessels share where they meet.")]
    public JunctionPressure Junctions { get; init; }

    [Key("Options for single nodes: a list, or the name of a table with the columns `name`, `x`, `y` and `z`.")]
    public IReadOnlyList<NodeOptions> Nodes
    {
        get;
        init => field = [.. value];
    } = [];

    [Key("m/s2", Allowed.Any, "`[x, y, z]`, such as `[0, 0, -9.81]`. It acts through the positions of the nodes.", Default = "none")]
    public IReadOnlyList<double>? Gravity
    {
        get;
        init => field = value is null ? null : [.. value];
    }

    [Key(
        "1",
        Allowed.Any,
        "The angle of a tilt table, whose sine scales gravity: `0` lies flat.",
        Default = "`90 deg`",
        MayBeAdded = true,
        With = nameof(Gravity)
    )]
    public double? Tilt { get; init; }

    [Key("Numerical settings.")]
    public SolverSettings Solver { get; init; } = new();

    [Key("Where to record.", Default = "every midpoint, under its vessel's name")]
    public IReadOnlyList<Probe> Probes
    {
        get;
        init => field = [.. value];
    } = [];

    [Key("Probes to compare: pulse wave velocity, pressure ratios and amplification.")]
    public IReadOnlyList<ProbePair> Pairs
    {
        get;
        init => field = [.. value];
    } = [];

    [Key("Further waves to record at the probes.")]
    public OptionalOutputs Outputs { get; init; } = new();

    [Key("States along a vessel.")]
    public IReadOnlyList<Snapshot> Snapshots
    {
        get;
        init => field = [.. value];
    } = [];

    [Key("`false` for a model that is not meant to be like arteries, so that its values draw no warnings of a missing unit.")]
    public bool Physiological { get; init; } = true;

    [Key(
        "Whether a result keeps the metrics in the middle of every vessel, which colour the report's network.",
        Default = "true where that adds little to the run's time"
    )]
    public bool? Midpoints { get; init; }

    [Key("Whether a run estimates its numerical error, by solving again on other meshes.")]
    public bool ErrorCheck { get; init; } = true;

    /// <summary>The inlets, then the outlets.</summary>
    internal IReadOnlyList<Boundary> Boundaries { get; private init; } = [];

    internal bool HasChambers => Compartments.Any(compartment => compartment.Chamber is not null);

    /// <summary>The signals that drive the network, without the constant ones.</summary>
    internal IEnumerable<(string Path, Waveform Signal)> Drivers =>
        Boundaries
            .SelectMany(boundary => boundary.Signals.Where(signal => signal is not Constant).Select(signal => (boundary.Path, signal)))
            .Concat(Vessels.Where(vessel => vessel.Wall.IsSqueezed).Select(vessel => (vessel.SqueezePath, vessel.Wall.ExternalPressure)))
            .Concat(Compartments.SelectMany(compartment => compartment.Drivers(Circulation)));

    /// <summary>The case, with a probe at every vessel's midpoint if it lists none.</summary>
    internal Case WithProbes() =>
        Probes.Count > 0 ? this : this with { Probes = [.. Vessels.Select(vessel => new Probe(vessel.Name, vessel.Name))] };

    private static Boundary[] Marked(IEnumerable<Boundary> ends, bool isInlet) =>
        [.. ends.Select(end => end.IsInlet == isInlet ? end : end with { IsInlet = isInlet })];
}

/// <summary>The pressure that vessels share where they meet.</summary>
public enum JunctionPressure
{
    /// <summary>p + ρu²/2.</summary>
    Total,

    /// <summary>p.</summary>
    Static,
}

/// <summary>What holds at one node only.</summary>
public sealed record NodeOptions([property: Key("The node.")] string Name)
{
    [Key("Overrides `junctions` here.")]
    public JunctionPressure? Junction { get; init; }

    [Key("m", Allowed.Any, "`[x, y]` or `[x, y, z]`, for drawings and for gravity.")]
    public IReadOnlyList<double>? Position
    {
        get;
        init => field = value is null ? null : [.. value];
    }
}

/// <summary>What is recorded at the probes only on request.</summary>
public sealed record OptionalOutputs
{
    [Key("The photoplethysmogram.")]
    public bool Ppg { get; init; }

    [Key("The forward and the backward pressure, and the reflection magnitude.")]
    public bool WaveSeparation { get; init; }
}

/// <summary>A place at which to record.</summary>
public sealed record Probe(
    [property: Key("A name of its own.")] string Name,
    [property: Key("The vessel that it lies in.")] string Vessel,
    [property: Key(0, 1, "A fraction of that vessel's length.")] double At = 0.5
);

/// <summary>Two probes between which the pulse is compared.</summary>
public sealed record ProbePair(
    [property: Key("A name of its own.")] string Name,
    [property: Key("The probe nearer the heart.")] string From,
    [property: Key("The farther probe.")] string To
);

/// <summary>The state along one vessel at some times.</summary>
public sealed record Snapshot([property: Key("The vessel to record along.")] string Vessel, IReadOnlyList<double> Times)
{
    [Key("s", Allowed.NotNegative, "When. Each moves to the nearest sample, and wraps round if a member's period is shorter.")]
    public IReadOnlyList<double> Times
    {
        get;
        init => field = [.. value];
    } = [.. Times ?? []];
}
