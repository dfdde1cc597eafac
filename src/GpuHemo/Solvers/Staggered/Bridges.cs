using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Model;
using GpuHemo.Stages;

namespace GpuHemo.Solvers.Staggered;

/// <summary>
/// Chooses the vessels that are too short for the step of the others: one cell between two junctions. Each is bridged by a capacitor
/// θΔt²A/Δx, which makes its face implicit as in Newmark's scheme. That conserves mass, and errs by θ(ωΔt)² of that vessel's inertia.
/// The capacitor feels the whole drop across the vessel, so only one whose drop is mostly inertial is bridged.
/// </summary>
internal sealed class Bridges
{
    /// <summary>A quarter makes a face stable at any step; the rest allows for the scheme's damping and for a higher pressure than expected.</summary>
    public const double Theta = 0.5;

    /// <summary>One thread solves a cluster, so it is kept small.</summary>
    private const int LargestCluster = 16;

    /// <summary>The most of its velocity that friction may take from a bridged vessel in a step. The error is θωΔt times this.</summary>
    private const double LargestBraking = 0.25;

    private const double LargestMassScale = 16;

    private const Features OtherDrops = Features.LocalLosses | Features.MomentumFlux | Features.LinearFriction;

    private readonly Mesh mesh;
    private readonly bool[] spans;
    private readonly double[] massScales;

    /// <param name="typical">The base case.</param>
    /// <param name="leastCrossing">
    /// A vessel of one cell that cannot be bridged gets the <see cref="MassScale"/> with which a wave takes this many seconds to cross it.
    /// That changes the solution, so it suits only a start.
    /// </param>
    public Bridges(Members<DoubleLane> typical, double leastCrossing = 0)
    {
        mesh = typical.Mesh;
        spans = new bool[mesh.VesselCount];
        double[] crossing = [.. Enumerable.Range(0, spans.Length).Select(v => (typical.CellLength(v) / typical.Shape(v).RestSpeed).Value)];
        ILookup<bool, int> able = Enumerable
            .Range(0, spans.Length)
            .ToLookup(v =>
                mesh.Cells[v] == 1 && IsTotalJunction(v, 0) && IsTotalJunction(v, 1) && (typical.Problem.FeaturesOf(v) & OtherDrops) == 0
            );
        double ordinary = Math.Max(leastCrossing, able[false].Select(v => crossing[v]).DefaultIfEmpty(0).Min());
        double BrakingAtRest(int v) => typical.Vessels[v].BrakingRate(Math.PI * Math.Pow(typical.Case.Vessels[v].Radius.Min, 2));
        bool Pays(int v) => crossing[v] < ordinary && BrakingAtRest(v) * ordinary <= LargestBraking;

        // Kruskal's rule, shortest first, so that the bridges form trees.
        int[] above = [.. Enumerable.Range(0, mesh.Nodes.Length)],
            size = [.. above.Select(_ => 1)];
        int Top(int node) => above[node] == node ? node : Top(above[node]);
        foreach (int v in able[true].Where(Pays).OrderBy(v => crossing[v]))
        {
            (int a, int b) = (Top(mesh.NodeAt(v, 0)), Top(mesh.NodeAt(v, 1)));
            if (a == b || size[a] + size[b] > LargestCluster)
                continue;
            above[a] = b;
            size[b] += size[a];
            spans[v] = true;
        }
        bool Scales(int v) => mesh.Cells[v] == 1 && !spans[v] && (typical.Problem.FeaturesOf(v) & OtherDrops) == 0;
        massScales = [.. crossing.Select((time, v) => Scales(v) ? Math.Clamp(Math.Pow(leastCrossing / time, 2), 1, LargestMassScale) : 1)];
    }

    public bool Spans(int vessel) => spans[vessel];

    /// <summary>The factor on the inertia of a vessel's blood. It slows the waves, and leaves resistance and compliance as they are.</summary>
    public double MassScale(int vessel) => massScales[vessel];

    /// <summary>All junctions by clusters. Each comes with its bridge and before the junction at its other end; the last has −1.</summary>
    public IEnumerable<List<(int Node, int Vessel)>> Clusters()
    {
        bool[] taken = new bool[mesh.Nodes.Length];
        for (int top = 0; top < taken.Length; top++)
        {
            if (taken[top] || mesh.Nodes[top].Boundary >= 0 || mesh.Nodes[top].IsInCircuit)
                continue;
            List<(int Node, int Vessel)> cluster = [(top, -1)];
            for (int i = 0; i < cluster.Count; i++)
            {
                taken[cluster[i].Node] = true;
                foreach ((int v, int side) in mesh.Nodes[cluster[i].Node].Ends)
                {
                    if (spans[v] && v != cluster[i].Vessel)
                        cluster.Add((mesh.NodeAt(v, 1 - side), v));
                }
            }
            cluster.Reverse();
            yield return cluster;
        }
    }

    /// <summary>At a static junction, the change of ρu²/2 along a taper would be a drop of its own.</summary>
    private bool IsTotalJunction(int vessel, int side) =>
        mesh.Nodes[mesh.NodeAt(vessel, side)] is { SharesTotalPressure: true, IsInCircuit: false };
}
