using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;

namespace GpuHemo.Stages;

/// <summary>A guess at the state in which a periodic cycle starts, in SI, on any mesh of the network.</summary>
internal sealed record PeriodicStart<T>(Mesh Mesh, T[] Pressure, T[] Flow, T[] Poles)
    where T : unmanaged, IHostLane<T>
{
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
        foreach ((T[] own, T[] theirs) in (ReadOnlySpan<(T[], T[])>)[(Pressure, other.Pressure), (Flow, other.Flow), (Poles, other.Poles)])
        {
            for (int i = 0; i < theirs.Length; i++)
                own[i] = HostLane.Select(flag, theirs[i], own[i]);
        }
    }
}
