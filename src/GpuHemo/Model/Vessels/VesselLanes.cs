using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;

namespace GpuHemo.Model;

/// <summary>The radius and the wall along a vessel, for a lane of members. Places are fractions of its length.</summary>
internal readonly record struct VesselShape<T>(Vessel Vessel, Rescaling<T> Radius, WallLanes<T> Wall, T Density)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>What a study adds to the radius at each end, before it scales the whole.</summary>
    public (T Start, T End) Shifts { get; init; }

    /// <summary>The wave speed at rest, halfway along, in m/s.</summary>
    public T RestSpeed => T.Sqrt(TubeAt(0.5).RestSpeedSquared);

    public T RadiusAt(double at) => Rescaled(Vessel.Radius.At(at), at);

    public T RadiusAtEach(T at) => Rescaled(Vessel.Radius.AtEach(at), at);

    public TubeLaw<T> TubeAt(double at)
    {
        T radius = RadiusAt(at),
            root = Model.Wall.RootPi * radius;
        return new(Vessel.Wall.Law, root, Wall.StiffnessAt(at, radius, Density) / (Density * root));
    }

    private T Rescaled(T radius, T at) => Radius.Apply(Vessel.Radius.EndsVary ? radius + Lane.Lerp(Shifts.Start, Shifts.End, at) : radius);
}

/// <summary>The numbers that hold all along a vessel, for a lane of members.</summary>
/// <param name="Length">In m.</param>
/// <param name="RestPressure">The pressure at which it has its rest area at time 0, divided by the density, in m²/s².</param>
/// <param name="Friction">K_R of the friction −K_R·Q/A, in m²/s.</param>
/// <param name="LinearFriction">C_f of the friction −C_f·Q, in 1/s.</param>
/// <param name="MomentumFlux">α of αQ²/A.</param>
/// <param name="Retardation">τ of a Voigt wall, in s.</param>
/// <param name="Losses">Its stenosis and its junction losses.</param>
internal readonly record struct VesselLanes<T>(
    T Length,
    T RestPressure,
    T Friction,
    T LinearFriction,
    T MomentumFlux,
    T Retardation,
    LocalLoss<T>[] Losses
)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>K_R/A + C_f: the share of its velocity that friction takes in a second.</summary>
    public T BrakingRate(T area) => Friction / area + LinearFriction;

    /// <summary>The total pressure that friction takes from a unit flow in a metre, given the means of 1/A and 1/A² along it.</summary>
    public T Drag(T inverse, T inverseSquared) => Friction * inverseSquared + LinearFriction * inverse;

    /// <summary>The sum of the losses that lie in one of its cells.</summary>
    public LocalLoss<T> LossIn(int cell, int cells)
    {
        LocalLoss<T> sum = default;
        foreach (LocalLoss<T> loss in Losses)
            sum = sum.Plus(loss, loss.IsIn(cell, cells));
        return sum;
    }
}
