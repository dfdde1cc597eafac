using GpuHemo.Model;
using GpuHemo.Solvers;
using static GpuHemo.IO.Schema.Schemas;
using static GpuHemo.Model.Quantity;

namespace GpuHemo.IO.Schema;

/// <summary>The keys of a case file.</summary>
internal static class CaseSchema
{
    public static readonly Key Format = Need("format", new IntegerSchema(1, 1), "the version of the file format, 1.");

    private static readonly Key MomentumFlux = new(
        "momentum_flux",
        Between(1, 2),
        "α of the momentum flux αQ²/A; default 1, or the named profile's."
    );
    private static readonly ValueSchema JunctionKind = new ChoiceSchema("total", "static");

    private static readonly MapSchema Blood = new(
        new("density", Positive(Density), "Default 1060 kg/m3."),
        new("viscosity", NotNegative(Viscosity), "Dynamic viscosity; default 4 mPa s."),
        new(
            "profile",
            new EitherSchema(
                Positive(Number),
                new ChoiceSchema("uniform", "parabolic"),
                new MapSchema(Need("boundary_layer", Between(1e-3, 0.25), "the layer's thickness over the radius."))
            ),
            "The exponent of the velocity profile (default 9), or a named profile, which also sets momentum_flux."
        ),
        MomentumFlux,
        new("linear_friction", NotNegative(Rate), "C_f of a further friction −C_f·Q."),
        new("axial_diffusion", Flag, "Adds ν·Q_xx; spectral method only.")
    );

    private static readonly MapSchema Wall = new(
        new("young_modulus", PositiveAlong(Pressure), "E; needs a thickness."),
        new("thickness", PositiveAlong(Length, new ChoiceSchema("adan")), "h, or adan for the rule from the radius."),
        new("poisson_ratio", Between(0, 0.5), "Default 0.5."),
        new("beta", PositiveAlong(Beta), "β of p = β(√A − √A0)."),
        new("wave_speed", PositiveAlong(Speed), "The wave speed at rest."),
        new("stiffness", PositiveAlong(Pressure), "K of the tube law, (4/3)Eh/r."),
        new("olufsen", BoundarySchema.Olufsen, "Eh/r = k1·exp(k2·r) + k3; {} takes Olufsen's values."),
        new("law", new ChoiceSchema("square-root", "olufsen", "linear"), "The tube law; default square-root."),
        new("reference_pressure", Any(Pressure), "The transmural pressure at which the radius is as given; default 0."),
        new("external_pressure", Any(Pressure), "The pressure around the vessel; default 0."),
        new("viscosity", NotNegative(Viscosity), "φ of a Voigt wall; needs young_modulus."),
        new("retardation_time", NotNegative(Time), "τ = φ/E of a Voigt wall.")
    );

    private static readonly MapSchema Initial = new(
        new("pressure", Along(Any(Pressure), Bounds.Any), "Or give radius."),
        new("radius", PositiveAlong(Length), "Or give pressure."),
        new("flow", Along(Any(Flow), Bounds.Any), "Or give velocity."),
        new("velocity", Along(Any(Speed), Bounds.Any), "Or give flow.")
    );

    private static readonly MapSchema Stenosis = new(
        Need(
            "severity",
            new NumberSchema(Number, new(0, 0.99, "from 0 to 99 %, written as 70 % or 0.7")),
            "the share of the lumen that is lost."
        ),
        Need("length", Positive(Length), "the length of the narrowing."),
        new("at", Fraction, "Its middle, as a fraction of the vessel; default 0.5."),
        new("measure", new ChoiceSchema("area", "diameter"), "What the severity is a share of; default area."),
        new("kt", NotNegative(Number), "The turbulent coefficient; default 1.52."),
        new("ku", Between(1, 10), "The inertial coefficient; default 1.2.")
    );

    public static readonly MapSchema Vessel = new(
        Need("name", Text, "a name of its own."),
        Need("from", Text, "the node where it starts."),
        Need("to", Text, "the node where it ends."),
        Need("length", Positive(Length), "its length."),
        Need("radius", PositiveAlong(Length), "its radius at the reference pressure: one value, [start, end] or a table."),
        new("wall", Wall, "What differs from the case's wall."),
        new("cells", new IntegerSchema(1, Limits.Cells), "A fixed number of cells."),
        new("profile", Positive(Number), "Its own exponent of the velocity profile."),
        MomentumFlux,
        new("initial", Initial, "Its state at the start of a duration."),
        new("stenosis", Stenosis, "A Young–Tsai narrowing."),
        new("entry_loss", NotNegative(Number), "K of a loss K·ρu|u|/2 at its start."),
        new("exit_loss", NotNegative(Number), "K of a loss K·ρu|u|/2 at its end.")
    );

