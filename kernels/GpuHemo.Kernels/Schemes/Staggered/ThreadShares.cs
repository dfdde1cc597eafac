using GpuHemo.Kernels.Lanes;
using ILGPU;

namespace GpuHemo.Kernels.Schemes.Staggered;

// A thread's points and ends are types that are built up in pairs. A loop over them would need an array, which a device keeps in memory
// and not in registers.

/// <summary>The points that a thread keeps for a whole launch.</summary>
internal interface IThreadPoints<T, TPhysics>
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    static abstract int Count { get; }

    /// <summary>Loads them, from a place among the group's points on. A thread's points are a group of threads apart.</summary>
    void Open(ResidentGroup<T, TPhysics> group, in StaggeredLayout layout, int slot);
    void Faces();
    void Continuity();
}

/// <summary>The vessel ends that a thread keeps. <see cref="ResidentEnd{T, TPhysics}"/> explains the parts of their step.</summary>
internal interface IThreadEnds<T, TPhysics>
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    static abstract int Count { get; }

    void Open(ResidentGroup<T, TPhysics> group, in StaggeredLayout layout, int slot);
    void FindResidual();
    void Balance(int at, int time);
    void Raise(int at);
    void Follow(int at);
    void Settle();
    void Save();
}

internal struct PointPair<T, TPhysics, TFirst, TSecond> : IThreadPoints<T, TPhysics>
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
    where TFirst : struct, IThreadPoints<T, TPhysics>
    where TSecond : struct, IThreadPoints<T, TPhysics>
{
    public TFirst First;
    public TSecond Second;

    public static int Count => TFirst.Count + TSecond.Count;

    public void Open(ResidentGroup<T, TPhysics> group, in StaggeredLayout layout, int slot)
    {
        First.Open(group, layout, slot);
        Second.Open(group, layout, slot + TFirst.Count * Group.DimX);
    }

    public void Faces()
    {
        First.Faces();
        Second.Faces();
    }

    public void Continuity()
    {
        First.Continuity();
        Second.Continuity();
    }
}

internal struct EndPair<T, TPhysics> : IThreadEnds<T, TPhysics>
    where T : unmanaged, ILane<T>
    where TPhysics : struct, IPhysics
{
    public ResidentEnd<T, TPhysics> First,
        Second;

    public static int Count => 2;

    public void Open(ResidentGroup<T, TPhysics> group, in StaggeredLayout layout, int slot)
    {
        First.Open(group, layout, slot);
        Second.Open(group, layout, slot + Group.DimX);
    }

    public void FindResidual()
    {
        First.FindResidual();
        Second.FindResidual();
    }

    public void Balance(int at, int time)
    {
        First.Balance(at, time);
        Second.Balance(at, time);
    }

    public void Raise(int at)
    {
        First.Raise(at);
        Second.Raise(at);
    }

    public void Follow(int at)
    {
        First.Follow(at);
        Second.Follow(at);
    }

    public void Settle()
    {
        First.Settle();
        Second.Settle();
    }

    public void Save()
    {
        First.Save();
        Second.Save();
    }
}
