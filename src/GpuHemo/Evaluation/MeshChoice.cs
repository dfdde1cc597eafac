using GpuHemo.Compilation;
using GpuHemo.Kernels.Lanes;
using GpuHemo.Kernels.Physics;
using GpuHemo.Model;
using GpuHemo.Solvers;
using GpuHemo.Stages;

namespace GpuHemo.Evaluation;

/// <summary>Chooses the mesh that all members of a study share.</summary>
internal static class MeshChoice
{
    /// <summary>A gentle taper is integrated if taking its wall at the nodes would misplace a mean pressure by more than this.</summary>
    private const double LargestTaperError = 0.05 * Clinical.MmHg;

    /// <summary>No flow makes a taper of less than this <see cref="Variation"/> in a cell matter.</summary>
    private const double SlightTaper = 0.02;

    /// <summary>One extreme member may not make all the others over 16 times as slow; the error check tells if it needed more.</summary>
    private const double MostRefinement = 4;

    /// <summary>Returns the base case on that mesh. <paramref name="ranges"/> says where each parameter is expected to lie, if it is known.</summary>
    public static Members<DoubleLane> For(Case model, SlotTable slots, Func<int, (double Low, double High)?> ranges)
    {
        var problem = new Problem(model, slots, Resolution.Of(model, Refinement(model, slots.Parameters, ranges)));
        Resolution first = problem.Mesh.Resolution;
        Members<DoubleLane> typical = Members.Of(problem);
        Method? method = problem.Regime == Regime.Steady ? null : Methods.Named(model);
        bool Integrated(Vessel vessel, int v)
        {
            bool usually =
                first.Integrated[v]
                || (
                    Resolution.Taper(model, vessel, first.Cells[v]) is > SlightTaper and var taper
                    && TaperError(typical, v, taper) > LargestTaperError
                );
            return method?.Integrates(model, vessel, first.Cells[v], usually) ?? usually;
        }
        bool[] integrated = [.. model.Vessels.Select(Integrated)];
        return integrated.SequenceEqual(first.Integrated)
            ? typical
            : Members.Of(new Problem(model, slots, first with { Integrated = integrated }));
    }

    /// <summary>
    /// How much finer than the base case's the cells must be for the corner of the parameters' ranges that has the shortest waves.
    /// All vessels are refined alike, because the steep fronts that form in the slowest one travel on through the others.
    /// </summary>
    private static double Refinement(Case model, IReadOnlyList<ResolvedParameter> parameters, Func<int, (double Low, double High)?> ranges)
    {
        if (parameters.Count == 0 || model.Solver.CellSize is not null || !model.Drivers.Any())
            return 1;
        Case corner = model;
        double worst = Resolution.Coarseness(model, corner);
        // Parameters of one kind, such as a radius for each vessel, go to the same end of their ranges together.
        foreach (
            var alike in parameters
                .Index()
                .Where(p => ranges(p.Index) is not null)
                .GroupBy(p => (p.Item.Targets[0].Setting.Name, p.Item.IsScale))
        )
        {
            Case start = corner;
            foreach (bool high in (bool[])[false, true])
            {
                double End(int p) => high ? ranges(p)!.Value.High : ranges(p)!.Value.Low;
                try
                {
                    Case moved = CaseEditor.Apply(start, alike.Select(p => (p.Item.Targets, p.Item.IsScale, End(p.Index))));
                    if (Resolution.Coarseness(model, moved) is var coarseness && coarseness > worst)
                        (corner, worst) = (moved, coarseness);
                }
                catch (CaseException)
                {
                    // A member at this end would fail, and needs no mesh.
                }
            }
        }
        return Math.Clamp(worst, 1, MostRefinement);
    }

    /// <summary>
    /// Where the radius changes by the share δ in a cell, the mean of the nodes' areas gives a friction that is 4δ²/3 too low,
    /// and a line between the nodes misses ρu²/2 by 5δ²/2 of it.
    /// </summary>
    private static double TaperError(Members<DoubleLane> member, int v, double taper)
    {
        (TubeLaw<DoubleLane> near, TubeLaw<DoubleLane> far) = (member.Tube(new(v, 0)), member.Tube(new(v, 1)));
        double flow = Math.Abs(member.Lumped.MeanFlow(v)),
            u = flow / Math.Min(near.Area(0).Value, far.Area(0).Value);
        return taper * taper * (4.0 / 3 * member.Lumped.Elements(v).Resistance * flow + 1.25 * member.Density * u * u);
    }
}
