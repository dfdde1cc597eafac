using GpuHemo.Compilation;
using GpuHemo.Solvers;

namespace GpuHemo.Stages;

/// <summary>One member at one time, at every point of the mesh, in SI.</summary>
internal sealed class NetworkState(Mesh mesh, int poles)
{
    public double[] Pressure { get; } = new double[mesh.PointCount];
    public double[] Flow { get; } = new double[mesh.PointCount];
    public double[] Area { get; } = new double[mesh.PointCount];

    /// <summary>The pressure across each pole of the outlets, then in each ventricle at its stiffest.</summary>
    public double[] Poles { get; } = new double[poles];

    public static NetworkState For(Member member) => new(member.Mesh, member.Terminations.Sum(TerminalTables.PoleRows));

    /// <summary>Pressure, flow or area, by the numbering of <see cref="MemberResult"/>.</summary>
    public double[] this[int quantity] =>
        quantity == MemberResult.Pressure ? Pressure
        : quantity == MemberResult.Flow ? Flow
        : Area;

    /// <summary>Whether every point has a finite state and an open lumen.</summary>
    public bool IsSound()
    {
        for (int i = 0; i < Area.Length; i++)
        {
            if (!IsSound(i))
                return false;
        }
        return true;
    }

    public bool IsSound(int point) => Area[point] > 0 && double.IsFinite(Pressure[point] + Flow[point] + Area[point]);

    public PointState At(int point) => new(Pressure[point], Flow[point], Area[point]);

    /// <summary>Writes the state at the gauges into an array [quantity, gauge, sample].</summary>
    public void Record(Problem problem, int sample, double[] waves)
    {
        var probes = problem.Gauges.All;
        for (int probe = 0; probe < probes.Count; probe++)
        {
            (int cell, double weight) = mesh.Locate(probes[probe]);
            int i = mesh.FirstPoint[probes[probe].Vessel] + cell;
            for (int q = 0; q < MemberResult.Quantities; q++)
                waves[(q * probes.Count + probe) * problem.Samples + sample] = double.Lerp(this[q][i], this[q][i + 1], weight);
        }
    }
}
