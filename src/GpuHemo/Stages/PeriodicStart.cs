using GpuHemo.Compilation;

namespace GpuHemo.Stages;

/// <summary>A guess at the state in which a periodic cycle starts, in SI, on any mesh of the network.</summary>
internal sealed record PeriodicStart(Mesh Mesh, double[] Pressure, double[] Flow, double[] Poles)
{
    /// <summary>Pressure and flow at a fraction of a vessel's length.</summary>
    public (double Pressure, double Flow) At(int vessel, double at)
    {
        double position = at * Mesh.Cells[vessel];
        int cell = Math.Min((int)position, Mesh.Cells[vessel] - 1),
            i = Mesh.FirstPoint[vessel] + cell;
        return (double.Lerp(Pressure[i], Pressure[i + 1], position - cell), double.Lerp(Flow[i], Flow[i + 1], position - cell));
    }
}
