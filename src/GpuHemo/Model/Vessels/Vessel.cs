using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Model;

/// <summary>A vessel between two nodes, in SI. Flow is positive from From to To.</summary>
public sealed record Vessel(
    [property: Key("A name of its own.")] string Name,
    [property: Key("The node where it starts.")] string From,
    [property: Key("The node where it ends.")] string To,
    [property: Key("m", Allowed.Positive, "Its length.")] double Length,
    [property: Key("m", Allowed.Positive, "Its radius at the reference pressure: one value, `[start, end]` or a table.")]
        AxialProfile Radius
)
{
    private static readonly Wall NoWall = new();

    [Key("What differs from the case's wall.")]
    public Wall Wall { get; init; } = NoWall;

    [Key(1, Limits.Cells, "A fixed number of cells.")]
    public int? Cells { get; init; }

    [Key("1", Allowed.Positive, "Its own exponent of the velocity profile.")]
    public double? Profile { get; init; }

    [Key(1, 2, "Its own α of the momentum flux.", Implies = Features.MomentumFlux)]
    public double? MomentumFlux { get; init; }

    [Key("Its own state at the start of a duration.")]
    public InitialState? Initial { get; init; }

    [Key("A Young–Tsai narrowing.")]
    public Stenosis? Stenosis { get; init; }

    [Key("1", Allowed.NotNegative, "K of a loss K·ρu|u|/2 at its start.", Implies = Features.LocalLosses)]
    public double EntryLoss { get; init; }

    [Key("1", Allowed.NotNegative, "K of such a loss at its end.", Implies = Features.LocalLosses)]
    public double ExitLoss { get; init; }

    [Key("The groups that it belongs to, with spaces between them. A path such as `groups.aorta.radius` reaches all vessels of one.")]
    public string? Group { get; init; }

    internal string[] Groups => Group?.Split([' ', ',', ';'], StringSplitOptions.RemoveEmptyEntries) ?? [];
    internal string SqueezePath => $"vessels.{Name}.wall.external_pressure";
    internal bool IsUniform => Radius.IsUniform && Wall.Elasticity?.IsUniform != false && Wall.Thickness?.IsUniform != false;
    internal bool HasTable => Radius.IsTable || Wall.Elasticity?.IsTable == true || Wall.Thickness?.IsTable == true;

    /// <summary>What to say if its stiffness is not a positive number.</summary>
    internal string NoWaveSpeed =>
        Wall.Olufsen is not null
            ? OlufsenRule.NotPositive
            : "its radius and its wall give no wave speed that can be computed with. Check their exponents and units, and the blood's density.";

    /// <summary>Two fractions of the length, and in order between them every row of a table. The vessel is smooth from each to the next.</summary>
    internal double[] Knots(double from, double to)
    {
        if (!HasTable)
            return [from, to];
        double[] all =
        [
            from,
            .. Radius.RowsBetween(from, to),
            .. Wall.Elasticity is { } elasticity ? elasticity.RowsBetween(from, to) : [],
            .. Wall.Thickness is { } thickness ? thickness.RowsBetween(from, to) : [],
            to,
        ];
        Array.Sort(all);
        return all.Length == 2 ? all : [.. all.Distinct()];
    }

    /// <summary>Its own radius and wall, whatever a study does to them.</summary>
    internal VesselShape<DoubleLane> Shape(Blood blood) => Shape<DoubleLane>(default, blood.Density);

    internal VesselShape<T> Shape<T>(Binding<T> values, T density)
        where T : unmanaged, IHostLane<T> =>
        new(this, Rescaling<T>.Of(values.In(nameof(Radius))), Wall.Bind(values.In(nameof(Wall))), density)
        {
            Shifts = Radius.Shifts(values.In(nameof(Radius))),
        };

    /// <param name="values">Its binding.</param>
    /// <param name="shape">Its shape under that binding.</param>
    /// <param name="blood">The blood.</param>
    /// <param name="hasLosses">Whether any member may have a stenosis or a loss in it.</param>
    internal VesselLanes<T> Bind<T>(Binding<T> values, in VesselShape<T> shape, in BloodLanes<T> blood, bool hasLosses)
        where T : unmanaged, IHostLane<T>
    {
        T length = values.Of(Length),
            friction = Math.Tau * (values.Of(Profile, blood.Profile) + 2) * blood.Viscosity / blood.Density;
        Binding<T> wall = values.In(nameof(Wall));
        var bound = new VesselLanes<T>(
            length,
            Wall.RestPressure(wall, Wall.IsSqueezed ? SqueezePath : "") / blood.Density,
            friction,
            blood.LinearFriction,
            values.Of(MomentumFlux, blood.MomentumFlux),
            Wall.Retardation(wall, shape),
            []
        );
        if (!hasLosses)
            return bound;
        static LocalLoss<T> Junction(T coefficient, double at, T radius) =>
            new(0, coefficient / 2 / LaneMath.Square(Math.PI * radius * radius), 0) { At = at };
        LocalLoss<T>[] ends = [Junction(values.Of(EntryLoss), 0, shape.RadiusAt(0)), Junction(values.Of(ExitLoss), 1, shape.RadiusAt(1))];
        if (Stenosis is null)
            return bound with { Losses = ends };
        LocalLoss<T> narrowing = Stenosis.Loss(values.In(nameof(Stenosis)), shape, blood, length, friction);
        values.Fail(
            HostLane.Less(1, narrowing.Extent),
            $"vessels.{Name}",
            "the stenosis is longer than its vessel. Shorten it, or check its unit."
        );
        return bound with { Losses = [.. ends, narrowing] };
    }
}