    private static readonly MapSchema Tree = new(
        Need("name", Text, "the prefix of its vessels' names."),
        Need("from", Text, "the node at its root: an open end, or an inlet's node."),
        new("radius", Positive(Length), "The root's radius; default that of the vessel it continues."),
        new("exponent", Between(1, 4), "Murray's exponent; default 3."),
        new("asymmetry", Between(0.05, 1), "The smaller daughter's radius over the larger one's; default 1."),
        new("length_ratio", Positive(Number), "Length over radius; default 20."),
        new("depth", new IntegerSchema(1, 19), "Generations; n of them have 2ⁿ − 1 vessels."),
        new("vessels", new IntegerSchema(1, Limits.Vessels), "Or the number of vessels; the widest branch first."),
        new("wall", Wall, "What differs from the case's wall."),
        Need("resistance", Positive(Quantity.Resistance), "the resistance of all leaves in parallel."),
        new("compliance", Positive(Compliance), "The leaves' total compliance, which makes them matched Windkessels."),
        new("outflow_pressure", Any(Pressure), "Default 0.")
    )
    {
        OneOf = ["depth", "vessels"],
    };

    private static readonly MapSchema Solver = new(
        new("method", new ChoiceSchema([.. Methods.All.Select(method => method.Name)]), "Default staggered."),
        new("precision", new ChoiceSchema("single", "double"), "Default single for a study, double for one run."),
        new("cell_size", Positive(Length), "Default 1 cm, or less for a short pulse or period."),
        new("tolerance", Positive(Pressure), "The distance from the periodic state at which to stop; default 0.1 mmHg."),
        new("max_cycles", new IntegerSchema(1, 100_000), "Default 100."),
        new("duration", Positive(Time), "Runs for this long from the initial state, and not to the periodic state."),
        new("time_step", Positive(Time), "A fixed step; shortened if need be, so that samples fall on steps."),
        new("courant", Between(0.01, 1), "The share of the stable step to take."),
        new("samples", new IntegerSchema(2, Limits.Samples), "Default 200 a cycle, or 1001 over a duration."),
        new("theta", Between(0, 1), "staggered-implicit: the weight of the new time; default 0.55."),
        new("iteration", new ChoiceSchema("newton", "gauss-seidel"), "staggered-implicit: default newton."),
        new(
            "linearization",
            new ChoiceSchema("mean", "rest"),
            "spectral: about the mean pressure (default), or the rest area at each element's inlet."
        ),
        new("nonlinear", Flag, "spectral: iterates the nonlinear pseudo-forces."),
        new("harmonics", new IntegerSchema(1, 4096), "spectral: default 40.")
    );

    public static readonly MapSchema Case = new(
        Format,
        new("name", Text, "Default: the file's name."),
        new("blood", Blood, "The fluid."),
        new("wall", Wall, "Defaults for every vessel's wall."),
        new("vessels", new EitherSchema(new ListSchema(Vessel, 1, Limits.Vessels), Text), "The vessels, or the name of a table of them."),
        new("trees", new ListSchema(Tree), "Branching trees to generate."),
        new("inlets", new ListSchema(BoundarySchema.Inlet, 0), "What drives the network."),
        new("outlets", new ListSchema(BoundarySchema.Outlet, 0), "What closes the other open ends."),
        new("junctions", JunctionKind, "The pressure that vessels share where they meet; default total."),
        new(
            "nodes",
            new ListSchema(
                new MapSchema(
                    Need("name", Text, "the node."),
                    new("junction", JunctionKind, "Overrides junctions here."),
                    new("position", new ListSchema(Any(Length), 2, 3), "x, y and z, for drawings.")
                )
            ),
            "Options for single nodes."
        ),
        new("initial", Initial, "Every vessel's state at the start of a duration."),
        new("solver", Solver, "Numerical settings."),
        new(
            "probes",
            new ListSchema(
                new MapSchema(
                    Need("name", Text, "a name of its own."),
                    Need("vessel", Text, "the vessel it lies in."),
                    new("at", Fraction, "A fraction of the length; default 0.5.")
                )
            ),
            "Where to record; default every vessel's midpoint."
        ),
        new(
            "pairs",
            new ListSchema(
                new MapSchema(
                    Need("name", Text, "a name of its own."),
                    Need("from", Text, "the probe nearer the heart."),
                    Need("to", Text, "the farther probe.")
                )
            ),
            "Probes to compare: pulse wave velocity, pressure ratios and amplification."
        ),
        new(
            "snapshots",
            new ListSchema(
                new MapSchema(
                    Need("vessel", Text, "the vessel to record along."),
                    Need("times", new ListSchema(NotNegative(Time), 1, 10_000), "when to record it.")
                )
            ),
            "States along a vessel."
        ),
        new("physiological", Flag, "false for a model that is not meant to be like arteries, so that its values draw no warnings."),
        new("error_check", Flag, "Estimates the numerical error by solving again on other meshes; default true.")
    );
}
