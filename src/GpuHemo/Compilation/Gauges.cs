using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Compilation;

/// <summary>
/// The places at which a solver records. A probe is its own gauge where the state is smooth between two points. In a vessel with stations
/// or local losses it is not, so both points of its cell are recorded, and <see cref="LocalState"/> finds the state between them.
/// </summary>
internal sealed class Gauges
{
    public Gauges(Case model, Mesh mesh, Features varied)
    {
        List<Probe> all = [.. model.Probes];
        List<(int, int)> bracketed = [];
        foreach ((int p, Probe probe) in model.Probes.Index())
        {
            (int cell, _) = mesh.Locate(probe);
            int cells = mesh.Cells[probe.Vessel];
            bool mayGainLoss = varied.HasFlag(Features.LocalLosses) && (cell == 0 || cell == cells - 1);
            if (!mesh.IsIntegrated(probe.Vessel) && !mayGainLoss && LocalLoss.Of(model, model.Vessels[probe.Vessel]) is [])
                continue;
            bracketed.Add((p, all.Count));
            all[p] = probe with { At = (double)cell / cells };
            all.Add(probe with { At = (cell + 1.0) / cells });
        }
        (All, Bracketed) = (all, bracketed);
    }

    /// <summary>One for each probe, then the further ones.</summary>
    public IReadOnlyList<Probe> All { get; }

    /// <summary>The probes whose own gauge is the point before them, each with the gauge at the point after.</summary>
    public IReadOnlyList<(int Probe, int After)> Bracketed { get; }
}
