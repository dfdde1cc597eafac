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
        double radius = Radius.At(at),
            root = Wall.RootPi * radius;
        return new(Wall.Law, root, Wall.StiffnessAt(at, radius, density) / (density * root));
    }

    /// <summary>The wave speed at rest, halfway along, in m/s.</summary>
    public double RestSpeed(double density) => Math.Sqrt(TubeAt(0.5, density).SpeedSquared(0).Value);
}

/// <summary>Where a run with a duration starts. What is not given is at rest.</summary>
internal sealed record InitialState(Along? Pressure, Along? Radius, Along? Flow, Along? Velocity);
