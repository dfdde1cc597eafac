using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Schemes.Circuits;

namespace GpuHemo.Stages;

/// <summary>The quantities that are recorded, as they are numbered in an array of waves.</summary>
internal static class Wave
{
    public const int Pressure = 0,
        Flow = 1,
        Area = 2,
        Count = 3;

    /// <summary>The length of an array of waves: [quantity, gauge, sample], and then [element, <see cref="ElementSample"/>, sample].</summary>
    public static int Length(Problem problem) => Count * Block(problem) + ElementSample.Count * problem.Elements * problem.Samples;

    /// <summary>The length of one quantity in it.</summary>
    public static int Block(Problem problem) => problem.Gauges.All.Count * problem.Samples;

    /// <summary>One wave of a compartment or a link in it.</summary>
    public static Span<T> OfElement<T>(Span<T> waves, Problem problem, int element, int field) =>
        waves.Slice(Count * Block(problem) + (ElementSample.Count * element + field) * problem.Samples, problem.Samples);

    /// <summary>One wave of such an array.</summary>
    public static Span<T> Of<T>(Span<T> waves, Problem problem, int quantity, int gauge) =>
        waves.Slice((quantity * problem.Gauges.All.Count + gauge) * problem.Samples, problem.Samples);
}

/// <summary>A lane of members at one time, at every point of the mesh, in SI.</summary>
internal sealed class NetworkState<T>(Members<T> members)
    where T : unmanaged, IHostLane<T>
{
    public T[] Pressure { get; } = members.Workspace.Take<T>(members.Mesh.PointCount);
    public T[] Flow { get; } = members.Workspace.Take<T>(members.Mesh.PointCount);
    public T[] Area { get; } = members.Workspace.Take<T>(members.Mesh.PointCount);

    /// <summary>The pressure across each pole of the outlets, then in each ventricle at its stiffest.</summary>
    public T[] Poles { get; } = members.Workspace.Take<T>(members.Terminations.Sum(end => end.StateCount));

    public CircuitState<T> Circuits { get; } = new(members);

    /// <summary>Pressure, flow or area, by the numbering of <see cref="Wave"/>.</summary>
    public T[] this[int quantity] =>
        quantity == Wave.Pressure ? Pressure
        : quantity == Wave.Flow ? Flow
        : Area;

    /// <summary>The flag that a point has a finite state and an open lumen.</summary>
    public T IsSound(int point) =>
        T.IfLess(T.Abs(Pressure[point] + Flow[point] + Area[point]), double.PositiveInfinity, HostLane.Less(0, Area[point]), 0);

    /// <summary>The flag that every point has.</summary>
    public T IsSound()
    {
        T sound = 1;
        for (int i = 0; i < Area.Length; i++)
            sound *= IsSound(i);
        foreach (T pressure in Circuits.Pressure)
            sound = T.IfLess(T.Abs(pressure), double.PositiveInfinity, sound, 0);
        return sound;
    }

    public PointState<T> At(int point) => new(Pressure[point], Flow[point], Area[point]);

    /// <summary>Writes the state at the gauges into an array of waves.</summary>
    public void Record(int sample, T[] waves)
    {
        IReadOnlyList<Site> gauges = members.Problem.Gauges.All;
        for (int g = 0; g < gauges.Count; g++)
        {
            (int cell, double weight) = members.Mesh.Locate(gauges[g]);
            int i = members.Mesh.FirstPoint[gauges[g].Vessel] + cell;
            for (int q = 0; q < Wave.Count; q++)
                Wave.Of<T>(waves, members.Problem, q, g)[sample] = Lane.Lerp<T>(this[q][i], this[q][i + 1], weight);
        }
    }
}

/// <summary>The circuits of a lane of members at one time, in SI. Without circuits, it is empty.</summary>
internal sealed class CircuitState<T>(Members<T> members)
    where T : unmanaged, IHostLane<T>
{
    /// <summary>By node; it counts only for those in a circuit.</summary>
    public T[] Pressure { get; } = members.Workspace.Take<T>(members.Problem.HasCircuits ? members.Mesh.Nodes.Length : 0);

    /// <summary>By link: its flow, and ζ if it has a dynamic valve.</summary>
    public T[] Flow { get; } = members.Workspace.Take<T>(members.Links.Length);
    public T[] Opening { get; } = members.Workspace.Take<T>(members.Links.Length);

    public void CopyTo(CircuitState<T> other)
    {
        Pressure.CopyTo(other.Pressure, 0);
        Flow.CopyTo(other.Flow, 0);
        Opening.CopyTo(other.Opening, 0);
    }
}
