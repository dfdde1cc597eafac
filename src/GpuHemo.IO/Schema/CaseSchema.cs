using GpuHemo.Model;
using GpuHemo.Solvers;
using static GpuHemo.IO.Schema.Schemas;

namespace GpuHemo.IO.Schema;

/// <summary>A case file: the keys of the model's records, and the few ways in which a file can say more briefly what they hold.</summary>
internal static class CaseSchema
{
    public static readonly SchemaKey Format = Need("format", new IntegerSchema(1, 1), "The version of the file format, 1.");

    private static readonly SchemaKey Period = new("period", Positive(Quantity.Time), "Stretches a signal that repeats to this period.");

    public static readonly MapSchema Vessel = RecordSchema.Of(typeof(Vessel)),
        Inlet = RecordSchema.OfKinds(Boundary.InletKinds, null, Period),
        Outlet = RecordSchema.OfKinds(Boundary.OutletKinds, null, Period);

    /// <summary>The lists, other than that of vessels, for which a table may stand, each with the record of its entries.</summary>
    public static readonly (string List, Type Record)[] Tabular =
    [
        ("compartments", typeof(Compartment)),
        ("links", typeof(Link)),
        ("beds", typeof(Bed)),
        ("nodes", typeof(NodeOptions)),
    ];

    public static readonly MapSchema Case = new([
        Format,
        .. RecordSchema.Of(typeof(Case), special: Special).Keys,
        new("wall", RecordSchema.Of(typeof(Wall)), "Defaults for every vessel's wall."),
        new("initial", RecordSchema.Of(typeof(InitialState)), "Every vessel's state at the start of a duration.")
        {
            Default = () => "rest",
        },
        new("trees", new ListSchema(RecordSchema.Of(typeof(BranchingTree))), "Branching trees to generate."),
        new("beds", ListOrTable(typeof(Bed)), "Capillary beds, which become links and compartments: a list, or the name of a table."),
        new(
            "changes",
            new ListSchema(
                new MapSchema(
                    new("name", Text, "What it stands for."),
                    new("scale", new EitherSchema(Text, new ListSchema(Text)), "The paths whose values it multiplies."),
                    new("set", new EitherSchema(Text, new ListSchema(Text)), "Or those whose values it replaces."),
                    Need("value", Text, "the factor, or the new value.")
                )
                {
                    OneOf = ["scale", "set"],
                }
            ),
            "Scales or sets values once all the rest is read, in order: `{scale: PATH, value: 1.2}`. A fitted case has these."
        ),
    ]);

    private static EitherSchema ListOrTable(Type record) => new(new ListSchema(RecordSchema.Of(record), 0, Limits.Vessels), Text);

    private static ValueSchema? Special(Key key) =>
        key.Property.Name switch
        {
            nameof(Model.Case.Vessels) => new EitherSchema(new ListSchema(Vessel, 0, Limits.Vessels), Text),
            nameof(Model.Case.Compartments) or nameof(Model.Case.Links) or nameof(Model.Case.Nodes) => ListOrTable(key.Type),
            nameof(Model.Case.Inlets) => new ListSchema(Inlet, 0),
            nameof(Model.Case.Outlets) => new ListSchema(Outlet, 0),
            nameof(Model.Case.Blood) or nameof(Model.Case.Solver) => RecordSchema.Of(key.Type, special: Special),
            nameof(SolverSettings.Method) => new ChoiceSchema([.. Methods.All.Select(method => method.Name)]),
            nameof(Blood.Profile) => new EitherSchema(
                new NumberSchema(key.Quantity!, key.Bounds),
                new ChoiceSchema(key.Declared.Word!, "parabolic"),
                new MapSchema(Need("boundary_layer", Between(1e-3, 0.25), "The layer's thickness over the radius."))
            ),
            _ => null,
        };
}
