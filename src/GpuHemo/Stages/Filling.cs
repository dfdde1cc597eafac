using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;

namespace GpuHemo.Stages;

/// <summary>How much blood a network holds at rest, and under what pressure.</summary>
internal static class Filling
{
    private const int NewtonSteps = 24;

    /// <summary>The pressure at a node at the start of a duration, in Pa: that of its vessels, of its compartment, or of blood at rest.</summary>
    public static T StartingPressure<T>(Members<T> members, int j)
        where T : unmanaged, IHostLane<T>
    {
        Node node = members.Mesh.Nodes[j];
        if (node.Ends is [var end, ..])
            return (members.RestPressure(end.Vessel) + members.Initial(end.Vessel, end.Side, members.Tube(end)).Pressure) * members.Density;
        T resting = members.Density * members.RestingPressure(j);
        if (node.Compartment < 0)
            return resting;
        CompartmentLanes<T> own = members.Compartments[node.Compartment];
        return own.InitialPressure ?? (members.Case.Circulation.BloodVolume is null ? resting + own.External.At(0) : resting);
    }

    /// <summary>The volume of a closed loop. One that is given must be more than the loop holds with no pressure across any wall.</summary>
    public static T Volume<T>(Members<T> members)
        where T : unmanaged, IHostLane<T>
    {
        if (members.BloodVolume is not { } given)
            return Held(
                members,
                (v, at, tube) => members.Initial(v, at, tube).Pressure,
                (own, j) => own.InitialPressure ?? StartingPressure(members, j)
            ).Volume;
        T unstressed = Held(
            members,
            (v, _, _) => members.Squeeze(v).At(0) / members.Density - members.RestPressure(v),
            (own, _) => own.External.At(0)
        ).Volume;
        members.Faults.Fail(HostLane.Less(given, unstressed), "circulation.blood_volume", unstressed, static least =>
            $"it is below the {least / Clinical.Ml:G5} ml that the loop holds with no pressure in it. It counts the unstressed volumes; raise it, and check its unit."
        );
        return given;
    }

    /// <summary>The kinematic pressure at the height of the origin under which a loop at rest holds its volume, by Newton's method.</summary>
    public static T Pressure<T>(Members<T> members)
        where T : unmanaged, IHostLane<T>
    {
        T level = 0;
        for (int i = 0; i < NewtonSteps; i++)
        {
            (T volume, T compliance) = Held(
                members,
                (v, at, _) => level + at * members.Head(v) - members.Potential(members.Mesh.NodeAt(v, 0)) - members.RestPressure(v),
                (_, j) => members.Density * (level - members.Potential(j))
            );
            level += (members.BloodVolume!.Value - volume) / compliance;
        }
        return level;
    }

    /// <summary>The length of vessel that a point stands for.</summary>
    public static T Length<T>(Members<T> members, int vessel, int k)
        where T : unmanaged, IHostLane<T> =>
        k == 0 || k == members.Mesh.Cells[vessel] ? members.EndLength(new(vessel, k == 0 ? 0 : 1)) : members.CellLength(vessel);

    /// <summary>The volume, and its growth with the kinematic pressure.</summary>
    /// <param name="members">The network.</param>
    /// <param name="inVessel">The kinematic pressure above rest in a vessel, at a fraction of its length.</param>
    /// <param name="inCompartment">The pressure in a compartment at a node, in Pa.</param>
    private static (T Volume, T Compliance) Held<T>(
        Members<T> members,
        Func<int, double, TubeLaw<T>, T> inVessel,
        Func<CompartmentLanes<T>, int, T> inCompartment
    )
        where T : unmanaged, IHostLane<T>
    {
        (Mesh mesh, T volume, T compliance) = (members.Mesh, 0, 0);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            for (int k = 0; k <= mesh.Cells[v]; k++)
            {
                TubeLaw<T> tube = members.Tube(v, mesh.FirstPoint[v] + k);
                T pressure = LumpedNetwork<T>.Inside(tube, inVessel(v, (double)k / mesh.Cells[v], tube)),
                    excess = tube.Excess(pressure);
                volume += Length(members, v, k) * tube.Area(excess);
                compliance += Length(members, v, k) * tube.Area(excess) / tube.SpeedSquaredOfArea(excess);
            }
        }
        foreach ((CompartmentLanes<T> own, int j) in members.Compartments.Zip(mesh.CompartmentNodes))
            (volume, compliance) = (
                volume + own.UnstressedVolume + own.StressedVolume(inCompartment(own, j)),
                compliance + members.Density * own.Compliance
            );
        return (volume, compliance);
    }
}
