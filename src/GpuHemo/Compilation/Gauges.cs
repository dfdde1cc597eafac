namespace GpuHemo.Compilation;

/// <summary>
/// The places at which a solver records. A probe is its own gauge where the state is smooth between two points. In a vessel with
/// stations or local losses it is not, so both points of its cell are recorded, and the state between them is found afterwards.
/// </summary>
internal sealed class Gauges
{
    public Gauges(IReadOnlyList<Site> probes, Mesh mesh, Func<int, bool> hasLosses)
    {
        List<Site> all = [.. probes];
        List<(int, int)> bracketed = [];
        foreach ((int p, Site probe) in probes.Index())
        {
            if (!mesh.IsIntegrated(probe.Vessel) && !hasLosses(probe.Vessel))
                continue;
            (int cell, int cells) = (mesh.Locate(probe).Cell, mesh.Cells[probe.Vessel]);
            bracketed.Add((p, all.Count));
            all[p] = probe with { At = (double)cell / cells };
            all.Add(probe with { At = (cell + 1.0) / cells });
        }
        (All, Bracketed) = (all, bracketed);
    }

    /// <summary>One for each probe, then the further ones.</summary>
    public IReadOnlyList<Site> All { get; }

    /// <summary>The probes whose own gauge is the point before them, each with the gauge at the point after.</summary>
    public IReadOnlyList<(int Probe, int After)> Bracketed { get; }
}
