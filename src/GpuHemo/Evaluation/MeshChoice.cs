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

    /// <summary>The largest <see cref="Variation"/> in a cell that has been lengthened, and the error of a mean pressure that it may cause.</summary>
    private const double SteepestLongCell = 0.35,
        LargestLongCellError = 0.1 * Clinical.MmHg;

    /// <summary>One extreme member may not make all the others over 16 times as slow; the error check tells if it needed more.</summary>
    private const double MostRefinement = 4;

    /// <summary>Returns the base case on that mesh. <paramref name="ranges"/> says where each parameter is expected to lie, if it is known.</summary>
    public static Members<DoubleLane> For(Case model, SlotTable slots, Func<int, (double Low, double High)?> ranges)
    {
        model = slots.WithTapers(model);
        (Case corner, double coarseness) = Corner(model, slots.Parameters, ranges);
        var problem = new Problem(model, slots, Resolution.Of(model, Math.Clamp(coarseness, 1, MostRefinement)));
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
        Resolution chosen = first with { Integrated = [.. model.Vessels.Select(Integrated)] };
        if (problem.Regime == Regime.Periodic && model.Solver.CellSize is null && (method ?? Methods.Default).CancelsDispersion)
            chosen = Lengthen(chosen, typical, corner);
        return chosen.Cells.SequenceEqual(first.Cells) && chosen.Integrated.SequenceEqual(first.Integrated)
            ? typical
            : Members.Of(new Problem(model, slots, chosen));
    }

    /// <summary>
    /// Gives the smooth vessels longer cells, as far as their tapers allow. An integrated taper keeps its dispersion, and gets half
    /// that length.
    /// </summary>
    private static Resolution Lengthen(Resolution usual, Members<DoubleLane> typical, Case corner)
    {
        Func<int, double> needed = Resolution.WithoutDispersion(typical.Case, corner, v => Stiffening(typical, v));
        return usual.WithCells(
            (cells, v) =>
            {
                Vessel vessel = typical.Case.Vessels[v];
                if (vessel.Cells is not null || vessel.HasTable || typical.Problem.FeaturesOf(v).HasFlag(Features.LocalLosses))
                    return cells;
                if (usual.Integrated[v])
                    return Math.Min(cells, Resolution.Round(2 * needed(v)));
                double taper = Resolution.Taper(typical.Case, vessel, cells),
                    forTaper = cells * Math.Max(taper / SteepestLongCell, Math.Sqrt(TaperError(typical, v, taper) / LargestLongCellError));
                // A member whose mean flow cannot be computed fails later, with its cause.
                return double.MinNumber(cells, Math.Max(Resolution.Round(needed(v)), Math.Round(forTaper)));
            }
        );
    }

    /// <summary>
    /// A vein that is always filled has much faster waves than it has at rest, and needs fewer cells. This is the ratio at the lower of its
    /// ends' mean pressures, less a quarter; it is 1 for an artery, and where a squeeze or a posture may empty the vein.
    /// </summary>
    private static double Stiffening(Members<DoubleLane> member, int v)
    {
        if (
            member.Case.Vessels[v].Wall.Law != WallLaw.Collapsible
            || (member.Problem.Features & (Features.Squeeze | Features.Gravity)) != 0
        )
            return 1;
        TubeLaw<DoubleLane> tube = member.Tube(new(v, 0));
        double least =
            Math.Min(member.Lumped.MeanPressure(v, 0), member.Lumped.MeanPressure(v, 1)) / member.Density - member.RestPressure(v);
        return least > 0 ? Math.Sqrt(tube.SpeedSquared(0.75 * least) / tube.RestSpeedSquared) : 1;
    }

    /// <summary>
    /// The corner of the parameters' ranges that has the shortest waves, and how much finer than the base case's its cells must be.
    /// All vessels are refined alike, because the steep fronts that form in the slowest one travel on through the others.
    /// </summary>
    private static (Case Corner, double Coarseness) Corner(
        Case model,
        IReadOnlyList<ResolvedParameter> parameters,
        Func<int, (double Low, double High)?> ranges
    )
    {
        if (parameters.Count == 0 || model.Solver.CellSize is not null || !model.Drivers.Any())
            return (model, 1);
        Case corner = model;
        double worst = Resolution.Coarseness(model, corner);
        // Parameters of one kind, such as a radius for each vessel, go to the same end of their ranges together.
        foreach (
            var alike in parameters
                .Index()
                .Where(p => p.Item.Targets.Count > 0 && ranges(p.Index) is not null)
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
        return (corner, worst);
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
