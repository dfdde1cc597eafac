using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Stages;

/// <summary>A guess at the state in which a periodic cycle starts, in SI, on any mesh of the network.</summary>
internal sealed record PeriodicStart<T>(Mesh Mesh, T[] Pressure, T[] Flow, T[] Poles, CircuitState<T> Circuits)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>The pressures of a lumped state, linear along each vessel, with a flow for each.</summary>
    public static PeriodicStart<T> Spread(Members<T> members, LumpedState<T> lumped, Func<int, T> flowOf)
    {
        (Mesh mesh, Workspace space) = (members.Mesh, members.Workspace);
        var start = new PeriodicStart<T>(
            mesh,
            space.Take<T>(mesh.PointCount),
            space.Take<T>(mesh.PointCount),
            space.Take<T>(lumped.Poles.Length),
            new(members)
        );
        lumped.Poles.CopyTo(start.Poles, 0);
        for (int v = 0; v < mesh.VesselCount; v++)
        {
            T first = lumped.At(mesh, v, 0),
                slope = (lumped.At(mesh, v, 1) - first) / mesh.Cells[v],
                flow = flowOf(v);
            for (int k = 0, i = mesh.FirstPoint[v]; k <= mesh.Cells[v]; k++, i++)
                (start.Pressure[i], start.Flow[i]) = (first + k * slope, flow);
        }
        return start;
    }

    /// <summary>Pressure and flow at a fraction of a vessel's length.</summary>
    public (T Pressure, T Flow) At(int vessel, double at)
    {
        (int cell, double weight) = Mesh.Locate(new(vessel, at));
        int i = Mesh.FirstPoint[vessel] + cell;
        return (Lane.Lerp<T>(Pressure[i], Pressure[i + 1], weight), Lane.Lerp<T>(Flow[i], Flow[i + 1], weight));
    }

    /// <summary>Gives the members that have a flag their values in another start on the same mesh.</summary>
    public void Replace(T flag, PeriodicStart<T> other)
    {
        foreach (
            (T[] own, T[] theirs) in (ReadOnlySpan<(T[], T[])>)
                [
                    (Pressure, other.Pressure),
                    (Flow, other.Flow),
                    (Poles, other.Poles),
                    (Circuits.Pressure, other.Circuits.Pressure),
                    (Circuits.Flow, other.Circuits.Flow),
                    (Circuits.Opening, other.Circuits.Opening),
                ]
        )
        {
            for (int i = 0; i < theirs.Length; i++)
                own[i] = HostLane.Select(flag, theirs[i], own[i]);
        }
    }
}
