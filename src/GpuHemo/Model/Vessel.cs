using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

internal sealed record Vessel(string Name, string From, string To, double Length, AxialProfile Radius, Wall Wall)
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

    public bool IsUniform => Radius.IsUniform && Wall.Elasticity?.IsUniform != false && Wall.Thickness?.IsUniform != false;
    public bool HasTable => Radius.IsTable || Wall.Elasticity?.IsTable == true || Wall.Thickness?.IsTable == true;

    /// <summary>Two fractions of the length, and in order between them every row of a table. The vessel is smooth from each to the next.</summary>
    public double[] Knots(double from, double to)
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

    /// <summary>The tube law at the fraction <paramref name="at"/> of the length.</summary>
    public TubeLaw<DoubleLane> TubeAt(double at, double density)
    {
        double radius = Radius.At(at),
            root = Wall.RootPi * radius;
        return new(Wall.Law, root, Wall.StiffnessAt(at, radius, density) / (density * root));
    }

    /// <summary>The wave speed at rest, halfway along, in m/s.</summary>
    public double RestSpeed(double density) => Math.Sqrt(TubeAt(0.5, density).SpeedSquared(0).Value);
}

/// <summary>Where a run with a duration starts. What is not given is at rest.</summary>
internal sealed record InitialState(AxialProfile? Pressure, AxialProfile? Radius, AxialProfile? Flow, AxialProfile? Velocity);
