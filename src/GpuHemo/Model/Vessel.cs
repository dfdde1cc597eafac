using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

internal sealed record Vessel(string Name, string From, string To, double Length, Along Radius, Wall Wall)
{
    public int? Cells { get; init; }
    public double? Profile { get; init; }
    public double? MomentumFlux { get; init; }
    public InitialState? Initial { get; init; }
    public Stenosis? Stenosis { get; init; }

    /// <summary>K of a loss K·ρu|u|/2 where the vessel meets the node it comes from.</summary>
    public double EntryLoss { get; init; }

    /// <summary>The same where it meets the node it goes to.</summary>
    public double ExitLoss { get; init; }

    /// <summary>The tube law at the fraction <paramref name="at"/> of the length.</summary>
    public TubeLaw<DoubleLane> TubeAt(double at, double density)
    {
        double radius = Radius.At(at), root = Wall.RootPi * radius;
        return new(Wall.Law, root, Wall.StiffnessAt(at, radius, density) / (density * root));
    }
}

/// <summary>Where a run with a duration starts. What is not given is at rest.</summary>
internal sealed record InitialState(Along? Pressure, Along? Radius, Along? Flow, Along? Velocity);

/// <summary>A property along a vessel: linear between its ends, or between the rows of a table, where a repeated position is a jump.</summary>
internal sealed record Along(double Start, double End)
{
    private double[]? Positions { get; init; }
    private double[]? Values { get; init; }

    public bool IsTable => Positions is not null;
    public bool IsUniform => !IsTable && Start == End;
    public double Min => Values?.Min() ?? Math.Min(Start, End);
    public double Max => Values?.Max() ?? Math.Max(Start, End);

    public static Along Uniform(double value) => new(value, value);

    /// <summary>Positions are fractions of the length, rising from 0 to 1.</summary>
    public static Along Table(double[] positions, double[] values) => new(values[0], values[^1]) { Positions = positions, Values = values };

    public double At(double at) => Positions is null ? Start + (End - Start) * at : Interpolation.Linear(Positions, Values!, at);

    public Along Map(Func<double, double> change) =>
        new(change(Start), change(End)) { Positions = Positions, Values = Values is null ? null : [.. Values.Select(change)] };
}
